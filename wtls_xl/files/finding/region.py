"""Which block of a sheet is the table, and the text directly above it: its header, whatever that says."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ...cells.grid import is_blank, label_of, read_grid
from ...cells.options import names_in
from ...cells.text import Marks
from ...cells.words import DIRECTIONS, STAGES, key, word_in
from ...core.arrays import Array
from ...errors import Refusal
from ..opening.dates import is_date
from ..opening.sheet import MOST_COLUMNS, Sheet, cell_at
from ..options import ReadOptions
from ..questions import Answer, Doubts
from . import relations
from .blocks import Block, Shape, bits, counts_up, find_blocks, is_label, is_number, shape_of
from .headed import headed_tables, in_brackets
from .headers import Header, is_qualifier
from .repeats import is_repeat

_SAMPLE = 1000  # rows: enough to tell what a column holds
_NEARBY = 60  # columns: those that a header is compared with
_HEADER_DEPTH = 6  # rows of text and comments above the numbers


@dataclass
class Region:
    """Columns count as in the sheet. Those ``apart`` belong to a side table; ``below`` are lines left out under it."""

    sheet: Sheet
    headers: list[Header]
    rows: list[list[Any]]
    lines: list[int]
    header_line: int | None
    apart: set[int]
    below: list[int]
    described: Sequence[str] = ()  # for columns that are not the sheet's own, and then hold raw readings
    ignored: set[int] = field(default_factory=set)  # those of ``apart`` that the user has said are not needed

    def column(self, index: int) -> list[Any]:
        return [row[index] if index < len(row) else None for row in self.rows]

    @cached_property
    def sample(self) -> list[Array]:
        """Each column's first numbers, with NaN for other cells. They are for judging it, not for fitting."""
        columns = [[cell_at(row, i) for row in self.rows[:_SAMPLE]] for i in range(len(self.headers))]
        has_commas = [any(isinstance(cell, str) and "," in cell and "." not in cell for cell in one) for one in columns]
        marks = (Marks.declared("," if commas else ".") for commas in has_commas)
        return [read_grid(cells, "", mark).values[:, 0] for cells, mark in zip(columns, marks, strict=True)]

    @cached_property
    def _counts(self) -> list[int]:
        return [int(np.count_nonzero(np.isfinite(column))) for column in self.sample]

    def count(self, index: int) -> int:
        return self._counts[index]

    def holds_dates(self, index: int) -> bool:
        cells = [cell for row in self.rows[:50] if not is_blank(cell := cell_at(row, index))]
        dates = [cell for cell in cells if is_date(cell)]
        return len(dates) > 1 and len(dates) > len(cells) / 2

    def counts_up(self, index: int) -> bool:
        return counts_up([cell_at(row, index) for row in self.rows[:20]])

    def describe(self, index: int) -> str:
        if self.described:
            return self.described[index]
        text, place = self.headers[index].text, f"{'row' if self.sheet.is_turned else 'column'} {index + 1}"
        return f'{place} "{text}"' if text else place

    @property
    def own(self) -> list[int]:
        """Its columns of numbers."""
        return [i for i in range(len(self.headers)) if i not in self.apart and self.count(i) > 1]

    @property
    def has_a_trend(self) -> bool:
        return relations.have_a_trend([self.sample[i] for i in self.own if not self.counts_up(i) or len(self.own) < 3])

    @cached_property
    def has_headers(self) -> bool:
        """Whether at least half of its columns of numbers have a name."""
        return 2 * sum(is_label(self.headers[index].text) for index in self.own) >= len(self.own)

    @property
    def title(self) -> str:
        return in_brackets([self.headers[i].text for i in self.own])

    def place(self, line: int | None) -> str:
        return f"{self.sheet.word} {line}" if line else ""

    def matching(self, option: str | None, role: str = "") -> list[int]:
        """The columns that an option names or, without one, that are headed as this role."""
        headers = list(enumerate(self.headers))
        if option is None:
            return [i for i, header in headers if header.role == role]
        exact = [i for i, header in headers if option.strip() in (header.text, header.name)]
        loose = [i for i, header in headers if header.text and key(option) in (key(header.text), key(header.name))]
        index = position(option)
        return exact or loose or ([index] if index is not None and index < len(headers) else [])

    def names(self, options: ReadOptions) -> bool:
        """Whether its own columns include those of x and y, by the options or by their headers."""
        found = [
            set(self.matching(one and one.split(",")[0], role)) for one, role in ((options.x, "x"), (options.y, "y"))
        ]
        found = [{i for i in columns - self.apart if self.count(i) or self.holds_dates(i)} for columns in found]
        leans = [self.headers[i].lean for i in self.own] if not (options.x or options.y) else []
        found = [
            found[0] or ({-1} if -2 in leans else set()),
            found[1] or ({-2} if max(leans, default=0) > 0 else set()),
        ]
        return all(found) and len(found[0] | found[1]) > 1


