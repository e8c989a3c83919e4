"""What a column's header says: its quantity and unit, and the form of an uncertainty."""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from ...calibration import units
from ...calibration.units import is_unit
from ...cells.text import clean
from ...cells.words import DIRECTIONS, STAGES, key, word_in
from . import vocabulary as words

_COVERAGE_FACTOR = re.compile(r"[(\[,;]?\s*(?<![^\W_])k\s*=\s*(\d+(?:[.,]\d+)?)\s*[)\]]?", re.IGNORECASE)
_MULTIPLE = re.compile(
    rf"(?<![\d.A-Z])±?\s*([1-3](?:[.,]\d+)?|(?i:{'|'.join(words.MULTIPLES)}))[-·*× _]?"
    rf"((?i:{'|'.join(map(re.escape, words.SIGMAS))}))(?=[xyXY]?(?![^\W_]))"
)
_CONFIDENCE = re.compile(r"9[059](?:[.,]\d+)?\s*%(?:\s*(?i:c\.?[il]\.?|conf\w*\.?(?: \w+)?))?")
_QUALIFIER = re.compile(r"(?i)(?<![^\W_])(abs(?:olute?)?|rel(?:ative?)?)(?![^\W_])\.?")
_PER_CENT_OF = re.compile(r"([^%(\[/]*)%[ .,_-]*(([^\W\d_]+).*)")  # "% error"
_NUCLIDE = r"(?:\d+[A-Z][a-z]?|[A-Z][a-z]?-?\d{2,3})\*?"
_UNIT_FORMS = [
    re.compile(form)
    for form in (
        r"(.*?)\s*\[(.*)\]",
        r"()/\s*(.+)",  # what "2σ / mK" leaves
        r"(.+?)\s+/\s+(.+)",
        r"(.*)\((.*/.*)\)",
        r"(.+?)\s*/\s*(.+)",
        r"(.*)\((.*)\)",
        r"(.+?)(?: in |, )(.+)",
        r"(.*?)[ _]*([°%‰℃].*|(?<![^\W_])pp[mb]|(?<![^\W_])(?:pct|percent))",
    )
]


def _either(spellings: Any) -> str:
    return "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))


_WORD, _BESIDE = f"(?P<word>{_either(words.UNCERTAINTIES)})", f"(?:{_either(words.QUALIFIERS)})*"


#: The ways to name an uncertainty. In the first two, \0 stands for the name of the quantity that it is of.
_BEFORE_ITS_NAME = re.compile(f"{_BESIDE}{_WORD}{_BESIDE}\0{_BESIDE}")
_AFTER_ITS_NAME = re.compile(f"\0{_BESIDE}{_WORD}{_BESIDE}")
_BARE = re.compile(rf"{_BESIDE}{_WORD}{_BESIDE}\d?")


def _namings(short: str, subject: str) -> Iterator[tuple[str, bool]]:
    """Give each word by which a header names an uncertainty of ``subject``, and whether it follows that name."""
    if not subject:
        yield from [(found["word"], False)] if (found := _BARE.fullmatch(short)) else []
        return
    places = [at for at in range(len(short)) if short.startswith(subject, at)]
    marked = [f"{short[:at]}\0{short[at + len(subject) :]}" for at in reversed(places)]
    for pattern in (_BEFORE_ITS_NAME, _AFTER_ITS_NAME):
        if found := next(filter(None, map(pattern.fullmatch, marked)), None):
            yield found["word"], pattern is _AFTER_ITS_NAME


class Form(NamedTuple):
    """How an uncertainty is stated. ``k`` is its coverage factor or its multiple of σ, where the header gives one."""

    kind: str  # standard, expanded, unknown, variance or weight
    word: str
    k: float | None
    unit: str
    sense: str  # absolute, relative, or nothing


