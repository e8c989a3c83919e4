"""The table selected in Excel, read by the same rules as a file."""

from typing import Any

from ..calibration.job import Budget, Settings
from ..cells.grid import rows_of
from ..errors import Refusal
from .finding.region import find_region
from .opening.sheet import LabelledPercent, Percent, Sheet, format_kind
from .options import ReadOptions
from .questions import Doubts
from .reading.budget import read_budget_sheet
from .reading.points import Plan, plan_of
from .roles.forms import Conversion
from .roles.series import holds_series

_ROLES = ("x", "ux", "y", "uy", "rho", "k")


def layout_of(cells: Any, formats: Any = None) -> list[Any]:
    """For the top of a selection, and the number format of each column, in this order:

    - the column of x, u(x), y, u(y), ρ and k, each 0 for none;
    - the formula for each of DATA, in which {0} … {5} stand for those columns' ranges;
    - the number of rows above the points, and the points' last row if anything follows them, or else 0;
    - the two axis titles, and what to ask the user first, if anything.
    """
    sheet, doubts = _sheet(cells, formats), Doubts()
    region = find_region(sheet, ReadOptions(), doubts)
    if region is None or len(region.rows) < 2:
        raise Refusal("No points were found. Select a table of x, u(x), y and u(y), with its header.")
    if holds_series(region, ReadOptions()):
        raise Refusal(
            "These are repeated readings. Choose New from template > Readings and budget, and paste them there."
        )
    try:
        region, roles, _ = plan = plan_of(region, ReadOptions(), doubts)
    except Refusal as refusal:
        raise Refusal(f"In the selection, {refusal.reason}") from None
    if roles.matrices or ("rho" in roles.columns and region.headers[roles.columns["rho"]].role == "cov"):
        raise Refusal(
            "The selection holds a matrix or covariances. Type WTLS_FIT over it, with WTLS_COVMATRIX for correlations."
        )
    if any(isinstance(cell, str) for cell in region.column(roles.columns["x"])) and region.holds_dates(
        roles.columns["x"]
    ):
        raise Refusal("The dates are text. Turn them into dates with Data > Text to Columns, and try again.")
    asked = [f"{question.text}\nTaken as: {next(iter(question.answers))}." for question in doubts.questions]
    asked += [f"{warning.split('. ')[0]}." for warning in doubts.warnings]
    is_cut = region.lines[-1] < sheet.lines[-1]
    titles = (region.headers[roles.columns[axis]].text or axis for axis in "xy")
    return [
        *(roles.columns.get(role, -1) + 1 for role in _ROLES),
        *(_formula(plan, role) for role in _ROLES[:5]),
        region.lines[0] - 1,
        region.lines[-1] * is_cut,
        *titles,
        "\n\n".join([*asked, "Go on like this? If not, put the answer into the headers."])[:1000] if asked else "",
    ]


def budget_of(cells: Any, formats: Any, top: int) -> tuple[Budget, str]:
    """``formats`` has each cell's. What the budget lacks is as suggested, and the text asks about that."""
    sheet, doubts = Sheet(), Doubts()
    for line, (row, styles) in enumerate(zip(rows_of(cells, "budget"), rows_of(formats, "budget"), strict=True), top):
        is_shown = [
            type(cell) is float and format_kind(str(one)) in (Percent, LabelledPercent)
            for cell, one in zip(row, styles, strict=True)
        ]
        sheet.add(line, [Percent(cell) if shown else cell for cell, shown in zip(row, is_shown, strict=True)])
    if not sheet.rows:
        raise Refusal("The selected cells are empty. Select the budget, with its header and its totals.")
    budget = read_budget_sheet(sheet, ReadOptions(), "The selection", doubts, Settings())
    return budget, doubts.questions[0].text if doubts.questions else ""


def _sheet(cells: Any, formats: Any) -> Sheet:
    rows = cells if isinstance(cells, list | tuple) else [[cells]]
    kinds = [format_kind(str(one)) for one in (formats[0] if isinstance(formats, list | tuple) else [])]
    sheet = Sheet()
    for line, row in enumerate(rows, 1):
        styled = [kind(cell) if kind and type(cell) is float else cell for cell, kind in zip(row, kinds, strict=False)]
        sheet.add(line, styled + list(row[len(styled) :]))
    return sheet


def _formula(plan: Plan, role: str) -> str:
    region, roles, conversions = plan
    if role not in roles.columns:
        return ""
    index, place = roles.columns[role], f"{{{_ROLES.index(role)}}}"
    if role == "x" and region.holds_dates(index):
        return f'WTLS_CONVERT({place},"DAYS")'
    form, divisor, by_k, _ = conversions.get(role) or Conversion("ABSOLUTE", 1.0, False, [])
    if role in conversions:  # a cell that shows 2 % holds 0.02
        is_shown = [
            any(isinstance(cell, Percent) for cell in region.column(i)) and "%" in region.headers[i].unit
            for i in (index, roles.columns[role[-1]])
        ]
        divisor *= 100.0 ** ((is_shown[1] and form == "ABSOLUTE") - is_shown[0])
    by_column = by_k and "k" in roles.columns
    divisor *= roles.constants["k"] if by_k and not by_column else 1
    values = f",{{{_ROLES.index(role[-1])}}}" * (form == "RELATIVE")
    if (form, divisor) != ("ABSOLUTE", 1):
        place = f'WTLS_CONVERT({place},"{form}",{divisor:.12G}{values})'
    return f"WTLS_CONVERT({place},,{{5}})" if by_column else place
