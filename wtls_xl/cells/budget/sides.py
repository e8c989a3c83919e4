"""What a laboratory's own budget does not say: which quantity each line is on, and whether all points share it."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...calibration import units
from .vocabulary import NEW_AT_EACH_POINT, OF_THE_ITEM, SIDE_PATTERNS, meaning_of, plain


class Entry(NamedTuple):
    """A line as it is asked about. ``unit`` is that of its contribution, if that is known."""

    name: str
    unit: str


#: Gives each line's word for the columns on and shared, or for those of the two that are named as missing.
Answers = Callable[[Sequence[Entry], Sequence[str]], dict[str, list[str]]]


def suggested(entries: Sequence[Entry], x_unit: str = "", y_unit: str = "") -> dict[str, list[str]]:
    """A doubtful line is taken as shared, which can never make the curve's U too small."""
    return {
        "on": [_side(entry, x_unit, y_unit) for entry in entries],
        "shared": ["no" if re.search(NEW_AT_EACH_POINT, plain(entry.name)) else "yes" for entry in entries],
    }


def _side(entry: Entry, x_unit: str, y_unit: str) -> str:
    """Its unit outranks its name: a meter that reads the item's output is a standard too."""
    suits = [bool(entry.unit and units.ratio(entry.unit, unit)) for unit in (x_unit, y_unit)]
    if suits[0] != suits[1] and x_unit and y_unit:
        return "reference" if suits[0] else "indication"
    by_its_kind = "indication" if re.search(OF_THE_ITEM, plain(entry.name)) else "reference"
    return meaning_of(entry.name, SIDE_PATTERNS) or by_its_kind


def in_words(entries: Sequence[Entry], found: dict[str, list[str]]) -> list[str]:
    """A numbered line for each."""
    texts = {side: f"on the {side}" for side in ("reference", "indication", "result")}
    texts |= {"yes": "shared", "no": "not shared"}
    return [
        f"{index + 1}. {entry.name}: {', '.join(texts[words[index]] for words in found.values())}"
        for index, entry in enumerate(entries)
    ]
