"""The PDF's type: its fonts, what they can show, and the typography of numbers."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from ..certificate.blocks import SECOND
from ..errors import Refusal
from ..sheets.styles import INK, MUTED

REGULAR, BOLD = "Carlito-Regular", "Carlito-Bold"
SIZE = 10.0
LEFT, CENTRE, RIGHT = 0, 1, 2
_SAME_LOOK = str.maketrans({"′": "'", "⋅": "·", "∙": "·", "⌀": "Ø", "\t": " "})
_RAISED, _LOWERED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"), str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@cache
def _glyphs() -> set[int]:
    fonts = [TTFont(name, str(Path(__file__).parent / "fonts" / f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return set.intersection(*(set(font.face.charToGlyph) for font in fonts)) | set(map(ord, f"\n{SECOND}"))


def shown(text: str) -> str:
    """In characters that the fonts have. One that they lack is refused, never printed as a box."""
    glyphs, found = _glyphs(), []
    if text.isascii() and text.isprintable():
        return text
    for character in unicodedata.normalize("NFC", text).translate(_SAME_LOOK):
        if unicodedata.category(character) == "Cf":  # a mark of direction, or a soft hyphen
            continue
        spelled = character if ord(character) in glyphs else unicodedata.normalize("NFKC", character)
        if not all(ord(one) in glyphs for one in spelled):
            name = unicodedata.name(character, "an unnamed character")
            reason = (
                f'the PDF\'s fonts have no "{character}" (U+{ord(character):04X}, {name}), which stands in '
                f'"{" ".join(text.split())[:40]}". Write it in Latin, Greek or Cyrillic, or print the workbook instead.'
            )
            raise Refusal(reason)
        found.append(spelled)
    return "".join(found)


def figures(text: str) -> str:
    """With true minus signs, powers of ten and subscripts. It is for our own texts, not for a laboratory's."""
    text = re.sub(r"(?<=\d)E([-+]\d+)\b", lambda found: f"\u00a0×\u00a010{str(int(found[1])).translate(_RAISED)}", text)
    text = re.sub(r" (?=[%;:]|°C)", "\u00a0", text)  # no line starts with these
    text = re.sub(r"(?<![\w.,/)])-(?=\d)", "−", text)
    return re.sub(r"\bc(\d)\b", lambda found: f"c{found[1].translate(_LOWERED)}", text)


def width_of(text: str, size: float = SIZE, font: str = REGULAR) -> float:
    _glyphs()
    return float(pdfmetrics.stringWidth(text, font, size))


def height_of(flowable: Any, room: float) -> float:
    return float(flowable.wrap(room, 1e6)[1] + flowable.getSpaceBefore() + flowable.getSpaceAfter())


def paragraph(
    text: str, size: float = SIZE, font: str = REGULAR, align: int = LEFT, colour: str = INK, **more: Any
) -> Any:
    """Its text stays text. A second language stands below the first, in grey."""
    first, *second = (escape(part).replace("\n", "<br/>") for part in shown(text).split(SECOND))
    grey = MUTED if colour == INK else colour
    markup = "<br/>".join([first, *(f'<font color="{grey}" name="{REGULAR}">{part}</font>' for part in second)])
    style = ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.25 * size, alignment=align, textColor=colour, **more
    )
    style.allowWidows = style.allowOrphans = 0
    return Paragraph(markup, style)


def heading_of_a_range(name: str, remark: str, size: float, accent: str) -> Any:
    """Give a table's row for the name of a range, with what holds for it alone in small type."""
    own, said = (escape(in_a_line(text)) for text in (name, remark))
    markup = f'{own}\u2003<font name="{REGULAR}" size="{size - 1}" color="{MUTED}">{said}</font>' if said else own
    style = ParagraphStyle("", fontName=BOLD, fontSize=size, leading=1.25 * size, textColor=accent)
    return Paragraph(markup.replace("\u2003", "&nbsp;" * 3), style)


def in_a_line(text: str) -> str:
    return shown(" ".join(text.replace(SECOND, " / ").split()))
