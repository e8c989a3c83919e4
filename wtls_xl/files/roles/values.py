"""Which columns can hold the reference or the readings at all.

An uncertainty cannot. Nor, while others are left, can an error, a constant or the same quantity in a second unit.
"""

import re
from collections import defaultdict
from collections.abc import Sequence, Set
from itertools import combinations

import numpy as np

from ...calibration import units
from ...cells.words import key
from ..finding import relations, vocabulary
from ..finding.headers import Header
from ..finding.region import Region

_MOST_COMPARED = 12  # columns: so that a wide table takes no longer for each of them


def numeric_columns(region: Region) -> list[int]:
    """Give the columns that hold any numbers or dates."""
    return [i for i in range(len(region.headers)) if region.count(i) or region.holds_dates(i)]


def full_columns(region: Region) -> list[int]:
    """Give the columns that have a number in at least half as many rows as the table has points."""
    counts = {i: region.count(i) or len(region.sample[i]) for i in numeric_columns(region)}
    points = min(sorted(count for i, count in counts.items() if i not in region.apart)[-2:], default=0)
    return [i for i, count in counts.items() if 2 * count >= points and count > 1] or list(counts)


def names_of(header: Header, axis: str = "") -> set[str]:
    """Give the names by which an uncertainty may refer to this column: its own, and those of its axis."""
    of_its_axis = {name for name, role in vocabulary.ROLES.items() if role == (header.role or axis)}
    return (of_its_axis | {key(header.name)}) - {""}


def suits(unit: str, values: Header) -> bool:
    """Whether an uncertainty in this unit can be that of these values."""
    return bool(not unit or not values.unit or units.fraction(unit) or units.ratio(unit, values.unit))


def headed_as_no_value(region: Region) -> set[int]:
    """Give the columns that are headed as an uncertainty, a correlation or a coverage factor."""
    numeric = numeric_columns(region)
    headers = [region.headers[index] for index in numeric]
    names = {"x", "y"}.union(*map(names_of, headers))
    with_an_uncertainty = {name for header in headers if (name := header.subject_among(names))}
    pairs = list(combinations([key(header.name) for header in headers[:_MOST_COMPARED] if header.name], 2))
    return {
        index
        for place, (index, header) in enumerate(zip(numeric, headers, strict=True))
        if key(header.name) not in with_an_uncertainty
        and (_refers_to_others(header, names, pairs) or (place and _is_bare(header, headers[place - 1], place)))
    }


def _refers_to_others(header: Header, names: Set[str], pairs: Sequence[tuple[str, str]]) -> bool:
    """Whether it is headed as u(load), say, or as cov(load, signal)."""
    if header.role in ("rho", "cov") or header.subject_among(names):
        return True
    return bool(header.name) and any(header.relation_of(*pair) for pair in pairs)


def _is_bare(header: Header, before: Header, place: int) -> bool:
    """Whether it is headed as an uncertainty or a k, and names no quantity. "U / V" after "I / A" is a voltage."""
    if len(header.name) == 1 and not suits(header.unit, before):
        return False
    return bool(header.uncertainty_of({""}) or header.loose_form or (header.role == "k" and place > 1))


def without_spares(region: Region, columns: list[int], taken: Sequence[int], needed: int) -> list[int]:
    """Leave out the errors, then the constants, then any second unit, each as long as enough columns are left."""
    plain = [i for i in columns if not is_a_result(region, i)]
    columns = plain if len(plain) >= needed else columns
    varying = [i for i in columns if not relations.is_constant(region.sample[i])]
    columns = varying if len(varying) >= needed else columns
    firsts = _each_quantity_once(region, columns, taken)
    return firsts if len(firsts) >= needed else columns


def _each_quantity_once(region: Region, columns: list[int], taken: Sequence[int]) -> list[int]:
    by_name: dict[str, list[int]] = defaultdict(list)
    firsts = []
    for index in (*taken, *columns):
        namesakes = by_name[_name_and_unit(region.headers[index])[0]]
        if index not in taken and not any(_is_the_same(region, index, one) for one in namesakes[:_MOST_COMPARED]):
            firsts.append(index)
        namesakes.append(index)
    return firsts


def is_a_result(region: Region, index: int) -> bool:
    """Whether it is headed as an error or the like, and is the difference of two columns before it."""
    if vocabulary.NO_VALUE.keys().isdisjoint(region.headers[index].words):
        return False
    before = [region.sample[i] for i in range(min(index, 8)) if i not in region.apart]
    return any(relations.is_difference(region.sample[index], *pair) for pair in combinations(before, 2))


def is_a_running_number(region: Region, index: int) -> bool:
    return region.headers[index].other == "number" and region.counts_up(index)


def is_plain(region: Region, index: int) -> bool:
    """Whether its header leaves it as a value, and does not make it a date, a condition or something worked out.

    A mean is worked out only if the table also has what it is the mean of.
    """
    header = region.headers[index]
    if header.other == "result" and not vocabulary.MEANS.keys().isdisjoint(header.words):
        return not _is_a_mean_of_others(region, index)
    return not header.other and not region.holds_dates(index)


def _is_a_mean_of_others(region: Region, index: int) -> bool:
    nearby = range(max(index - _MOST_COMPARED, 0), min(index + _MOST_COMPARED, len(region.headers)))
    mean = region.sample[index]
    alike = [i for i in nearby if i != index and relations.size_beside(abs(region.sample[i] - mean), mean) < 0.1]
    return len(alike) > 1


def _is_the_same(region: Region, index: int, other: int) -> bool:
    (name, unit), (its_name, its_unit) = (_name_and_unit(region.headers[i]) for i in (index, other))
    if name != its_name or not unit or not its_unit or units.are_same(unit, its_unit):
        return False
    a, b = relations.filled(region.sample[index], region.sample[other])
    if (factor := units.ratio(its_unit, unit)) is None:  # such as psi and % of span, or counts and mV
        return relations.is_linear_in(a, b) and relations.correlation(a, b) > 1 - 1e-9
    converted = factor * b + (units.converted(0.0, its_unit, unit) or 0.0)
    return bool(np.allclose(a, converted, 0, 2 * (relations.rounding_of(a) + factor * relations.rounding_of(b))))


def _name_and_unit(header: Header) -> tuple[str, str]:
    """Also of a name such as load_kg."""
    if header.unit or not (found := re.fullmatch(r"(.+)[_ ]([^_ ]+)", header.name)):
        return header.name.casefold(), header.unit
    unit = {"C": "°C", "F": "°F", "degC": "°C", "degF": "°F"}.get(found[2], found[2])
    return (found[1].casefold(), unit) if units.is_unit(unit) else (header.name.casefold(), "")
