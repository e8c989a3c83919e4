"""Where a budget's line with a ``from`` or a ``to`` holds."""

import math
from collections.abc import Sequence
from dataclasses import replace

from .budget import Source

#: How far beyond its ends a ranged line may hold, as a share of the job's span.
MARGIN = 0.01


def with_reaches(sources: Sequence[Source], margin: float) -> list[Source]:
    """Let each ranged line hold at its ends and a little beyond, unless another takes over there.

    A line takes over from one that is on the same side, and shared or not as it is. A small gap between the two is
    shared out.
    """
    return [_with_its_reach(source, sources, margin) if source.is_ranged else source for source in sources]


def _with_its_reach(source: Source, sources: Sequence[Source], margin: float) -> Source:
    low, high = source.low, source.high
    margin = min(margin, high - low)
    alike = [other for other in sources if other.is_ranged and (other.on, other.shared) == (source.on, source.shared)]
    starts = [other.low for other in alike if abs(other.low - high) <= margin and other.low > low and other.high > high]
    ends = [other.high for other in alike if abs(other.high - low) <= margin and other.high < high and other.low < low]
    is_followed = starts and len(starts) >= sum(other.high == high for other in alike)  # one for each line that ends
    is_preceded = ends and len(ends) >= sum(other.low == low for other in alike)
    top = max(high, (high + min(starts)) / 2) if is_followed else math.nextafter(high + margin, math.inf)
    bottom = min(low, (low + max(ends)) / 2) if is_preceded else low - margin
    return replace(source, reach=(bottom, top))
