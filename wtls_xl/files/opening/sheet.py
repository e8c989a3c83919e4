"""A file's cells, whatever its format, and the limits on its size."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from ...cells.grid import Odd, is_blank
from ...errors import Refusal

MOST_FILE_BYTES = 200 * 2**20  # for a workbook: unpacked
MOST_CELLS = 17_000_000  # the whole U_Z of 2,000 points
MOST_ROWS = 1_048_576 + 1000
MOST_COLUMNS = 5000  # of a table: 2,000 points with two matrices beside them


@dataclass
class Sheet:
    """Rows of cells, ragged; ``lines`` gives each row's line in a text file or row number in a workbook."""

    name: str = ""
    rows: list[list[Any]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    merges: list[tuple[int, int, int]] = field(default_factory=list)  # first line, last line, column
    separator: str = ""  # empty for a workbook; a space for runs of white space
    guessed_encoding: str = ""
    raw: dict[int, str] = field(default_factory=dict)  # by line: the text that runs of white space have split
    cells: int = 0
    is_turned: bool = False  # so that its rows are the file's columns
    is_typed: bool = False  # as a grid of the page or a DataFrame is, and so cannot be cut or turned
    above: list[list[Any]] = field(default_factory=list)  # the rows that were cut off above it

    @property
    def word(self) -> str:
        return "column" if self.is_turned else "line" if self.separator else "row"

    def add(self, line: int, row: list[Any]) -> None:
        """Keep a row, less its trailing blanks, unless it is empty."""
        self.cells += len(row)
        if self.cells > MOST_CELLS or line > 2 * MOST_ROWS or len(self.rows) > MOST_ROWS:
            raise too_large()
        while row and is_blank(row[-1]):
            row.pop()
        if row:
            self.rows.append(row)
            self.lines.append(line)


class Day(float):
    """A number that its cell shows as a date."""


class Percent(float):
    """A fraction that its cell shows in per cent."""


class LabelledPercent(Percent):
    """Its cell's format also shows words, such as FS, which say what the percentage is of."""


class WithAUnit(float):
    """A number whose cell's format shows a word behind it, such as mK."""

    unit = ""


@lru_cache(256)
def _with_the_unit(unit: str) -> type[float]:
    return type("WithAUnit", (WithAUnit,), {"unit": unit})


def format_kind(number_format: str) -> type[float] | None:
    """What a number format makes of a number. Quoted text and bracketed codes do not count."""
    codes = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", number_format).lower()
    if "%" in codes:
        return LabelledPercent if re.search(r'"[^"]*[^\W\d][^"]*"|\\[^\W\d]', number_format) else Percent
    if re.search("[dy]", codes):
        return Day
    behind = re.fullmatch(r'(?:General|[0#.,E+]+)\\? ?" ?([^"\s]{1,12})"', number_format.partition(";")[0])
    return _with_the_unit(behind[1]) if behind else None


class Stored(NamedTuple):
    """A sheet that is read when it is asked for."""

    read: Callable[[], Sheet]
    hidden: bool = False


def cell_at(row: list[Any], column: int) -> Any:
    return row[column] if column < len(row) else None


def too_large() -> Refusal:
    return Refusal(
        f"the file is too large (the limits are {MOST_FILE_BYTES // 2**20} MB unpacked, {MOST_CELLS:,} cells and "
        "1,048,576 points). Save the calibration table alone in a new file."
    )


def unsaved(address: str) -> Odd:
    return Odd("bad", f"the formula in {address} has no saved value. Open the workbook in Excel and save it again.")
