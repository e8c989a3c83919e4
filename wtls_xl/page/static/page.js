// What the buttons do, and files that are opened, dropped, pasted or saved.
const OF_THE_ITEM = ["number", "item", "serial_number", "item_condition", "remarks"];
const mayLeave = (what) => !isUnsaved || confirm(`This job is not saved. ${what}`);
const isNumber = (text) => /^[-+−±]?[\d.,]*\d([eE][-+]?\d+)?( ?%)?$/.test(text);

function sourceOf(file) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: reject });
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split(",").pop() });
    reader.readAsDataURL(file);
  });
}

// A file or a pasted table, for a grid, the details or the logo. `isNewJob` is for the button Open.
async function take(place, file, isNewJob = false, answers = {}) {
  const taken = $(`${place === "logo" ? "details" : place}-taken`), { readings } = grids;
  const note = (text, kind) => make("p", { className: `message ${kind}`, textContent: text ?? "" });
  const roles = Array.from({ length: readings.width }, (_, i) => readings.data.roles[i] || readAs.readings[i]);
  const heads = [/^x$/, /^(y|up|down)$/].map((role) => readings.at(0, roles.findIndex((one) => role.test(one))));
  taken.closest("details")?.setAttribute("open", "");
  taken.replaceChildren(note("Reading …", "note"));
  const answer = await ask("take", { place, file, answers, heads, name: about.name });
  const name = file.name?.replace(/\.\w+$/, "");
  if (answer.document) {
    if (isNewJob || mayLeave("Open the other in its place?")) openDocument(answer.document);
  } else if (answer.grid && isNewJob) {
    openDocument({ readings: answer.grid, name });
  } else if (answer.grid) {
    if (place === "readings" && about.isExample && (!isUnsaved || confirm("Start a new job with these readings? Cancel keeps the budget and the settings."))) openDocument();
    if (place === "readings") Object.assign(about, { name: name ?? (about.isExample ? "" : about.name), isExample: false });
    readAs[place] = [];
    grids[place].change(answer.grid);
  } else if (answer.parts) {
    const { entries = {}, logo = about.logo, ...tables } = answer.parts;
    about.logo = logo;
    fill(entries);
    for (const [own, grid] of Object.entries(tables)) grids[own].change(grid);
    changed(place !== "logo");
  }
  const again = (more) => take(place, file, isNewJob, { ...answers, ...more });
  const cancel = make("button", { type: "button", className: "quiet", textContent: "Do not take it", onclick: () => taken.replaceChildren() });
  const columns = answer.columns?.length ? tableOf({ rows: [["column", "header", "first cells"], ...answer.columns] }) : "";
  taken.replaceChildren(columns, ...questionsOf(answer.questions ?? [], again), answer.questions ? cancel : "", answer.refusal ? note(answer.refusal.text, "bad") : note(answer.note, "caution"));
  taken.querySelector("button")?.focus();
}

async function takeFile(place, file, isNewJob) {
  try {
    if (file) await take(place, await sourceOf(file), isNewJob);
  } catch {
    say("job", "That file cannot be read. Close it if it is open, and try again.");
  }
}

// A paste into the first cell is a whole table if it has a header; or if the readings' columns have no names of their own yet.
function tookTable(place, text, cells) {
  const grid = grids[place], filled = cells[0].filter(Boolean), isDelimited = !text.includes("\t") && /[^\d.,\s+\-eE]|,.*,|;/.test(text) && /[,;]/.test(text);
  const hasHeader = place === "budget" ? !filled.some(isNumber) && cells.some((row) => row.length > 1) && !/^(reference|indication)$/i.test(cells[0][1])
    : filled.every((cell) => !isNumber(cell)) && cells.slice(1).some((row) => row.some(isNumber));
  const isUnnamed = READINGS.includes(place) && grid.isBlank && cells[0].length > 1 && !grid.data.roles.length && grid.data.rows[0].join() === USUAL_HEADS.join();
  const isOneColumn = READINGS.includes(place) && cells.every((row) => row.length === 1) && !isDelimited;
  const isOverTheHeader = READINGS.includes(place) && grid.row === 0 && filled.every(isNumber) && !isUnnamed;
  if (isOverTheHeader) { // numbers are never a header
    grid.write(1, 0, cells);
    return true;
  }
  if (!$(`${place}-taken`) || isOneColumn || !(hasHeader || isUnnamed || isDelimited)) return false;
  take(place, { text });
  return true;
}

