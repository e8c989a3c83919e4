"""Repeated readings, reduced to a mean and a Type A covariance for each point."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.arrays import EPSILON, Array, Mask

UP, DOWN = 1, -1


class Pair(NamedTuple):
    """One reading: the reference as it was typed, the indication, and the cell that it stands in."""

    x: float
    y: float
    direction: int  # UP, DOWN, or 0 for none
    row: int
    column: int
    correction: float = 0.0  # which is added to x
    series: str = ""  # its name, if the user has given one
    zero: int | None = None  # after tare, the number of the zero that was subtracted


class Point(NamedTuple):
    """The readings that are averaged into one result.

    ``set_point`` and ``expected`` are those of their own columns, if there are any.
    """

    pairs: Sequence[Pair]
    set_point: float | None = None
    expected: float | None = None

    @property
    def x(self) -> list[float]:
        return [pair.x for pair in self.pairs]

    @property
    def y(self) -> list[float]:
        return [pair.y for pair in self.pairs]

    @property
    def corrected(self) -> list[float]:
        return [pair.x + pair.correction for pair in self.pairs]

    @property
    def rows(self) -> list[int]:
        return sorted({pair.row for pair in self.pairs})

    @property
    def groups(self) -> list[Sequence[Pair]]:
        """The readings that repeat each other are those of each direction, if the point has both."""
        directions = {pair.direction for pair in self.pairs}
        if UP in directions and DOWN in directions:
            return [[pair for pair in self.pairs if pair.direction == direction] for direction in (UP, DOWN)]
        return [self.pairs]

    def mean(self, values_of: str) -> float:
        """Give the mean of its pairs' x or y as they were typed, in which both directions count alike."""
        means = [_about_mean([getattr(pair, values_of) for pair in group])[0] for group in self.groups]
        return (means[0] + means[-1]) / 2

    def zero_weights(self) -> dict[int, float]:
        """Give the weight that each subtracted zero has in the point's mean. The weights add up to 1."""
        weights: dict[int, float] = {}
        for group in (groups := self.groups):
            for pair in group:
                if pair.zero is not None:
                    weights[pair.zero] = weights.get(pair.zero, 0.0) + 1 / len(group) / len(groups)
        return weights


class _Sums(NamedTuple):
    """One point's means, and its sums of squares within the directions."""

    x: float
    y: float
    xx: float
    xy: float
    yy: float
    dof: int
    zero_dof: float  # how many of those degrees of freedom also hold the scatter of the zeros
    share: float
    gap_x: float
    gap_y: float
    is_directed: bool


