"""The ribbon's commands, in the model of Excel."""

from pathlib import Path

import numpy as np
import pytest

from tests import saved
from tests.rigs.vba_host import NO, YES
from tests.rigs.xlwings_server import ERRORS
from wtls_xl import udfs
from wtls_xl.addin.sources import VBA
from wtls_xl.reference import paper
from wtls_xl.reference.datasets import PYROMETER
from wtls_xl.templates.catalogue import TEMPLATES

CANCEL = ""  # of an input box
SLOPE, INTERCEPT, PHI = map(pytest.approx, (0.9855329457665779, 0.7752169428573673, 4.306101046596071))


def column(excel, block):
    """The values of a range, or of a series' reference to one."""
    block = excel.application.vba_get("Range", [block[1:]]) if isinstance(block, str) else block
    values = block.vba_get("Value2")
    return list(values.items) if hasattr(values, "items") else [values]


def charts(excel, sheet):
    return [holder["Chart"] for holder in excel.recorded[sheet, "ChartObjects"].items]


def series(chart):
    return chart["SeriesCollection"].items


@pytest.mark.parametrize("selection", ["A1:D6", "B3", "A:D"])
def test_insert_fit_beside_the_table(excel, selection):
    assert excel.click("InsertFit", selection) == []
    assert excel.get("F2:G2") == (("slope", SLOPE),) and excel.get("G13") == "GUM, scale NONE"
    assert excel.get("F14").startswith("OK") and excel.range("F2").vba_get("HasArray")


def test_insert_fit_overwrites_nothing(excel):
    excel.put("G9", [["mine"]])
    excel.click("InsertFit", "A1:D6")
    assert excel.get("B2", "Fit") == SLOPE and excel.get("F1:G9", "Sheet1") == ((None, None),) * 8 + ((None, "mine"),)
    excel.workbook.sheet_named("Sheet1").Activate()
    excel.click("InsertFit", "A1:D6")
    assert excel.get("B2", "Fit 2") == SLOPE


def test_columns_are_found_by_their_headers_on_a_sheet_with_any_name(excel):
    excel.workbook.active_sheet.vba_set("Name", "O'Brien & co, run 2 (long name)")
    excel.put(
        "A10",
        [
            ["No.", "u(y)", "reading", "reference"],
            *zip(range(1, 6), PYROMETER.u_y, PYROMETER.y, PYROMETER.x, strict=True),
        ],
    )
    assert excel.click("PhiChart", "A10:D15") == []
    assert excel.get("A9", "φ(a)") == pytest.approx(1.0042, abs=5e-5)


def test_columns_without_headers_are_taken_only_on_an_answer(excel):
    (question,) = excel.click("InsertFit", "A2:D6", answers=[CANCEL])
    assert "x in column 1, u(x) in column 2, y in column 3, u(y) in column 4" in question and excel.get("F3") is None
    first, again = excel.click("InsertFit", "A2:D6", answers=["no number", "1"])
    assert first == again and "col2  0.577  0.577  0.577" in first and excel.get("G3") == SLOPE


def test_the_columns_are_asked_for_one_after_another(excel):
    rows = zip(PYROMETER.y, [2 * u for u in PYROMETER.u_y], PYROMETER.x, [5, 3, 8, 1, 9], strict=True)
    excel.put("A10", [["spot", "Unsicherheit A", "bath", "gain"], *rows])
    asked = excel.click("PhiChart", "A10:D15", answers=["col3", "1", "1", "1"])
    assert "the reference, x" in asked[0] and "reading, y" in asked[1] and "expanded with k = 2" in asked[2]
    assert excel.get("A9", "φ(a)") == pytest.approx(
        np.polyfit(PYROMETER.x, PYROMETER.y, 1, w=1 / np.array(PYROMETER.u_y))[0]
    )


def test_so_is_a_last_column_of_one_number(excel):
    excel.put("B2", [[u, y, 0.5] for u, y in zip(PYROMETER.u_y, PYROMETER.y, strict=True)])
    assert "u(x) in column 2, y in column 3, u(y) in column 4" in excel.click("InsertFit", "A2:D6", answers=[CANCEL])[0]


