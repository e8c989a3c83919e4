"""Rows that are filled in like lines, but whose figure shows them to be the total of the lines above."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ...calibration.findings import Finding
from .check import Stated, contribution_of
from .lines import Row
from .table import Table
from .vocabulary import TOTAL_PATTERNS, meaning_of, plain


class _Figure(NamedTuple):
    """A row's contribution, and whether it is filled in as a total could be: with no shape of its own."""

    row: Row
    u: float
    could_be_a_total: bool

    @property
    def digits(self) -> int:
        return len(Decimal(f"{self.u:.12g}").normalize().as_tuple().digits)

    def equals(self, other: float) -> bool:
        return bool(self.u) and Stated(self.u, "").agrees(other)


def without_totals(table: Table, rows: Sequence[Row]) -> list[Row]:
    """Give the rows that are lines. A total goes to the table's totals, to be checked like any other."""
    if "on" in table.columns or (figures := _figures(rows)) is None:
        return list(rows)
    lines: list[_Figure] = []
    for place, figure in enumerate(figures):
        if kind := _kind_of_total(table, figure, lines, figures[place + 1 :]):
            table.lines.remove(figure.row.index)
            table.totals |= {kind: figure.row.index} if kind != "subtotal" else {}
        else:
            lines.append(figure)
    return [figure.row for figure in lines]


def _figures(rows: Sequence[Row]) -> list[_Figure] | None:
    """Give None if a row has a fault, which is reported later."""
    lines = [row.on_trial() for row in rows]
    unit = next((line.unit for line in reversed(lines) if line), "")
    figures = [
        _Figure(row, contribution_of(line, unit), line.source.distribution in ("normal", "other"))
        for row, line in zip(rows, lines, strict=True)
        if line
    ]
    return figures if len(figures) == len(rows) else None


def _kind_of_total(table: Table, figure: _Figure, lines: list[_Figure], later: list[_Figure]) -> str:
    """A name and a value together leave no doubt. A value alone may be chance, so that it needs more."""
    if len(lines) < 2 or not figure.could_be_a_total:
        return ""
    combined, name = math.hypot(*(line.u for line in lines)), figure.row.name
    said = meaning_of(name, TOTAL_PATTERNS)
    is_last = all(_is_a_multiple(one, combined) for one in later)
    if (said == "expanded" or "combined" in table.totals) and is_last and _is_a_multiple(figure, combined):
        return "expanded"
    if said in ("combined", "sum") and is_last and figure.equals(combined):
        return "combined"
    if said in ("combined", "sum") and _ends_a_group(figure, lines):
        return "subtotal"
    if not is_last or not figure.equals(combined) or any(figure.equals(line.u) for line in lines):
        return ""
    is_a_total = figure.digits > 1 or bool(later)
    table.notes.append(_said(name, is_a_total))
    return "combined" if is_a_total else ""


def _is_a_multiple(figure: _Figure, combined: float) -> bool:
    """Whether it is the expanded uncertainty, or that divided by its own k again."""
    is_named = meaning_of(figure.row.name, TOTAL_PATTERNS) == "expanded"
    factors = (1, 1.96, 2) if is_named or figure.row.text("divisor") or figure.row.text("k") else (1.96, 2)
    is_likely = is_named and 1.6 < figure.u / combined < 3.3 if combined else False
    return figure.could_be_a_total and (is_likely or any(figure.equals(k * combined) for k in factors))


def _ends_a_group(figure: _Figure, lines: list[_Figure]) -> bool:
    """Whether it is named as nothing but a sum or a type, and combines the last few lines."""
    if not re.search(r"total|sum|rss|typ[eo]? [ab]\b|uncert|unsicher|incert", plain(figure.row.name)):
        return False
    return any(figure.equals(math.hypot(*(line.u for line in lines[-count:]))) for count in range(2, len(lines) + 1))


def _said(name: str, is_a_total: bool) -> Finding:
    taken = (
        "is taken as their total. If it is a source of its own, move it above another line"
        if is_a_total
        else "still counts as a line. If it is their total, call it total"
    )
    text = f'the budget\'s "{name}" equals the lines above it combined, and {taken}. Otherwise ignore it'
    return Finding("budget", text, (name,))
