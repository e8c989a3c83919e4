"""Later readings turned into values: tared, diluted, floored at the CMC, and held against the limits of the method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from .analytical import Limits
from .bases import Formula
from .curve import CalibrationCurve, Samples
from .expanded import Expanded, Part
from .job import Later, Sample

OUTSIDE, NOT_DETECTED, NOT_QUANTIFIED = "outside", "below_detection", "below_quantification"


class Values(NamedTuple):
    """These are the results of some samples, whose ``readings`` are less any zero.

    ``least`` is the laboratory's CMC, and ``in_y`` is U in the unit of the reading. ``marks`` holds, for each sample,
    those of the three above that apply.
    """

    readings: Samples
    expanded: Expanded
    covariance: Array
    reading_u: Array
    least: Array
    in_y: Array
    marks: list[list[str]]

    @property
    def outside(self) -> Array:
        return np.array([OUTSIDE in marks for marks in self.marks])


def readings_of(later: Later, zero: float | None) -> Samples:
    """Give the samples' readings. With tare each is less its own zero, or else less the calibration's mean ``zero``."""
    u = [sample.u for sample in later.samples]
    with_zero = [sample for sample in later.samples if sample.zero is not None]
    if with_zero and zero is None:
        reason = "it has a zero, but the calibration's readings are not tared. Switch tare on, or clear the zero."
        raise later.places.refusal(reason, with_zero[0].row)
    if with_zero and (without := [sample for sample in later.samples if sample.zero is None]):
        raise later.places.refusal("give each sample its zero (0 if it is tared already), or none.", without[0].row)
    zeros = np.array([[sample.zero] for sample in with_zero]) if with_zero else zero or 0.0
    return Samples.of(later.replicates - zeros, None if None in u else np.array(u), bool(with_zero) or not zero)


def values_of(
    curve: CalibrationCurve, readings: Samples, capability: Formula, limits: Limits | None = None,
    samples: Sequence[Sample] = (),
) -> Values:  # fmt: skip
    """Read each value off the curve. The range and the limits hold for it before its dilution is undone."""
    measured, covariance = curve.values(readings)
    x, slopes = measured.value, abs(curve.shape.slope(measured.value))
    least = capability.at(x, readings.mean, slopes) / slopes
    in_y = np.maximum(measured.U, least) * slopes
    factor, u_factor = np.array([(sample.dilution, sample.u_dilution) for sample in samples] or [(1.0, 0.0)]).T
    expanded = measured
    if (factor != 1).any() or u_factor.any():
        dilution = Part("dilution", (x * u_factor) ** 2, np.inf)
        expanded = curve.expanded(factor * x, [Part("measured", (factor * measured.u) ** 2, measured.dof), dilution])
        if covariance.size:
            covariance = covariance * np.outer(factor, factor) + np.diag(dilution.variance)
    floored = expanded._replace(U=np.maximum(expanded.U, factor * least))
    marks = _marks(x, curve, limits)
    return Values(readings, floored, covariance, curve.reading_u(x, readings), factor * least, in_y, marks)


def _marks(x: Array, curve: CalibrationCurve, limits: Limits | None) -> list[list[str]]:
    marks = [[OUTSIDE] if is_outside else [] for is_outside in curve.outside(x)]
    for value, own in zip(x, marks, strict=True):
        if limits and value < limits.detection_limit:
            own.append(NOT_DETECTED)
        elif limits and value < limits.quantification_limit:
            own.append(NOT_QUANTIFIED)
    return marks
