"""Jobs on which release 0.3.0 gave a wrong result where two features meet. The right figures are worked out by hand.

Each is also stored as a certificate's workbook and opened again, which must not change it.
"""

import contextlib
import json

import numpy as np
import pytest

from tests import jobs, saved
from tests.jobs import column

ALONE = ("--model", "none")
OWN_SHEET = ("--on-reference", "1", "--unshared", "3", *ALONE)


def figures_of(found):
    names = ("x", "y", "error", "hysteresis", "U")
    points = [point for one in found.get("ranges", [found]) for point in one["errors"] or one["indications"]]
    samples = [[one["x"], one["U"]] for one in found.get("samples", [])]
    return [*(point.get(name) or 0 for point in points for name in names), *np.ravel(samples)]


@pytest.fixture
def fit(cli, tmp_path):
    def run(case, *options, readings="r.csv", budget="b.csv"):
        with contextlib.chdir(jobs.DATA / "equation" / case):
            arguments = [readings, *(["--budget", budget] if budget else []), *options]
            status, output, error = cli("fit", *arguments, "--json")
            if status:
                return error
            assert not cli("certificate", *arguments, "--out", tmp_path / "c.xlsx", "--force")[0]
        found, again = json.loads(output), json.loads(cli("fit", tmp_path / "c.xlsx", "--json")[1])
        assert figures_of(again) == pytest.approx(figures_of(found), rel=1e-9, abs=1e-13)
        assert again.get("verdict") == found.get("verdict")
        return found

    return run


def at(found, x):
    return min(found["errors"], key=lambda point: abs(point["x"] - x))


def printed(tmp_path):
    sheet = saved.load((tmp_path / "c.xlsx").read_bytes())["Certificate"]
    return " | ".join(str(cell) for row in sheet.values for cell in row if cell not in (None, ""))


@pytest.mark.parametrize("budget", ["b.csv", "b_unit_in_header.csv"])
def test_a_sheets_sensitivity_is_not_applied_twice(fit, budget):
    found = fit("sensitivity_twice", "--nominal", "0=4,400=20", "--details", "d.toml", *OWN_SHEET, budget=budget)
    assert at(found, 400)["U"] == pytest.approx(0.0081, abs=5e-5) and at(found, 400)["verdict"] == "fail"
    assert found["budget_check"].startswith("reproduced")


def test_the_slope_at_each_point_replaces_a_sheets_own_and_that_is_said(fit):
    found = fit("sensitivity_twice", "--nominal", "thermocouple:K", *OWN_SHEET, readings="r_tc.csv", budget="b_tc.csv")
    assert column(found, "U") == pytest.approx([0.70] * len(found["errors"]), rel=0.07)
    assert found["budget_check"].startswith("not reproduced")


def test_an_estimate_that_is_not_applied_is_named(fit):
    (warning,) = fit("estimate_dropped", "--on-reference", "1,2", "--unshared", "3", *ALONE)["warnings"]
    assert '"Correction of the reference", "Drift of the reference"' in warning


def test_a_zero_has_one_readings_scatter(fit):
    assert at(fit("zero_scatter", "--tare", *ALONE), 20)["U"] == pytest.approx(0.016, abs=5e-4)


def test_each_series_has_its_own_zero(fit):
    case = "zero_of_another_series"
    found = fit(case, "--tare", "--details", "d.toml", *ALONE)
    worst = at(found, 50)
    assert [worst["error"], worst["hysteresis"]] == pytest.approx([0.230, 0.050]) and worst["verdict"] == "fail"
    point = at(fit(case, "--tare", "--details", "d2.toml", *ALONE, readings="r_sorted.csv", budget="b2.csv"), 5)
    assert [point["error"], point["U"]] == pytest.approx([0.035, 0.017], abs=5e-4) and point["verdict"] == "fail"
    found = fit(case, "--tare", *ALONE, readings="r_vacuum.csv", budget="b2.csv")
    assert column(found, "hysteresis") == pytest.approx([0.0165, 0])


def test_limits_of_the_indication_are_about_the_set_point(fit):
    point = at(fit("limits_and_correction", "--reference", "ref.csv", *ALONE), 100)
    assert point["tolerance"] == pytest.approx(0.3) and point["verdict"] == "fail"
    point = at(fit("limits_and_correction", *ALONE, readings="r_read.csv"), 50)
    assert [point["error"], point["tolerance"]] == pytest.approx([-0.8, 0.5]) and point["verdict"] == "fail"


