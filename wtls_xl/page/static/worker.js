// Runs Python off the page's thread. Pyodide's own scripts stand before this one.
let python;

async function start(parts) {
  // Pyodide asks for its files by address. They are all answered from the page, and any other is refused.
  self.fetch = async (address) => {
    const name = String(address.url ?? address).split("/").pop();
    if (!(name in parts)) throw new Error(`${name} is not part of this page`);
    return new Response(parts[name], { headers: { "Content-Type": "application/wasm" } });
  };
  // Where its WebAssembly cannot be run, Pyodide only logs a warning, and would wait for ever.
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = (...given) => instantiate(...given).catch((error) => (report(error), Promise.reject(error)));
  postMessage({ step: 2, text: "Starting Python" });
  const pyodide = await loadPyodide({ indexURL: "file:///parts/", packages: ["numpy", "scipy"], stdout() {} });
  postMessage({ step: 3, text: "Loading the solver" });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  const unpack = async (name) => pyodide.unpackArchive(parts[name].slice(0), "zip", { extractDir });
  await unpack("wtls_xl.zip");
  const { handle } = pyodide.pyimport("wtls_xl.page.session");
  let writer; // of PDFs: it is loaded on first use
  return async (request, needsWriter) => {
    if (needsWriter) {
      await (writer ??= pyodide.loadPackage("pillow", { messageCallback() {} }).then(() => unpack("pdf.zip")));
    }
    return handle(request);
  };
}

function report(error) {
  console.error(error);
  postMessage({ failure: String(error).match(/^\w*Error\b.*/gm)?.pop() ?? String(error) }); // not the whole traceback
}

// Pyodide starts some work that nothing waits for. If that fails, the page would wait for ever.
addEventListener("unhandledrejection", (event) => report(event.reason));

onmessage = async ({ data }) => {
  try {
    if (data.parts) {
      await (python = start(data.parts));
      postMessage({ ready: true });
    } else {
      postMessage({ id: data.id, answer: await (await python)(data.request, data.needsWriter) });
    }
  } catch (error) {
    report(error);
  }
};
