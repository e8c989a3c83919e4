"""What Excel is documented or reported to do: merged rows, CSV files, Esc, manual calculation and its refusals."""

from dataclasses import replace
from pathlib import Path

import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._values import error

from tests import saved
from tests.rigs.vba_host import AUTOMATIC, MANUAL
from wtls_xl import udfs
from wtls_xl.reference.datasets import PYROMETER

SLOPE = pytest.approx(0.9855329457665779)
FORMULA = "=WTLS_SLOPE(A2:A6,B2:B6,C2:C6,D2:D6)"


def instead(monkeypatch, kind, name, getter):
    monkeypatch.setitem(kind._vba_members, name, replace(kind._vba_members[name], getter=getter))


def lay_out(excel):
    """As a certificate of format 2, whose cert_rows start in row 9."""
    excel.put("A9", [[2]])
    for part in ("rows", "header", "footer", "format"):
        excel.workbook.vba_get("Names").vba_get("Add", [f"cert_{part}", "=Sheet1!$A$9"])
    excel.run("LayOut", excel.workbook)


@pytest.mark.parametrize(("text", "is_hidden"), [(None, True), ("The laboratory's own remark", False)])
def test_the_blank_status_row_of_format_2_is_hidden(excel, text, is_hidden):
    excel.put("A8", [[text]])
    excel.range("A8:D8").vba_get("Merge")
    lay_out(excel)
    assert excel.range("8:8").vba_get("Hidden") is is_hidden


def test_a_merged_row_gets_the_height_that_its_font_needs(excel):
    name = "Laboratorio Nacional de Metrologia y Ensayos de Temperatura, Presion y Humedad"
    excel.range("F:F").vba_set("ColumnWidth", 66)  # with G, 400 pt
    for row, size, bold in ((1, 10, False), (2, 12, True)):
        excel.put(f"F{row}", [[name]])
        cells = excel.range(f"F{row}:G{row}")
        cells.vba_get("Merge")
        cells.vba_set("WrapText", True)
        cells.vba_get("Font").vba_set("Size", size)
        cells.vba_get("Font").vba_set("Bold", bold)
        cells.vba_set("RowHeight", 15)
    lay_out(excel)
    plain, bold = (excel.range(cell).vba_get("RowHeight") for cell in ("F1", "F2"))
    assert plain < 2 * 10 and bold >= 2 * 15.75  # Excel's own line of Calibri 12


def test_a_workbook_from_a_csv_file_must_be_saved_as_a_workbook_first(excel, tmp_path):
    points = zip(PYROMETER.x, PYROMETER.y, PYROMETER.u_y, strict=True)
    (tmp_path / "run.csv").write_text("x,y,u(y)\n" + "".join(f"{x},{y},{u}\n" for x, y, u in points))
    book = excel.open_csv(tmp_path / "run.csv")
    excel.click("FitChart", "A1:C6")
    excel.save_as = str(tmp_path / "copy.xlsx")
    assert "save it as an Excel workbook" in excel.click("ValuesOnly")[0] and not Path(excel.save_as).exists()
    book.SaveAs(str(tmp_path / "run.xlsx"))
    assert "is saved" in excel.click("ValuesOnly")[0]
    assert saved.load(Path(excel.save_as).read_bytes()).sheetnames == ["Sheet1", "Fit chart"]


@pytest.mark.parametrize("during", ["WTLS_SLOPE", "copy_name", "pasting"])
def test_esc_stops_a_command_and_leaves_excel_as_it_was(excel, monkeypatch, tmp_path, during):
    excel.range("F1").vba_set("Formula", FORMULA)
    excel.save_as = str(tmp_path / "copy.xlsx")
    excel.press_esc_after(during)
    with monkeypatch.context() as pressed:
        if during == "pasting":
            instead(pressed, _model.Range, "pastespecial", lambda *_: excel.press_esc())
        (message,) = excel.click("ValuesOnly")
    assert message.endswith("Stopped with Esc.") and not list(tmp_path.iterdir()) and len(excel.workbooks()) == 1
    assert excel.application.enable_events and excel.application.calculation == AUTOMATIC
    assert excel.get("F1") == SLOPE and len(excel.windows.starts) == 1
    assert "is saved" in excel.click("ValuesOnly")[0]


def test_esc_is_too_late_once_the_files_are_being_written(excel, tmp_path):
    excel.save_as = str(tmp_path / "copy.xlsx")
    excel.press_esc_after("publish")
    assert "is saved" in excel.click("ValuesOnly")[0]


def test_esc_during_a_repair_on_opening_leaves_excel_as_it_was(excel, monkeypatch):
    excel.range("F1").vba_set("Formula", "=WTLS_SLOP(1)")
    instead(monkeypatch, _model.Range, "hasarray", lambda *_: excel.press_esc())
    before = excel.cancel_key
    assert excel.run("RepairLinks", excel.workbook) == "Stopped with Esc." and excel.cancel_key == before
    assert excel.application.enable_events and excel.application.calculation == AUTOMATIC


@pytest.mark.parametrize("use", [lambda excel: excel.click("ExplainError"), lambda excel: excel.run("WTLS_VERSION")])
def test_after_end_the_next_command_or_formula_attaches_the_events_again(excel, use):
    excel.load_events()
    excel.run("Workbook_Open")
    excel.run("Detach")
    use(excel)
    assert excel.run("IsAttached")