def set_aside(region: Region, options: ReadOptions) -> set[int]:
    """The columns that the user has said are not needed. They get no role."""
    ignored = {index for name in options.ignored for index in region.matching(name)}
    ignored -= {index for one in (options.x, options.y) for name in names_in(one) for index in region.matching(name)}
    region.apart |= ignored
    region.ignored |= ignored
    return ignored


def carried(cells: list[Any]) -> list[Any]:
    """A blank goes on with the cell above it."""
    return list(accumulate(cells, lambda above, cell: above if is_blank(cell) else cell))


def position(option: str | None) -> int | None:
    """The index of a column given as col1, col2, …"""
    found = re.fullmatch(r"(?i)col([1-9]\d{0,4})", option or "")
    return int(found[1]) - 1 if found else None


def find_region(sheet: Sheet, options: ReadOptions, doubts: Doubts, least: int = 2) -> Region | None:
    """None where the sheet has no block with ``least`` numbers in a row."""
    if (width := max(map(len, sheet.rows), default=0)) > MOST_COLUMNS:
        raise Refusal(f"it has {width:,} columns, and the limit is {MOST_COLUMNS:,}. Choose the table with --cells.")
    sheet = _with_numbered_repeats(sheet)
    shapes = list(map(shape_of, sheet.rows))
    blocks = sorted(find_blocks(sheet, shapes), key=lambda block: (-block.count, -len(block.rows)))
    first, last = options.lines or (0, 2**31)
    tables: list[tuple[Block, Region]] = []
    for block in (one for one in blocks if one.count or least == 1):
        kept = [index for index in block.rows if first <= sheet.lines[index] <= last] if options.lines else block.rows
        if len(tables) < 20 and (count := sum((shapes[i].numbers & block.span).bit_count() >= least for i in kept)):
            tables.append((Block(block.span, kept, block.numeric, count), _region(sheet, shapes, block, kept)))
    if not tables:
        return None
    named = [table for table in tables if table[0].count > 1 and table[1].names(options)]
    block, region = max(named or tables, key=lambda table: table[0].count)
    lively = [table for table in tables[1:] if table[0].count > 2 and not named and table[1].has_a_trend]
    if lively and not region.has_a_trend:  # a small table beside a long log
        (block, region), log = max(lively, key=lambda table: table[0].count), region
        if not options.lines:
            _ask_which(region, [log], doubts)
        tables = [table for table in tables if table[1] is not log]
    rivals = [other for other in tables if other[0] is not block and _is_rival(block, region, *other, shapes, options)]
    for other, _ in rivals:
        if not other.span & block.span:  # beside it: a matter of which columns are meant
            region.apart -= set(bits(other.span))
    if stacked := [other for other_block, other in rivals if other_block.span & block.span]:
        _ask_which(region, stacked, doubts)
    _check_widths(region)
    region = only_rows(region, options.rows) if options.rows else region
    region.headers[:] = [by_its_numbers(region, index) for index in range(len(region.headers))]
    return region