def test_a_corrected_point_keeps_its_budget_line(fit):
    found = fit("from_to_and_correction", "--reference", "ref.csv", *ALONE)
    assert at(found, 100)["U"] == pytest.approx(0.059, abs=5e-4)


def test_a_certificate_covers_every_range(fit):
    case, options = "range_without_certificate", ("--details", "d.toml", *ALONE)
    assert "no row for the range ACV 20 V" in fit(case, "--reference", "ref.csv", *options)["warnings"][0]
    found = fit(case, "--reference", "ref_function_range.csv", *options)
    assert at(found["ranges"][1], 19)["U"] == pytest.approx(0.0080, abs=5e-5) and not found["warnings"]


def test_a_certificate_must_say_which_value_is_true(fit):
    assert "which is the true value" in fit("calibrator_and_weights", "--reference", "ref.csv", *ALONE)


def test_the_corrections_of_weights_are_not_silently_interpolated(fit):
    found = fit("calibrator_and_weights", "--reference", "ref_w.csv", *ALONE, readings="r_w.csv", budget="b_w.csv")
    assert "no row for the load 150" in found["warnings"][0]


def test_samples_lose_their_blank_too(fit):
    found = fit("samples", "--samples", "s.csv", "--tare")
    assert found["samples"][0]["x"] == pytest.approx(0.535, abs=1e-3) and "mean zero" in found["warnings"][0]


def test_a_dilutions_u_in_per_cent(fit):
    assert fit("samples", "--samples", "s_pct.csv")["samples"][0]["U"] == pytest.approx(0.037, abs=5e-4)


def test_a_gauge_that_is_set_to_its_mark(fit, tmp_path):
    point = at(fit("set_to_the_mark", *ALONE), 6)
    assert [point["error"], point["hysteresis"]] == pytest.approx([0.099, 0.066])
    assert "The item was set to each indication" in printed(tmp_path)
    point = at(fit("set_to_the_mark", readings="job.xlsx", budget=None), 6)
    assert point["error"] + point["hysteresis"] / 2 == pytest.approx(0.132) and point["verdict"] == "fail"


def test_a_torque_wrench(fit):
    answer = ("--x", "col3,col4,col5,col6,col7", "--y", "col2")
    assert " ".join(answer) in fit("torque", *ALONE)
    found = {one["name"]: at(one, 200)["error"] for one in fit("torque", *answer, *ALONE)["ranges"]}
    assert found == pytest.approx({"CW": -3.32, "CCW": 4.2})
    assert column(fit("torque", *ALONE, readings="r_references.csv"), "error") == pytest.approx([-0.7, -1.5])


def test_gauge_blocks_stand_under_their_serial_numbers(fit, tmp_path):
    (tmp_path / "d.toml").write_text('kind = "measure"\n')
    found = fit("gauge_blocks", "--details", tmp_path / "d.toml", *ALONE)
    assert column(found, "label")[3:5] == ["190034", "190035"] and len(found["errors"]) == 6
    assert column(found, "error")[3:5] == pytest.approx([-0.00017, 0.0002])
    text = printed(tmp_path)
    assert "Serial number | Nominal value / mm | Measured value / mm | Deviation / mm" in text
    assert "measured value minus the nominal value" in text and "rror" not in text


def test_a_pipettes_nominal_volume_is_no_reading(fit):
    found = fit("pipette", *ALONE)
    assert column(found, "error") == pytest.approx([-1.07, -3.372, -5.668])
    assert column(found, "verdict") == ["pass", "fail", "fail"]


def test_a_square_root_transmitter(fit, tmp_path):
    found = fit("square_root", *ALONE)
    assert column(found, "error") == pytest.approx([0.05, 0.03, 0.02, 0.10]) and found["verdict"] == "fail"
    slopes = 0.4 * 10**0.5 / 2 / np.sqrt(column(found, "x"))
    assert column(found, "u") == pytest.approx(np.hypot(0.01 * slopes, 0.01 / 12**0.5))
    assert "a curve through the expected indications" in printed(tmp_path)


def test_the_limit_of_quantification_agrees_with_u(fit):
    found = fit("limit_of_quantification", "--samples", "s.csv")
    sample = found["samples"][0]
    assert found["limits_from"] == "U" and not sample["below_quantification"]
    assert found["quantification_limit"] == pytest.approx(3 * sample["U"], rel=0.15)
