"""A job's limits of detection and quantification, which must agree with the U of a sample at their level.

DIN 32645 takes one scatter for the whole range, and knows no budget. Its limits stand where they agree with that U.
Otherwise its definitions are applied to the uncertainty that a sample really gets.
"""

import re
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.curve import LINE
from ..core.points import Covariance, Points
from ..errors import Refusal
from .analytical import Limits, limits_of
from .bases import Formula
from .curve import CalibrationCurve, Samples
from .expanded import Expanded, effective_k
from .job import Later, Settings
from .readings import Readings

ALPHA, K = 0.05, 3.0  # the risk of a false detection; and the least ratio of a quantified value to its U
#: DIN's limit of quantification stands if it is within this factor of the one that follows from U.
AGREEING = 1.5
_CONCENTRATION = re.compile(r"(?i:(?:g|mol|eq|IU|Bq) ?/ ?[mμµndck]?[lg]\b|mol/mol|/m[3³]|pp[mbt])|^[mμµun]?M$")
_ANALYTE = re.compile(r"(?i)[ck]on[cz]|amount|content|gehalt|stężenie")


class Detection(NamedTuple):
    """A job has limits, by DIN 32645 or from its samples' U, or else a reason why it has none."""

    limits: Limits | None = None
    follows_u: bool = False
    lack: str = ""


def is_wanted(settings: Settings, x: Array, later: Later | None) -> bool:
    """Unless the job says, limits are stated for a concentration, and where a sample is diluted."""
    if settings.limits is not None:
        return settings.limits
    is_diluted = bool(later and any(sample.dilution != 1 for sample in later.samples))
    is_analytical = is_diluted or _CONCENTRATION.search(settings.x_unit) or _ANALYTE.search(settings.x_name)
    return bool(is_analytical and x.min() >= 0)


def detection_of(
    data: Points | Readings, curve: CalibrationCurve, capability: Formula, has_own_zero: bool, replicates: int
) -> Detection:
    """Give the limits for one reading. ``replicates`` is the least number that the job's samples have."""
    if curve.shape.model != LINE:
        return Detection(lack="they are defined for a free straight line only")
    try:
        by_din = Detection(limits_of(_single_readings(data), ALPHA, 1, K))
    except Refusal as refusal:
        by_din = Detection(lack=refusal.reason.rstrip("."))
    if isinstance(data, Points) and not (data.stated and by_din.limits):
        return by_din  # whose samples get DIN's own U
    sample = _TypicalSample(data, curve, capability, has_own_zero)
    from_u = _from_u(sample)
    if _agree(by_din.limits, from_u):
        return by_din
    if isinstance(data, Readings) and _agree(by_din.limits, _from_u(sample._replace(replicates=replicates))):
        return by_din
    if from_u is None:
        return Detection(lack=by_din.lack or f"no calibrated x is known to within 1/{K:g} of itself")
    return Detection(from_u, follows_u=True)


def _agree(one: Limits | None, other: Limits | None) -> bool:
    return bool(one and other and 1 / AGREEING <= one.quantification_limit / other.quantification_limit <= AGREEING)


def _single_readings(data: Points | Readings) -> Points:
    x, y = data.x, data.y
    if isinstance(data, Readings):
        x = np.concatenate([point.corrected for point in data.points])
        y = np.concatenate([point.y for point in data.points])
    return Points(x, y, Covariance(0 * x, np.ones(len(x))), stated=False)


class _TypicalSample(NamedTuple):
    """This gives the uncertainty of a sample whose replicates scatter as those of the nearest standard did."""

    data: Points | Readings
    curve: CalibrationCurve
    capability: Formula
    has_own_zero: bool
    replicates: int = 1

    def at(self, x: Array) -> Expanded:
        y, slopes = self.curve.shape.value(x), abs(self.curve.shape.slope(x))
        variance = np.zeros(len(x))
        if self.replicates > 1 and isinstance(self.data, Readings):
            order = self.data.x.argsort()
            variance = np.interp(x, self.data.x[order], self.data.scatter[order, 1, 1])
        samples = Samples(y, np.full(len(x), self.replicates), variance, has_own_zero=self.has_own_zero)
        value = self.curve.value_at(x, samples)
        return value._replace(u=np.maximum(value.u, self.capability.at(x, y, slopes) / slopes / value.k))

    def bound(self, x: Array, probability: float) -> Array:
        """Give the half-width of the interval that holds the true value with this probability."""
        value = self.at(x)
        return effective_k(value.dof, probability) * value.u


def _from_u(reading: _TypicalSample) -> Limits | None:
    """A blank exceeds the critical value, and a sample at the limit of detection stays below it, with the risk α.

    From the limit of quantification upward, U is at most 1/K of the value.
    """
    top = float(reading.curve.shape.points.x.max())
    if top <= 0:
        return None
    x = top * np.geomspace(1e-7, 1, 1401)
    critical = float(reading.bound(np.zeros(1), 1 - 2 * ALPHA)[0])
    detection = _last_crossing(x, critical + reading.bound(x, 1 - 2 * ALPHA))
    quantification = _last_crossing(x, K * reading.bound(x, 1 - ALPHA))
    return Limits(critical, detection, quantification) if detection and quantification else None


def _last_crossing(x: Array, least: Array) -> float | None:
    """Give the x from which on x is above ``least``, or None if even the last is not."""
    below = np.flatnonzero(~(x >= least))
    if not len(below):
        return float(least[0]) or None
    if (last := int(below[-1])) == len(x) - 1:
        return None
    return float(np.clip(least[last], x[last], x[last + 1]))
