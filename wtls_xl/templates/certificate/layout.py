"""The certificate's sheets: live in a template, or values only and stamped. They decide nothing.

The ribbon's Issue certificate (vba/Certificate.bas) finds its way by the names that start with cert_. Laboratories keep
restyled copies of the template, so those names and their meaning are a stored format: see docs/certificates.md.
"""

import io
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...certificate.blocks import Block, Chart
from ...certificate.cover import ON_FIRST_PAGE
from ...certificate.rows import (
    CHART,
    COLUMNS,
    FIRST_PAGE,
    HEADING,
    HEADS,
    LISTED,
    RANGE,
    ROW,
    STRONG,
    TEXT,
    Row,
    kinds,
    rows_of,
)
from ...certificate.wording import MOST_OWN, STANDARD
from ...sheets.book import Page, Ref
from ...sheets.charts import Scatter
from ...sheets.formula import IF, Expr, join
from ...sheets.styles import BAD

WIDTHS = [13, *[10] * 8, 12]
_KEEP = " "  # in the first column: a row that has nothing there is hidden when the certificate is issued
_CHART_ROWS, _LIVE_ROWS, _SHOWN_ROWS = 13, 480, 73
_PAGE_POINTS, _KEPT_TOGETHER = 790, 130  # what fits on a page at this width; what a heading needs below it
#: The style and the height of the rows that hold one text.
_OF_TEXT = {
    HEADING: ("heading bottom", 28),
    RANGE: ("bold large bottom", 22),
    TEXT: ("", 0),
    STRONG: ("bold large", 0),
}


class Logo(NamedTuple):
    picture: bytes | None
    is_letterhead: bool
    placeholder: Ref


def first_page(page: Page, texts: dict[str, Ref], values: dict[str, Expr], draft: Expr, logo: Logo) -> tuple[Ref, int]:
    """Gives the cell of the draft mark, and the row from which on empty ones are hidden when it is issued."""
    page.sheet.set_margins(0.7, 0.6, 0.9, 0.8)
    page.sheet.set_footer("&R&8&P / &N")
    if logo.picture:
        _logo(page, logo)
    elif not page.book.values_only:
        page.put("A1", logo.placeholder, "note top")
    page.row = int(bool(logo.picture and logo.is_letterhead))
    for key, style, lines in (("laboratory", "bold large", 1), ("laboratory_address", "", 3), ("accreditation", "", 1)):
        page.paragraph(values[key], f"{style} right", left=3, lines=lines)
    page.put((page.row + 1, 0), texts["title"], "title centre shrink", len(WIDTHS))
    page.sheet.set_row(page.row + 1, 30)
    page.row += 2
    page.paragraph(join(texts["number"], ": ", values["number"]), "large centre")
    mark, top = page.paragraph(IF(draft, texts["draft"], ""), "alert large centre"), page.row
    page.paragraph(texts["verdict"], "bold large centre", lines=2)
    for row in range(len(ON_FIRST_PAGE) + MOST_OWN):
        with _unless_spare(page, texts[f"label_{row}"], row < len(ON_FIRST_PAGE)) as is_drawn:
            if is_drawn:
                label = page.put((page.row, 0), texts[f"label_{row}"], "bold wrap ruled", 3)
                lines = 2 if row < len(ON_FIRST_PAGE) or "\n" in label.value else 1
                page.paragraph(texts[f"field_{row}"], "left ruled middle", left=3, lines=lines)
    _standards(page, texts)
    for height, left, text, style, span in ((34, 0, None, "", 1), (15, 3, texts["signature"], "note signed", 4)):
        page.put((page.row, left), text, style, span)
        page.put((page.row, 0), _KEEP)
        page.sheet.set_row(page.row, height)
        page.row += 1
    page.put((page.row, 0), texts["authorised_by"], "bold top wrap", 3)
    page.paragraph(
        join(
            values["authorised_by"],
            IF(values["authorised_function"].equals(""), "", ", "),
            values["authorised_function"],
        ),
        "",
        left=3,
        lines=2,
    )
    page.paragraph(texts["scope"], lines=2)
    return mark, top


