"""wtls-xl certificate."""

import re
import shutil
import zipfile

import pytest

from tests import saved

EXAMPLES = saved.ROOT / "examples"
DATA, DETAILS = EXAMPLES / "pyrometer.csv", (EXAMPLES / "details.toml").read_text("utf-8")


def test_the_pyrometers_certificate(issue, tmp_path):
    text, content = issue(), (tmp_path / "c.xlsx").read_bytes()
    # The fitted values and U are those of the paper's table 4.
    for row in (
        "2 | 50.0 | 51.4 | 1.4 | 2.00 | 2.0 | ±3 | fail",  # U = 2·√(0.577² + 0.808²)
        "1 | 30.0 | 30.3 | -0.3 | 3.18 | 1.6",
        "3 | 70.0 | 69.8 | 0.2 | 3.18 | 1.1",
        "110.0 | 109.2 | 0.8 | 3.18 | 2.1",
    ):
        assert row in text
    for part in (
        "0.9855 | standard uncertainty 0.012",
        "0.78 °C",
        "-0.9169",
        "k = 3.18",
        "95 %",
        "3 degrees",
        "GUM",
        "not scaled",
    ):
        assert part in text
    assert "XX-0000/data" in text and "2026-01-07" in text and "DRAFT" not in text
    assert (
        not saved.formulas(content)
        and saved.load(content)["Certificate"].oddFooter.right.text.strip() == "Page &P of &N"
    )


def test_missing_details_make_a_draft(cli, tmp_path):
    status, _, error = cli("certificate", DATA, "--out", tmp_path / "c.xlsx")
    text = saved.text_of("Certificate", saved.values((tmp_path / "c.xlsx").read_bytes()))
    assert status == 0 and "DRAFT" in error and "DRAFT" in text and "[Customer]" in text and "Conformity" not in text


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        (("--coverage", 2), "k = 2.00. The coverage probability is 95.45 % for a normal distribution, and 86.07 % for"),
        (("--coverage", 0.99), "k = 5.84, which gives a coverage probability of 99 %"),
        (("--method", "iso", "--scale", "birge"), "(ISO convention). It is scaled by the Birge ratio, 1.20."),
        (("--ux", "none", "--uy", "none"), "estimated from their scatter alone."),
        (("--ux", "none"), "The χ² test at 5 % failed"),
        (("--lines", "3-4", "--coverage", 2), "The points leave 0 degrees of freedom"),
    ],
)
def test_the_sentence_says_what_was_used(issue, options, sentence):
    assert sentence in issue(*options)


@pytest.mark.parametrize(
    ("rule", "tolerance", "verdicts"),
    [
        ("simple", 1.5, "at 1 of the 5"),
        ("simple", 1.6, "conforms"),
        ("guard band", 3.77, "at 1 of the 5"),
        ("Guard-band", 3.78, "conforms"),
        ("four-way", 3.77, "only conditional at 1 of the 5"),
    ],
)
def test_decision_rules(issue, rule, tolerance, verdicts):
    # At 110 °C the error is −1.6 and U is 2.179; at 50 °C they are 1.4 and 1.986.
    assert verdicts in issue(details=f'tolerance = {tolerance}\ndecision_rule = "{rule}"')


def test_an_error_equal_to_the_tolerance_passes(issue):
    assert "conforms at all" in issue(details="tolerance = 0.1", data="x,y,u(y)\n1,1.1,.01\n2,2.1,.01\n7,7.1,.01\n")


def test_different_units_have_no_correction_or_tolerance(issue):
    data = "x / °C,y / Ω,u(y)\n0,100.01,0.02\n50,119.40,0.02\n100,138.81,0.02\n"
    text = issue(details="", data=data)
    assert "0.388000 Ω/°C" in text and "119.41 | 12.71 | 0.15" in text and "no correction applies" in text
    assert "same unit" in issue(details="tolerance = 1", data=data)