def _with_numbered_repeats(sheet: Sheet) -> Sheet:
    """Below such headers as As found and As left, a row of 1, 2, 1, 2 numbers the repeats, and is no point."""
    for index, (above, row) in enumerate(pairwise(sheet.rows[:50]), 1):
        groups = [i for i, cell in enumerate(above) if word_in(cell, STAGES | DIRECTIONS)]
        if len(groups) < 2 or not all(map(is_blank, row[: groups[0]])) or len(row) <= groups[-1] + 1:
            continue
        if all(counts_up(row[start:end]) for start, end in pairwise([*groups, len(row)])):
            names = carried([cell_at(above, i) for i in range(len(row))])[groups[0] :]
            numbers = map(label_of, row[groups[0] :])
            heads = [*above[: groups[0]], *(f"{name} {number}" for name, number in zip(names, numbers, strict=True))]
            rows, lines = [*sheet.rows[: index - 1], heads, *sheet.rows[index + 1 :]], sheet.lines.copy()
            del lines[index - 1]
            return replace(sheet, rows=rows, lines=lines)
    return sheet


def other_tables(region: Region, options: ReadOptions) -> dict[str, Answer]:
    """Give the answers that choose another table of its sheet, unless the user has said where the table is."""
    if options.cells or options.lines or region.sheet.is_turned or region.sheet.is_typed:
        return {}
    others = [
        one for one in headed_tables(region.sheet) if not one.area.top <= (region.header_line or 0) <= one.area.top + 1
    ]
    return {str(one): {"cells": str(one.area)} for one in others}


def only_rows(region: Region, option: str) -> Region:
    name, _, text = option.partition("=")
    if len(found := region.matching(name)) != 1:
        raise Refusal(f'"{name}" does not name one column. Give such as compound=toluene, or col3=toluene.', "--rows")
    texts = map(label_of, carried(region.column(found[0])))
    if not (kept := [row for row, one in enumerate(texts) if one == text.strip()]):
        raise Refusal(f'no row has "{text}" in {region.describe(found[0])}. Check its spelling.', "--rows")
    rows, lines = [region.rows[row] for row in kept], [region.lines[row] for row in kept]
    return replace(region, rows=rows, lines=lines, apart=region.apart | set(found))


def by_its_numbers(region: Region, index: int) -> Header:
    """A header that needs the rest of the table. AF beside AL is as found. STD is a standard deviation, unless it
    follows the other values as a standard's reading does."""
    header = region.headers[index]
    if (short := _stage_letters(header)) and {"AF", "AL"} <= set(map(_stage_letters, region.headers[:_NEARBY])):
        return Header.read({"AF": "as found", "AL": "as left"}[short] + header.text[2:])
    if header.words != ["std"] or header.said or index >= _NEARBY or any(one.role == "x" for one in region.headers):
        return header
    column = region.sample[index]
    others = [i for i in region.own[:_NEARBY] if i != index and not region.counts_up(i)]
    alike = [i for i in others if relations.correlation(column, region.sample[i]) > 0.99]
    is_a_value = any(region.headers[i].lean == 2 or relations.is_as_large_as(column, region.sample[i]) for i in alike)
    is_first = not any(i < index for i in others)
    return (
        replace(header, taken_as="x") if is_first or (is_a_value and not _is_small(column, region, index)) else header
    )


def _stage_letters(header: Header) -> str:
    return header.text[:2] if re.match(r"A[FL]\b", header.text) else ""


def _is_small(column: Array, region: Region, index: int) -> bool:
    """Whether it is a small figure that follows an item's readings."""
    return region.headers[index - 1].lean > 0 and not relations.is_as_large_as(column, region.sample[index - 1])


