"""The measured result at each point: its error, with an uncertainty of its own that no curve has averaged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..core.arrays import Array, Mask
from ..core.points import Points
from .bases import Formula
from .characteristic import Characteristic
from .expanded import EA_COVERAGE, Expanded, Part
from .inputs import Table
from .sensor import Sensor


@dataclass(frozen=True, eq=False)
class Measured:
    """Each array has an entry for each point. With no characteristic the error is NaN, and U is the indication's.

    Against a sensor's characteristic all but y is in the unit of the reference, and ``scale`` has turned it into that.
    ``parts`` has the contribution of each input, in the order of the table.
    """

    x: Array
    y: Array
    set_points: Array
    error: Array
    hysteresis: Array
    u: Array
    dof: Array
    k: Array
    U: Array
    parts: Sequence[Part]
    least: Array  # the laboratory's CMC
    slopes: Array  # which carried the reference's uncertainty over
    scale: Array
    is_directed: bool = False

    @property
    def floored(self) -> Mask:
        """This marks each point whose U is the CMC."""
        return self.k * self.u * (1 + 1e-12) < self.U

    @property
    def has_errors(self) -> bool:
        return not np.isnan(self.error[0])

    @property
    def worse_error(self) -> Array:
        """This is the mean error of the direction in which it is larger."""
        return self.error + np.copysign(self.hysteresis / 2, self.error)

    @property
    def rectangular_share(self) -> Array:
        """This is one rectangular part's share of the variance where the rest is at most 0.3 of it (EA-4/02, S9)."""
        largest = np.max([0 * self.u, *(part.variance for part in self.parts if part.is_rectangular)], axis=0)
        with np.errstate(all="ignore"):
            return np.where(self.u**2 <= (1 + 0.3**2) * largest, largest / self.u**2, 0.0)

    def shares_at(self, index: int) -> list[tuple[str, float, float]]:
        """List each input's name, its standard uncertainty and its share of the variance, at one point."""
        variances = [(part.name, float(part.variance[index])) for part in self.parts]
        return [(name, variance**0.5, variance / float(self.u[index]) ** 2) for name, variance in variances]

    def at_least(self, capability: Formula) -> "Measured":
        least = capability.at(self.x, self.y, self.slopes) * self.scale
        return replace(self, U=np.maximum(self.U, least), least=least)


def from_table(table: Table, characteristic: Characteristic | None, coverage: float, slopes: Array) -> Measured:
    """Read the errors off the table. The sensitivity of an error is 1 to Y, and minus its point's slope to X."""
    scale = _scale(characteristic, slopes)
    parts = [part._replace(variance=part.variance * scale**2) for part in table.parts(slopes)]
    _, u, dof, k, expanded = Expanded.of(table.y, table.independent(parts), coverage)
    error = _errors(characteristic, table.x, table.y) + table.result_corrections
    hysteresis, is_directed = table.readings.hysteresis(slopes) * scale, bool(table.readings.directed.any())
    figures = table.x, table.y, table.set_points, error, hysteresis, u, dof, k, expanded
    return Measured(*figures, parts, np.zeros(len(u)), slopes, scale, is_directed)


def from_stated(points: Points, characteristic: Characteristic | None, coverage: float, slopes: Array) -> Measured:
    """Give the errors of points whose uncertainties are stated. If none are, u and U are NaN.

    k is 2. A probability above that of k = 2 raises it, and no probability lowers it.
    """
    scale, nothing = _scale(characteristic, slopes), np.zeros(len(points.x))
    variance = points.covariance.variances_across(slopes) * scale**2
    if coverage < 1:
        coverage = float(special.ndtri((1 + coverage) / 2)) if coverage > EA_COVERAGE else 2.0
    parts = [Part("stated", variance if points.stated else variance * np.nan, np.inf)]
    _, u, dof, k, expanded = Expanded.of(points.y, parts, coverage)
    figures = points.x, points.y, points.x, _errors(characteristic, points.x, points.y), nothing, u, dof, k, expanded
    return Measured(*figures, parts, nothing, slopes, scale)


def _errors(characteristic: Characteristic | None, x: Array, y: Array) -> Array:
    """The error is Y − N(X), or N⁻¹(Y) − X against a sensor's characteristic."""
    if isinstance(characteristic, Sensor):
        return characteristic.reading(y, x) - x
    return y - characteristic.at(x) if characteristic else np.full(len(x), np.nan)


def _scale(characteristic: Characteristic | None, slopes: Array) -> Array:
    """Give what turns a small change of the indication into one of the error."""
    return 1 / slopes if isinstance(characteristic, Sensor) else np.ones(len(slopes))
