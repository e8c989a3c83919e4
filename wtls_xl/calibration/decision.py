"""Conformity: the verdicts of ILAC G8, and the conformance probability of JCGM 106."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..core.arrays import EPSILON, Array, Mask
from ..errors import Refusal
from .measured import Measured
from .rules import FOUR_WAY, Rule

JUDGED = MEAN, EACH = ("mean", "each")
VERDICTS = PASS, CONDITIONAL_PASS, CONDITIONAL_FAIL, FAIL = ("pass", "conditional pass", "conditional fail", "fail")


class ErrorLimits(NamedTuple):
    """Each point's error has a lower and an upper limit, which is infinite where there is none."""

    lower: Array
    upper: Array
    is_by_row: bool = False  # whether the rows gave their own limits
    are_of_readings: bool = False  # whether those were limits of what is read, and not of the error


class Decision(NamedTuple):
    """A point that has neither limit has empty text for its verdict.

    ``guard`` is taken off each limit, and ``worst`` is the error that came nearest to failing. That error and
    the limits are at the reference ``x``, which is a single reading's own where each is judged.
    """

    lower: Array
    upper: Array
    guard: Array
    worst: Array
    x: Array
    tur: Array
    verdicts: list[str]
    probability: Array
    is_by_row: bool
    are_of_readings: bool

    @property
    def tolerance(self) -> Array:
        """This is NaN unless the limits are ± one size."""
        return np.where((self.lower == -self.upper) & np.isfinite(self.upper), self.upper, np.nan)

    @property
    def has_no_zone(self) -> Mask:
        """This marks each point at which the guard bands leave no error that could pass."""
        return (2 * self.guard > self.upper - self.lower) & np.isfinite(self.upper - self.lower)

    @property
    def acceptance(self) -> tuple[Array, Array]:
        """These are the limits within which an error passes. They are NaN where there is no acceptance zone."""
        guard = np.where(self.has_no_zone, np.nan, self.guard)
        return self.lower + guard, self.upper - guard


def verdicts_of(value: Array, U: Array, lower: Array, upper: Array, rule: Rule, size: Array | float = 0.0) -> list[str]:
    """A limit that is absent is infinite. A value on a limit is within it, though the binary rounding of numbers as
    large as ``size``, whose difference it is, may put it a hair outside."""
    slack = 4 * EPSILON * (size + abs(value)) + np.minimum(1e-10 * abs(value), 1e-7 * U)
    beyond, guard = np.maximum(value - upper, lower - value) - slack, rule.guard(lower, upper, U)
    if rule.name == FOUR_WAY:
        grades = (beyond > -guard).astype(int) + (beyond > 0) + (beyond > guard)
    else:
        grades = 3 * (beyond > -guard)
    return [VERDICTS[grade] for grade in grades]


def require_both_limits(rule: Rule, lower: Array, upper: Array) -> None:
    if rule.needs_both_limits and (np.isfinite(lower) != np.isfinite(upper)).any():
        reason = "it needs the tolerance's width, and a limit is one-sided. Use a guard band that is a multiple of U."
        raise Refusal(reason, "guard_band" if rule.band.unit else "decision_rule")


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
    errors: tuple[Array, Array], U: Array, lower: Array, upper: Array, rule: Rule, size: Array | float = 0.0
) -> list[str]:
    """Give the worse of the verdicts of each point's least and greatest error."""
    both = (verdicts_of(error, U, lower, upper, rule, size) for error in errors)
    is_judged = np.isfinite(lower) | np.isfinite(upper)
    return [max(pair, key=VERDICTS.index) if judged else "" for *pair, judged in zip(*both, is_judged, strict=True)]


def of_both_directions(error: Array, hysteresis: Array) -> tuple[Array, Array]:
    return error - hysteresis / 2, error + hysteresis / 2


def decide(measured: Measured, judged: tuple[Array, Array], limits: ErrorLimits, rule: Rule, span: float) -> Decision:
    """Judge each point's least and greatest measured error, and never a curve."""
    lower, upper, (least, greatest) = limits.lower, limits.upper, judged
    require_both_limits(rule, lower, upper)
    verdicts = worst_verdicts(judged, measured.U, lower, upper, rule, abs(measured.y) + span)
    u, means = measured.U / measured.k, of_both_directions(measured.error, measured.hysteresis)
    chances = [conformance(error, u, lower, upper, measured.dof) for error in means]
    probability = np.where([bool(one) for one in verdicts], np.minimum(*chances), np.nan)
    with np.errstate(all="ignore"):
        tur = np.where(np.isfinite(upper - lower), (upper - lower) / 2 / measured.U, np.nan)
        is_greatest_worse = np.where(
            np.isinf(lower) & np.isinf(upper), greatest > -least, greatest - upper >= lower - least
        )
    worst, guard = np.where(is_greatest_worse, greatest, least), rule.guard(lower, upper, measured.U)
    figures = lower, upper, guard, worst, measured.x, tur
    return Decision(*figures, verdicts, probability, limits.is_by_row, limits.are_of_readings)
