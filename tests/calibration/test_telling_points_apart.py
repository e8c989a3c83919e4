"""What tells points apart, set points and corrections, each beside the stages, the samples and the certificate."""

import pytest

from tests.jobs import column

REPEATS = "reference / V,reading 1 / V,reading 2 / V"


def test_a_frequency_that_is_written_where_it_changes(typed):
    found = typed(f"frequency / Hz,{REPEATS}\n50,1,1.001,1.002\n,5,5.001,5.002\n20000,1,1.01,1.02\n,5,5.02,5.03\n")
    assert column(found, "label") == ["50 Hz", "50 Hz", "20000 Hz", "20000 Hz"]


@pytest.mark.parametrize(
    "rows", ["50,1,1.1,1.2\n50,5,5.1,5.2\n,1,1.0,1.1\n", "50,5,5.1,5.2\n1000,1,1.1,1.2\n,1,1.0,1.1\n"]
)
def test_a_blank_frequency_that_means_none(typed, rows):
    assert column(typed(f"frequency / Hz,{REPEATS}\n{rows}"), "label")[2] == "3"


def test_a_point_as_found_stands_beside_the_same_position_as_left(typed):
    rows = "as found,rear,100,100.09,100.08\nas left,centre,100,100.00,100.01\nas left,rear,100,100.06,100.07\n"
    text = typed(f"stage,position,{REPEATS}\n{rows}", "--model", "none", certify=True)
    beside = text.partition("As found, beside")[2]
    assert "0.085" in beside and "0.065" in beside and "0.005 |" not in beside


def test_a_measure_with_a_column_for_its_standard_is_refused(typed):
    rows = "nominal / mm,standard / mm,measured 1 / mm,measured 2 / mm\n10,10.0002,10.0003,10.0004\n25,24.9998,25,25\n"
    assert "has one nominal value" in typed(rows, details='kind = "measure"')


ROOT = "reference / kPa,expected / mA,reading 1 / mA,reading 2 / mA\n"
ROOT += "1,5.6,5.601,5.602\n25,12,12.001,12.002\n100,20,20,20.001\n"


def test_a_point_as_found_has_its_own_expected_indication(typed):
    found = typed(ROOT, "--model", "none", as_found=ROOT + "4,7.2,7.201,7.202\n")
    assert column(found, "error", "as_found")[-1] == pytest.approx(0.0015)
    assert "another expected indication" in typed(ROOT, as_found=ROOT.replace("25,12,", "25,12.5,"))
    straight = "reference / kPa,expected / mA,reading 1 / mA,reading 2 / mA\n0,4,4,4.01\n100,20,20,20.01\n"
    assert "not those of the data file" in typed(straight, as_found=straight.replace("0,4,", "0,5,"))


def test_a_correction_of_the_result_is_plain_on_the_certificate(typed):
    budget, rows = "evaporation,result,0.05,rectangular,,0.5,yes\n", "10,10.1,10.1\n20,20.2,20.2\n"
    assert "is then added to the result" in typed(f"{REPEATS}\n{rows}", lines=budget, certify=True)
    found = typed(f"{REPEATS}\n{rows}", lines=budget, details='kind = "measure"')
    assert column(found, "y") == pytest.approx([10.6, 20.7]) and column(found, "error") == pytest.approx([0.6, 0.7])


def test_an_unshared_line_on_the_result_is_new_for_a_sample(typed):
    rows, samples = f"{REPEATS}\n0,0.01,0.02\n5,5.05,5.06\n10,10.11,10.12\n", "sample,reading\nA,4\n"
    on_result, on_indication = (
        typed(rows, lines=f"blank,{side},0.1,normal,2,,no\n", samples=samples)["samples"][0]["u"]
        for side in ("result", "indication")
    )
    assert on_result == pytest.approx(on_indication) and on_result > 0.05


def test_a_set_point_in_the_items_unit(typed):
    head = "set point / psi,reference / bar,reading / psi,lower limit,upper limit\n"
    found = typed(head + "50,3.45,50.04,49.5,50.5\n150,10.3,149.4,149.5,150.5\n")
    assert column(found, "verdict") == ["pass", "pass"]
    assert [point.get("tolerance") or point["upper_limit"] for point in found["errors"]] == pytest.approx([0.5, 0.5])


def test_senses_beside_directions(typed):
    rows = "CW,up,50,50.3,50.4\n,,100,100.5,100.6\n,down,50,50.5,50.6\n"
    rows += "CCW,up,50,49.6,49.5\n,,100,99,99\n,down,50,49.8,49.9\n"
    found = typed(f"sense,direction,{REPEATS.replace('V', 'N·m')}\n{rows}")
    assert {one["name"]: one["errors"][0]["hysteresis"] for one in found["ranges"]} == pytest.approx(
        {"CW": 0.2, "CCW": 0.3}
    )
