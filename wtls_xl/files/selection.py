"""The table selected in Excel, read by the same rules as a file."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ..calibration.job import Budget, Settings
from ..cells.grid import rows_of
from ..errors import Refusal
from .finding.budgets import budgets_in
from .finding.region import find_region
from .opening.sheet import Percent, Sheet, format_kind
from .options import ReadOptions
from .questions import Doubts, Question, Unsettled, listing
from .reading.beside import unit_columns
from .reading.budget import read_budget_sheet
from .reading.points import Plan, plan_of
from .reading.unused import account_for_the_rest
from .roles.forms import Conversion
from .roles.record import capital
from .roles.series import holds_series
from .tables import settling

Found = TypeVar("Found")
_ROLES = ("x", "ux", "y", "uy", "rho", "k")
_LONGEST = 1000  # characters: a dialogue box shows no more
#: A formula refers to whole stretches of the selected columns, so it cannot follow these answers.
_NOT_FOR_A_SELECTION = {"rows", "layout", "cells", "budget"}


class Asking(Exception):
    """The selection leaves a question open. Its text is the prompt for the user."""


def _after_the_replies(read: Callable[[ReadOptions, Doubts], Found], replies: str) -> Found:
    """Read the selection again after each of the user's replies, which stand one to a line.

    A reply that is no answer leaves its question open.
    """
    options, waiting = ReadOptions(), (replies or "").splitlines()
    while True:
        try:
            with settling(doubts := Doubts()):
                found = read(options, doubts)
            return found
        except Unsettled:
            question = _for_a_selection(doubts.questions[0])
        if not waiting:
            raise Asking(_prompt(question, doubts))
        options = options.answered(question.answer_to(waiting.pop(0)) or {})


def _for_a_selection(question: Question) -> Question:
    answers = {text: one for text, one in question.answers.items() if _NOT_FOR_A_SELECTION.isdisjoint(one)}
    advice = " To take a part alone, cancel and select that part." * (len(answers) < len(question.answers))
    return question._replace(text=question.text + advice, answers=answers)


def _prompt(question: Question, doubts: Doubts) -> str:
    """As many columns are shown above the question as there is room for."""
    *choices, request = question.as_a_prompt().splitlines()
    while len(asked := "\n".join([*choices, f"{request}."])) > _LONGEST:
        choices.pop()
    lines = ["  ".join(filter(None, row)) for row in listing(doubts.columns)]
    while len(prompt := "\n".join([*lines, "", asked]).lstrip()) > _LONGEST:
        lines.pop()
    return prompt


def layout_of(cells: Any, formats: Any = None, replies: str = "") -> list[Any]:
    """For the top of a selection, and the number format of each column, in this order:

    - the column of x, u(x), y, u(y), ρ and k, each 0 for none;
    - the formula for each of DATA, in which {0} … {5} stand for those columns' ranges;
    - the number of rows above the points, and the points' last row if anything follows them, or else 0;
    - the two axis titles, and what was assumed, for the user to agree to.
    """
    sheet = _sheet(cells, formats)
    plan, warnings = _after_the_replies(partial(_plan, sheet), replies)
    region, roles, _ = plan
    _require_a_formula_for(plan)
    assumed = [f"{capital(warning.split('. ')[0])}." for warning in warnings]
    is_cut = region.lines[-1] < sheet.lines[-1]
    titles = (region.headers[roles.columns[axis]].text or axis for axis in "xy")
    return [
        *(roles.columns.get(role, -1) + 1 for role in _ROLES),
        *(_formula(plan, role) for role in _ROLES[:5]),
        region.lines[0] - 1,
        region.lines[-1] * is_cut,
        *titles,
        "\n\n".join([*assumed, "Go on like this? If not, make the headers say it."])[:_LONGEST] if assumed else "",
    ]


def _plan(sheet: Sheet, options: ReadOptions, doubts: Doubts) -> tuple[Plan, list[str]]:
    region = find_region(sheet, options, doubts)
    if region is None or len(region.rows) < 2:
        raise Refusal("No points were found. Select a table of x, u(x), y and u(y), with its header.")
    if holds_series(region, options):
        raise Refusal(
            "These are repeated readings. Choose New from template > Readings and budget, and paste them there."
        )
    try:
        plan = plan_of(region, options, doubts)
    except Unsettled:
        raise
    except Refusal as refusal:
        raise Refusal(f"In the selection, {refusal.reason}") from None
    used, pair = plan.roles.used | plan.roles.queried, (plan.roles.columns["x"], plan.roles.columns["y"])
    account_for_the_rest(plan.region, used | set(unit_columns(region)), pair, options, others := Doubts())
    doubts.questions += others.questions
    return plan, doubts.warnings


def _require_a_formula_for(plan: Plan) -> None:
    region, roles, _ = plan
    if roles.matrices or ("rho" in roles.columns and region.headers[roles.columns["rho"]].role == "cov"):
        reason = "Type WTLS_FIT over it, with WTLS_COVMATRIX for correlations."
        raise Refusal(f"The selection holds a matrix or covariances. {reason}")
    if roles.has("n"):
        raise Refusal("Add a column that divides s by SQRT(n), head it u(y), and select that in place of s and n.")
    x = roles.columns["x"]
    if any(isinstance(cell, str) for cell in region.column(x)) and region.holds_dates(x):
        raise Refusal("The dates are text. Turn them into dates with Data > Text to Columns, and try again.")


def budget_of(cells: Any, formats: Any, top: int, replies: str = "") -> tuple[Budget, str]:
    """``formats`` has each cell's. The lines' sides are as their names suggest, and the text asks about that."""
    sheet = Sheet()
    for line, (row, styles) in enumerate(zip(rows_of(cells, "budget"), rows_of(formats, "budget"), strict=True), top):
        kinds = (format_kind(str(style)) for style in styles)
        sheet.add(
            line, [kind(cell) if kind and type(cell) is float else cell for cell, kind in zip(row, kinds, strict=True)]
        )
    if not sheet.rows:
        raise Refusal("The selected cells are empty. Select the budget, with its header and its totals.")
    if len(located := budgets_in(sheet)) > 1:
        rows = " and ".join(f"{one.area.top}-{one.area.bottom}" for one in located)
        raise Refusal(f"The selection holds {len(located)} budgets, in rows {rows}. Select the one that is meant.")
    return _after_the_replies(partial(_budget, sheet), replies)


def _budget(sheet: Sheet, options: ReadOptions, doubts: Doubts) -> tuple[Budget, str]:
    """The sides are not asked for here: they can be changed on the new workbook's own sheet."""
    try:
        budget = read_budget_sheet(sheet, options, "The selection", doubts, Settings())
    finally:
        of_sides = [question.text for question in doubts.questions if question.is_plain]
        doubts.questions[:] = [question for question in doubts.questions if not question.is_plain]
    return budget, "".join(of_sides)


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