@dataclass(frozen=True)
class Header:
    text: str = ""
    name: str = ""
    unit: str = ""
    k: float | None = None
    sense: str = ""
    said: str = ""  # the kind of uncertainty that a multiple of σ or a level of confidence shows it to be
    taken_as: str = ""  # the role that its numbers, or the other headers, give it

    @classmethod
    def read(cls, cell: Any, below: Any = None) -> "Header":
        """``below`` is the cell of a second header row: a unit, a multiple of σ or the like."""
        text = " ".join(clean(cell).lstrip("#").split()) if isinstance(cell, str) else ""
        text = text or ("#" if cell == "#" else f"{cell:g}" if type(cell) in (int, float) else "")
        header = cls._parse(text)
        if not isinstance(below, str) or re.fullmatch(r"[-=_ 1]*", below := clean(below).lstrip("#").strip()):
            return header
        if not text or (key(below) in words.UNCERTAINTIES and not is_unit(below)):
            return cls._parse(f"{text} {below}".strip())
        second = cls._qualified(below)
        unit = "" if key(second.name) == "value" else _bare_unit(second.name)
        return cls(
            text,
            header.name,
            header.unit or unit,
            header.k or second.k,
            header.sense or second.sense,
            header.said or second.said,
        )

    @classmethod
    def _qualified(cls, text: str) -> "Header":
        """The header with all that qualifies an uncertainty taken out of its name."""
        (name, k), said, sense = _without_k(text), "", ""
        if multiple := _MULTIPLE.search(name):
            k = k or words.MULTIPLES.get(multiple[1].lower()) or float(multiple[1].replace(",", "."))
            name, said = _cut(name, multiple), "standard"
            sense = "relative" if multiple[2].lower() in words.RELATIVE else ""
        elif level := _CONFIDENCE.search(name):
            name, said = _cut(name, level), "expanded"
        if (inner := _PER_CENT_OF.fullmatch(name)) and key(inner[3]) in words.UNCERTAINTIES | words.QUALIFIERS:
            name = f"{inner[1]} {inner[2]} (%)".strip()
        if marked := re.fullmatch(r"([uUsσ])_?r(\(.*|_?[xy])|([uUsσ]_?[xy])_?r", name):  # u_r(x), or sxr
            name, sense = marked[3] or marked[1] + marked[2], "relative"
        qualifier = _QUALIFIER.search(name)
        if qualifier and (said or qualifier[0] != name):  # "Abs" alone is an absorbance
            name, sense = _cut(name, qualifier), "absolute" if qualifier[1].lower().startswith("abs") else "relative"
            said = said or ("standard" if not name else "")
        return cls(text, name, "", k, sense, said)

    @classmethod
    @lru_cache(256)
    def _parse(cls, text: str) -> "Header":
        whole = cls._qualified(text)
        if whole.role:
            return whole
        for form in _UNIT_FORMS:
            parts = form.fullmatch(whole.name)
            if parts and _holds_unit(parts[1].strip(), parts[2].strip(), parts[0][parts.end(1) : parts.start(2)]):
                return replace(whole, name=parts[1].strip(), unit=_bare_unit(parts[2]))
        return whole

    @property
    def role(self) -> str:
        """x, y, rho, cov, k, or nothing. A ρ with a unit is a density."""
        role = "" if self.said else words.ROLES.get(key(self.name), "")
        return self.taken_as or ("" if role in ("rho", "k") and self.unit else role)

    @cached_property
    def lean(self) -> int:
        """−2 for the reference and 2 for the item; ±1 for what is often so; else 0."""
        named = [key(word) for word in re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name))]
        leans = {words.LEANS[word] for word in named if word in words.LEANS}
        if self.role in ("x", "y"):
            return -2 if self.role == "x" else max(leans | {1})
        is_uncertainty = self.said or any(word in words.UNCERTAINTIES and word != "std" for word in named if word[1:])
        if is_uncertainty or named == ["std"] or {-2, 2} <= leans or not words.NO_VALUE.keys().isdisjoint(named):
            return 0
        is_of_one = re.match(r"[uUsσ][(_]", self.name)  # as u(ref)
        return 0 if is_of_one or {-1, 1} == leans else max(leans, key=abs, default=0)

    def relation_of(self, one: str, other: str) -> str:
        """cov or rho, if it is headed as that of these two names; else nothing."""
        whole = key(f"{self.name}{self.unit}" if f"({self.unit})" in self.text else self.name)
        for pair in (one + other, other + one):
            for word in (whole.removesuffix(pair), whole.removeprefix(pair)):
                if word != whole and word in words.RELATIONS:
                    return words.RELATIONS[word]
        return ""

    @cached_property
    def words(self) -> list[str]:
        return [key(word) for word in re.findall(r"[^\W\d_]+", self.name)]

    @cached_property
    def other(self) -> str:
        """What the column plainly is instead, by the words of its name."""
        known = [words.OTHERS.get(key(word)) for word in re.findall(r"[^\W\d_]+|#", self.name)]
        return next(filter(None, known), "") if known and (len(known) > 1 or known[0]) and not self.role else ""

    def uncertainty_of(self, subjects: Set[str]) -> Form | None:
        """Its form, if it is the uncertainty of one of these names.

        The empty name stands for a bare one, such as 2σ.
        """
        if self.role:
            return None
        # In "u(T)" or "SD (mV)" the bracket may hold the quantity or the unit.
        readings = [(f"{self.name}({self.unit})", "")] * (f"({self.unit})" in self.text) + [(self.name, self.unit)]
        for name, unit in readings:
            for subject in sorted(_within(key(name), subjects), key=len, reverse=True):
                if form := self._form(name, unit, subject):
                    return form
        return None

    def subject_among(self, names: Set[str]) -> str:
        """Give the name that it is headed as the uncertainty of, or nothing."""
        parts = _within(key(f"{self.name}{self.unit}"), names) - {"", key(self.name)}
        return next((name for name in sorted(parts, key=len, reverse=True) if self.uncertainty_of({name})), "")

    def _form(self, name: str, unit: str, subject: str) -> Form | None:
        short = key(name).replace("±", "", key(name) != "±")
        if short == subject and (self.said or (self.k and not subject) or (subject and "±" in name)):
            return Form(self.said or ("standard" if self.k else "unknown"), "", self.k, unit, self.sense)
        for word, follows in _namings(short, subject):
            if word in words.ONLY_BEFORE_A_NAME and (not subject or (follows and len(word) == 1)):
                continue
            kind = words.UNCERTAINTIES[word]
            if kind == "weight" and not subject and units.kind_of(unit) == "mass":  # they are things that are weighed
                continue
            if word == "u" and re.search(r"^\W*U|U\W*$" if follows else r"^\W*(?i:abs|rel)?\W*U", name):
                kind = "expanded"
            if self.said and kind in ("standard", "unknown"):
                kind = self.said
            beside = short.replace(subject, "", 1).replace(word, "", 1)
            sense = "relative" if word in words.RELATIVE or "rel" in beside else "absolute" if "abs" in beside else ""
            return Form(kind, word, self.k, unit, self.sense or sense)
        return None

    @cached_property
    def loose_form(self) -> Form | None:
        """Its form if a word in it says that it is an uncertainty, of whatever."""
        for word in re.findall(r"[^\W\d_]+\d?|±", self.name) if not self.role else ():
            is_letter = len(word) == 1 and word not in "±σ"
            if (not is_letter or re.match(rf"{word}[(_]", self.name)) and (form := self._form(word, self.unit, "")):
                return form
        return Form(self.said, "", self.k, self.unit, self.sense) if self.said else None

    @property
    def says_uncertainty(self) -> bool:
        return bool(self.loose_form or self.k or re.search(words.HINTS_OF_UNCERTAINTY, self.name))

    @property
    def may_be_correlation(self) -> bool:
        return bool(re.search(words.HINTS_OF_CORRELATION, self.name)) and not self.unit