@pytest.mark.parametrize(
    ("header", "selection", "cause"),
    [("U(y)", "A1:D6", "expanded"), ("u(y)", "A2:C6", "Column 2 has no header"), ("u(y)", "K20", "No points")],
)
def test_a_doubtful_selection_is_refused(excel, header, selection, cause):
    excel.put("D1", [[header]])
    (message,) = excel.click("FitChart", selection, answers=[CANCEL])
    assert cause in message and len(excel.sheets()) == 1


def test_phi_charts_follow_the_data_and_zoom(excel):
    assert excel.click("PhiChart", "A1:D6") == []
    for chart, best, label in zip(charts(excel, "φ(a)"), (SLOPE, INTERCEPT), ("a = 0.9855", "b = 0.775"), strict=True):
        curve, mark = series(chart)
        phi = column(excel, curve.set["Values"])
        assert len(phi) == 101 and min(phi) == PHI and column(excel, curve.set["XValues"])[50] == best
        assert (column(excel, mark.set["XValues"]), column(excel, mark.set["Values"])) == ([best], [PHI])
        assert (
            excel.get(mark.set["Name"].split("!")[1]) == f"{label}\nφ = 4.306"
            and mark["DataLabels"].set["ShowSeriesName"]
        )
        assert chart["ChartTitle"].set["Text"] == f"φ({label[0]})"
    excel.put("B4", [[0.98], [0.99]])
    assert (excel.get("A14"), excel.get("A114")) == (0.98, 0.99)
    excel.put("B6", [[1e-5]])
    assert excel.get("A15") == pytest.approx(0.98001)
    excel.put("B2", [[0]] * 5, "Sheet1")
    assert excel.get("A9") == pytest.approx(1.0042, abs=5e-5)


def test_fit_chart(excel):
    excel.put("A7", [[130, 0.577, None, None]])
    excel.put("D3", [["'0,808"]])
    assert excel.click("FitChart", "A1:D7") == []
    fit, residuals = charts(excel, "Fit chart")
    line, lower, upper, points = series(fit)
    assert column(excel, points.set["XValues"])[:5] == pytest.approx(PYROMETER.x) and excel.get("H9") == ERRORS["#N/A"]
    assert column(excel, points.set["Values"])[:5] == pytest.approx(PYROMETER.y)
    bars = {given["Direction"]: column(excel, given["Amount"])[:5] for _, given in points.calls}
    assert bars == {-4168: pytest.approx([0.577] * 5), 1: pytest.approx(PYROMETER.u_y)}
    for x, y, low, high in list(
        zip(
            column(excel, line.set["XValues"]),
            *(column(excel, one.set["Values"]) for one in (line, lower, upper)),
            strict=True,
        )
    )[::10]:
        assert [y, high - y, low, high] == pytest.approx(udfs.WTLS_CORRIDOR(x, *PYROMETER)[0])
    assert column(excel, upper.set["Values"])[-1] == pytest.approx(
        float(paper.UNCORRELATED.figures("y")[-1]) + 2.10, abs=0.02
    )
    assert sum(value**2 for value in column(excel, series(residuals)[0].set["Values"])[:5]) == PHI
    assert fit["Axes", 1]["AxisTitle"].set["Text"] == "x / °C"


def test_explain_error(excel):
    excel.put("C4", [["lost"]])
    excel.range("F1").vba_set("Formula", "=WTLS_SLOPE(A1:A6,B1:B6,C1:C6,D1:D6)")
    excel.range("F2").vba_set("Formula", "=2*F1")
    excel.range("F3").vba_set("Formula", "=WTLS_SLOP(1)")
    excel.range("H1:I13").vba_set("FormulaArray", "=WTLS_FIT(A2:A3,,C2:C3)")
    for cell in ("F1", "F2"):
        assert excel.click("ExplainError", cell)[0].startswith('F1: y, row 4: "lost" is not a number')
    for cell, cause in (("A2", "no error"), ("F3", "does not know a name"), ("I13", "smaller block")):
        assert cause in excel.click("ExplainError", cell)[0]


def test_new_from_template(excel):
    assert all(f'tag="{name}"' in (VBA / "customUI14.xml").read_text("utf-8") for name in TEMPLATES)
    assert excel.click("NewPyrometer", tag="pyrometer.xlsx") == []
    assert excel.get("B5", "Table 2") == SLOPE and not excel.named_ranges()
    assert not Path(excel.workbook.path).exists()


