"""A certificate's first page."""

from .blocks import Cover, Table
from .details import Details
from .numbers import fill
from .wording import FIELDS, STANDARD

ON_FIRST_PAGE = list(FIELDS)[4:-2]


def cover_of(details: Details, words: dict[str, str], verdict: str = "", is_refused: bool = False) -> Cover:
    """A required field that is empty shows its label in brackets, and another one a dash."""
    written, labels = details.language.written, details.language.words

    def text(key: str, otherwise: str = "") -> str:
        if key in details.fields:
            return written(details.fields[key]) if FIELDS[key].is_date else str(details.fields[key])
        return f"[{labels[key]}]" if FIELDS[key].required else otherwise

    fields = [(words[key], text(key, "–")) for key in ON_FIRST_PAGE]
    fields += [(label, written(value) or "–") for label, value in details.own_fields.items()]
    standards = [[*map(str, row[:-1]), written(row[-1])] for row in details.standards]
    return Cover(
        [text(key) for key in ("laboratory", "laboratory_address", "accreditation")],
        words["title"],
        (words["number"], text("number")),
        fields,
        verdict,
        is_refused,
        words["standards"] if standards else "",
        Table([words[f"standard_{key}"] for key in STANDARD], standards),
        (words["authorised_by"], text("authorised_by"), text("authorised_function"), words["signature"]),
        scope=words["scope"],
        draft=words["draft"],
        page=words["page"],
        end=words["end"],
        stamp=words["stamp"],
        continued=words["continued"],
        amendment=_amendment(details, words),
    )


def _amendment(details: Details, words: dict[str, str]) -> str:
    """ISO/IEC 17025, 7.8.8, asks that an amended certificate name the one that it replaces, and the reason."""
    if "replaces" not in details.look:
        return ""
    return fill(words["amendment"], number=details.look["replaces"], reason=details.look["reason"].rstrip("."))
