"""A column of what the item should indicate: a straight nominal characteristic, or a curved one."""

from typing import NamedTuple

import numpy as np

from ...calibration import units
from ...calibration.characteristic import Curved, Nominal
from ...core.arrays import Array
from ..finding import relations
from ..finding.region import Region

#: A column that leaves its line by less than this share of its span was probably worked out from other references.
_SLIGHTLY = 0.02


class Expectation(NamedTuple):
    """``line`` is None where the column is curved."""

    column: int
    line: Nominal | None


def expectation_in(
    region: Region, candidates: list[int], places: list[Array], y: Array, unit: str
) -> Expectation | None:
    """``places`` are what the column may have been worked out from: the references, and perhaps the set points."""
    for index in candidates:
        column = region.sample[index]
        if not units.are_same(region.headers[index].unit or unit, unit):
            continue
        read = np.fmax.reduce(y, axis=1)[: len(column)]
        tables = [relations.filled(x[: len(column)], column, read) for x in places]
        if not all(_is_of_the_indication(*table) for table in tables):
            continue
        at, expected, _ = min(tables, key=lambda table: _bend(table[0], table[1]))
        if _bend(at, expected) <= min(2 * relations.rounding_of(expected) / float(np.ptp(expected)), 1e-4):
            return Expectation(index, _line(at, expected))
        if _bend(at, expected) > _SLIGHTLY or len(places) > 1 or _is_smooth(at, expected):
            return Expectation(index, None)
    return None


def _is_of_the_indication(at: Array, expected: Array, read: Array) -> bool:
    """Whether the readings follow the column, and it is not the reference over again."""
    if len(at) < 2 or not np.ptp(at):
        return False
    span = np.ptp(expected)
    return bool(abs(read - expected).max() < 0.3 * span and abs(expected - at).max() > 0.05 * span)


def _is_smooth(at: Array, expected: Array) -> bool:
    """Whether a slight bend is far more regular than the chance differences of read references would make it."""
    places, firsts = np.unique(at, return_index=True)
    return len(places) > 4 and Curved.through(places, expected[firsts]).roughness < _bend(at, expected) / 50


def _line(at: Array, expected: Array) -> Nominal:
    low, high = at.argmin(), at.argmax()
    return Nominal(float(at[low]), float(expected[low]), float(at[high]), float(expected[high]))


def _bend(at: Array, expected: Array) -> float:
    """Give the column's greatest distance from the line through its ends, as a share of its span."""
    return float(abs(_line(at, expected).at(at) - expected).max() / np.ptp(expected))
