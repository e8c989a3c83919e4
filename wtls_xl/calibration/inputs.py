"""The table of inputs and sensitivities, from which every uncertainty of a job with a budget is read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array, Indices
from .budget import Source, Where
from .expanded import Part
from .readings import Readings

#: What an input stands for.
KINDS = SCATTER, HYSTERESIS, ZERO, LINE, ZERO_LINE = ("scatter", "hysteresis", "zero", "line", "line for the zero")


class Effects(NamedTuple):
    """How one standard uncertainty of some independent errors moves X and Y at the points that they touch.

    Entry i says that error number ``errors[i]`` moves point ``points[i]`` by ``on_x[i]`` and ``on_y[i]``. Only what is
    touched has an entry, so memory is linear in the number of readings.
    """

    points: Indices
    errors: Indices
    on_x: Array
    on_y: Array

    @classmethod
    def joined(cls, several: Sequence["Effects"]) -> "Effects":
        return cls(*map(np.concatenate, zip(*several, strict=True)))

    def across(self, slopes: Array) -> Array:
        """Give each entry's effect on Y − slope·X. What is only the rounding of that difference is 0."""
        effect = self.on_y - slopes[self.points] * self.on_x
        return np.where(abs(effect) > 1e-7 * abs(self.on_y), effect, 0.0)

    def variance(self, slopes: Array) -> Array:
        """Give the variance of Y − slope·X at each point."""
        return np.bincount(self.points, self.across(slopes) ** 2, len(slopes)).astype(float)

    def covariance(self, count: int) -> Array:
        """Give three rows: the variance of X, its covariance with Y, and the variance of Y, at each point."""
        products = self.on_x**2, self.on_x * self.on_y, self.on_y**2
        return np.array([np.bincount(self.points, product, count) for product in products])

    def through(self, c_x: Array, c_y: Array) -> Array:
        """Give a row for each error, with its effect on the results whose sensitivities are the rows of c_x and c_y."""
        moves = c_x[:, self.points] * self.on_x + c_y[:, self.points] * self.on_y
        return np.array([np.bincount(self.errors, row) for row in moves], float).T

    def columns(self, slopes: Array) -> Array:
        """Give a column for each error, with its effect on Y − slope·X at every point."""
        table = np.zeros((len(slopes), self.errors.max(initial=-1) + 1))
        table[self.points, self.errors] = self.across(slopes)
        return table


@dataclass(frozen=True, eq=False)
class Input:
    """One row of the table: a line of the budget, the readings' scatter, the hysteresis or the zeros.

    It stands for one error if all points share it, and else for an independent error at each point or in each series.
    ``is_common`` says that some error touches more than one point. ``dof`` may have an entry for each point.
    """

    name: str
    kind: str
    effects: Effects
    dof: Array | float
    is_common: bool = False
    source: Source | None = None

    @property
    def is_rectangular(self) -> bool:
        return self.source.is_rectangular if self.source else self.kind == HYSTERESIS

    def part(self, slopes: Array) -> Part:
        """Give its contribution to the variance of Y − slope·X at each point."""
        return Part(self.name, self.effects.variance(slopes), self.dof, self.is_rectangular)


@dataclass(frozen=True, eq=False)
class Table:
    """The estimates of X and Y at each point, with all their inputs.

    ``x`` and ``y`` include every correction. The corrections of the result are apart, in the unit of the errors.
    """

    readings: Readings
    x: Array
    y: Array
    set_points: Array
    result_corrections: Array
    inputs: Sequence[Input]

    @property
    def where(self) -> Where:
        return Where(self.x, self.y, self.set_points)

    @property
    def sources(self) -> list[Source]:
        """These are the budget's lines, and after them those that count again for the zero."""
        return [row.source for row in self.inputs if row.source]

    def with_the_result_in_y(self, per_error: Array | float = 1.0) -> "Table":
        """Add the corrections of the result to Y, for a curve, or where the indication is itself the result."""
        return replace(self, y=self.y + per_error * self.result_corrections, result_corrections=0 * self.y)

    def parts(self, slopes: Array) -> list[Part]:
        """Give each input's contribution to the variance of Y − slope·X."""
        return [row.part(slopes) for row in self.inputs]

    def independent(self, parts: Sequence[Part]) -> list[Part]:
        """Join the parts of the readings and of their zeros, since one estimate of the scatter stands behind both."""
        kinds = [row.kind for row in self.inputs]
        if ZERO not in kinds:
            return list(parts)
        scatter, zero = parts[kinds.index(SCATTER)], parts[kinds.index(ZERO)]
        others = [part for part, kind in zip(parts, kinds, strict=True) if kind not in (SCATTER, ZERO)]
        return [scatter._replace(variance=scatter.variance + zero.variance), *others]

    def set_points_at(self, x: Array) -> Array:
        """Give the set point that goes with any reference. Beyond the calibrated range it is that of the nearer end."""
        if (self.set_points == self.x).all():
            return x.clip(self.x.min(), self.x.max())
        order = self.x.argsort()
        return np.interp(x, self.x[order], self.set_points[order])
