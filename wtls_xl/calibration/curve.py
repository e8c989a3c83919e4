"""A calibration curve with its uncertainty, used in both directions; and that of stated uncertainties."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array, diagonal
from ..core.curve import Curve, Model
from ..core.fitting import solve_curve
from ..core.polynomial import PolynomialFit
from ..core.statistics import SIGNIFICANCE, coverage_factor
from ..errors import Refusal
from .expanded import Expanded, Part

MOST_POINTS = 2000  # samples, for their covariance matrix


@dataclass(frozen=True)
class Samples:
    """Later readings have, for each sample, the mean of its replicates, their number and their variance (0 for one).

    ``u`` is the standard uncertainty of each mean, if the user has given it. In a job with tare, each sample is less a
    zero of its own, unless it is less the calibration's.
    """

    mean: Array
    count: Array
    variance: Array
    u: Array | None = None
    has_own_zero: bool = True

    @classmethod
    def of(cls, replicates: Array, u: Array | None = None, has_own_zero: bool = True) -> "Samples":
        """The replicates have a row for each sample, with NaN for a blank."""
        mean, count = np.nanmean(replicates, axis=1), np.isfinite(replicates).sum(axis=1)
        variance = np.nansum((replicates - mean[:, None]) ** 2, axis=1) / np.maximum(count - 1, 1)
        return cls(mean, count, variance, u, has_own_zero)


@dataclass(frozen=True, eq=False)
class CalibrationCurve(ABC):
    fit: PolynomialFit
    coverage: float
    p_value: float  # of its test; NaN where there is none
    excess: float

    @property
    def shape(self) -> Curve:
        return self.fit.curve

    @property
    def scatters_in_x(self) -> bool:
        """Whether its excess, or the scatter of points with no uncertainties, is in the reference's unit."""
        return not self.shape.points.stated and bool(self.shape.points.covariance.xx.any())

    @property
    def has_failed(self) -> bool:
        """Whether the points are known not to follow it."""
        return bool(self.excess) or self.p_value < SIGNIFICANCE

    def corridor(self, x: Array) -> Expanded:
        return self.expanded(self.shape.value(x), self._parts(x))

    def values(self, samples: Samples) -> tuple[Expanded, Array]:
        """Give the x of each sample, and the covariance matrix of them all, which the calibration correlates."""
        x = self.x_for(samples.mean)
        result = self.value_at(x, samples)
        if len(x) > MOST_POINTS:
            return result, np.empty((0, 0))
        gradients = self.shape.basis(x) / self.shape.slope(x)
        covariance = gradients.T @ self.fit.series_covariance @ gradients
        np.fill_diagonal(covariance, result.u**2)
        return result, covariance

    def x_for(self, readings: Array) -> Array:
        return self.fit.x_for(readings, anywhere=True)

    def value_at(self, x: Array, samples: Samples) -> Expanded:
        """Give the uncertainty of samples whose values are x: that of their readings and of the curve, by its slope."""
        parts, slopes = self._own_parts(x, samples) + self._parts(x), self.shape.slope(x)
        return self.expanded(x, [part._replace(variance=part.variance / slopes**2) for part in parts])

    def reading_u(self, x: Array, samples: Samples) -> Array:
        """Give the standard uncertainty that is taken for each mean reading, whose value is x."""
        return np.sqrt(sum(part.variance for part in self._own_parts(x, samples)))

    def _own_parts(self, x: Array, samples: Samples) -> list[Part]:
        return self._reading_parts(x, samples) if samples.u is None else [Part("reading", samples.u**2, np.inf)]

    def outside(self, x: Array) -> Array:
        """Whether each value lies outside the calibrated range."""
        known = self.shape.points.x
        slack = 1e-9 * np.ptp(known)
        return (x < known.min() - slack) | (x > known.max() + slack)

    @abstractmethod
    def p_value_of(self, model: Model) -> float:
        """Give the p-value of the same test, on the same points, with another model."""

    @abstractmethod
    def _parts(self, x: Array) -> list[Part]:
        """Give the parts of the curve's variance at x."""

    @abstractmethod
    def _reading_parts(self, x: Array, samples: Samples) -> list[Part]:
        """Give the parts of the variance of a later mean reading at x."""

    @abstractmethod
    def expanded(self, value: Array, parts: list[Part]) -> Expanded: ...


@dataclass(frozen=True, eq=False)
class StatedCurve(CalibrationCurve):
    """The curve of points with stated uncertainties, or with none, takes Student's t at the fit's degrees of freedom.

    ``power`` is that of x to which unstated variances are proportional.
    """

    power: int = 0

    @classmethod
    def of(cls, fit: PolynomialFit, coverage: float, power: int = 0) -> "StatedCurve":
        return cls(fit, coverage, fit.p_value, 0.0, power)

    def p_value_of(self, model: Model) -> float:
        return PolynomialFit.of(solve_curve(self.shape.points, model)).p_value

    def _parts(self, x: Array) -> list[Part]:
        return [Part("curve", self.fit.variance_at(x), self.fit.dof)]

    def _reading_parts(self, x: Array, samples: Samples) -> list[Part]:
        points = self.shape.points
        if not points.stated:
            if self.power and (x <= 0).any():
                reason = "its x is not above 0, where this weighting gives no variance. Use the weighting NONE."
                raise Refusal(reason, "reading", int((x <= 0).argmax()) + 1)
            scatter = self.fit.birge_ratio * self.shape.per_scatter(x)
            return [Part("reading", scatter**2 * x**self.power / samples.count, self.fit.dof)]
        # A stated u(y) may be that of a mean already, so replicates do not lessen it.
        order = points.x.argsort()
        alike = np.interp(x, points.x[order], np.sqrt(diagonal(points.covariance.yy))[order]) ** 2
        if self.fit.scale != "NONE":
            alike *= max(self.fit.birge_ratio, 1.0) ** 2
        return [Part("reading", np.maximum(alike, samples.variance / samples.count), self.fit.dof)]

    def expanded(self, value: Array, parts: list[Part]) -> Expanded:
        u, k = np.sqrt(sum(part.variance for part in parts)), coverage_factor(self.coverage, self.fit.dof)
        return Expanded(value, u, np.full(np.shape(u), float(self.fit.dof)), np.full(np.shape(u), k), k * u)
