"""Telling a unit from other text, and one unit's size in another."""

import re
import unicodedata
from functools import lru_cache

FRACTIONS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
PREFIXES = {"": 1.0, "T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3, "h": 1e2, "d": 0.1, "c": 1e-2, "m": 1e-3}
PREFIXES |= {"μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
#: Units that take a prefix, and other units.
BASE_UNITS = {*"m g s A K mol cd Hz N Pa J W C V F Ω S T H lm lx Bq Gy Sv L l bar eV rad Torr Nm Wh VA M".split()}
OTHER_UNITS = {
    *"° °C °F min h d a psi atm mmHg in ft lb lbf kgf rpm dB dBm pH counts cps digits AU a.u. %RH wt%".split()
}
ANGLES = {*"° deg degree degrees grad gon rad mrad μrad arcmin arcsec ′ ′′ ' \" rev turn turns".split()}
#: Other spellings of a unit, or units whose differences are the same.
SAME_UNITS = {
    "°C": "K",
    "oC": "K",
    "degC": "K",
    "degF": "°F",
    "ohm": "Ω",
    "Ohm": "Ω",
    "Ohms": "Ω",
    "ohms": "Ω",
    "l": "L",
}
SAME_UNITS |= {"N·m": "Nm", "KOhm": "kΩ", "Kohm": "kΩ", "KΩ": "kΩ"}
SAME_UNITS |= {"μmol/mol": "ppm", "mg/kg": "ppm", "percent": "%", "pct": "%", "sec": "s", "days": "d"}
#: Units that are a fixed multiple of another, by their definitions.
MULTIPLES = {
    "bar": (1e5, "Pa"),
    "atm": (101325.0, "Pa"),
    "Torr": (101325 / 760, "Pa"),
    "mmHg": (133.322387415, "Pa"),
    "psi": (0.45359237 * 9.80665 / 0.0254**2, "Pa"),
    "inH2O": (0.0254 * 9806.65, "Pa"),
    "inHg": (25.4 * 133.322387415, "Pa"),
    "dBm": (1.0, "dB"),
    "μin": (0.0254e-6, "m"),
    "arcmin": (1 / 60, "°"),
    "arcsec": (1 / 3600, "°"),
    "°F": (5 / 9, "K"),
    "in": (0.0254, "m"),
    "ft": (0.3048, "m"),
    "lb": (453.59237, "g"),
    "lbf": (0.45359237 * 9.80665, "N"),
    "kgf": (9.80665, "N"),
    "min": (60.0, "s"),
    "h": (3600.0, "s"),
}


@lru_cache(1024)
def _spelled(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).replace(" ", "")


@lru_cache(1024)
def _plain(unit: str) -> str:
    return SAME_UNITS.get(_spelled(unit), _spelled(unit))


def _split(unit: str) -> tuple[float, str]:
    """One factor of a unit, as its prefix's size and its base."""
    for prefix, size in PREFIXES.items():
        base = SAME_UNITS.get(unit.removeprefix(prefix), unit.removeprefix(prefix))
        if unit.startswith(prefix) and base in BASE_UNITS and unit not in OTHER_UNITS:
            return size, base
    return 1.0, unit


def _in_base(unit: str) -> tuple[float, str]:
    size, base = _split(re.sub("(?<=bar|psi)[ag]$", "", SAME_UNITS.get(unit, unit)))  # gauge or absolute
    multiple, base = MULTIPLES.get(base, (1.0, base))
    return size * multiple, base


@lru_cache(1024)
def is_unit(text: str) -> bool:
    factors = [re.sub(r"\^?[-−]?\d$", "", one) for one in re.split(r"[/·*()]", _plain(text)) if one not in ("", "1")]
    known = MULTIPLES.keys() | {"barg", "bara", "psig", "psia"} | BASE_UNITS | OTHER_UNITS | FRACTIONS.keys()
    return bool(factors) and all(_split(one)[1] in known or "%" in one for one in factors)


def is_an_angle(unit: str) -> bool:
    return _spelled(unit).casefold() in ANGLES


def has_prefix(unit: str) -> bool:
    return _split(_plain(unit))[0] != 1


def ratio(unit: str, wanted: str) -> float | None:
    """What a difference in ``unit`` is multiplied by to be in ``wanted``; None if they are not of one kind."""
    one, other = _plain(unit), _plain(wanted)
    if one == other or ("%" in one and "%" in other):
        return 1.0
    tops, bottoms = ([_in_base(part) for part in text.split("/")] for text in (one, other))
    if [base for _, base in tops] != [base for _, base in bottoms]:
        return None
    result = 1.0
    for index, ((size, _), (wanted_size, _)) in enumerate(zip(tops, bottoms, strict=True)):
        result *= wanted_size / size if index else size / wanted_size
    return float(f"{result:.12g}")


def converted(value: float, unit: str, wanted: str) -> float | None:
    """A value on a scale, not a difference: 0 °C is 273.15 K."""
    if (factor := ratio(unit, wanted)) is None:
        return None
    shift = (_zero(unit) - _zero(wanted)) * (ratio("K", wanted) or 0.0)
    return float(f"{value * factor + shift:.12g}") if factor != 1 or shift else value


def _zero(unit: str) -> float:
    """Of a scale of temperature, in kelvins."""
    text = _spelled(unit)
    return 273.15 if text.endswith(("°C", "oC", "degC")) else 459.67 * 5 / 9 if text in ("°F", "degF") else 0.0


def are_same(one: str, other: str) -> bool:
    return _spelled(one) == _spelled(other) or (_plain(one) == _plain(other) and _zero(one) == _zero(other))


@lru_cache(1024)
def per_cent(unit: str) -> float | None:
    """How many per cent one of a relative unit is, such as ppm or μV/V."""
    if share := fraction(unit):
        return float(f"{100 * share:.12g}")
    top, _, bottom = _spelled(unit).partition("/")
    share = ratio(top, bottom) if top and bottom else None
    return float(f"{100 * share:.12g}") if share and share <= 1 else None


def fraction(unit: str) -> float | None:
    """0.01 for a per cent, and so on."""
    return FRACTIONS.get(_plain(unit)) if "/" not in unit else None


def is_ratio(unit: str) -> bool:
    """Whether values in this unit are pure numbers, so that ppm beside them could be absolute or relative."""
    bases = [_split(part)[1] for part in _plain(unit).split("/")]
    return any(sign in unit for sign in FRACTIONS) or (len(bases) == 2 and bases[0] == bases[1])
