"""The curve at chosen steps of the reference."""

import math
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.polynomial import MARGIN
from ..errors import Refusal

MOST_STEPS = 1000
_BESIDE = 0.01  # of the span: a step this near the first or last point counts as calibrated


class Steps(NamedTuple):
    start: float
    end: float
    step: float

    @property
    def entry(self) -> str:
        """This is how the steps are typed."""
        return ":".join(f"{one:.15g}" for one in self)

    @property
    def rows(self) -> float:
        return float(np.floor((self.end - self.start) / self.step + 1e-9)) + 1

    def references(self, known: Array) -> Array:
        """Give the reference of each step. ``known`` are those that were calibrated."""
        place = 12 - math.floor(math.log10(self.step))
        x = np.array([round(self.start + index * self.step, place) for index in range(int(self.rows))]) + 0.0
        if beyond(x, known, MARGIN).any():
            reason = (
                f"the curve was calibrated from {known.min():g} to {known.max():g}, and is tabled no further than a "
                "tenth of that range outside it. Shorten the table."
            )
            raise Refusal(reason, "table")
        return x


def beyond(x: Array, known: Array, share: float = _BESIDE) -> Array:
    """Mark each x that lies outside the calibrated references by more than this share of their span."""
    margin = (share + 1e-9) * np.ptp(known)
    return (x < known.min() - margin) | (x > known.max() + margin)
