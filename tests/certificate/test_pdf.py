"""The PDF, read back."""

import io
import json
import re
import tomllib
import unicodedata

import numpy as np
import pdfplumber
import pytest
from PIL import Image

from tests import jobs, saved

EXAMPLES = saved.ROOT / "examples"
DETAILS = re.sub(r"(?m)^(tolerance|decision_rule).*$", "", (EXAMPLES / "details.toml").read_text("utf-8"))
LANGUAGES = {
    path.stem: tomllib.loads(path.read_text("utf-8"))
    for path in (saved.ROOT / "wtls_xl/certificate/languages").glob("*.toml")
}
TRANSMITTER = (*jobs.arguments("transmitter"),)
LONG = "Überdruckmessumformer Ω Сибирский " * 3


@pytest.fixture
def issue(cli, tmp_path):
    """Gives the PDF's pages, the workbook's text and the warnings. ``more`` is added to the details."""

    def run(*arguments, more="", **entries):
        details = re.sub(rf"(?m)^({'|'.join(entries)}) =.*$", "", DETAILS) if entries else DETAILS
        own = "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in entries.items())
        (tmp_path / "d.toml").write_text(own + details + more, "utf-8")
        options = ("--details", tmp_path / "d.toml", "--out", tmp_path / "c.xlsx", "--pdf", "--force")
        status, _, error = cli("certificate", *arguments, *options)
        if status:
            raise ValueError(error)
        sheet = saved.on("Certificate", saved.values((tmp_path / "c.xlsx").read_bytes()))
        return pdfplumber.open(io.BytesIO((tmp_path / "c.pdf").read_bytes())).pages, sheet, error

    return run


def text_of(pages):
    """In the order in which it was set."""
    return " ".join(word["text"] for page in pages for word in page.extract_words(use_text_flow=True, x_tolerance=1))


def tokens(text):
    text = re.sub(r"\s×\s10([⁻⁰¹²³⁴-⁹]+)", lambda found: f"E{unicodedata.normalize('NFKC', found[1])}", text)
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return set(re.sub(r"(?<=\dE)\+?(-?)0*", r"\1", text).replace("/", " ").replace(", ", " ").split())


def seeded(folder, seed, count):
    random = np.random.default_rng(seed)
    x = np.arange(1, count + 1) * 10.0 ** random.integers(-3, 5)
    step = x[0] * 1e-4
    y = x[:, None] * 1.0001 + step * np.round(random.normal(0, 3, (count, 3)))
    names = [f"{LONG[: random.integers(3, 60)]} {i}" for i in range(count)]
    rows = [
        f"{name},{at:.12g},{','.join(f'{one:.12g}' for one in row)}" for name, at, row in zip(names, x, y, strict=True)
    ]
    (folder / "r.csv").write_text(
        "\n".join(["label,reference / V,reading 1 / V,reading 2 / V,reading 3 / V", *rows]), "utf-8"
    )
    lines = f"{LONG},reference,{step:g},0.001,normal,2,yes\ndigit,indication,{step:g},,resolution,,no"
    (folder / "b.csv").write_text(f"source,on,value,percent,distribution,k,shared\n{lines}", "utf-8")
    return (folder / "r.csv", "--budget", folder / "b.csv"), names, y.mean(1) - x, 6 * step + 0.5e-4 * x[-1]


def assert_is_well_set(pages, language):
    for number, page in enumerate(pages, 1):
        words = page.extract_words(x_tolerance=1, y_tolerance=1)
        left, top, right, bottom = np.array([[one[side] for side in ("x0", "top", "x1", "bottom")] for one in words]).T
        assert left.min() > 50 and right.max() < page.width - 50 and top.min() > 38 and bottom.max() < page.height - 25
        across = np.minimum.outer(right, right) - np.maximum.outer(left, left)
        down = np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top)
        assert not [
            (words[i]["text"], words[j]["text"]) for i, j in np.argwhere(np.triu((across > 0.3) & (down > 0.3), 1))
        ]
        assert LANGUAGES[language]["wording"]["page"].format(page=number, pages=len(pages)) in text_of([page])
        last = max((one for one in page.chars if one["bottom"] < page.height - 50), key=lambda one: one["bottom"])
        assert last["size"] < 11, "a heading is stranded"