def _is_rival(
    block: Block, region: Region, other: Block, its: Region, shapes: list[Shape], options: ReadOptions
) -> bool:
    """Whether another block could as well be the points, or some more of them."""
    if shapes[other.rows[0]].texts & other.span and not shapes[block.rows[0]].texts & other.span:
        return other.count > 2 and len({key(str(row[0])) for row in its.rows}) == 1  # else a list of labelled constants
    is_outranked = region.names(options) and not its.names(options)
    if not other.span & block.span:
        return other.count > 2 and not is_outranked
    if (other.numeric & block.numeric).bit_count() < 2:
        return False
    lower = max(region, its, key=lambda one: one.lines[0])
    if lower.header_line is None or [one.text for one in its.headers] == [one.text for one in region.headers]:
        return other.numeric == block.numeric or other.count > 2
    return other.count > block.count if is_outranked else other.count >= min(3, block.count)


def _ask_which(region: Region, others: list[Region], doubts: Doubts) -> None:
    spans = [f"{one.lines[0]}-{one.lines[-1]}" for one in (region, *others[:5])]
    later = sorted((region, *others), key=lambda one: one.lines[0])[1]
    divider = later.header_line or max(line for line in region.sheet.lines if line < later.lines[0])
    doubts.ask(
        f"There are numbers in {region.sheet.word}s {' and '.join(spans)}. Which are the points? "
        f"If {region.place(divider)} is only a remark amid them, put # before it.",
        {
            f"{region.sheet.word}s {span} {one.title}": {"lines": span}
            for span, one in zip(spans, (region, *others), strict=False)
        },
    )


def _region(sheet: Sheet, shapes: list[Shape], block: Block, kept: list[int]) -> Region:
    rows = [sheet.rows[index] for index in kept]
    width = max(map(len, rows))
    line, names, units = _header(sheet, shapes, block)
    headers = [Header.read(cell_at(names, i), cell_at(units, i)) for i in range(max(width, len(names)))]
    after = range(block.rows[-1] + 1, len(shapes)) if kept[-1] == block.rows[-1] else ()
    below = [
        sheet.lines[i] for i in after if (shapes[i].numbers | shapes[i].texts) & block.span and not shapes[i].is_comment
    ]
    apart = {index for index in range(len(headers)) if not block.span >> index & 1}
    return Region(sheet, headers, rows, [sheet.lines[index] for index in kept], line, apart, below)


def _header(sheet: Sheet, shapes: list[Shape], block: Block) -> tuple[int | None, list[Any], list[Any]]:
    """Its line, its cells, and those of any second row below it. A comment serves if there is nothing else."""
    numeric, width = bits(block.numeric), len(sheet.rows[block.rows[0]])
    is_whole = sheet.separator == "," and "." in str(sheet.rows[block.rows[0]])  # no number is split at its comma
    above: list[tuple[int, list[Any]]] = []
    for index in range(block.rows[0] - 1, -1, -1):
        shape, row = shapes[index], _aligned(sheet, index, width)
        labels = [cell for column in numeric if is_label(cell := cell_at(row, column))]
        if len(above) == _HEADER_DEPTH or (
            shape.numbers & block.numeric and not shape.is_comment and (above or not labels)
        ):
            break
        if is_whole and len(row) < len(numeric) and (shape.is_comment or shape.numbers):
            continue  # a sentence or a constant
        if any(not re.fullmatch(r"[-=_#+| ]*", cell) for cell in labels):  # not a rule
            above.append((index, row))

    def is_full(row: list[Any]) -> bool:
        return sum(not is_blank(cell_at(row, column)) for column in numeric) >= min(2, len(numeric))

    def names_both(row: list[Any]) -> bool:
        return {"x", "y"} <= {Header.read(cell).role for cell in row}

    def is_units(row: list[Any]) -> bool:
        labels = [cell for column in numeric if is_label(cell := cell_at(row, column))]
        return 2 * sum(map(is_qualifier, labels)) >= len(labels)

    spoken = [one for one in above if not shapes[one[0]].is_comment or cell_at(one[1], 0) == "#"]
    above = spoken if any(is_full(row) for _, row in spoken[:2]) else above
    if len(above) > 1 and is_full(upper := above[1][1]) and not names_both(lower := above[0][1]):
        is_single_letters = all(len(str(cell)) < 2 for cell in lower)  # V, I and s are names as well as units
        is_close = sheet.lines[above[0][0]] - sheet.lines[above[1][0]] < 3 and len(upper) >= len(lower) - 1
        if names_both(upper) or (is_units(lower) and is_close and not (is_single_letters and len(upper) != len(lower))):
            names = _under_groups(upper, [row for _, row in above[2:3]], numeric)
            return sheet.lines[above[1][0]], names, lower if is_full(lower) or is_units(lower) else []
    if above and is_full(above[0][1]):
        return sheet.lines[above[0][0]], _under_groups(above[0][1], [row for _, row in above[1:2]], numeric), []
    return None, [], []


