"""What the user can say about a file, where the file does not."""

import re
from dataclasses import dataclass, replace
from typing import Any

from ..cells.options import names_in
from ..errors import Refusal
from .questions import LISTS, Answer, merged


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line option of the same name. A column is a header, or col1, col2, …"""

    x: str | None = None
    y: str | None = None
    ux: str | None = None  # a column, a number for all points, or "none"; so too uy, rho and k
    uy: str | None = None
    wx: str | None = None  # weights 1/u², likewise
    wy: str | None = None
    var_x: str | None = None  # variances, likewise
    var_y: str | None = None
    matrix_x: str | None = None  # the first column of a matrix between the points, or "none"
    matrix_y: str | None = None
    rho: str | None = None
    k: str | None = None
    n: str | None = None  # how many readings each y is the mean of, where its column of u holds their s
    cov_x: str | None = None  # FILE or FILE!SHEET; so too the next three
    cov_y: str | None = None
    cov: str | None = None
    rho_matrix: str | None = None
    sheet: str | None = None
    cells: str | None = None  # such as B4:C9; the columns then count from the first of these
    lines: tuple[int, int] | None = None
    layout: str | None = None  # whether each quantity has one of the "columns" or one of the "rows"
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None
    rows: str | None = None  # COLUMN=TEXT: only the rows that have this text there
    on_reference: str | None = None  # lines of the budget, as 1,2 or none; so too the next
    unshared: str | None = None
    budget_columns: str | None = None  # what the budget's columns hold, as value=col2,divisor=col4
    ignore: str | None = None  # columns, and lines of the budget, with commas between them
    is_asked: bool = (
        False  # no option: a column was named in answer to a question, so that there is someone to ask more of
    )

    @property
    def ignored(self) -> list[str]:
        return names_in(self.ignore)

    @property
    def states_uncertainties(self) -> bool:
        return any((self.ux, self.uy, self.wx, self.wy, self.var_x, self.var_y, self.cov, self.cov_x, self.cov_y))

    @property
    def names_both(self) -> bool:
        """Whether the user has named x and y unasked. No other column may then stop the job."""
        return bool(self.x and self.y) and not self.is_asked

    def answered(self, answer: Answer) -> "ReadOptions":
        changes: dict[str, Any] = merged({name: getattr(self, name) for name in LISTS}, answer)
        changes["is_asked"] = self.is_asked or not answer.keys().isdisjoint(("x", "y", "budget_columns"))
        if lines := changes.get("lines"):
            changes["lines"] = line_range(lines)
        return replace(self, **changes)


def line_range(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d*)[-:](\d*)", text)
    if not found:
        raise Refusal("give the first and last line, such as 5-12.", "--lines")
    return int(found[1] or 1), int(found[2] or 2**31)
