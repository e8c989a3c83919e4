"""Tables found by their headers, for a sheet in which other numbers crowd round them."""

import re
from typing import NamedTuple

from ...cells.grid import label_of
from ...cells.words import key
from ..opening.addresses import Area
from ..opening.sheet import Sheet
from .blocks import Shape, shape_of
from .headers import Header, is_qualifier

_MOST_ROWS, _MOST_TABLES, _LEAST_POINTS = 5000, 20, 3


class Headed(NamedTuple):
    """A run of headers side by side, with the rows of numbers that follow them."""

    area: Area
    headers: list[str]

    def __str__(self) -> str:
        return f"cells {self.area} {in_brackets(self.headers)}"

    def has(self, name: str) -> bool:
        return any(key(name) in (key(text), key(Header.read(text).name)) for text in self.headers)


def in_brackets(headers: list[str]) -> str:
    """Give a table's first headers, by which the user knows it."""
    texts = [text[:25] for text in headers if text]
    return f"({', '.join(texts[:4])}{', …' * (len(texts) > 4)})" if texts else "(no header)"


def headed_tables(sheet: Sheet) -> list[Headed]:
    shapes, found = list(map(shape_of, sheet.rows[:_MOST_ROWS])), list[Headed]()
    for top, shape in enumerate(shapes):
        for run in re.finditer("11+", f"{shape.texts:b}"[::-1]):
            span = ((1 << len(run[0])) - 1) << run.start()
            end = _end_of_numbers(shapes, top, span)
            if end - top < _LEAST_POINTS or len(found) == _MOST_TABLES:
                continue
            is_units = top and all(map(is_qualifier, sheet.rows[top][run.start() : run.end()]))
            first = top - 1 if is_units and shapes[top - 1].texts & span == span else top
            last = sheet.lines[-1 if end == _MOST_ROWS - 1 else end]
            headers = list(map(label_of, sheet.rows[first][run.start() : run.end()]))
            found.append(Headed(Area(sheet.lines[first], last, run.start(), run.end() - 1), headers))
    return found


def _end_of_numbers(shapes: list[Shape], top: int, span: int) -> int:
    """Give the last row that belongs to this header. An empty row amid the numbers does not end them."""
    end = top
    for row in range(top + 1, len(shapes)):
        numbers, texts = shapes[row].numbers & span, shapes[row].texts & span
        if texts and numbers.bit_count() < 2 and not numbers & span & -span:
            break
        if numbers.bit_count() > 1:
            end = row
        elif end == top:
            break
    return end
