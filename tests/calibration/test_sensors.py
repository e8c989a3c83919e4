"""Thermometers' jobs: errors in °C, classes, tables, advice, and what their certificates give back."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import wtls_xl
from tests import jobs, saved, sensors
from wtls_xl import Refusal

IEC = (100, 3.9083e-3, -5.775e-7, -4.183e-12)
SENSORS = ("pt100", "its90", "thermistor", "thermocouple", "radiation_thermometer")
BUDGET = "source,on,value,unit,distribution,k,shared\nr,reference,20,mK,normal,2,yes\nb,indication,{},normal,2,no"


def tables(name):
    return [pd.read_csv(jobs.DATA / "jobs" / name / file) for file in ("readings.csv", "budget.csv")]


def platinum(t, errors, x_unit="°C", y_unit="Ω", x=lambda t: t, per_ohm=1.0, **options):
    t = np.array(t, float)
    readings = pd.DataFrame(
        {f"reference / {x_unit}": x(t), f"reading / {y_unit}": per_ohm * sensors.cvd(t + errors, IEC)}
    )
    return wtls_xl.calibrate(readings, pd.read_csv(io.StringIO(BUDGET.format("8,mΩ"))), **{"model": "none"} | options)


@pytest.mark.parametrize("name", SENSORS)
def test_the_coefficients_uncertainties(name):
    right = jobs.expected(name)
    result = wtls_xl.calibrate(*tables(name), model=right["options"][1])
    assert np.sqrt(result.covariance.to_numpy().diagonal()) == pytest.approx(right["u_coefficients"], rel=1e-3)
    assert result.warnings == []
    assert result.inverse(result.corridor.fitted, 0).x.tolist() == pytest.approx(result.corridor.x.tolist(), abs=1e-8)


def test_errors_and_their_u_are_in_degrees():
    t, errors = np.array([-100.0, 0, 200]), np.array([-0.34, 0.16, 0.5])
    found = platinum(t, errors, nominal="pt100", tolerance_class="A").errors
    slopes = (sensors.cvd(t + errors + 1e-3, IEC) - sensors.cvd(t + errors - 1e-3, IEC)) / 2e-3
    assert found.error.tolist() == pytest.approx(errors, abs=1e-10)
    assert found.u.tolist() == pytest.approx(np.hypot(0.01, 0.004 / slopes))
    assert found.tolerance.tolist() == pytest.approx([0.35, 0.15, 0.55])
    assert found.verdict.tolist() == ["pass", "fail", "pass"]


def test_a_pt1000_in_other_units():
    other = {"x_unit": "°F", "y_unit": "kΩ", "x": lambda t: 1.8 * t + 32, "per_ohm": 0.01}
    found = platinum([0, 100], np.array([0.25, 0.85]), **other, nominal="Pt1000", tolerance_class="b").errors
    assert [*found.error, *found.tolerance] == pytest.approx([0.45, 1.53, 0.54, 1.44])
    assert found.verdict.tolist() == ["pass", "fail"]


def test_a_thermocouples_errors():
    """NIST's table of type K has 4.096 mV at 100 °C, and 20.644 mV at 500 °C."""
    readings = pd.DataFrame({"reference / °C": [99, 503], "reading / µV": [4096, 20644]})
    budget = pd.read_csv(io.StringIO(BUDGET.format("2,µV")))
    options = {"nominal": "thermocouple:K", "model": "none", "tolerance_percent_of_reading": 0.75}
    found = wtls_xl.calibrate(readings, budget, **options).errors
    assert found.error.tolist() == pytest.approx([1, -3], abs=0.013)
    assert found.tolerance.tolist() == pytest.approx([0.75, 3.75], abs=1e-4) and [*found.verdict] == ["fail", "pass"]