@pytest.mark.parametrize(("button", "sheet"), [("InsertFit", "Fit"), ("FitChart", "Fit chart"), ("PhiChart", "φ(a)")])
def test_a_command_on_a_protected_sheet(excel, button, sheet):
    excel.protect("secret")
    assert excel.click(button, "B3") == [] and "OK: 5 points" in str(excel.get("A1:A14", sheet))
    excel.workbook.sheet_named("Sheet1").Activate()
    excel.workbook.vba_get("Protect", ["secret", True])
    assert "Review > Protect Workbook" in excel.click(button, "B3")[0]


def test_explain_error_on_a_protected_sheet(excel):
    excel.range("F1").vba_set("Formula", "=WTLS_SLOPE(A2:A6,-1,C2:C6,D2:D6)")
    excel.range("F2").vba_set("Formula", "=2*F1")
    excel.protect()
    assert "-1 is negative" in excel.click("ExplainError", "F1")[0]
    assert "On a protected sheet" in excel.click("ExplainError", "F2")[0]


def test_a_selection_is_read_as_a_file_is(excel):
    rows = zip(PYROMETER.x, PYROMETER.y, PYROMETER.u_y, strict=True)
    points = [[x, 1154, y, 200 * u / y, 45.2] for x, y, u in rows]
    excel.put("A10", [["T / °C", "2σ / mK", "shown / °C", "±2SE (%)", "humidity"], *points])
    (question,) = excel.click("InsertFit", "B12", answers=[YES])
    assert 'the reference, so column 1 "T / °C" is taken' in question and excel.get("H11") == SLOPE


def test_the_fit_chart_takes_other_models(excel):
    excel.click("FitChart", "A1:D6")
    excel.put("B2", [[2]])
    excel.put("D2", [[0, 0]])
    line = series(charts(excel, "Fit chart")[0])[0]
    right = udfs.WTLS_POLYPREDICT(2, column(excel, line.set["XValues"]), None, *PYROMETER, through=0)
    assert column(excel, line.set["Values"]) == pytest.approx([row[0] for row in right])


def test_a_values_only_copy(excel, tmp_path):
    excel.click("InsertFit", "A1:D6")
    excel.protect()
    excel.save_as = str(tmp_path / "copy.xlsx")
    assert "is saved" in excel.click("ValuesOnly")[0] and excel.range("G2").vba_get("HasFormula")
    content = (tmp_path / "copy.xlsx").read_bytes()
    assert not saved.formulas(content) and saved.values(content)["Sheet1", "G2"] == SLOPE
    excel.windows.broken, excel.windows.alive, excel.save_as = "python", False, str(tmp_path / "blank.xlsx")
    assert "does not start" in excel.click("ValuesOnly")[0] and not (tmp_path / "blank.xlsx").exists()


@pytest.mark.parametrize(("answer", "sides"), [(YES, ("indication", "no")), (NO, (None, None))])
def test_a_selected_budget_goes_into_the_template(excel, answer, sides):
    heads = ["Source", "Value", "Distribution", "Divisor", "Standard uncertainty"]
    excel.put("A10", [heads, ["Standard", 0.0005, "N", 2, None], ["Resolution", 0.1, "R", "√12", 0.05]])
    excel.range("B11").vba_set("NumberFormat", "0.00%")
    question, outcome = excel.click("ImportBudget", "A10:E12", answers=[answer])
    assert "2. Resolution: on the indication, not shared" in question and '0.05 for "Resolution"' in outcome
    first, second = excel.get("A5:O6", "Budget")
    assert first[2:4] == (0.05, "%") and (second[1], second[7]) == sides and second[14] == pytest.approx(12**0.5)


def test_a_selected_budget_is_asked_what_its_columns_hold(excel):
    excel.put("A10", [["Zdroj", "Mez [mK]", "Dělitel"], ["etalon", 6, 2], ["lázeň", 4, 1]])
    size, divisor, sides, _ = excel.click("ImportBudget", "A10:C12", answers=["1", "1", YES])
    assert 'col2  "Mez [mK]"  6  4' in size and '"Dělitel" is not known' in divisor and "2. lázeň" in sides
    assert [(row[0], *row[2:4], row[6]) for row in excel.get("A5:H6", "Budget")] == [
        ("etalon", 6, "mK", 2),
        ("lázeň", 4, "mK", 1),
    ]