// A request that gives a file, or is refused at its place.
async function act(place, action, more = {}) {
  const job = documentOf(), turn = edit;
  const open = action !== "selftest" && document.querySelector(".taken fieldset button");
  if (open) {
    say(place, "A table that you gave is not in the job yet. Answer its question first, or choose Do not take it.");
    open.focus();
    return false;
  }
  say(place, "Working …", "note");
  const answer = await ask(action, { document: job, ...more });
  say(place, answer.refusal?.text ?? answer.note, answer.refusal ? "bad" : answer.note?.startsWith("PASSED") ? "good" : "caution");
  if (answer.refusal && turn === edit && action !== "selftest") showMessages(answer.refusal);
  if (answer.blocks) showPreview(answer.blocks, answer.note);
  if (answer.file) {
    const link = make("a", { href: URL.createObjectURL(new Blob([bytesOf(answer.file.base64)])), download: answer.file.name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }
  return Boolean(answer.file) && JSON.stringify(job) === JSON.stringify(documentAsItStands());
}

async function save() {
  if (await act("job", "save")) setUnsaved(false);
}

function nextItem() {
  const job = documentOf();
  if (!mayLeave("Clear its readings, its item and its number?")) return;
  for (const name of READINGS) job[name] = { ...job[name], rows: job[name].rows.slice(0, 1), answers: { ...job[name].answers, lines: null, rows: null } };
  for (const key of OF_THE_ITEM) job.entries[key] = "";
  openDocument({ ...job, samples: undefined, name: "", stored: undefined });
  grids.readings.editor.focus();
}

for (const element of document.querySelectorAll(".grid")) {
  const name = element.id, isPrinted = ["standards", "fields", "wording"].includes(name);
  grids[name] = new Grid(element, element.dataset.name, LAYOUT.columns[name], {
    changed: () => changed(!isPrinted),
    tookTable: (text, cells) => tookTable(name, text, cells),
    roleOf: (column) => roleList(name, column),
    besideHead: name === "budget" ? "u at the point" : "",
  });
}
for (const form of FORMS) {
  form.oninput = () => changed(["settings", "terms"].includes(form.id));
  form.onsubmit = (event) => event.preventDefault();
}
for (const button of document.querySelectorAll("[data-choose]")) {
  const place = button.dataset.choose, input = make("input", { type: "file", hidden: true, id: `${place}-file` });
  button.after(input);
  button.onclick = () => input.click();
  input.onchange = async () => {
    if (place !== "job" || mayLeave("Open another in its place?")) await takeFile(place === "job" ? "readings" : place, input.files[0], place === "job");
    input.value = "";
  };
}
for (const button of document.querySelectorAll("[data-example]")) {
  button.onclick = async () => {
    if (!mayLeave("Open the example in its place?")) return;
    const turn = edit, { document: example } = await ask("example", { name: button.dataset.example });
    if (turn === edit || mayLeave("Open the example in its place?")) openDocument({ ...example, isExample: true });
  };
}
for (const button of document.querySelectorAll("[data-download]")) button.onclick = () => act("download", "download", { kind: button.dataset.download });
$("new").onclick = () => mayLeave("Start a new one in its place?") && openDocument();
$("save").onclick = save;
$("next").onclick = nextItem;
$("selftest").onclick = () => act("selftest", "selftest");
$("close-preview").onclick = () => $("preview").close();
$("remove-logo").onclick = () => {
  about.logo = "";
  changed(false);
};
$("point").onchange = async () => {
  const turn = edit, details = await ask("show", { edit: turn, point: +$("point").value });
  if (turn === edit) showRest(details);
};
document.ondragover = (event) => event.dataTransfer.types.includes("Files") ? event.preventDefault() : undefined;
document.ondrop = (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  takeFile(event.target.closest?.("[data-drop]")?.dataset.drop ?? "readings", event.dataTransfer.files[0]);
};
document.onkeydown = (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
  event.preventDefault();
  save();
};
addEventListener("beforeunload", (event) => {
  documentOf();
  keep();
  if (isUnsaved) event.preventDefault();
});

let kept;
try {
  kept = JSON.parse(sessionStorage.job);
} catch { /* there is none */ }
openDocument(kept);
setUnsaved(Boolean(kept?.isUnsaved));
document.addEventListener("DOMContentLoaded", () => startPython().catch(fail));
