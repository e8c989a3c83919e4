"""Rows at either end of a table that are no points, such as its sums."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...cells.words import key
from ..opening.sheet import cell_at
from ..options import ReadOptions
from ..questions import Doubts
from . import relations, vocabulary
from .blocks import is_label, is_number
from .region import Region


def trim(region: Region, keys: list[int], options: ReadOptions, doubts: Doubts) -> Region:
    """A row that is labelled as a sum or a mean, and is that of the rows above it, ends the table. Any other that is
    labelled where the points have numbers, or that is their sum, is asked about."""

    def is_summary(row: list[Any]) -> bool:
        return any(isinstance(cell, str) and key(cell) in vocabulary.SUMMARIES for cell in row)

    def is_labelled(row: list[Any]) -> bool:
        if is_summary(row):
            return any(is_number(cell_at(row, column)) for column in keys)
        return any(is_label(cell := cell_at(row, column)) and not re.match(r"\W*\d", cell) for column in keys)

    rows, start, end = region.rows, 0, len(region.rows)
    for at in range(max(2, end - 10), end):
        if is_summary(rows[at]) and _sums_up(region, keys, at, np.nansum, np.nanmean):
            return replace(region, rows=rows[:at], lines=region.lines[:at], below=[*region.lines[at:], *region.below])
    # A row with a reference is a point, even if its reading is a word such as OL.
    while (
        end > 2 and is_labelled(last := rows[end - 1]) and (is_summary(last) or not is_number(cell_at(last, keys[0])))
    ):
        end -= 1
    if end > 4 and not options.lines and _sums_up(region, keys, end - 1, np.nansum):
        x, y = (region.sample[column][:end] for column in keys)
        end -= not np.allclose(x * y[-1], y * x[-1], 1e-9, 0)  # else it is one more point of an exact proportion
    while region.header_line is None and start < end - 2 and is_labelled(rows[start]):
        start += 1
    if end - start == len(rows):
        return region
    span = f"{region.lines[start]}-{region.lines[end - 1]}"
    odd = region.lines[end] if end < len(rows) else region.lines[0]
    if options.lines and odd in options.lines and not any(is_label(cell_at(rows[-1], column)) for column in keys):
        return region  # asked for
    text = f"{region.place(odd).capitalize()} looks like a total, a mean or a remark, not a point. Leave it out?"
    doubts.ask(text, {f"yes: the points are in {region.sheet.word}s {span}": {"lines": span}}, is_plain=True)
    return replace(region, rows=rows[start:end], lines=region.lines[start:end], below=[])


def _sums_up(region: Region, keys: list[int], at: int, *summaries: Any) -> bool:
    """Whether, in each of these columns that has a number in this row, it is such a summary of those above."""
    columns = [column for i in keys if at < len(column := region.sample[i]) and np.isfinite(column[at])]
    return bool(columns) and any(
        all(
            np.isfinite(column[:at]).any()
            and abs(summary(column[:at]) - column[at]) <= 2 * relations.rounding_of(column[: at + 1])
            for column in columns
        )
        for summary in summaries
    )
