"""Cells by their addresses, such as B4:C9."""

import re
from dataclasses import replace
from typing import NamedTuple

from ...errors import Refusal
from .sheet import Sheet

ADDRESS = re.compile(r"(?i)\$?([A-Z]{1,3})\$?([1-9]\d{0,6}):\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")


def column_letters(column: int) -> str:
    """Give A for 0."""
    return (column_letters(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)


def column_index(letters: str) -> int:
    """Give 0 for A."""
    return 26 * (column_index(letters[:-1]) + 1 if letters[:-1] else 0) + ord(letters[-1]) - 65


class Area(NamedTuple):
    """A rectangle of cells. Its lines count from 1, and its columns from 0."""

    top: int
    bottom: int
    left: int
    right: int

    @classmethod
    def read(cls, address: str) -> "Area":
        if not (found := ADDRESS.fullmatch(address.strip())):
            raise Refusal(f'"{address}" names no cells. Give the first and the last, such as A5:H20.')
        top, bottom = sorted((int(found[2]), int(found[4])))
        left, right = sorted(column_index(letters.upper()) for letters in (found[1], found[3]))
        return cls(top, bottom, left, right)

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


def cropped(sheet: Sheet, area: Area, keeps_columns: bool = False) -> Sheet:
    """Give these cells alone, in their own lines. Their columns count from the first, unless it ``keeps_columns``."""
    margin, pairs = area.left * keeps_columns, list(zip(sheet.lines, sheet.rows, strict=True))
    merges = [
        (top, bottom, column - area.left + margin)
        for top, bottom, column in sheet.merges
        if area.left <= column <= area.right and area.top <= top <= area.bottom
    ]
    above = [row for line, row in pairs if line < area.top]
    part = replace(sheet, rows=[], lines=[], merges=merges, cells=0, above=above)
    for line, row in pairs:
        if area.top <= line <= area.bottom:
            part.add(line, [None] * margin + row[area.left : area.right + 1])
    if not part.rows:
        raise Refusal(f"the cells {area} are empty. Give those of the table, with its header.")
    return part
