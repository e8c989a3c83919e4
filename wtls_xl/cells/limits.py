"""The tolerances and limits that stand in the rows of a table of readings."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..calibration.job import Places, RowLimits
from ..calibration.sizes import Size
from ..errors import Refusal
from . import sizes

_NAMES = {"tolerance": "the tolerance", "lower": "the lower limit", "upper": "the upper limit"}


def numbers_in(cells: Sequence[Any]) -> list[Any]:
    """Give what is read as a column of numbers: each cell less its unit, and a blank for a dash or an expression."""
    return [None if cell in ("-", "–") or sizes.is_an_expression(cell) else sizes.split(cell)[0] for cell in cells]


def sizes_in(cells: Sequence[Any], numbers: Sequence[float], unit: str, name: str) -> list[Size | None]:
    """Give a column's sizes, with the ``numbers`` that were read. ``unit`` is that of its header."""
    found = []
    for row, (cell, number) in enumerate(zip(cells, numbers, strict=True), 1):
        try:
            size = sizes.size_of(cell, number, unit)
        except Refusal as refusal:
            raise Refusal(refusal.reason, name, row) from None
        is_negative = size and name.startswith("lower") and sizes.has_both_signs(cell)
        found.append(size._replace(sign=-1.0, text="") if size and is_negative else size)
    return found


def limits_by_row(
    columns: Mapping[str, Sequence[Size | None]], points: Sequence[Sequence[int]], places: Places
) -> dict[int, RowLimits]:
    """``columns`` is by the fields of RowLimits, and ``points`` holds each one's rows. The first of them is the key."""
    found = {}
    for rows in points:
        limits = RowLimits(**{kind: _of_a_point(cells, rows, kind, places) for kind, cells in columns.items()})
        if any(limits):
            found[rows[0]] = limits
    return found


def _of_a_point(cells: Sequence[Size | None], rows: Sequence[int], kind: str, places: Places) -> Size | None:
    given = {row: size for row in rows if (size := cells[row])}
    if len({size._replace(text="") for size in given.values()}) > 1:
        raise places.refusal(f"{_NAMES[kind]} differs among the rows of one point. Keep one.", max(given))
    for row, size in given.items():
        if kind == "tolerance" and size.sign < 0:
            raise places.refusal("the tolerance is negative. Give its size, or a lower and an upper limit.", row)
    return next(iter(given.values()), None)
