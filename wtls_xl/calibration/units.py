"""Telling a unit from other text, and one unit's size in another.

Pint converts. It takes most of a second to load, so that happens only when two different units of one kind meet.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

from .spellings import AMBIGUOUS, DEFINITIONS, KNOWN, Factor, factors_of, spelled

FRACTIONS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
_TURNS = {*"degree degrees grad ′ ′′ ' \" rev turn turns".split()}
_ELECTRICAL = {"voltage", "current", "resistance", "conductance", "capacitance", "charge"}
_APART = ("angle", "luminous intensity", "luminous flux")
#: These have the size of another unit, but measure from another zero.
_OWN_ZERO = ("barg", "bara", "psig", "psia", "dBm")
_OF_A_SUBSTANCE = re.compile(r"(?i:pp[mbt]|vpm)|[%‰]|(?:g|mol|[lL]) ?/ ?\w*(?:[glL]|mol|m[3³])$")
#: A difference of 1 °C is one of 1 K.
_OF_DIFFERENCES = {"degC": "kelvin", "degF": "delta_degF"}


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in DEFINITIONS:
        registry.define(definition)
    return registry


def is_unit(text: str) -> bool:
    factors = factors_of(text)
    return bool(factors) and all(one.text in KNOWN or "%" in one.text for one in factors)


def kind_of(unit: str) -> str:
    """Give such as "pressure" for a unit that is not compound, and else empty text."""
    factors = factors_of(unit)
    return factors[0].unit.kind if len(factors) == 1 == factors[0].power else ""


def is_an_angle(unit: str) -> bool:
    return kind_of(unit) == "angle" or spelled(unit).casefold() in _TURNS


def has_prefix(unit: str) -> bool:
    return bool(kind_of(unit)) and factors_of(unit)[0].unit.has_prefix


def _powers(factors: Iterable[tuple[str, int]]) -> dict[str, int]:
    total = Counter[str]()
    for name, power in factors:
        total[name] += power
    return {name: power for name, power in total.items() if power}


def _kinds(factors: Sequence[Factor]) -> list[tuple[str, int]]:
    return sorted((one.unit.kind, one.power) for one in factors)


def _pure_number(factors: Sequence[Factor]) -> float | None:
    """Give the product of these units, if their dimensions cancel. Angles and solid angles count as dimensions here."""
    if _powers((one.unit.kind, one.power) for one in factors if not one.unit.name or one.unit.kind in _APART):
        return None
    names = _powers((_OF_DIFFERENCES.get(one.unit.name, one.unit.name), one.power) for one in factors if one.unit.name)
    if not names:
        return 1.0
    product = _registry().Quantity(1.0, "*".join(f"({name})**{power}" for name, power in names.items()))
    return float(f"{product.to('').magnitude:.12g}") if product.dimensionless else None


def _inverse(factors: Sequence[Factor]) -> list[Factor]:
    return [one._replace(power=-one.power) for one in factors]


def _may_be_of_one_kind(own: Sequence[Factor], wanted: Sequence[Factor]) -> bool:
    """Two plain units must be of one kind, and so must two ratios: mV/V is not mm/m. Of the rest, Pint decides."""
    if _kinds(own) == _kinds(wanted):
        return True
    nets = [_powers(_kinds(factors)) for factors in (own, wanted)]
    if _ELECTRICAL.isdisjoint(nets[0]) != _ELECTRICAL.isdisjoint(nets[1]):  # as for any transmitter
        return False
    return all(nets) and not all(list(net.values()) == [1] and len(own) == len(wanted) for net in nets)


@lru_cache(4096)
def ratio(unit: str, wanted: str) -> float | None:
    """Give what a difference in ``unit`` is multiplied by to be in ``wanted``, or None if they are not of one kind."""
    if spelled(unit) == spelled(wanted) or (_is_per_cent(unit) and _is_per_cent(wanted)):
        return 1.0
    own, other = factors_of(unit), factors_of(wanted)
    return _pure_number([*own, *_inverse(other)]) if _may_be_of_one_kind(own, other) else None


def _is_per_cent(unit: str) -> bool:
    return "%" in unit or kind_of(unit) == "%"


def of_a_product(first: str, second: str, wanted: str) -> float | None:
    """Give what turns ``first`` times ``second`` into ``wanted``, or into a pure number if that is empty."""
    return _pure_number([*factors_of(first), *factors_of(second), *_inverse(factors_of(wanted))])


def converted(value: float, unit: str, wanted: str) -> float | None:
    """Convert a value on a scale, and not a difference: 0 °C is 273.15 K."""
    if (factor := ratio(unit, wanted)) is None:
        return None
    shift = _zero_of(unit, wanted)
    return float(f"{value * factor + shift:.12g}") if factor != 1 or shift else value


@lru_cache(256)
def _zero_of(unit: str, wanted: str) -> float:
    """Give where the zero of one scale lies on another."""
    if kind_of(unit) != "temperature" or kind_of(wanted) != "temperature" or are_same(unit, wanted):
        return 0.0
    own, other = (factors_of(text)[0].unit.name for text in (unit, wanted))
    return float(_registry().Quantity(0.0, own).to(other).magnitude)


def are_same(one: str, other: str) -> bool:
    if spelled(one) == spelled(other):
        return True
    if any(spelled(text).endswith(_OWN_ZERO) for text in (one, other)):
        return False
    first, second = (
        [(part.unit.name or part.unit.kind, part.power) for part in factors_of(text)] for text in (one, other)
    )
    return bool(first) and first == second


def ambiguous_in(unit: str) -> list[str]:
    """List the parts of a unit that have more than one meaning."""
    return [one.text for one in factors_of(unit) if one.text in AMBIGUOUS]


@lru_cache(1024)
def per_cent(unit: str) -> float | None:
    """Say how many per cent one of a relative unit is, such as ppm or μV/V."""
    if share := fraction(unit):
        return float(f"{100 * share:.12g}")
    top, _, bottom = spelled(unit).partition("/")
    share = ratio(top, bottom) if top and bottom else None
    return float(f"{100 * share:.12g}") if share and share <= 1 else None


def fraction(unit: str) -> float | None:
    """Give 0.01 for a per cent, and so on."""
    return FRACTIONS.get(kind_of(unit)) if "/" not in unit else None


def may_be_an_amount(relative: str, unit: str) -> bool:
    """Whether ppm or the like may be meant as so much of a substance, beside readings in this unit."""
    return bool(fraction(relative) and relative != "%" and _OF_A_SUBSTANCE.search(unit))


def is_ratio(unit: str) -> bool:
    """Whether values in this unit are pure numbers, so that ppm beside them could be absolute or relative."""
    factors = factors_of(unit)
    return any(sign in unit for sign in FRACTIONS) or (len(factors) == 2 and not _powers(_kinds(factors)))
