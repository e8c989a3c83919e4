"""Tolerances, budgets and decision rules as data sheets write them. The right figures are worked out by hand."""

import numpy as np
import pytest

from tests import jobs
from tests.jobs import column
from wtls_xl import udfs

REPEATS = "reference / V,reading 1 / V,reading 2 / V"
HEAD = "source,on,value,distribution,k,shared\n"


def given(case, name):
    return (jobs.DATA / "sizes" / case / name).read_text("utf-8")


def test_a_cmcs_percentage_is_of_the_same_quantity_as_its_value(typed):
    readings, budget, details = (given("cmc_percent", name) for name in ("r.csv", "b.csv", "d.toml"))
    found = typed(readings, "--nominal", "800=0,1100=5", budget=budget, details=details)
    assert np.array(column(found, "U")) * 60 == pytest.approx([0.10, 0.11, 0.12, 0.13])
    assert column(found, "verdict") == ["pass", "pass", "fail", "fail"]
    alone = typed(readings, "--nominal", "800=0,1100=5", budget=budget, details="cmc_percent = 0.01")
    assert any("percentage of the CMC is taken of the indication" in text for text in alone["warnings"])


def test_a_percentage_that_names_its_base_is_never_absolute(typed):
    case = "per_cent_of_per_cent"
    readings, budget = given(case, "r.csv"), given(case, "b.csv")
    for tolerance, size in (("1 % FS", 0.25), ("1 %", 1)):
        found = typed(readings, "--nominal", "0=0,25=25", budget=budget, details=f'tolerance = "{tolerance}"')
        assert column(found, "tolerance") == pytest.approx([size] * 3)
    found = typed(given(case, "r_rh.csv"), budget=given(case, "b_rh.csv"), reference=given(case, "ref_rh.csv"))
    assert column(found, "x") == pytest.approx([20.2, 80.8])


def test_a_percentage_of_the_reference(typed):
    readings = given("base_of_a_percentage", "r.csv")
    assert column(typed(readings), "verdict") == ["pass", "fail"]
    found = typed(readings.replace("2 %", "2 % of reference"))
    assert column(found, "tolerance") == pytest.approx([0.4, 0.8]) and column(found, "verdict") == ["fail", "pass"]


def test_a_percentage_of_a_temperature(typed):
    readings = given("base_of_a_percentage", "r_fahrenheit.csv")
    assert any("% of reference in °C" in text for text in typed(readings)["warnings"])
    found = typed(readings.replace("0.75 %", "0.75 % of reference in °C"))
    assert column(found, "tolerance") == pytest.approx([5.01]) and found["verdict"] == "fail"
    assert not any("percentage" in text for text in found["warnings"])
    rows = "reference / °F,reading 1 / mV,reading 2 / mV\n392,8.138,8.139\n752,16.397,16.398\n"
    found = typed(rows, "--nominal", "thermocouple:K", details='tolerance = "max(2.2 °C, 0.75 % of reference)"')
    assert column(found, "tolerance") == pytest.approx([2.2 * 1.8, 3 * 1.8])


def test_a_data_sheets_sums(typed):
    readings, budget = given("data_sheet", "r.csv").replace("60.2", "60.1"), given("data_sheet", "b.csv")
    found = typed(readings, budget=budget)
    assert column(found, "tolerance") == pytest.approx([0.1322, 0.2402])
    assert column(found, "u") == pytest.approx(np.array([0.00224, 0.0044]) / 3**0.5)
    text = typed(readings, budget=budget, details="budget_annex = true", certify=True)
    assert "0.2 % + 0.02 % of range" in text and "The range is 600 V." in text and "40 ppm + 2 mV" in text


def test_digits_and_the_greater_of_two_in_a_budget(typed):
    lines = "digit,indication,0.01,resolution,,no\nmeter,indication,max(3 digits; 0.1 % rdg),normal,1,yes\n"
    found = typed(f"{REPEATS}\n10,10,10\n100,100,100\n", budget=HEAD + lines, details='tolerance = "5 digits"')
    assert column(found, "u") == pytest.approx(np.hypot([0.03, 0.1], 0.01 / 12**0.5))
    assert column(found, "tolerance") == pytest.approx([0.05, 0.05])


def test_a_sum_on_the_references_certificate(typed):
    table = "value / V,correction / V,U,k\n10,0,0.01 % + 2 mV,2\n100,0,0.01 % + 2 mV,2\n"
    found = typed(f"{REPEATS}\n10,10,10\n100,100,100\n", budget=HEAD + "no,indication,0,normal,1,no\n", reference=table)
    assert column(found, "u") == pytest.approx([0.0015, 0.006])