@pytest.mark.parametrize("options", [{"nominal": "pt100"}, {}])
def test_a_cmc_in_degrees_holds_everywhere(options):
    result = wtls_xl.calibrate(*tables("pt100"), model="cvd", cmc="50 mK", table="0:200:100", **options)
    assert result.table.U_x.tolist() == pytest.approx([0.05] * 3)
    assert result.errors.U[2] == pytest.approx(0.05 if options else 0.05 * 0.391, rel=1e-3)
    assert result.inverse(120).U[0] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tolerance_class": "A"}, "for platinum sensors"),
        ({"nominal": "pt100", "tolerance_class": "A", "tolerance": 1}, "another is given too"),
        ({"nominal": "pt100", "tolerance": "0.1 V"}, "Give it in theirs"),
        ({"nominal": "pt1000"}, "beyond the characteristic pt1000"),
        ({"nominal": "thermocouple:K"}, "needs readings in mV"),
        ({"nominal": "platinum"}, "or else pt100"),
        ({"model": "cvd", "table": "0:300:10"}, "Shorten the table"),
        ({"model": "cvd", "table": "0:100:0"}, "a step above 0"),
        ({"model": "cvd", "table": "0:100:0.01"}, "at most 1,000 steps"),
        ({"model": "cvd", "through": "0,100"}, "for a polynomial"),
        ({"nominal": "pt100", "table": "0:100:10"}, "no curve to table"),
        ({"model": "its90:In"}, "row 4: 200 °C is outside"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(Refusal, match=cause):
        platinum([0, 50, 100, 200], 0, **options)


def test_a_class_beyond_its_range_and_a_wrong_type_are_warned_of():
    assert "defines class AA from -50 to 250" in str(
        platinum([0, 300], 0, nominal="pt100", tolerance_class="AA").warnings
    )
    assert "depart from type N" in str(wtls_xl.calibrate(*tables("thermocouple"), model="thermocouple:N:3").warnings)


@pytest.mark.parametrize("name", SENSORS)
def test_a_failing_line_gets_the_sensors_model_suggested(name):
    kind = jobs.expected(name)["options"][1].removesuffix(":2")
    assert f"the model {kind} passes" in str(wtls_xl.calibrate(*tables(name)).warnings)


def test_the_table(cli):
    found = json.loads(cli("fit", *jobs.arguments("pt100"), "--table", "-90:250:85", "--json")[1])
    table, right = pd.DataFrame(found["table"]), jobs.expected("pt100")["coefficients"]
    assert found["model"] == "cvd" and found["coefficient_names"] == ["R0", "A", "B", "C"]
    assert table.x.tolist() == [-90, -5, 80, 165, 250] and table.outside.tolist() == [True, *[False] * 4]
    assert table.fitted.tolist() == pytest.approx(sensors.cvd(table.x, right).tolist(), rel=1e-8)
    slopes = (sensors.cvd(table.x + 0.01, right) - sensors.cvd(table.x - 0.01, right)) / 0.02
    assert [*table.slope, *table.U_x] == pytest.approx([*slopes, *table.U / slopes], rel=1e-7)


def its_90(t, p):
    from wtls_xl.core.equations.temperature import reference_ratio  # which is tested at the fixed points

    def zero(w, ratio):
        return w - ratio - (w - 1) * (p[1] + p[2] * np.log(w) if w < 1 else p[3] + p[4] * (w - 1))

    return p[0] * np.array([optimize.brentq(zero, 0.1, 4, (ratio,), 1e-14) for ratio in reference_ratio(t, t)])


@pytest.mark.parametrize(
    ("name", "equation"),
    [
        ("pt100", sensors.cvd),
        ("its90", its_90),
        ("thermistor", sensors.steinhart_hart),
        ("radiation_thermometer", lambda t, p: p[2] / np.expm1(0.014388 / (p[0] * (t + 273.15) + p[1]))),
    ],
)
def test_the_printed_coefficients_give_the_curve_back(cli, tmp_path, name, equation):
    cli("certificate", *jobs.arguments(name), "--out", tmp_path / "c.xlsx")
    text = " | ".join(saved.on("Certificate", saved.values((tmp_path / "c.xlsx").read_bytes())))
    printed = list(map(float, re.findall(r"Coefficient \w+ \| (\S+)", text)))
    right = pd.DataFrame(jobs.expected(name)["corridor"])
    assert (abs(equation(right.x.to_numpy(), printed) - right.fitted) < right.U / 10).all()
    assert "Residual / °C | k | U of the curve / " in text and text.count("U / °C") == 1 == text.count(
        "U of the curve / °C"
    )


def test_the_filled_template_is_its_job(cli):
    found = json.loads(cli("fit", saved.ROOT / "workbook_templates/budget_pt100.xlsx", "--json")[1])
    assert (found["model"], found["verdict"], len(found["table"]), found["warnings"]) == ("cvd", "pass", 13, [])
    assert found["errors"][2]["error"] == pytest.approx(0.018 / 0.39083, abs=0.006)  # it was made with R0 = 100.018 Ω


WIDE = np.array([-40.0, -20, 0, 25, 50, 75, 100, 125])


def wide_thermistor(slip=0.0, model="steinhart-hart"):
    """Its bath scatters by 3 mK, which is 60 Ω at one end and 0.03 Ω at the other."""
    y = sensors.steinhart_hart(WIDE[:, None] + 0.003 * np.random.default_rng(0).normal(size=(8, 4)), sensors.THERMISTOR)
    readings = pd.DataFrame(
        {"reference / °C": WIDE + slip * (WIDE == 100)} | {f"reading {i} / Ω": y[:, i] for i in range(4)}
    )
    budget = "source,on,value,distribution,k,shared\nr,reference,0.004,normal,2,yes\nb,reference,0.001,normal,1,no"
    return wtls_xl.calibrate(readings, pd.read_csv(io.StringIO(budget)), model=model, table="-40:125:165")


def test_a_steep_sensors_cold_points_do_not_swamp_its_hot_ones():
    result = wide_thermistor()
    assert result.warnings == [] and result.table.U_x.max() < 0.008
    assert "lack of fit" in str(wide_thermistor(slip=0.05).warnings)
    assert wide_thermistor(model="beta").table.U_x.max() < 5  # it is up to 2 °C off


def test_a_thermistor_with_no_uncertainties_is_covered_at_both_ends():
    random, true = np.random.default_rng(1), sensors.steinhart_hart(WIDE, sensors.THERMISTOR)

    def trial():
        fit = wtls_xl.polyfit("steinhart-hart", WIDE + 0.005 * random.normal(size=8), None, true, None)
        later = fit.inverse(sensors.steinhart_hart(120 + 0.005 * random.normal(size=1), sensors.THERMISTOR))
        return [*(abs(fit.corridor(WIDE).y - true) <= fit.corridor(WIDE).U), *(abs(later.value - 120) <= later.U)]

    assert np.mean([trial() for _ in range(500)], axis=0) == pytest.approx([0.95] * 9, abs=0.03)


def test_a_closing_ice_point_is_no_third_temperature():
    with pytest.raises(Refusal, match="at least 3 different points, for R0, A, B"):
        platinum([0.002, 100, 0.004], 0, model="cvd")
    assert "Add one there" in str(platinum([0, 100, 1], 0, model="cvd").warnings)


def test_a_tolerance_in_each_row_in_degrees(cli, tmp_path):
    rows = "".join(f"{t},{sensors.cvd(t + 0.25, IEC):.6f},{size}\n" for t, size in ((0, 200), (100, 300)))
    (tmp_path / "r.csv").write_text(f"reference / °C,reading / Ω,tolerance / mK\n{rows}", "utf-8")
    (tmp_path / "b.csv").write_text(BUDGET.format("8,mΩ"), "utf-8")
    options = ("--budget", tmp_path / "b.csv", "--nominal", "pt100", "--model", "none", "--out", tmp_path / "j.xlsx")
    for arguments in ((tmp_path / "r.csv", *options), (tmp_path / "j.xlsx",)):
        found = json.loads(cli("fit", *arguments, "--json")[1])["errors"]
        assert [(one["tolerance"], one["verdict"]) for one in found] == [(0.2, "fail"), (0.3, "pass")]


def test_stated_points_write_their_workbook_and_reopen(cli, tmp_path):
    rows = "".join(
        ",".join(map(str, row)) + "\n" for row in zip(*sensors.made_up("cvd", 8, np.random.default_rng(0)), strict=True)
    )
    (tmp_path / "d.csv").write_text(f"x / °C,u(x),y / Ω,u(y)\n{rows}", "utf-8")
    first = json.loads(cli("fit", tmp_path / "d.csv", "--model", "cvd", "--out", tmp_path / "d.xlsx", "--json")[1])
    assert json.loads(cli("fit", tmp_path / "d.xlsx", "--json")[1])["coefficients"] == pytest.approx(
        first["coefficients"]
    )
    assert pytest.approx(first["coefficients"][0]) in saved.values((tmp_path / "d.xlsx").read_bytes()).values()