@contextmanager
def _unless_spare(page: Page, first: Ref, is_always_shown: bool = False) -> Iterator[bool]:
    """A row with nothing in it is left out of a finished certificate, and hidden in a live one."""
    row = page.row
    yield bool(first.value) or not page.book.values_only
    if page.row > row and not first.value and not is_always_shown:
        page.sheet.set_row(row, 16, None, {"hidden": True})


def _standards(page: Page, texts: dict[str, Ref]) -> None:
    with _unless_spare(page, texts["standards"]) as is_drawn:
        if is_drawn:
            page.sheet.set_row(page.paragraph(texts["standards"], "bold large bottom").top, 24)
    for row in range(MOST_OWN + 1):
        cells = [texts[f"standard_{row}_{column}"] for column in range(len(STANDARD))]
        first = IF(join(*cells).equals(""), "", IF(cells[0].equals(""), "–", cells[0]))
        with _unless_spare(page, page.refer((0, 0), [[first.value]])) as is_drawn:
            if is_drawn:
                style = "ruled" if row else "head"
                for left, span, cell in zip((4, 6, 8), (2, 2, 2), cells[1:], strict=True):
                    page.put((page.row, left), cell, f"{style} left wrap", span)
                page.paragraph(first, f"{style} left middle", span=4)


def _logo(page: Page, logo: Logo) -> None:
    from xlsxwriter.image import Image

    picture = logo.picture or b""
    image, (width, height) = Image(io.BytesIO(picture)), (770, 140) if logo.is_letterhead else (170, 90)
    scale = min(width / (image.width * 96 / image.x_dpi), height / (image.height * 96 / image.y_dpi))
    if logo.is_letterhead:
        page.sheet.set_row(0, 0.75 * scale * image.height * 96 / image.y_dpi + 4)
    page.sheet.insert_image(
        "A1", "logo", {"image_data": io.BytesIO(picture), "x_scale": scale, "y_scale": scale, "object_position": 3}
    )


def finished_pages(page: Page, blocks: Sequence[Block], drawn: Callable[[Chart], Scatter]) -> None:
    breaks, used = [page.row], 0.0
    every = list(rows_of(blocks))
    for index, row in enumerate(every):
        start = page.row
        if row.chart:
            page.fill((page.row, 0), [[_KEEP]] * _CHART_ROWS)
            drawn(row.chart).place(_CHART_ROWS)
        else:
            _finished_row(page, row)
        height = sum(page.sheet.row_info[one].height for one in range(start, page.row))
        is_opening = row.kind in (HEADING, RANGE) and index and every[index - 1].kind not in (HEADING, TEXT, STRONG)
        if used + height + (_KEPT_TOGETHER if is_opening else 0) > _PAGE_POINTS:
            breaks, used = [*breaks, start], 0.0
        used += height
    page.sheet.set_h_pagebreaks(breaks[:1000])


def _finished_row(page: Page, row: Row) -> None:
    if row.kind == ROW and len(row.cells) == 1:  # the name of a range
        page.paragraph(row.cells[0], "bold ruled bottom")
    elif row.kind == TEXT and row.is_small:
        page.paragraph(row.cells[0], "small")
    else:
        _row(page, row.kind, row.cells, is_live=False, is_marked=row.is_marked)


def room_for(rows: int) -> tuple[int, int]:
    """How many rows a live sheet gets, and how many of them are not hidden: spare ones would print as empty pages."""
    return max(_LIVE_ROWS, rows + 100), max(rows, _SHOWN_ROWS)


