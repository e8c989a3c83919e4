"""The parser of sizes, and the units behind it."""

import random
import subprocess
import sys

import pytest

from wtls_xl.calibration import units
from wtls_xl.calibration.sizes import Term
from wtls_xl.cells import sizes
from wtls_xl.errors import Refusal

READING, RANGE, DIGITS = Term(0.2, "", "reading"), Term(0.02, "", "range"), Term(2, "", "digits")


@pytest.mark.parametrize(
    ("text", "sums"),
    [
        ("0.2 % of reading + 0.02 % of range + 2 digits", [[READING, RANGE, DIGITS]]),
        ("±(0,2% rdg+200 ppm rng + 2 dgt)", [[READING, RANGE, DIGITS]]),
        ("0,2 % v.M. + 2 Digit", [[READING, DIGITS]]),
        ("40 ppm + 2 mV", [[Term(40, "ppm"), Term(2, "mV")]]),
        ("1e+3 µV/V of reference + 1E-3", [[Term(0.1, "", "reference"), Term(0.001)]]),
        ("max(1.5 °C, 0.4 %)", [[Term(1.5, "°C")], [Term(0.4, "%")]]),
        ("max(1,5 °C; 0,4 %)", [[Term(1.5, "°C")], [Term(0.4, "%")]]),
        ("±1.5 °C or ±0.4 %, whichever is greater", [[Term(1.5, "°C")], [Term(0.4, "%")]]),
        ("2 counts + max(1, 0.2 % rdg)", [[DIGITS, Term(1)], [DIGITS, READING]]),
        ("≤ ±0.2% rdg ±2d", [[READING, DIGITS]]),
        ("greater of 0.2 % o.r. or 2 mV", [[READING], [Term(2, "mV")]]),
        ("1 % FS", [[Term(1, "", "full scale")]]),
        ("0.75 % of reference in °C", [[Term(0.75, "°C", "reference")]]),
    ],
)
def test_what_data_sheets_say(text, sums):
    size = sizes.parse(text)
    assert [list(one) for one in size.sums] == sums
    assert sizes.parse(size._replace(text="").written).sums == size.sums


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.2 % of something", "is not known"),
        ("1 V or 2 %", "whichever is greater"),
        ("1 V or 2 %, whichever is less", "only the greater"),
        ("1,250 V + 1 %", "decimal comma or thousands"),
        ("0.09 % + 2", "may be digits"),
        ("max(1,5)", "max needs two"),
        ("1 % - 2 digits", "not known"),
        ("-1 % + 2", "minus before a sum"),
        ("1 % +", "not a size"),
        ("((((1))))", "more than 3 deep"),
        ("1 V + " * 60 + "1", "longer than 200"),
        (" + ".join(["max(1; 2)"] * 5), "more than 16"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        sizes.parse(text)


def test_any_text_gives_a_refusal_or_a_size_that_can_be_written_back():
    pieces = [*"0 1.5 2,5 1e999 3e-2 + + + - ± ( ) max( ; , % % ppm mV °C / ^ digits of FS rdg or ∞ \0".split(" "), " "]
    pieces += [" or 2 %, whichever is greater", " % of reading", " + 1"]
    generator, read = random.Random(0), 0
    for _ in range(20_000):
        text = generator.choice(["1", "0.5 ", "max(1"]) + "".join(generator.choices(pieces, k=generator.randint(0, 6)))
        sizes.is_an_expression(text)
        try:
            size = sizes.parse(text)
        except Refusal:
            continue
        read += 1
        assert sizes.parse(size.written) == size, text
        assert sizes.parse(size._replace(text="").written).sums == size.sums, text
    assert read > 2000


@pytest.mark.parametrize(
    ("unit", "wanted", "factor"),
    [  # NIST Special Publication 811, appendix B
        ("lbf·in", "Nm", 0.1129848), ("ft-lb", "N·m", 1.355818), ("kgf/cm²", "kPa", 98.0665), ("mil", "µm", 25.4),
        ("inH2O", "Pa", 249.0889), ("inH2O (60 °F)", "Pa", 248.84), ("inH2O@4°C", "Pa", 249.082),
        ("psi", "Pa", 6894.757),
        ("rpm", "Hz", 1 / 60), ("USgal/min", "L/s", 0.0630902), ("UKgal", "L", 4.54609), ("°F", "mK", 5000 / 9),
        ("mV/V", "mm/m", None), ("Hz", "Bq", None), ("Nm", "J", None), ("rad/s", "Hz", None), ("ppm", "%", None),
    ],
)  # fmt: skip
def test_conversions(unit, wanted, factor):
    assert units.ratio(unit, wanted) == (factor and pytest.approx(factor, rel=2e-6))


def test_a_formula_in_one_unit_does_not_load_pint():
    budget = [["on", "value", "unit", "distribution", "k", "shared"], ["reference", 0.1, "K", "normal", 2, "yes"]]
    code = (
        "import sys; from wtls_xl import udfs; t = [0, 50, 100]; r = [[100, 100.01], [119.4, 119.41], [138.5, 138.51]];"
        f"assert udfs.WTLS_ERRORS(t, r, {budget}, 'pt100', units='°C, Ω')[0][6] > 0;"
        f"assert udfs.WTLS_CURVEFIT('cvd', t, r, {budget})[0]; sys.exit('pint' in sys.modules)"
    )
    assert not subprocess.run([sys.executable, "-c", code]).returncode
