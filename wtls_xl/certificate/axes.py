"""A chart's axis, for the PDF and the page."""

import math

import numpy as np

from ..core.arrays import Array
from .numbers import Printer


class Axis:
    """From the least to the largest of some numbers, with a margin, onto the paper or the screen."""

    def __init__(self, values: list[Array], start: float, end: float) -> None:
        numbers = np.concatenate(values)
        low, high = float(np.nanmin(numbers)), float(np.nanmax(numbers))
        margin = 0.05 * (high - low) or 0.05 * abs(high) or 1.0
        self.low, self.high, self.start, self.end = low - margin, high + margin, start, end

    def __call__(self, values: Array) -> list[float]:
        return np.round(self.start + (values - self.low) / (self.high - self.low) * (self.end - self.start), 1).tolist()

    def numbers(self) -> list[tuple[float, str]]:
        """Give the ticks of an axis that counts points."""
        values = np.arange(max(math.ceil(self.low), 1), math.floor(self.high) + 1)
        values = values[
            values % next(step for step in (1, 2, 5, 10, 50, 100, len(values)) if len(values) <= 30 * step) == 0
        ]
        return list(zip(self(values), map(str, values), strict=True))

    def ticks(self, mark: str = ".") -> list[tuple[float, str]]:
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / 5))
        step = next(power * one for one in (1, 2, 5, 10) if (self.high - self.low) / (power * one) <= 6)
        values = step * np.arange(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [
            (place, Printer(mark).plain(value, 12).replace("-", "−"))
            for place, value in zip(self(values), values, strict=True)
        ]
