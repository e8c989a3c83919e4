"""The words of a budget and of a table of readings. A new spelling is one more word in its line."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_AGAINST_THE_CLOCK = re.compile(r"(?:anti|counter)[\s-]?clockwise")


@lru_cache(1024)
def key(text: str) -> str:
    """A name without its letter case and punctuation."""
    return re.sub(r"[\s_\-.,:;(){}\[\]$\\]", "", unicodedata.normalize("NFKC", text).casefold())


def meanings(spellings: dict[str, str]) -> dict[str, str]:
    """Each spelling with what it means, from the spellings of each meaning."""
    return {key(word): meaning for meaning, words in spellings.items() for word in words.split()}


#: What a percentage is of.
BASES = meanings(
    {
        "reading": "reading rdg rd rdng value measured-value indication output setting rel relative o.r. v.M. Messwert "
        "lectura leitura lecture de-la-lectura da-leitura de-la-lecture",
        "reference": "reference ref reference-value applied applied-value true-value nominal set-point "
        "Referenzwert Sollwert de-la-referencia de-la-référence",
        "span": "span Spanne",
        "full scale": "FS FSD FSO FSR URL full-scale v.E. Endwert FE PE fondo-de-escala fundo-de-escala pleine-échelle",
        "range": "range rng rge Bereich Messbereich v.B. rango del-rango gamme de-la-gamme",
    }
)
DIGITS = meanings({"": "digit digits dgt dgts dig count counts cnt cnts LSD dígito dígitos"})
SIDES = meanings(
    {"reference": "reference ref x standard", "indication": "indication reading y item dut uut", "result": "result"}
)
ANSWERS = meanings({"yes": "yes y true 1 ja tak oui sí si sim", "no": "no n false 0 nein nie non não"})
DIRECTIONS = meanings(
    {
        "up": "up ↑ cw clockwise rise increase loading upward upwards upscale rising "
        "increasing ascending asc inc auf aufwärts steigend rosnąco",
        "down": "down dn ↓ ccw acw fall decrease unloading downward downwards downscale "
        "falling decreasing descending desc dec ab abwärts fallend malejąco",
    }
)
#: The senses of a rotation. They are directions of an angle, but two functions of a torque.
SENSES = meanings({"CW": "cw clockwise", "CCW": "ccw acw"})
#: These count only as a whole cell in a column of directions: in a header, U is an uncertainty.
SHORT_DIRECTIONS = {"u": "up", "d": "down", "↗": "up", "↘": "down"}
STAGES = meanings(
    {
        "as found": "found asfound before pre prior unadjusted received vor vorher antes avant initial",
        "as left": "left asleft after post adjusted returned nach nachher después depois après final",
    }
)


def word_in(text: object, vocabulary: dict[str, str]) -> str:
    """The meaning of the first word of a header that the vocabulary knows, or empty text."""
    spelled = _AGAINST_THE_CLOCK.sub("ccw", text.casefold()) if isinstance(text, str) else ""
    words = re.findall(r"[^\W\d_]+|[↑↓]", spelled)
    return next((vocabulary[key(word)] for word in words if key(word) in vocabulary), "")


def has_both_senses(cells: Iterable[object]) -> bool:
    return {word_in(cell, SENSES) for cell in cells} >= {"CW", "CCW"}


def direction_in(cell: object) -> str:
    """Up, down or empty text, for a cell of a column of directions."""
    return word_in(cell, DIRECTIONS) or SHORT_DIRECTIONS.get(str(cell).strip().casefold(), "")