@pytest.mark.parametrize(
    ("count", "language", "second"),
    [
        (1, "en", ""),
        (2, "de", "en"),
        (7, "es", ""),
        (19, "fr", "de"),
        (33, "de", ""),
        (58, "en", "es"),
        (200, "fr", ""),
    ],
)
def test_every_word_and_figure_is_there_and_none_overlaps(issue, tmp_path, count, language, second):
    arguments, names, errors, tolerance = seeded(tmp_path, count, count)
    more = f'[fields]\n"{LONG}" = "{LONG * 2}"\n' + f'[[standards]]\nname = "{LONG}"\nserial_number = "S-1"\n' * (
        count % 5
    )
    chosen = {"budget_point": "1"} if count > 40 else {"budget_annex": True}
    pages, sheet, _ = issue(
        *arguments, more=more, language=language, second_language=second, tolerance=tolerance, show_series=True,
        customer=LONG * 2, number=LONG[:40], paper=("A4", "Letter")[count % 2], **chosen,
    )  # fmt: skip
    assert_is_well_set(pages, language)
    assert pages[0].width == pytest.approx((595.28, 612)[count % 2], abs=0.01)
    text = text_of(pages)
    missing = tokens(" ".join(one for one in sheet[:-1] if isinstance(one, str))) - tokens(text)
    assert not missing
    for name, error in zip(names, errors, strict=True):
        row = re.search(re.escape(" ".join(name.split())) + r" \S+ \S+ (\S+) ", text)
        assert jobs.as_printed(error, row[1].replace("−", "-").replace(",", "."))
    assert not re.search(r"\dE[-+]\d| -\d", text)
    for page in pages:  # wherever a table goes on, it has its heads
        if re.search(r"\d[.,]\d+ −?\d+[.,]\d+ −?\d+[.,]\d+ ", text_of([page])):
            assert "/ V" in text_of([page])


@pytest.mark.parametrize("name", [*jobs.JOBS, "multimeter"])
def test_no_sentence_is_said_twice(issue, name):
    pages, sheet, _ = issue(*jobs.arguments(name), show_series=True, budget_annex=True)
    assert_is_well_set(pages, "en")
    said = [one for cell in sheet if isinstance(cell, str) for one in re.findall(r"[A-Z][^.]{25,}\.(?= |$)", cell)]
    assert len(said) > 8 and len(set(said)) == len(said) and text_of(pages).count("The error is") <= 1


def test_figures_line_up_on_the_decimal_mark(issue):
    page = issue(*jobs.arguments("voltmeter"))[0][1]
    marks = [one for one in page.chars if one["text"] == "."]
    rows = [word["top"] for word in page.extract_words() if word["text"] in "12345" and word["x0"] < 70][:5]
    places = np.array([[one["x0"] for one in marks if abs(one["top"] - top) < 2] for top in rows])
    assert places.shape == (5, 5) and np.ptp(places, axis=0).max() < 0.01


def test_the_verdict_is_on_the_first_page_and_a_failed_point_is_marked_without_colour(issue):
    pages = issue(EXAMPLES / "pyrometer.csv", tolerance=1.5)[0]
    assert "at 1 of the 5" in text_of(pages[:1])
    assert "".join(one["text"] for one in pages[1].chars if one["non_stroking_color"] == (1, 1, 1)) == "fail"
    assert not pages[1].images and pages[1].curves


def test_the_same_job_gives_the_same_bytes(issue, cli, tmp_path):
    Image.new("RGB", (90, 30), "teal").save(tmp_path / "logo.png")
    issue(*TRANSMITTER, logo="logo.png", language="de", more='[fields]\n"Auftrag" = "4711"')
    assert cli("certificate", tmp_path / "c.xlsx", "--out", tmp_path / "again.pdf")[0] == 0
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "c.pdf").read_bytes()


