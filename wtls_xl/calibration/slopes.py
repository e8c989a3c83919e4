"""The slope at each of some points, from their neighbours, where no equation gives it."""

from itertools import product
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array

_SAME_PLACE = 0.01  # of the span, in both x and y: over a shorter step a slope would be mostly noise


class Scale(NamedTuple):
    """Values on a plain or a logarithmic axis, with the derivative of that axis by the values."""

    values: Array
    derivative: Array


def scales_of(values: Array) -> list[Scale]:
    plain = Scale(values, np.ones(len(values)))
    return [plain, Scale(np.log(abs(values)), 1 / values)] if values.min() > 0 or values.max() < 0 else [plain]


def parabola_slopes(along: Scale, height: Scale) -> Array:
    """Give the slope of the parabola through each point and its two neighbours, back on plain axes."""
    return np.gradient(height.values, along.values, edge_order=2) * along.derivative / height.derivative


def slopes_from_neighbours(x: Array, y: Array) -> Array | None:
    """Give the slopes of measured points, by parabolas on the axes on which they lie straightest.

    There are none if the points lie in fewer than three places.
    """
    place = _places(x, y)
    at, level = (np.bincount(place, values) / np.bincount(place) for values in (x, y))
    if len(at) < 3 or not np.ptp(level) or not (np.diff(at) > 1e-15 * np.ptp(at)).all():
        return None
    axes = product(scales_of(at), scales_of(level))
    along, height = max(axes, key=lambda two: abs(np.corrcoef(two[0].values, two[1].values)[0, 1]))
    return parabola_slopes(along, height).take(place.astype(int))


def _places(x: Array, y: Array) -> Array:
    """Number the places in the order of x. Points that lie very near each other are in one place."""
    place, width, height = np.zeros(len(x), int), _SAME_PLACE * np.ptp(x), _SAME_PLACE * np.ptp(y)
    first, *others = x.argsort().tolist()
    number = 0
    for index in others:
        is_higher = abs(y[index] - y[first]) > height and x[index] > x[first]
        if x[index] - x[first] > width or is_higher:
            number, first = number + 1, index
        place[index] = number
    return place
