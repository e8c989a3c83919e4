"""The nominal characteristic N, which says what a perfect item would indicate."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array, Indices, Mask
from . import units
from .sensor import Sensor
from .slopes import Scale, parabola_slopes, scales_of

_VERTICAL = 20  # times the chord to the next point: a slope beyond this is taken to have no finite value


class Nominal(NamedTuple):
    """A straight characteristic is the line through two pairs of reference and indication."""

    x1: float
    y1: float
    x2: float
    y2: float

    @property
    def slope(self) -> float:
        return (self.y2 - self.y1) / (self.x2 - self.x1)

    @property
    def span(self) -> float:
        return abs(self.y2 - self.y1)

    @property
    def is_identity(self) -> bool:
        return self.slope == 1 and self.x1 == self.y1

    def at(self, x: Array) -> Array:
        return self.y1 + self.slope * (x - self.x1)

    def slopes(self, x: Array) -> Array:
        return np.full(len(x), self.slope)

    def reference_for(self, y: Array) -> Array:
        return self.x1 + (y - self.y1) / self.slope


IDENTITY = Nominal(0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True, eq=False)
class Curved:
    """A curved characteristic runs through a table of expected indications, in the order of the reference.

    Between two rows it is the cubic that has their values and their slopes. ``roughness`` is the largest share of the
    span by which a row misses the parabola through the three next to it. ``is_vertical`` marks each row that has no
    finite slope, as a square root has none at 0: the chord to its neighbour stands for it.
    """

    x: Array
    y: Array
    slope: Array
    roughness: float
    is_vertical: Mask

    @classmethod
    def through(cls, x: Array, y: Array) -> "Curved":
        """Each slope is that of a parabola through three rows.

        The axes may be logarithmic, and either may be the parabola's argument. The choice on which the rows come
        nearest to one parabola counts, so that a square, a square root, a power and an exponential are all exact.
        """
        chords = np.gradient(y, x)
        if len(x) == 2:
            return cls(x, y, chords, 0.0, np.zeros(2, bool))
        choices = [(along, height, False) for along, height in product(scales_of(x), scales_of(y))]
        if (np.diff(y) > 0).all() or (np.diff(y) < 0).all():
            choices += [(height, along, True) for along, height, _ in choices]
        along, height, is_inverse = min(choices, key=lambda choice: _roughness(choice[0], choice[1]))
        slopes, is_vertical = parabola_slopes(along, height), np.zeros(len(x), bool)
        if is_inverse:
            is_vertical = slopes * chords < 1 / _VERTICAL
            slopes = np.divide(1, slopes, out=chords, where=~is_vertical)
        return cls(x, y, slopes, _roughness(along, height), is_vertical)

    @property
    def span(self) -> float:
        return float(np.ptp(self.y))

    def at(self, x: Array) -> Array:
        row, step, (quadratic, cubic), beyond = self._piece(x)
        return self.y[row] + step * (self.slope[row] + step * (quadratic + step * cubic)) + beyond * self.slopes(x)

    def slopes(self, x: Array) -> Array:
        row, step, (quadratic, cubic), _ = self._piece(x)
        return self.slope[row] + step * (2 * quadratic + 3 * step * cubic)

    def _piece(self, x: Array) -> tuple[Indices, Array, tuple[Array, Array], Array]:
        """Give the row before each x, the step from it, its cubic's higher terms, and how far x is beyond the table."""
        within = x.clip(self.x[0], self.x[-1])
        row = (np.searchsorted(self.x, within, "right") - 1).clip(0, len(self.x) - 2)
        width, first, second = np.diff(self.x)[row], self.slope[row], self.slope[row + 1]
        chord = np.diff(self.y)[row] / width
        terms = (3 * chord - 2 * first - second) / width, (first + second - 2 * chord) / width**2
        return row, within - self.x[row], terms, x - within


def _roughness(along: Scale, height: Scale) -> float:
    """Say how far the rows are from lying on one parabola. Of three rows, say how far they are from a line."""
    order = min(3, len(along.values) - 1)
    s, differences = along.values, height.values
    for level in range(1, order + 1):
        differences = np.diff(differences) / (s[level:] - s[:-level])
    widths = (s[order:] - s[:-order]) / order
    return round(float(abs(differences * widths**order).max() / (np.ptp(height.values) or 1.0)), 9)


Characteristic = Nominal | Curved | Sensor


def slopes_of(characteristic: Characteristic, x: Array, y: Array) -> Array:
    """Give N′ at each point. That of a sensor is taken where it would indicate y, since its error is found there."""
    if isinstance(characteristic, Sensor):
        return characteristic.at(characteristic.reading(y, x))[1]
    return characteristic.slopes(x)


def by_units(x_unit: str, y_unit: str, x: Array, y: Array) -> Nominal | None:
    """Give the characteristic that the units imply, if they imply one.

    The indication should equal the reference if their units are the same. It should also do so if they are of one
    kind, such as V and mV, and the readings are about what that makes them.
    """
    if units.are_same(x_unit, y_unit):
        return IDENTITY
    at_zero, slope = units.converted(0.0, x_unit, y_unit), units.ratio(x_unit, y_unit)
    if at_zero is None or slope is None:
        return None
    nominal = Nominal(0.0, at_zero, 1.0, at_zero + slope)
    size = slope * (np.ptp(x) or abs(x[0]))
    return nominal if np.median(abs(y - nominal.at(x))) <= 0.3 * size else None