def test_the_equation_gives_the_fitted_values_back_at_a_large_offset(issue):
    text = issue(details="", data="x,y,u(y)\n1000000,5.01,.01\n1000001,5.34,.01\n1000003,6.01,.01\n")
    intercept, slope, centre = map(float, re.search(r"y = (\S+) \+ (\S+) · \(x − (\S+)\)", text).groups())
    assert slope * (1000003 - centre) + intercept == pytest.approx(6.0093, abs=0.002)


def test_an_exact_point_and_a_line_without_uncertainty(issue):
    assert "1 | 0.00 | 0.00 | 0.00 | 12.71 | –" in issue(details="", data="x,y,u(y)\n0,0,0\n1,1.1,.1\n2,1.9,.1\n")
    for data in ("x,y\n1,2\n2,4\n3,6\n", "x,y\n1,0\n2,0\n3,0\n"):
        assert "No valid uncertainty" in issue(details="", data=data)
    assert "coverage factor" in issue(details="", data="x,y,u(y)\n1,2,.1\n2,4,.1\n")


def test_text_stays_text_and_wording_can_be_translated(issue, tmp_path):
    details = 'number = "R&D &P"\ncustomer = "=1+1"\nitem = "<r>Łódź αβ</r>"\nmethod = "#N/A"\ndecimal_mark = ","\n'
    text = issue(
        details=details + '[wording]\ntitle = "Świadectwo"\ncustomer = "Klient"\npage = "Strona {page} z {pages}"'
    )
    assert all(part in text for part in ("Klient | =1+1", "<r>Łódź αβ</r>", "#N/A", "109,2 | 0,8", "k = 3,18"))
    sheet = zipfile.ZipFile(tmp_path / "c.xlsx").read("xl/worksheets/sheet1.xml").decode()
    assert "Świadectwo R&amp;&amp;D &amp;&amp;P" in sheet and "Strona &amp;P z &amp;N" in sheet and "<f>" not in sheet


def test_the_checksum_follows_every_input(issue):
    changed = (issue(), issue("--rho", 0.1), issue("--scale", "max"), issue(details=DETAILS.replace("000000", "1")))
    assert len({text[-64:] for text in (*changed, issue(data=DATA.read_text("utf-8").replace("29.8", "29.81")))}) == 5
    assert issue(details=DETAILS.replace("\n", "\r\n").encode("utf-16"))[-64:] == changed[0][-64:]


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ('costumer = "x"', 'Did you mean "customer"'),
        ("customer = x", "line 1"),
        ('tolerance = "2"', "tolerance: give a number"),
        ("tolerance = -1", "tolerance: give a number"),
        ("serial_number = 1.10", "text in quotes"),
        ('decision_rule = "strict"', '"simple" or "guard band"'),
        ('logo = "data.csv"', "PNG or JPEG"),
        ('logo = "none.png"', "cannot be read"),
        ("format = 5", "newer"),
        ('customer = "Łódź"'.encode("cp1250"), "UTF-8"),
    ],
)
def test_bad_details(issue, details, cause):
    message = issue(details=details)
    assert cause in message and "details.toml" in message


def test_several_files_and_one_bad_one(cli, tmp_path):
    for name in ("a.csv", "b.csv", "c.csv"):
        shutil.copy(DATA, tmp_path / name)
    (tmp_path / "b.csv").write_text("x,y\n1,lost\n")
    (tmp_path / "c.toml").write_text('serial_number = "its own"')
    files, out = [tmp_path / name for name in ("a.csv", "b.csv", "c.csv")], tmp_path / "out"
    status, _, error = cli("certificate", *files, "--details", EXAMPLES / "details.toml", "--out", out)
    assert status == 1 and "[3/3]" in error and "b.csv" in error and "2 of 3" in error
    assert sorted(path.name for path in out.iterdir()) == ["a-certificate.xlsx", "c-certificate.xlsx"]
    assert "its own" in saved.values((out / "c-certificate.xlsx").read_bytes()).values()
    (tmp_path / "same.toml").write_text('number = "7"')
    assert (
        "already on" in cli("certificate", *files[::2], "--details", tmp_path / "same.toml", "--out", tmp_path / "o")[2]
    )