def live_pages(page: Page, source: Ref, shown: int, chart: Callable[[], Scatter]) -> None:
    top = page.row
    for index, kind in enumerate(kinds(source.height)):
        cells: list[Any] = [source[index, column] for column in range(source.width)]
        if kind == CHART:
            page.fill((page.row, 0), [[_KEEP]] * _CHART_ROWS)
            chart().place(_CHART_ROWS)
        else:
            _row(page, kind, [join(*cells[: 8 if kind == TEXT else 2])] if kind in _OF_TEXT else cells, is_live=True)
        if index >= shown:
            page.sheet.set_row(page.row - 1, page.sheet.row_info[page.row - 1].height, None, {"hidden": True})
    page.sheet.set_h_pagebreaks([top, top + len(FIRST_PAGE) + _CHART_ROWS - 1])


def _row(page: Page, kind: str, cells: Sequence[Any], is_live: bool, is_marked: bool = False) -> None:
    """In a live sheet it is the filled cells that get their lines."""
    if kind in _OF_TEXT:
        style, height = _OF_TEXT[kind]
        shown = page.paragraph(cells[0], style, lines=3 if is_live and kind == TEXT else 1)
        if height:
            page.sheet.set_row(shown.top, height)
        if kind == HEADING:
            page.where_filled(page.refer((shown.top, 0), [[None]]), "section")
        return
    spans, left, lines = (3, 3, 4) if kind == LISTED else [1] * COLUMNS, 0, 3 if is_live and kind == HEADS else 1
    if not is_live and kind != LISTED:  # the last cell takes the columns that are left, if it is a remark
        spans = [*spans[: len(cells) - 1], COLUMNS - len(cells) + 1 if _is_words(cells[-1]) and kind == ROW else 1]
    for index, (cell, span) in enumerate(zip(cells, spans, strict=False)):
        wraps = kind == HEADS or (not is_live and _is_words(cell))
        side = "left" if kind == LISTED or not index else "indent" if span > 1 else "right"
        look = "" if is_live or not cell else " head" if kind == HEADS else " ruled"
        if wraps and not is_live and max(map(len, cell.split()), default=0) > 1.15 * sum(WIDTHS[left : left + span]):
            look += " small"  # so that no word is split
        style = f"{look} {side} {'wrap' if wraps else 'shrink'} {'bold' if kind == HEADS or is_marked else ''}"
        page.put((page.row, left), cell if is_live else cell or None, style, span)
        if wraps and not is_live:
            lines = max(
                lines,
                sum(len(textwrap.wrap(line, int(1.05 * sum(WIDTHS[left : left + span])))) for line in cell.split("\n")),
            )
        left += span
    page.sheet.set_row(page.row, 3 + 12.5 * lines)
    if is_live:
        page.where_filled(page.refer((page.row, 0), [[None] * COLUMNS]), "head" if kind == HEADS else "ruled")
    page.row += 1


def _is_words(cell: str) -> bool:
    return len(cell) > 10 and " " in cell and any(map(str.isalpha, cell))


def error_chart(
    page: Page, points: Ref, lines: Ref, titles: Sequence[Ref | None], names: Sequence[Ref | None]
) -> Scatter:
    """``names`` are those of the points, the curve, its corridor and the limits. What has none is not drawn."""
    chart, grid = Scatter(page, None, titles[0] or "", titles[1] or ""), lines.column(0)
    of_points, curve, corridor, limits = names
    if limits:
        chart.line(limits, grid, lines.column(4), BAD).line(None, grid, lines.column(5), BAD)
    if corridor:
        chart.line(corridor, grid, lines.column(2), dashed=True).line(None, grid, lines.column(3), dashed=True)
    if curve:
        chart.line(curve, grid, lines.column(1))
    return chart.points(of_points, points.column(0), points.column(1), None, points.column(2))


def finish(page: Page, header: str, footer: str) -> None:
    """What Issue certificate does to its copy: head and number the pages."""
    header, footer = (" ".join(text.split())[:110].replace("&", "&&") for text in (header, footer))
    page.sheet.set_header(f"&R&8 {header}")
    page.sheet.set_footer("&R&8 " + footer.replace("{pages}", "&N").replace("{page}", "&P"))
