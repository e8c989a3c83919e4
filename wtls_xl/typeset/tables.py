"""A table set so that no word is split, and its figures line up on the decimal mark."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from reportlab import platypus

from ..certificate.blocks import SECOND, Table
from ..sheets.styles import INK, MUTED, RULE
from .text import BOLD, CENTRE, LEFT, REGULAR, figures, heading_of_a_range, paragraph, shown, width_of

_SIZES = (9.5, 9.0, 8.5, 8.0, 7.5, 7.0, 6.5, 6.0)
_PADDING, _MOST_SPARE, _LONGEST_WORD = 4.0, 34.0, 150.0
_FIGURE = re.compile(r"([±≤≥]? ?[−+]?\d+)((?:[.,]\d+)?(?:\u00a0×\u00a0\S+)?(?:\s[^\s\d…+;][^…+;]{0,9})?)|[–∞]")
KEPT = 3  # rows, at least, on either side of a page's end


class _Column(NamedTuple):
    """``least`` is the width at which no word is split, and ``whole`` that at which no cell is wrapped. For figures,
    ``tails`` holds each one's width from its decimal mark on."""

    least: float
    whole: float
    tails: list[float] | None
    body: float


def _column(head: str, cells: Sequence[str], bold: Sequence[bool], size: float, is_first: bool) -> _Column:
    def widths(text: str, font: str) -> tuple[float, float]:
        lines = re.split(f"[\n{SECOND}]", text)
        words = [width_of(word, size, font) for line in lines for word in line.split(" ")]
        return min(max(words), _LONGEST_WORD) + 0.5, max(width_of(line, size, font) for line in lines) + 0.5

    of_head, fonts = widths(head, BOLD), [BOLD if one else REGULAR for one in bold]
    found = [_FIGURE.fullmatch(cell) for cell in cells]
    if is_first or not all(one or not cell for one, cell in zip(found, cells, strict=True)):
        own = [widths(cell, font) for cell, font in zip(cells, fonts, strict=True)]
        least, whole = max(of_head[0], *(one for one, _ in own)), max(one for _, one in own)
        return _Column(least, max(least, whole, min(of_head[1], 80)), None, whole)
    tails = [width_of(one[2] or "", size, font) if one else 0.0 for one, font in zip(found, fonts, strict=True)]
    body = max(tails) + max(
        width_of(cell, size, font) - tail for cell, font, tail in zip(cells, fonts, tails, strict=True)
    )
    return _Column(max(of_head[0], body), max(of_head[0], body, min(of_head[1], 80)), tails, body)


def _widths(columns: Sequence[_Column], room: float) -> list[float]:
    """What is left over goes first to the texts that would wrap, and then evenly to all."""
    room -= 2 * _PADDING * len(columns)
    widths = [column.least for column in columns]
    if sum(widths) > room:  # a name is then split, since figures cannot be
        widths[0] = max(widths[0] + room - sum(widths), min(widths[0], 30))
    for kind in (lambda one: one.tails is None, lambda one: True):
        wanted = [column.whole - width if kind(column) else 0.0 for column, width in zip(columns, widths, strict=True)]
        while max(wanted) > 0.01 and (spare := room - sum(widths)) > 0.01:  # the least needs are met first
            step = min(min(one for one in wanted if one > 0.01), spare / sum(one > 0.01 for one in wanted))
            widths = [width + step * (one > 0.01) for width, one in zip(widths, wanted, strict=True)]
            wanted = [max(one - step, 0.0) for one in wanted]
    spare = (room - sum(widths)) / len(columns)
    return [width + (spare if len(columns) > 3 else min(spare, _MOST_SPARE)) + 2 * _PADDING for width in widths]