@pytest.mark.parametrize(
    ("tolerance", "cause"),
    [("1 % of range", 'such as "20 V"'), ("1 % FS", "full_scale"), ("1 % of span", "0=4,10=20"), ("1 % x", "such as")],
)
def test_a_base_that_the_job_does_not_have_is_refused_at_its_row(typed, tolerance, cause):
    refusal = typed(f"{REPEATS},tolerance\n10,10,10.1,1\n20,20,20.1,{tolerance}\n")
    assert "line 3" in refusal and cause in refusal


def test_limits_in_the_references_unit_on_a_falling_characteristic(typed):
    rows = "reference / bar,reading 1 / mA,reading 2 / mA,lower limit / bar,upper limit / bar\n"
    found = typed(rows + "5,12,12.01,4.9,5.2\n10,4,4.01,9.9,10.2\n", "--nominal", "0=20,10=4")
    assert column(found, "lower_limit") + column(found, "upper_limit") == pytest.approx([-0.32, -0.32, 0.16, 0.16])


def test_a_compound_sensitivity(typed):
    found = typed(given("units", "r.csv"), budget=given("units", "b.csv"))
    assert column(found, "u") == pytest.approx(np.array([80, 200]) * 36e-6 / 3**0.5)


def test_an_inch_of_water_is_said_and_can_be_chosen(typed):
    readings, budget = given("units", "r_water.csv"), given("units", "b_water.csv")
    assert any("more than one meaning" in text for text in typed(readings, budget=budget)["warnings"])
    found = typed(readings.replace("inH2O", "inH2O@20°C"), budget=budget)
    assert column(found, "error") == pytest.approx([0, 0], abs=1e-4) and not found["warnings"]


@pytest.mark.parametrize(
    ("rule", "band", "limit", "verdicts", "said"),
    [
        ("guard band", '"20 %"', 0.008, "pass fail fail", "a guard band of 20 % of half"),
        ("rss", "", 0.00866, "pass pass fail", "√(T² − U²)"),
        ("method 6", "", 0.00859, "pass pass fail", "method 6"),
        ("guard band", "-1", 0.015, "pass pass pass", "relaxed by U."),
        ("four-way", "0.5", 0.0075, "pass pass fail", "four-way, with a guard band of 0.5·U"),
    ],
)
def test_guard_bands(typed, rule, band, limit, verdicts, said):
    readings, budget = given("guard_bands", "r.csv"), given("guard_bands", "b.csv")
    details = f'decision_rule = "{rule}"\nshow_tur = true\n' + (band and f"guard_band = {band}")
    found = typed(readings, budget=budget, details=details)
    assert column(found, "acceptance_upper") == pytest.approx([limit] * 3, abs=5e-6)
    assert column(found, "tur") == pytest.approx([2, 2, 2])
    assert [verdict.split()[-1] for verdict in column(found, "verdict")] == verdicts.split()
    text = typed(readings, budget=budget, details=details, certify=True)
    assert said in text and f"| 2.0 | ±{limit}" in text


@pytest.mark.parametrize(
    ("rule", "shares"), [("RSS", [0.7454, 0.8660, 0.9428, 0.9682]), ("METHOD 6", [0.7599, 0.8592, 0.9482, 0.9867])]
)
def test_the_acceptance_limits_are_suncals(rule, shares):
    expanded = [1 / tur for tur in (1.5, 2, 3, 4)]
    for step, verdict in ((-1e-4, "pass"), (1e-4, "fail")):
        rows = udfs.WTLS_CONFORMITY([share + step for share in shares], expanded, -1, 1, rule)
        assert [row[0] for row in rows] == [verdict] * 4


@pytest.mark.parametrize("tur", [0.8, 1.5, 2, 3, 4, 6])
def test_method_6_keeps_false_accepts_at_about_2_per_cent(tur):
    """That holds whatever share of the items is within tolerance. Simple acceptance does not, below a TUR of 4."""
    random, risks = np.random.default_rng(0), {"METHOD 6": [], "SIMPLE": []}
    for spread in (0.5, 0.8, 1.1, 1.5, 2.5):
        truth = random.normal(0, spread, 20_000)
        measured = truth + random.normal(0, 1 / tur / 2, len(truth))
        for rule, own in risks.items():
            passes = np.array([row[0] == "pass" for row in udfs.WTLS_CONFORMITY(measured, 1 / tur, -1, 1, rule)])
            own.append(np.mean(passes & (abs(truth) > 1)))
    print(tur, {rule: max(own) for rule, own in risks.items()})
    assert max(risks["METHOD 6"]) <= 0.023
    assert tur >= 4 or max(risks["SIMPLE"]) > 0.025