def test_a_fit_chart_under_manual_calculation(excel):
    excel.calculate_manually()
    assert excel.click("FitChart", "A1:D6") == [] and excel.get("A1").startswith("OK")
    assert [excel.get("S4"), excel.get("S44")] == pytest.approx([PYROMETER.x[0], PYROMETER.x[-1]])
    assert excel.application.calculation == MANUAL


def test_a_repair_under_manual_calculation(excel, monkeypatch):
    with monkeypatch.context() as unloaded:
        unloaded.delitem(excel.functions, "WTLS_SLOPE")
        excel.range("F1").vba_set("Formula", FORMULA)
        excel.range("F2").vba_set("Formula", "=F1")
        excel.calculate()
    excel.calculate_manually()
    excel.run("RepairLinks", excel.workbook)
    assert excel.get("F2") == SLOPE and excel.application.calculation == MANUAL


def test_an_unknown_name_behind_iferror_is_repaired(excel, monkeypatch):
    with monkeypatch.context() as unloaded:
        for name in ("WTLS_SLOPE", "WTLS_VERSION"):
            unloaded.delitem(excel.functions, name)
        excel.range("F1").vba_set("Formula", f'=IFERROR({FORMULA[1:]},"")')
        excel.workbook.vba_get("Worksheets").vba_get("Add")
        excel.range("A1").vba_set("Formula", '=IF(ISERROR(WTLS_VERSION()),"the wtls_xl add-in is not loaded, so","OK")')
        excel.calculate()
    excel.run("RepairLinks", excel.workbook)
    assert (excel.get("A1"), excel.get("F1", "Sheet1")) == ("OK", SLOPE)


def test_values_are_written_one_by_one_where_excel_will_not_paste(excel, monkeypatch, tmp_path):
    def refuse(*_):
        raise error(1004, "To do this, all the merged cells need to be the same size.")

    excel.click("InsertFit", "A1:D6")
    excel.range("A9:C9").vba_get("Merge")
    for cell, formula in (("A9", '="007"'), ("A10", '="=1+1"'), ("A11", "=NA()")):
        excel.range(cell).vba_set("Formula", formula)
    instead(monkeypatch, _model.Range, "pastespecial", refuse)
    excel.save_as = str(tmp_path / "copy.xlsx")
    assert "is saved" in excel.click("ValuesOnly")[0]
    content = Path(excel.save_as).read_bytes()
    sheet = saved.load(content, formulas=True)["Sheet1"]
    assert not [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    found = [sheet[cell].value for cell in ("A2", "G2", "G13", "A9", "A10", "A11")]
    assert found == [30, SLOPE, "GUM, scale NONE", "007", "=1+1", "#N/A"]


def test_help_that_excel_refuses_for_an_addin_is_given_as_a_workbook(excel, monkeypatch):
    def describe(_, *given):
        if excel.addins:
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        excel.described.append(given)

    excel.addins.add(excel.workbook.name)
    instead(monkeypatch, _model.Application, "macrooptions", describe)
    excel.load_events()
    excel.run("Workbook_Open")
    assert len(excel.described) == len(udfs.__all__) and excel.addins and excel.application.enable_events


@pytest.mark.parametrize(
    ("held", "code", "meant"),
    [(0.0002, "0.00%", 0.02), (0.01125, "0.000%", 1.125), (2e-9, "0%", 2e-7), (0.02, '0.00" %"', 0.02)],
)
def test_a_percentage_in_a_budget_counts_as_it_is_shown(excel, held, code, meant):
    def budget(percent):
        return [["source", "percent", "distribution", "k", "ci"], ["Standard", percent, "normal", 2, 0.5]]

    excel.put("H1", budget(held))
    excel.range("I2").vba_set("NumberFormat", code)
    excel.range("L2").vba_set("NumberFormat", "0%")  # a sensitivity of 50 % is still 0.5
    excel.range("A9").vba_set("Formula", "=INDEX(WTLS_BUDGET(H1:L2,100),1,2)")
    assert excel.get("A9") == pytest.approx(meant / 2 * 0.5, rel=1e-12, abs=0)


def test_so_does_a_cmc(excel):
    excel.put("H1", [[0.05]])
    excel.range("H1").vba_set("NumberFormat", "0%")
    excel.put("J1", [[30.1, 30.2], [50.1, 50.3]])
    for cell, cmc in (("A9", "H1"), ("A10", "5"), ("A11", "0.05")):
        excel.range(cell).vba_set("Formula", f'=SUM(WTLS_ERRORS(A2:A3,J1:K2,"NONE",,,,,,{cmc}))')
    assert excel.get("A9") == excel.get("A10") != excel.get("A11")


def test_the_repair_takes_each_array_formula_once_and_misses_none_beside_it(excel):
    excel.range("F1:G12").vba_set("FormulaArray", FORMULA)
    excel.range("H3:I20").vba_set("FormulaArray", FORMULA)
    for address in ("J1", "E7", "H2", "F13", "K21"):
        excel.range(address).vba_set("Formula", FORMULA)
    cells = excel.run("OurCells", excel.workbook.vba_get("ActiveSheet"))
    found = [cells.vba_get("Item", [i + 1]).vba_get("Address") for i in range(cells.vba_get("Count"))]
    assert sorted(one.replace("$", "") for one in found) == ["E7", "F1", "F13", "H2", "H3", "J1", "K21"]