@pytest.mark.parametrize(("key", "width"), [("logo", 170), ("letterhead", 487.3)])
def test_a_logo_or_a_letterhead(issue, tmp_path, key, width):
    Image.new("RGB", (900, 100), "teal").save(tmp_path / "p.jpg")
    (picture,) = issue(*TRANSMITTER, **{key: "p.jpg"})[0][0].images
    assert (picture["width"], picture["height"]) == pytest.approx((width, width / 9), abs=0.1)


def test_a_character_that_the_fonts_lack_is_refused_by_name(issue, tmp_path):
    with pytest.raises(ValueError, match=r'no "温" \(U\+6E29'):
        issue(*TRANSMITTER, customer="温度")
    assert not list(tmp_path.glob("c.*"))


def test_a_laboratorys_text_stays_as_it_is(issue):
    text = '<b>A&B</b> <img src="x"/> {page} -5 c2 1E-05'
    assert text in text_of(issue(*TRANSMITTER, item=text)[0])


def test_a_language_has_its_own_dates_and_mark(issue):
    text = text_of(issue(*jobs.arguments("voltmeter"), language="de")[0])
    assert "07.01.2026" in text and "−10,0000" in text and not re.search(r" (the|and|of) ", text.split("Seite 1")[1])


def test_every_language_has_every_text_with_the_same_figures():
    def shape(file):
        texts = {**file["labels"], **file["wording"]}
        return {key: sorted(re.findall(r"\{\w+\}", text)) for key, text in texts.items()}

    assert len(LANGUAGES) == 4 and all(shape(file) == shape(LANGUAGES["en"]) for file in LANGUAGES.values())


def test_what_a_translation_leaves_out_is_named(issue):
    dutch = '[wording]\ntitle = "Kalibratiecertificaat"\nresults = "Gemeten resultaten"'
    assert "scope" in issue(*TRANSMITTER, more=dutch)[2]
    assert "scope" not in issue(*TRANSMITTER, more='[wording]\nresults = "The measured results of the calibration"')[2]


def test_no_curve(issue):
    text = text_of(issue(*jobs.arguments("bowed_gauge"), "--model", "none")[0])
    assert "Error" in text and not re.search("curve|itted|Correction", text)


def test_the_annex_retraces_each_U(issue):
    rows = issue(*TRANSMITTER, budget_point="3")[1]
    start = rows.index("Scatter of the readings (Type A)")
    parts = [float(rows[at + 1]) for at in range(start, rows.index("Combined standard uncertainty"), 3)]
    point = jobs.expected("transmitter")["errors"][2]
    assert np.hypot.reduce(parts) == pytest.approx(point["u"], rel=0.01) and len(parts) > 3
    assert jobs.as_printed(point["k"], rows[rows.index("Coverage factor k") + 1])
    assert jobs.as_printed(point["U"], rows[rows.index("Expanded uncertainty U") + 1])


def test_the_single_series(issue, tmp_path):
    table = (
        "reference / bar,up 1 / bar,down 1 / bar,up 2 / bar,down 2 / bar\n0,0.00,0.03,0.01,0.05\n5,5.02,5.11,5.04,5.13"
    )
    (tmp_path / "r.csv").write_text(table + "\n10,10.05,10.06,10.07,10.08")
    (tmp_path / "b.csv").write_text("source,on,value,distribution,k,shared\nstandard,reference,0.02,normal,2,yes")
    text = text_of(issue(tmp_path / "r.csv", "--budget", tmp_path / "b.csv", show_series=True)[0])
    assert re.search(r"2 5\.0+ 5\.020* 5\.110* 5\.040* 5\.130* 0\.014 0\.090* ", text)  # s = 0.02/√2
    assert re.search(r"zero return of each series is 0\.030* bar; 0\.040* bar", text) and "DKD" not in text
