"""The PDF's first page."""

import io
from typing import Any

from PIL import ExifTags, Image, ImageOps
from reportlab import platypus
from reportlab.lib.utils import ImageReader

from ..certificate.blocks import SECOND, Cover
from ..certificate.details import Details
from ..errors import Refusal
from ..sheets.styles import BAD, INK, MUTED, RULE
from .tables import table
from .text import BOLD, CENTRE, RIGHT, SIZE, height_of, paragraph

_LOGO, _LETTERHEAD = (170.0, 64.0), 110.0  # the most that each may take
_SIZES = (SIZE, 9.5, 9.0, 8.5)
_ANY_HEIGHT = 40  # a field longer than a page is split, into parts of this height at least
_BARE = [(side, (0, 0), (-1, -1), 0) for side in ("LEFTPADDING", "RIGHTPADDING")]


def first_page(cover: Cover, room: tuple[float, float], accent: str, details: Details, is_draft: bool) -> list[Any]:
    """Its type shrinks a little to keep it on one page. If it runs over even so, the results follow on its second."""
    width, height = room
    for size in _SIZES:
        found = _head(cover, width, details.logo, bool(details.logo and details.look.get("letterhead")))
        found += _fields(cover, width, accent, size, is_draft)
        standards = _standards(cover, width, accent)
        signed = [_signature(cover, width), paragraph(cover.scope, size - 1.5, colour=MUTED)]
        if sum(height_of(one, width) for one in (*found, *standards, *signed)) <= height:
            return [*found, *standards, *signed, platypus.PageBreak()]
    return [*found, platypus.KeepTogether(signed), *([platypus.KeepTogether(standards)] if standards else [])]


def _fields(cover: Cover, room: float, accent: str, size: float, is_draft: bool) -> list[Any]:
    number = f"{cover.number[0].replace(SECOND, ' / ')}: {cover.number[1]}"
    found = [
        platypus.HRFlowable(width="100%", thickness=1.2, color=accent, spaceBefore=4, spaceAfter=size),
        paragraph(cover.title, 4 * size - 18, BOLD, colour=accent),
        paragraph(number, size + 2, spaceBefore=3, spaceAfter=8),
    ]
    if cover.amendment:
        found.append(paragraph(cover.amendment, size + 0.5, BOLD, spaceAfter=8))
    if is_draft:
        found.append(paragraph(cover.draft.replace(SECOND, " / "), 13, BOLD, colour=BAD, spaceAfter=6))
    rows = [[paragraph(label, size - 0.5, BOLD), paragraph(text, size)] for label, text in cover.fields]
    style: list[Any] = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE), _BARE[0]]
    style += [(side, (0, 0), (-1, -1), 0.7 * size - 4.8) for side in ("TOPPADDING", "BOTTOMPADDING")]
    fields = platypus.Table(rows, [0.31 * room, 0.69 * room], style=style, spaceAfter=10, splitInRow=_ANY_HEIGHT)
    return [*found, *_verdict(cover, room, accent), fields]


def _standards(cover: Cover, room: float, accent: str) -> list[Any]:
    if not cover.standards.rows:
        return []
    heading = paragraph(cover.standards_title.replace(SECOND, " / "), SIZE + 1, BOLD, colour=accent, spaceBefore=6)
    return [heading, table(cover.standards, room, accent, is_ours=False)]


def _head(cover: Cover, room: float, picture: bytes | None, is_letterhead: bool) -> list[Any]:
    """The laboratory's name and address are always there as text, whatever a letterhead shows."""
    name, *further = cover.laboratory
    if picture and is_letterhead:
        line = " · ".join(" ".join(text.replace("\n", ", ").split()) for text in cover.laboratory if text)
        return [
            _picture(picture, room, _LETTERHEAD, "CENTER"),
            paragraph(line, 8.5, align=CENTRE, colour=MUTED, spaceBefore=4),
        ]
    texts = [paragraph(name, 13, BOLD, RIGHT), *(paragraph(text, SIZE - 0.5, align=RIGHT) for text in further if text)]
    cells, style = (
        [_picture(picture, *_LOGO, "LEFT") if picture else "", texts],
        [*_BARE, ("VALIGN", (0, 0), (-1, -1), "TOP")],
    )
    return [platypus.Table([cells], [_LOGO[0] + 10, room - _LOGO[0] - 10], style=style)]


def _picture(content: bytes, width: float, height: float, align: str) -> Any:
    try:
        content = _upright(content)
        reader = ImageReader(io.BytesIO(content))
        (wide, high), _ = reader.getSize(), reader.getRGBData()
    except Exception:  # it raises all kinds on a damaged picture
        raise Refusal("the PDF cannot take this picture. Give a PNG or JPEG file.", "logo") from None
    scale = min(width / wide, height / high)
    return platypus.Image(io.BytesIO(content), wide * scale, high * scale, hAlign=align)


def _upright(content: bytes) -> bytes:
    """A camera may only note how its picture is turned."""
    picture, stream = Image.open(io.BytesIO(content)), io.BytesIO()
    if picture.getexif().get(ExifTags.Base.Orientation, 1) == 1:
        return content
    ImageOps.exif_transpose(picture).convert("RGB").save(stream, "PNG")
    return stream.getvalue()


def _verdict(cover: Cover, room: float, accent: str) -> list[Any]:
    if not cover.verdict:
        return []
    style: list[Any] = [("BOX", (0, 0), (-1, -1), 2 if cover.is_refused else 0.8, BAD if cover.is_refused else accent)]
    style += [(side, (0, 0), (-1, -1), 7) for side in ("TOPPADDING", "BOTTOMPADDING", "LEFTPADDING", "RIGHTPADDING")]
    return [platypus.Table([[paragraph(cover.verdict, 12, BOLD)]], [room], style=style, spaceBefore=2, spaceAfter=10)]


def _signature(cover: Cover, room: float) -> Any:
    label, name, function, below = cover.signed
    signed = paragraph("\n".join(filter(None, (name, function))))
    rows = [
        [paragraph(label, SIZE - 0.5, BOLD), signed, ""],
        ["", "", paragraph(below.replace(SECOND, " / "), 8.5, colour=MUTED)],
    ]
    style: list[Any] = [("VALIGN", (0, 0), (-1, 0), "BOTTOM"), ("TOPPADDING", (0, 0), (-1, 0), 14), _BARE[0]]
    style += [("LINEBELOW", (2, 0), (2, 0), 0.6, INK), ("TOPPADDING", (0, 1), (-1, 1), 1)]
    return platypus.Table(rows, [0.31 * room, 0.34 * room, 0.35 * room], style=style, spaceAfter=4)
