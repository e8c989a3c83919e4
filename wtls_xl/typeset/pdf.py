"""The PDF of a certificate's blocks: its pages, with the number and "page n of N" on each."""

import io
from collections.abc import Sequence
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

from reportlab import platypus
from reportlab.lib import pagesizes
from reportlab.pdfgen.canvas import Canvas

from .. import __version__
from ..certificate.blocks import SECOND, Block, Chart, Cover, Heading, Paragraph, Table
from ..certificate.details import Details
from ..certificate.numbers import fill
from ..sheets.styles import ACCENT, BAD, MUTED, RULE
from .chart import ErrorChart
from .cover import first_page
from .tables import KEPT, table
from .text import BOLD, CENTRE, LEFT, REGULAR, figures, height_of, in_a_line, paragraph, width_of

_SIDE, _TOP, _BOTTOM = 54.0, 56.0, 56.0
_SMALL = 8.5


#: The font, the size and the alignment of each style of paragraph.
_STYLES = {
    "": (REGULAR, 10, LEFT),
    "verdict": (BOLD, 10.5, LEFT),
    "equation": (BOLD, 12, CENTRE),
    "small": (REGULAR, 8, LEFT),
}
_NEARLY_EMPTY = 0.4  # of a page


class _Look(NamedTuple):
    """``room`` is the width and the height of a page's text. A tight look has lower rows and a lower chart."""

    room: tuple[float, float]
    accent: str
    mark: str
    is_tight: bool
    on_a_new_page: str  # the heading of a section that starts one


def typeset(blocks: Sequence[Block], details: Details, checksum: str, is_draft: bool) -> bytes:
    """With no ``checksum`` it has no stamp, as a preview has none.

    A last page that is nearly empty is saved by a tighter look. Failing that, it gets the whole section that it ends.
    """
    set_as = partial(_set, blocks, details, checksum, is_draft)
    usual = set_as()
    if usual.page <= 2 or usual.last_filled >= _NEARLY_EMPTY:
        return usual.content
    if (tight := set_as(is_tight=True)).page < usual.page:
        return tight.content
    balanced = set_as(on_a_new_page=usual.gone_on_with)
    is_better = balanced.page == usual.page and balanced.filled_before >= _NEARLY_EMPTY
    return (balanced if is_better else usual).content


def _set(
    blocks: Sequence[Block],
    details: Details,
    checksum: str,
    is_draft: bool,
    is_tight: bool = False,
    on_a_new_page: str = "",
) -> "_Document":
    cover = blocks[0]
    assert isinstance(cover, Cover)
    width, height = pagesizes.LETTER if details.look.get("paper") == "Letter" else pagesizes.A4
    room = width - 2 * _SIDE, height - _TOP - _BOTTOM
    look = _Look(room, details.look.get("accent", ACCENT), details.language.decimal_mark, is_tight, on_a_new_page)
    closing = [paragraph(cover.end.replace(SECOND, " / "), font=BOLD, align=CENTRE, spaceBefore=10)]
    if checksum:
        stamp = fill(cover.stamp.partition(SECOND)[0], version=f"wtls_xl {__version__}", checksum=checksum)
        closing.append(paragraph(stamp, 7.5, align=CENTRE, colour=MUTED, spaceBefore=3))
    story = first_page(cover, room, look.accent, details, is_draft) + _closed(_body(blocks[1:], look), closing)
    pages = [platypus.PageTemplate(frames=platypus.Frame(_SIDE, _BOTTOM, *room, 0, 0, 0, 0))]
    document = _Document(
        io.BytesIO(), pagesize=(width, height), pageTemplates=pages, invariant=True, initialFontName=REGULAR,
        creator=f"wtls_xl {__version__}", lang=details.look.get("language", "en"), subject="",
        title=in_a_line(f"{cover.title} {cover.number[1]}"), author=in_a_line(cover.laboratory[0]),
    )  # fmt: skip
    document.continued, document.accent = cover.continued, look.accent
    document.build(story, canvasmaker=lambda *given, **named: _Pages(cover, is_draft, *given, **named))
    return document


class _Document(platypus.BaseDocTemplate):  # type: ignore[misc]
    """A page that goes on with a section has that section's heading above it."""

    continued, accent = "", ACCENT
    section, gone_on_with = "", ""  # the present section, and the one that was begun before this page
    is_begun, last_filled, filled_before = False, 0.0, 0.0  # the shares of this page and of the one before

    @property
    def content(self) -> bytes:
        return self.filename.getvalue()

    def beforePage(self) -> None:
        self.is_begun, self.gone_on_with, self.filled_before = False, self.section, self.last_filled

    def afterFlowable(self, flowable: Any) -> None:
        if not isinstance(flowable, platypus.Paragraph | platypus.Table | ErrorChart):
            return
        opened, top = getattr(flowable, "section", ""), self.pagesize[1] - _TOP
        if self.section and not opened and not self.is_begun:
            each = zip(self.section.split(SECOND), cycle(self.continued.split(SECOND)))
            text = in_a_line(SECOND.join(fill(words, section=section) for section, words in each))
            self.canv.setFont(BOLD, min(10, 10 * self.frame.width / width_of(text, 10, BOLD)))
            self.canv.setFillColor(self.accent)
            self.canv.drawString(_SIDE, top + 8, text)
        self.section, self.is_begun = opened or self.section, True
        self.last_filled = (top - self.frame._y) / self.frame.height