def _under_groups(names: list[Any], over: list[list[Any]], numeric: list[int]) -> list[Any]:
    """Each name with that of its group, if the row above names groups: as found and as left, up and down, or anything
    that tells equal names apart. A group goes on to the right until the next."""
    groups = [str(cell) if is_label(cell := cell_at(over[0], i)) else "" for i in range(len(names))] if over else []
    own = [str(names[i]) for i in numeric if i < len(names)]
    is_marked = any(word_in(group, STAGES | DIRECTIONS) for group in groups[1:])
    if not is_marked and (len(set(own)) == len(own) or len(set(groups[1:]) - {""}) < 2):
        return names
    repeated = {name for name, count in Counter(own).items() if count > 1}
    return [
        f"{group} {name}" if group and name and (str(name) in repeated or _may_be_a_reading(name)) else name or head
        for head, group, name in zip(groups, carried(groups), names, strict=True)
    ]


def _may_be_a_reading(name: Any) -> bool:
    header = Header.read(name)
    return header.role == "y" or is_repeat(header) or header.name[-1:].isdigit()


def _aligned(sheet: Sheet, index: int, width: int) -> list[Any]:
    """A row of text with a cell over each column. Spaces may also part the words of one header, and a label such as
    "Data:" may lead; a row that fits in no way is a sentence, and so one cell."""
    row = sheet.rows[index]
    if sheet.separator != " " or len(row) == width:
        return row
    wide = re.split(r"\s{2,}|\t", sheet.raw.get(sheet.lines[index], "").strip().lstrip("#%! "))
    for cells in (row, wide):
        cells = cells[1:] if len(cells) == width + 1 and re.fullmatch(r".*:|[%!/]+", str(cells[0])) else cells
        if len(cells) == width:
            return cells
    if len(row) == width - 1 > 1 and not sheet.raw.get(sheet.lines[index], "#").startswith("#"):
        firsts = [one[0] for one in sheet.rows[index + 1 : index + 4]]
        if counts_up(firsts) or all(map(is_label, firsts)):  # the rows have names, as R writes them
            return [None, *row]
    return [" ".join(map(str, row))]


def _check_widths(region: Region) -> None:
    """In a text file a cell too many or too few shifts the rest."""
    separator = region.sheet.separator
    if separator not in (",", " "):
        return
    headed = max((i + 1 for i, header in enumerate(region.headers) if header.text), default=0)
    width = headed or len(next((row for row in region.rows if not is_label(row[0])), region.rows[0]))
    for line, row in zip(region.lines, region.rows, strict=True):
        if len(row) == width or (separator == "," and not (len(row) > width and is_number(row[width]))):
            continue
        if separator == " " and is_label(row[0]) and row is region.rows[-1]:
            continue  # a footer, which is asked about
        remedy = "Fill each cell, or give the points' lines with --lines FIRST-LAST"
        if separator == ",":
            has_points = any("." in str(cell) for cell in row)
            remedy = (
                "Give each column a header" if has_points else "Save it with semicolons if numbers have decimal commas"
            )
        reason = f"it has {len(row)} cells, not {width}, so they may be shifted. {remedy}."
        raise Refusal(reason, region.place(line))
