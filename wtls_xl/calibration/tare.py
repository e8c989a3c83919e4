"""Tare: each series' zero is subtracted from its loaded readings, and its closing zero gives the zero return."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ..core.rounding import without_noise
from ..errors import Refusal
from .job import Measurements
from .readings import Pair, Readings
from .series import Series, series_of


def subtract_zeros(given: Measurements, every: Sequence[Series]) -> Measurements:
    """Give the loaded points alone. Each of their readings is less its zero, and knows which zero that was.

    A reference that was read at the zero is subtracted too, since both sides then state a change from that load.
    """
    assert isinstance(given.data, Readings)
    tared: dict[int, list[Pair]] = defaultdict(list)
    for number, series in enumerate(every):
        zero = series.zero.pair
        for pair, point, _ in series.loaded:
            tared[point].append(pair._replace(x=difference(pair.x, zero.x), y=difference(pair.y, zero.y), zero=number))
    kept = sorted(tared)
    points = [
        given.data.points[index]._replace(pairs=sorted(tared[index], key=lambda pair: (pair.row, pair.column)))
        for index in kept
    ]
    return given._replace(data=given.data.with_points(points), rows=[given.rows[index] for index in kept])


def mean_zero(every: Sequence[Series]) -> float:
    return math.fsum(series.zero.pair.y for series in every) / len(every)


def zero_returns(every: Sequence[Series], slope: float) -> list[float]:
    """Give each closing zero less its series' opening one. ``slope`` takes out any change of the reference."""
    ends = [(series.zero.pair, series.closing.pair) for series in every if series.closing]
    return [difference(last.y, first.y) - slope * difference(last.x, first.x) for first, last in ends]


def series_if_any(given: Measurements) -> list[Series]:
    """Settle the series of a job that is not tared. It has none unless each starts with a zero."""
    try:
        return series_of(given)
    except Refusal:
        return []


def difference(reading: float, zero: float) -> float:
    """Subtract without the binary rounding of a difference, so that equal differences stay equal."""
    if not zero:
        return reading
    return without_noise(reading - zero, max(abs(reading), abs(zero)))