def test_no_acceptance_zone_is_said(typed):
    readings, details = f"{REPEATS}\n10,10,10\n20,20,20\n", 'tolerance = 0.001\ndecision_rule = "rss"\nshow_tur = true'
    found = typed(readings, details=details)
    assert column(found, "acceptance_upper") == [None, None] and found["verdict"] == "fail"
    assert "U leaves no acceptance zone" in typed(readings, details=details, certify=True)


def test_a_rule_that_cannot_be_applied_is_refused(typed):
    readings = f"{REPEATS}\n10,10,10\n20,20,20\n"
    assert "one-sided" in typed(readings, details='tolerance_upper = 1\ndecision_rule = "method 6"')
    assert "takes none" in typed(readings, details="tolerance = 1\nguard_band = 0.5")
    assert "95 %" in typed(readings, "--coverage", "1", details='tolerance = 1\ndecision_rule = "method 6"')


def test_each_reading_is_judged_in_per_cent(typed):
    readings = "reference / N,reading 1 / N,reading 2 / N\n0,0.1,0.1\n50,51,52.5\n-100,-101,-101\n"
    details = 'tolerance = "0.2 N + 3.6 % of reference"\nerror_unit = "%"\n'
    assert typed(readings, details=details)["verdict"] == "pass"
    text = typed(readings, "--coverage", "2", details=details + 'judge = "each"', certify=True)
    assert "| 3.5 | 5.0 | 2.00 | 3.0 | ±4 | fail" in text and "| 1.0000 | 1.0000 |" in text
    assert "| 0.1000 N |" in text and "A point at 0 has no per cent" in text


@pytest.mark.parametrize(
    "limits", [("99 %,101 %", "99 %,101 %"), ("-0.1 %,0.1 %", "9.99,10.01"), ("0.99,1.01", "-0.01,0.01")]
)
def test_limits_of_an_unclear_kind_are_refused(typed, limits):
    rows = f"1,1.05,1.05,{limits[0]}\n10,10.5,10.5,{limits[1]}\n"
    assert "give all rows limits of the error" in typed(f"{REPEATS},lower limit,upper limit\n{rows}")


@pytest.mark.parametrize("unit", ["ppm CO2", "ppmv", "ppb"])
def test_ppm_beside_a_gass_concentration_is_not_taken_as_relative(typed, unit):
    readings = f"{REPEATS.replace('V', unit)}\n400,420,421\n2000,2070,2071\n"
    assert "may be an amount" in typed(readings, lines="gas,reference,20 ppm,normal,2,,yes\n")
    assert "may be an amount" in typed(readings, details='tolerance = "30 ppm + 3 % of reading"')


def test_a_meters_range_is_not_silently_the_transmitters(typed):
    readings = "reference / bar,reading 1 / mA,reading 2 / mA\n0,4,4.01\n10,20,20.01\n"
    found = typed(readings, "--nominal", "0=4,10=20", lines="meter,indication,0.05 % of range,rectangular,,,yes\n")
    assert any("taken to be 16 mA" in text for text in found["warnings"])
    assert "Write its unit" in typed(readings, "--nominal", "0=4,10=20", details="full_scale = 10")


def test_limits_beside_errors_in_per_cent(typed):
    rows, ends = "100,103,103\n-100,-103,-103\n", 'tolerance_lower = "±1 %"\ntolerance_upper = "4 %"\n'
    assert column(typed(f"{REPEATS}\n{rows}", details=ends + 'error_unit = "%"'), "verdict") == ["pass", "pass"]
    assert any("keep their signs" in text for text in typed(f"{REPEATS}\n{rows}", details=ends)["warnings"])
    found = typed(f"{REPEATS},tolerance\n10,11,11,4\n20,22,22,4\n", details='error_unit = "%"')
    assert any("the tolerance 4 is taken in V" in text for text in found["warnings"])


def test_a_measures_percentage_is_of_its_nominal_value(typed):
    readings, details = f"{REPEATS}\n10,9.9204,9.9204\n100,100.803,100.803\n", 'kind = "measure"\ntolerance = "0.8 %"'
    assert column(typed(readings, details=details), "verdict") == ["pass", "fail"]
    assert "±0.8 % of the nominal value" in typed(readings, details=details, certify=True)


def test_a_percentage_takes_its_base_from_the_column_unit(typed):
    readings, head = f"{REPEATS}\n1,1,1\n10,10,10\n", "source,on,value,unit,distribution,k,sensitivity,shared\n"

    def with_line(value, unit, sensitivity=""):
        line = f"meter,indication,{value},{unit},normal,1,{sensitivity},no\n"
        return typed(readings, "--nominal", "0=0,20=20", budget=head + line)

    assert column(with_line("0.5 %", "% of span"), "u") == pytest.approx([0.1, 0.1])
    assert "Keep one" in with_line("0.5 %", "ppm")
    assert any("is taken to be in V/%" in text for text in with_line("0.5 %", "", 0.999)["warnings"])
