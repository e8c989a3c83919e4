"""Conformity: the decision rules of ILAC G8, and the conformance probability of JCGM 106."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..core.arrays import EPSILON, Array
from .measured import Measured

RULES = SIMPLE, GUARD_BAND, FOUR_WAY = ("SIMPLE", "GUARD BAND", "FOUR-WAY")
VERDICTS = PASS, CONDITIONAL_PASS, CONDITIONAL_FAIL, FAIL = ("pass", "conditional pass", "conditional fail", "fail")


class ErrorLimits(NamedTuple):
    """Each point's error has a lower and an upper limit, which is infinite where there is none."""

    lower: Array
    upper: Array
    is_by_row: bool = False  # whether the rows gave their own limits
    are_of_readings: bool = False  # whether those were limits of what is read, and not of the error


class Decision(NamedTuple):
    """A point that has neither limit has empty text for its verdict."""

    lower: Array
    upper: Array
    verdicts: list[str]
    probability: Array
    is_by_row: bool
    are_of_readings: bool

    @property
    def tolerance(self) -> Array:
        """This is NaN unless the limits are ± one size."""
        return np.where((self.lower == -self.upper) & np.isfinite(self.upper), self.upper, np.nan)


def verdicts_of(value: Array, U: Array, lower: Array, upper: Array, rule: str, size: Array | float = 0.0) -> list[str]:
    """A limit that is absent is infinite. A value on a limit is within it, though the binary rounding of numbers as
    large as ``size``, whose difference it is, may put it a hair outside."""
    slack = 4 * EPSILON * (size + abs(value)) + np.minimum(1e-10 * abs(value), 1e-7 * U)
    beyond = np.maximum(value - upper, lower - value) - slack
    if rule == FOUR_WAY:
        grades = (beyond > -U).astype(int) + (beyond > 0) + (beyond > U)
    else:
        grades = 3 * (beyond > (-U if rule == GUARD_BAND else 0))
    return [VERDICTS[grade] for grade in grades]


def size_behind(value: Array) -> Array:
    """How large two numbers may have been, whose difference this is. Its last binary digit that is not 0 tells, as far
    as that is beyond the sixth decimal one."""
    mantissa, exponent = np.frexp(value)
    digits = np.ldexp(abs(mantissa), 53).astype(np.int64)
    last = np.ldexp((digits & -digits).astype(float), exponent - 53)
    return np.where(last < 1e-6 * abs(value), last / EPSILON / 2, 0.0)


def conformance(value: Array, u: Array, lower: Array, upper: Array, dof: Array | float = np.inf) -> Array:
    """The probability that the true value is between the limits. A u from few readings takes Student's t, as k does."""
    with np.errstate(all="ignore"):
        below, above = (
            np.where(gap == 0, np.where(u > 0, 0.0, np.inf), gap / u) for gap in (value - lower, upper - value)
        )
    near, far = np.minimum(below, above), np.maximum(below, above)
    if np.isinf(dof).all():
        return special.ndtr(near) - special.ndtr(-far)
    dof = np.minimum(dof, 1e15)
    return special.stdtr(dof, near) - special.stdtr(dof, -far)


def worst_verdicts(
    error: Array, hysteresis: Array, U: Array, lower: Array, upper: Array, rule: str, size: Array | float = 0.0
) -> list[str]:
    """Give the verdict of whichever direction's error is nearer to failing."""
    both = (verdicts_of(error + sign * hysteresis / 2, U, lower, upper, rule, size) for sign in (1, -1))
    is_judged = np.isfinite(lower) | np.isfinite(upper)
    return [max(pair, key=VERDICTS.index) if judged else "" for *pair, judged in zip(*both, is_judged, strict=True)]


def decide(measured: Measured, limits: ErrorLimits, rule: str, span: float) -> Decision:
    """Judge the measured error of the worse direction, and never a curve."""
    lower, upper = limits.lower, limits.upper
    error, hysteresis, u = measured.error, measured.hysteresis, measured.U / measured.k
    verdicts = worst_verdicts(error, hysteresis, measured.U, lower, upper, rule, abs(measured.y) + span)
    chances = [conformance(error + sign * hysteresis / 2, u, lower, upper, measured.dof) for sign in (1, -1)]
    probability = np.where([bool(one) for one in verdicts], np.minimum(*chances), np.nan)
    return Decision(lower, upper, verdicts, probability, limits.is_by_row, limits.are_of_readings)