def _within(short: str, names: Set[str]) -> set[str]:
    """Give the names that are part of a header. In a wide table it is quicker to look its parts up."""
    short = short.replace("±", "", short != "±")
    if len(names) < len(short) ** 2:
        return {name for name in names if name in short}
    parts = {short[start:end] for start in range(len(short) + 1) for end in range(start, len(short) + 1)}
    return {part for part in parts if part in names}


def is_correction(header: Header) -> bool:
    """Whether it is headed as what is added to the reference."""
    named = set(header.words) - {"of", "the", "to", "for", "der", "des"}
    corrections = named & {"correction", "corr", "korrektur", "korrektion", "poprawka"}
    is_joined = named in ({"referenzkorrektur"}, {"refcorr"})
    return is_joined or (len(named) == 2 and len(corrections) == 1 and bool(named & words.REFERENCES.keys()))


def is_qualifier(text: str) -> bool:
    """Whether a cell could stand in a row of units."""
    header = Header._qualified(clean(text).lstrip("# "))
    unit = _bare_unit(header.name)
    return not unit or is_unit(unit) or bool(re.fullmatch(r"\[.*\]|\(.*\)|[-=_ ]+", header.name))


def _holds_unit(name: str, rest: str, between: str) -> bool:
    """The denominator of a ratio is no unit, nor is the quantity in the bracket of u(…)."""
    if re.search(rf"(?:^|/)\s*{_NUCLIDE}\s*$", rest) and not is_unit(rest):
        return False
    if name.count("(") != name.count(")") or (word_in(rest, STAGES | DIRECTIONS) and not is_unit(rest)):
        return False
    if "/" in between:
        is_named = key(name) in words.ROLES or name.endswith(")") or (key(name) in words.UNCERTAINTIES and name != "U")
        is_spaced = " " in between and not re.fullmatch(r"[A-Z][a-z]?/[A-Z][a-z]?", f"{name}/{rest}")
        return name != "1" and not re.fullmatch(_NUCLIDE, name) and (is_unit(rest) or is_named or is_spaced)
    if "(" in between and (not name or key(name) in words.UNCERTAINTIES):
        return is_unit(rest)
    return True


def _cut(text: str, found: re.Match[str]) -> str:
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    rest = re.sub(r"([(\[])[\s,;]+", r"\1", re.sub(r"[\s,;]+([)\]])", r"\1", rest))
    return " ".join(re.sub(r"\(\)|\[\]", "", rest).split()).strip(" ,;_")


def _without_k(text: str) -> tuple[str, float | None]:
    """A header or unit less its "(k=2)", and that k."""
    found = _COVERAGE_FACTOR.search(text)
    if not found:
        return text, None
    closing = found[0][-1] if found[0][-1] in ")]" and found[0].lstrip()[0] not in "([" else ""  # "[°C, k=2]"
    rest = f"{text[: found.start()].rstrip()}{closing} {text[found.end() :].lstrip()}"
    return rest.strip(), float(found[1].replace(",", "."))


def _bare_unit(text: str) -> str:
    unit = re.sub(r"^/\s*|^in ", "", text.strip())
    unit = unit[1:-1].strip() if re.fullmatch(r"\[.*\]|\([^()]*\)", unit) else unit
    return "" if unit in ("-", "1") else unit