def _body(blocks: Sequence[Block], look: _Look) -> list[Any]:
    """A heading and the texts below it stay with the chart, or the first rows of the table, that they lead to."""
    story: list[Any] = []
    opening: list[Any] = []
    for block in blocks:
        if isinstance(block, Heading):
            if not block.is_of_a_range:  # what closes a section stays in it
                story, opening = [*story, *opening, *[platypus.PageBreak()] * (block.text == look.on_a_new_page)], []
            opening.append(_heading(block, look))
        elif isinstance(block, Paragraph):
            font, size, align = _STYLES[block.style]
            size -= 0.7 * (look.is_tight and not block.style)
            text = paragraph(figures(block.text), size, font, align, spaceAfter=3 if look.is_tight else 6)
            (story if block.style == "small" and not opening else opening).append(text)
        elif isinstance(block, Table | Chart):
            drawn, needed = _drawn(block, look)
            needed += sum(height_of(one, look.room[0]) for one in opening)
            story += [platypus.CondPageBreak(min(needed, 0.9 * look.room[1])), *opening, drawn]
            opening = []
    return [*story, *opening]


def _heading(block: Heading, look: _Look) -> Any:
    size, before = (11.5, 8) if block.is_of_a_range else (14, 14)
    heading = paragraph(
        block.text.replace(SECOND, " / "), size, BOLD, colour=look.accent, spaceBefore=before, spaceAfter=4
    )
    heading.section = "" if block.is_of_a_range else block.text
    return heading


def _drawn(block: Table | Chart, look: _Look) -> tuple[Any, float]:
    """Give it with the height that it needs on the page where it starts. A long table may go on overleaf."""
    width = look.room[0]
    if isinstance(block, Chart):
        chart = ErrorChart(block, width, look.accent, look.mark, look.is_tight)
        return chart, height_of(chart, width)
    drawn = table(block, width, look.accent, is_tight=look.is_tight)
    whole = height_of(drawn, width)
    is_long = len(block.rows) >= 2 * KEPT + 2 and not block.totals
    return drawn, sum(drawn._rowHeights[: KEPT + 2]) + 8 if is_long else whole


def _closed(story: list[Any], closing: list[Any]) -> list[Any]:
    """The closing lines are never alone on a page: they go on with the last table's rows, or with the last text."""
    last = story[-1]
    if not isinstance(last, platypus.Table):
        return [*story[:-1], platypus.KeepTogether([last, *closing])]
    return [*story[:-1], _Closed(last, closing)]


class _Closed(platypus.Flowable):  # type: ignore[misc]
    """A table that breaks as if it were higher by the lines that follow it."""

    def __init__(self, table: Any, closing: list[Any]) -> None:
        super().__init__()
        self.table, self.closing = table, closing

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        return width, 1e9  # so that it is asked to split

    def split(self, width: float, height: float) -> list[Any]:
        below = sum(one.wrap(width, height)[1] + one.getSpaceBefore() for one in self.closing) + 14
        whole = self.table.wrap(width, height)[1]
        if whole + below <= height:
            return [self.table, *self.closing]
        parts = self.table.split(width, min(height - 4, whole - 1))
        return [parts[0], platypus.FrameBreak(), _Closed(parts[1], self.closing)] if len(parts) == 2 else []


class _Pages(Canvas):  # type: ignore[misc]
    """Keeps its pages until their number is known."""

    def __init__(self, cover: Cover, is_draft: bool, *given: Any, **named: Any) -> None:
        super().__init__(*given, **named)
        self.cover, self.is_draft, self.kept = cover, is_draft, list[dict[str, Any]]()

    def showPage(self) -> None:
        self.kept.append(dict(vars(self)))
        self._startPage()

    def save(self) -> None:
        pages = self.kept
        for number, state in enumerate(pages, 1):
            self.__dict__.update(state)
            self._foot(number, len(pages))
            super().showPage()
        super().save()

    def _foot(self, number: int, count: int) -> None:
        cover, right, y = self.cover, self._pagesize[0] - _SIDE, _BOTTOM - 22
        page, draft = (
            in_a_line(fill(cover.page, page=number, pages=count)),
            in_a_line(cover.draft) if self.is_draft else "",
        )
        left = _SIDE + (width_of(draft, _SMALL, BOLD) + 8 if draft else 0)
        self.setStrokeColor(RULE)
        self.setLineWidth(0.5)
        self.line(_SIDE, y + 11, right, y + 11)
        self.setFont(BOLD, _SMALL)
        self.setFillColor(BAD)
        self.drawString(_SIDE, y, draft)
        self.setFont(REGULAR, _SMALL)
        self.setFillColor(MUTED)
        self.drawRightString(right, y, page)
        name, room = in_a_line(f"{cover.title} {cover.number[1]}"), right - left - width_of(page, _SMALL) - 14
        name = name if width_of(name, _SMALL) <= room else in_a_line(cover.number[1])
        self.setFont(REGULAR, min(_SMALL, _SMALL * room / max(width_of(name, _SMALL), 1)))
        self.drawString(left, y, name)