def table(block: Table, room: float, accent: str, is_ours: bool = True, is_tight: bool = False) -> Any:
    """The columns of names hold the laboratory's own text; so do all unless it ``is_ours``."""
    heads, rows = _texts(block, is_ours)
    bold = [index in block.failed or (bool(block.totals) and index == len(rows) - 1) for index in range(len(rows))]
    body = [index for index in range(len(rows)) if index not in block.headings]
    names = block.names if is_ours else len(heads)
    size, columns = _fitted(heads, [rows[i] for i in body], [bold[i] for i in body], names, room, block.is_small)
    widths, top = _widths(columns, room), int(bool(block.heads))
    aligned = [
        LEFT if column.tails is None and (index < names or not top or column.body > 75) else CENTRE
        for index, column in enumerate(columns)
    ]
    cells = [[paragraph(head, size, BOLD, align) for head, align in zip(heads, aligned, strict=True)]] if top else []
    style, places = _style(len(rows), top, size, accent, block.totals, is_tight), {row: i for i, row in enumerate(body)}
    for number, row in enumerate(rows):
        line, at = list[Any](row), number + top
        if number in block.headings:
            cells.append([heading_of_a_range(row[0], row[1], size, accent), *[""] * (len(row) - 1)])
            style += [("SPAN", (0, at), (-1, at)), ("NOSPLIT", (0, at), (-1, at + 1))]
            continue
        for index, (column, width) in enumerate(zip(columns, widths, strict=True)):
            if column.tails is None:
                is_verdict = number in block.failed and index == block.verdicts % len(row)
                font = BOLD if bold[number] else REGULAR
                line[index] = paragraph(row[index], size, font, aligned[index], "#FFFFFF" if is_verdict else INK)
            else:
                padding = (width - column.body) / 2 + max(column.tails) - column.tails[places[number]]
                style.append(("RIGHTPADDING", (index, at), (index, at), padding))
        style += [("FONTNAME", (0, at), (-1, at), BOLD)] if bold[number] else []
        if number in block.failed:  # in a way that a black-and-white copy keeps
            verdict = block.verdicts, at
            style += [("BACKGROUND", (0, at), (-1, at), "#ECECEC"), ("BACKGROUND", verdict, verdict, INK)]
        cells.append(line)
    return platypus.Table(
        cells, widths, style=style, repeatRows=top, hAlign="LEFT", spaceBefore=4, spaceAfter=5 if is_tight else 9
    )


def _texts(block: Table, is_ours: bool) -> tuple[list[str], list[list[str]]]:
    """Give the heads and the rows with the typography of figures. An empty last column is left out."""
    is_matrix = [row[0] for row in block.rows] == list(block.heads[1:])
    names = len(block.rows[0]) if not is_ours else block.names if block.heads and not is_matrix else 0
    rows = [[shown(cell if index < names else figures(cell)) for index, cell in enumerate(row)] for row in block.rows]
    heads = [shown(figures(head)).replace(" / ", " /\u00a0") for head in block.heads] or [""] * len(rows[0])
    if not any(row[-1] for row in rows) and not heads[-1]:
        return heads[:-1], [row[:-1] for row in rows]
    return heads, rows


def _fitted(
    heads: list[str], rows: list[list[str]], bold: list[bool], names: int, room: float, is_small: bool
) -> tuple[float, list[_Column]]:
    """Give the largest type in which the table has room, and its columns in that type."""
    for size in _SIZES[3 if is_small else 0 :]:
        every = enumerate(zip(heads, zip(*rows, strict=True), strict=True))
        columns = [_column(head, cells, bold, size, index < names) for index, (head, cells) in every]
        is_at_ease = sum(max(one.least, min(one.whole, 70)) + 2 * _PADDING for one in columns) <= room
        if is_at_ease or (size <= 8 and sum(one.least + 2 * _PADDING for one in columns) <= room):
            break
    return size, columns


def _style(count: int, top: int, size: float, accent: str, totals: int, is_tight: bool) -> list[tuple[Any, ...]]:
    every, last = ((0, 0), (-1, -1)), top + count - 1
    style: list[tuple[Any, ...]] = [
        ("FONT", *every, REGULAR, size, 1.25 * size),
        ("TEXTCOLOR", *every, INK),
        ("ALIGN", *every, "RIGHT"),
        ("VALIGN", *every, "MIDDLE"),
        *((side, *every, _PADDING) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, *every, 0.7 if is_tight else 1.6) for side in ("TOPPADDING", "BOTTOMPADDING")),
        ("LINEBELOW", (0, top), (-1, -1), 0.3, RULE),
        ("NOSPLIT", (0, 0), (-1, min(top + KEPT - 1, last))),
        ("NOSPLIT", (0, max(0 if count < 2 * KEPT else top, last + 1 - max(KEPT, totals + 1))), (-1, last)),
    ]
    if top:
        style += [("LINEBELOW", (0, 0), (-1, 0), 0.8, accent), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    if totals:
        style.append(("LINEABOVE", (0, last + 1 - totals), (-1, last + 1 - totals), 0.6, MUTED))
    return style
