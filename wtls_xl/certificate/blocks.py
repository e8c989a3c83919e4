"""What a certificate is made of. Whatever draws it decides nothing."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..core.arrays import Array

#: Within a text, this parts the first language from the second.
SECOND = "\u2029"


class Cover(NamedTuple):
    """The first page, and what stands on every page. ``fields`` and ``signed`` are labels with their texts."""

    laboratory: Sequence[str]
    title: str
    number: tuple[str, str]
    fields: Sequence[tuple[str, str]]
    verdict: str
    is_refused: bool
    standards_title: str
    standards: "Table"
    signed: tuple[str, str, str, str]  # the label, the name, the function, and the word below the line
    scope: str
    draft: str
    page: str
    end: str
    stamp: str
    continued: str  # the heading of a section that goes on overleaf
    amendment: str = ""  # which certificate it replaces, and why


class Heading(NamedTuple):
    text: str
    is_of_a_range: bool = False


class Paragraph(NamedTuple):
    text: str
    style: str = ""  # or "verdict", "equation" or "small"


class Table(NamedTuple):
    """With no ``heads`` it is a list of three columns: a name, a value and a remark. ``failed`` are rows, from 0."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    failed: Collection[int] = ()
    totals: int = 0  # how many of its last rows sum the others up
    verdicts: int = -1  # their column
    names: int = 1  # how many of its first columns hold names, and not figures
    headings: Collection[int] = ()  # the rows that hold only the name of a range and a remark
    is_small: bool = False
    further: Collection[int] = ()  # the columns that stand apart where there is no room for all


class Names(NamedTuple):
    points: str
    curve: str
    corridor: str
    limits: str
    failed: str


class Chart(NamedTuple):
    """``points`` has rows of x, y and U. ``lines`` has rows of x, the curve, its corridor's two edges and the two
    limits. What has no name is not drawn. Limits that no line can follow are ``marks``: rows of x and a limit."""

    x_title: str
    y_title: str
    points: Array
    lines: Array
    names: Names
    failed: Collection[int] = ()
    marks: Sequence[Sequence[float]] = ()
    is_numbered: bool = False  # whether x is the number of a point

    @property
    def has_limit_lines(self) -> bool:
        return bool(self.names.limits) and not self.marks


Block = Cover | Heading | Paragraph | Table | Chart
