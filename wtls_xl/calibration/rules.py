"""The decision rules. Each gives the guard band w that is taken off both sides of the tolerance.

T is half the tolerance's width, and T/U is the test uncertainty ratio (TUR).
"""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..errors import Refusal
from .sizes import Term

RULES = SIMPLE, GUARD_BAND, FOUR_WAY, RSS, METHOD_6 = ("SIMPLE", "GUARD BAND", "FOUR-WAY", "RSS", "METHOD 6")
ONE_U = Term(1.0)


def chosen_band(T: Array, U: Array, band: Term) -> Array:
    """The laboratory chooses a multiple of U or a percentage of T (ILAC G8). A negative one relaxes the limit."""
    return band.number / 100 * T if band.unit else band.number * U


def root_sum_of_squares(T: Array, U: Array) -> Array:
    """The acceptance limit is √(T² − U²). Where U exceeds T there is none."""
    return np.where(U <= T, T - np.sqrt(abs(T**2 - U**2)), np.inf)


def method_6(T: Array, U: Array) -> Array:
    """This keeps the probability of a false accept at about 2 % at most (Dobbert, NCSLI 2008, for Z540.3)."""
    with np.errstate(all="ignore"):
        share = 1.04 - np.exp(0.38 * np.log(T / U) - 0.54)
    return np.where(U > 0, U * share.clip(0), 0.0)


class Rule(NamedTuple):
    """``band`` is for the rules guard band and four-way."""

    name: str = SIMPLE
    band: Term = ONE_U

    @classmethod
    def of(cls, name: str, band: Term | None) -> "Rule":
        if band and name not in (GUARD_BAND, FOUR_WAY):
            reason = f'the rule "{name.lower()}" takes none. Clear it, or choose the rule "guard band".'
            raise Refusal(reason, "guard_band")
        if band and band.number <= 0:  # which leaves no conditional verdict
            name = GUARD_BAND if band.number else SIMPLE
        return cls(name, band or ONE_U)

    @property
    def needs_both_limits(self) -> bool:
        return self.name in (RSS, METHOD_6) or bool(self.band.unit)

    def guard(self, lower: Array, upper: Array, U: Array) -> Array:
        """Give w at each point. One that has no limits needs none."""
        T = np.where(np.isfinite(upper - lower), (upper - lower) / 2, 0.0)
        if self.name == SIMPLE:
            return np.zeros(len(T))
        if self.name == RSS:
            return np.where(np.isfinite(upper - lower), root_sum_of_squares(T, U), 0.0)
        return method_6(T, U) if self.name == METHOD_6 else chosen_band(T, U, self.band)
