"""A certificate's blocks as the rows of a sheet.

A live sheet cannot merge or size its rows as they fill. So it has a fixed order of kinds of row, and each row of the
certificate goes into the next one of its kind. That order is a stored format.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, cycle, islice, takewhile
from typing import NamedTuple

from .blocks import SECOND, Block, Chart, Heading, Paragraph, Table

#: The kinds of row: a heading, a range's, a paragraph, a verdict or an equation, a chart, a table's heads, its rows,
#: and the rows of a list.
HEADING, RANGE, TEXT, STRONG, CHART, HEADS, ROW, LISTED = "HGPSCRTW"
COLUMNS = 10
_ROWS_UNDER_A_HEAD = 25  # a table's heads are repeated, since a sheet can repeat only one row on its pages
_OF_TEXT, _ROOM = (HEADING, RANGE, TEXT, STRONG), 10
FIRST_PAGE = "HPPSPGPCR" + "T" * 15
_FIRST = FIRST_PAGE + "HPGPSWWWRTTTGPPR" + "T" * 15
_FURTHER = "HPGPSWWWRTTTTHSPGPR" + "T" * _ROOM
_PIECE = 250  # Excel takes no text of over 255 characters in an array from VBA


class Row(NamedTuple):
    kind: str
    cells: Sequence[str] = ()
    chart: Chart | None = None
    is_marked: bool = False
    is_small: bool = False


def in_a_cell(text: str, between: str = "\n") -> str:
    return text.replace(SECOND, between)


def rows_of(blocks: Iterable[Block], is_live: bool = False) -> Iterator[Row]:
    """Give the rows of all but the first page."""
    for block in blocks:
        if isinstance(block, Heading):
            yield Row(RANGE if block.is_of_a_range else HEADING, [in_a_cell(block.text, " / ")])
        elif isinstance(block, Paragraph):
            yield Row(
                TEXT if block.style in ("", "small") else STRONG,
                [in_a_cell(block.text)],
                is_small=block.style == "small",
            )
        elif isinstance(block, Chart):
            yield Row(CHART, chart=block)
        elif isinstance(block, Table):
            if remarks := [": ".join(block.rows[i][:2]) for i in block.headings if block.rows[i][1]]:
                yield from (Row(TEXT, [in_a_cell("\n".join(remarks[i : i + 8]))]) for i in range(0, len(remarks), 8))
            for part in _narrow(block):
                yield from _of_a_table(part, is_live)


def _narrow(table: Table) -> list[Table]:
    """A table that is wider than the sheet becomes two. The second repeats the points' names and references."""
    if len(table.heads) <= COLUMNS:
        return [table]
    main = [index for index in range(len(table.heads)) if index not in table.further][:COLUMNS]
    halves = [main, [index for index in range(len(table.heads)) if index <= table.names or index not in main]]
    return [
        table._replace(heads=[table.heads[i] for i in half], rows=[[row[i] for i in half] for row in table.rows])
        for half in halves
    ]


def _of_a_table(table: Table, is_live: bool) -> Iterator[Row]:
    for index, cells in enumerate(table.rows):
        if table.heads and not (index if is_live else index % _ROWS_UNDER_A_HEAD):
            yield Row(HEADS, list(map(in_a_cell, table.heads)))
        is_heading = index in table.headings
        texts = [in_a_cell(cell, " / ") for cell in cells[: 1 if is_heading else None]]
        yield Row(ROW if table.heads else LISTED, texts, None, is_heading or index in table.failed, table.is_small)


def kinds(count: int) -> str:
    """Of the first rows of a live sheet."""
    return "".join(islice(chain(_FIRST, cycle(_FURTHER)), count))


def in_a_live_sheet(blocks: Iterable[Block]) -> list[list[str]]:
    """Each row's cells, as far as any is filled. A long text is cut into pieces. Only the first chart has a place."""
    rows = [row for row in rows_of(blocks, is_live=True) if row.kind != CHART]
    order, placed, at = kinds(len(_FIRST) + len(_FURTHER) * (len(rows) + 1)), dict[int, Row](), -1
    heads = Row(HEADS)
    for index, row in enumerate(rows):
        if row.kind == HEADS:  # where the table has room, if it is a short one
            heads, length = row, len(list(takewhile(lambda one: one.kind == ROW, rows[index + 1 : index + _ROOM + 1])))
            at = order.index(HEADS + ROW * length, at + 1)
        elif row.kind == ROW and order[at + 1] != ROW:  # it goes on further down, under its heads again
            at = order.index(HEADS + ROW * _ROOM, at) + 1
            placed[at - 1] = heads
        else:
            at = order.index(row.kind, at + 1)
        placed[at] = row
    places = sorted(placed)
    for index in reversed(range(len(places) - 1)):  # a heading or a text moves down to what follows it
        if (kind := order[places[index]]) in _OF_TEXT and places[index] > FIRST_PAGE.index(CHART):
            later = order.rindex(kind, 0, places[index + 1])
            if placed[places[index + 1]].kind != HEADING:
                placed[later], places[index] = placed.pop(places[index]), later
    return [_cells(placed[index]) if index in placed else [] for index in range(at + 1)]


def _cells(row: Row) -> list[str]:
    if row.kind not in _OF_TEXT:
        return list(row.cells)
    return [row.cells[0][start : start + _PIECE] for start in range(0, len(row.cells[0]), _PIECE)][:COLUMNS]