@dataclass(frozen=True, eq=False)
class Readings:
    """Each array has an entry for each point. A 2×2 covariance is that of (reference, indication).

    Tared readings with different zeros also differ by the scatter of those zeros. ``scatter`` is free of that: it is
    the covariance of one reading, and a zero is taken to have as much.
    """

    points: Sequence[Point]
    x: Array
    y: Array
    scatter: Array  # the point's own, or else the pooled one
    dof: Array  # of its own scatter; 0 where it borrows the pooled one
    zero_dof: Array
    share: Array  # the covariance of the means is this times the scatter
    gap: Array  # the upward mean less the downward one; zeros without both
    directed: Mask  # whether it was read in both directions
    pooled: Array
    is_indication_set: bool = False  # as for a gauge that is set to its mark, while the reference is read

    @classmethod
    def of(cls, points: Sequence[Point], is_indication_set: bool = False) -> "Readings":
        x, y, xx, xy, yy, dof, zero_dof, share, gap_x, gap_y, directed = np.array(list(map(_sums_of, points))).T
        squares, count = np.array([[xx, xy], [xy, yy]]).transpose(2, 0, 1), dof + zero_dof
        pooled = squares.sum(axis=0) / max(count.sum(), 1)
        scatter = np.where(dof[:, None, None] > 0, squares / np.maximum(count, 1)[:, None, None], pooled)
        gap = np.column_stack([gap_x, gap_y])
        return cls(points, x, y, scatter, dof, zero_dof, share, gap, directed > 0, pooled, is_indication_set)

    def with_points(self, points: Sequence[Point]) -> "Readings":
        return Readings.of(points, self.is_indication_set)

    def with_each_pair(self, changed: Callable[[Pair], Pair]) -> "Readings":
        return self.with_points([point._replace(pairs=list(map(changed, point.pairs))) for point in self.points])

    def pooled_along(self, slopes: Array) -> "Readings":
        """Pool the scatter in the reference's unit instead, so that ``pooled`` has a matrix for each point."""
        units = np.column_stack([np.ones(len(slopes)), slopes])
        units = units[:, :, None] * units[:, None, :]
        pooled = units * (self.dof @ (self.scatter / units).transpose(1, 0, 2)) / max(self.dof.sum(), 1)
        return replace(self, pooled=pooled, scatter=np.where(self.dof[:, None, None] > 0, self.scatter, pooled))

    @property
    def is_tared(self) -> bool:
        return self.points[0].pairs[0].zero is not None

    @property
    def holds_its_indications(self) -> bool:
        """Whether the indication is what was set: by the table's layout, or by being the set point throughout."""
        pairs = [(pair, point.set_point) for point in self.points for pair in point.pairs]
        is_on_its_marks = all(pair.y == mark for pair, mark in pairs) and any(pair.x != mark for pair, mark in pairs)
        return self.is_indication_set or is_on_its_marks

    @property
    def has_corrections(self) -> bool:
        return any(pair.correction for point in self.points for pair in point.pairs)

    @property
    def has_expected(self) -> bool:
        return any(point.expected is not None for point in self.points)

    @cached_property
    def pooled_dof(self) -> float:
        """The degrees of freedom of the pooled scatter are 0 if nothing was repeated.

        The same few zeros stand in the tared readings of every point, so their part is known less well than the rest.
        """
        dof = float(self.dof.sum())
        if not self.zero_dof.any():
            return dof
        zeros = len({pair.zero for point in self.points for pair in point.pairs})
        part = float(self.zero_dof.sum()) / dof
        return min(dof, (1 + part) ** 2 / (1 / dof + part**2 / (zeros - 1)))

    @property
    def scatter_dof(self) -> Array:
        """These are the degrees of freedom of the scatter that each point uses."""
        return np.where(self.dof > 0, self.dof, self.pooled_dof or np.inf)

    def hysteresis(self, slopes: Array | float) -> Array:
        """Give the size of the difference between the two directions' errors, in the unit of the indication."""
        return abs(self.gap[:, 1] - slopes * self.gap[:, 0])


def across(covariance: Array, slopes: Array | float) -> Array:
    """Give the variance of y − slope·x, for one 2×2 covariance or a stack of them. What is only rounding is 0."""
    gross = covariance[..., 1, 1] + slopes**2 * covariance[..., 0, 0]
    variance = gross - 2 * slopes * covariance[..., 0, 1]
    return np.where(variance > 1e-13 * gross, variance, 0.0)


def _sums_of(point: Point) -> _Sums:
    groups = point.groups
    means, xx, xy, yy, dof, zero_dof, share = [], 0.0, 0.0, 0.0, 0, 0.0, 0.0
    for group in groups:
        x, dx = _about_mean([pair.x + pair.correction for pair in group])
        y, dy = _about_mean([pair.y for pair in group])
        means.append((x, y))
        xx += sum(a * a for a in dx)
        xy += sum(a * b for a, b in zip(dx, dy, strict=True))
        yy += sum(b * b for b in dy)
        dof += len(group) - 1
        zero_dof += _zero_dof(group)
        share += 1 / len(group) / len(groups) ** 2
    (x_up, y_up), (x_down, y_down) = means[0], means[-1]
    x, y = (x_up + x_down) / 2, (y_up + y_down) / 2
    return _Sums(x, y, xx, xy, yy, dof, zero_dof, share, x_up - x_down, y_up - y_down, len(groups) == 2)


def _zero_dof(repeats: Sequence[Pair]) -> float:
    """The repeats' sum of squares holds a zero's variance this many times: m − 1 with a zero each, and 0 with one."""
    if repeats[0].zero is None:
        return 0.0
    counts = Counter(pair.zero for pair in repeats).values()
    return len(repeats) - sum(count**2 for count in counts) / len(repeats)


def _about_mean(values: list[float]) -> tuple[float, list[float]]:
    """Give the mean, and each value's distance from it. Equal values give that value and exact zeros."""
    offsets = [value - values[0] if abs(value - values[0]) > 2 * EPSILON * abs(value) else 0.0 for value in values]
    mean = sum(offsets) / len(values)
    return values[0] + mean, [offset - mean for offset in offsets]
