"""Judging each single reading, against the limits at its own reference and its own indication."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .decision import VERDICTS, Decision
from .measured import Measured
from .readings import Readings


def decide_on_each(
    of_the_means: Decision, measured: Measured, readings: Readings, decide: Callable[[Measured], Decision]
) -> Decision:
    """Give each point the verdict, the error and the limits of the reading that came nearest to failing.

    The TUR and the probability of conformance remain those of the point's mean.
    """
    most = max(len(point.pairs) for point in readings.points)
    singles = [_single_reading(measured, readings, number) for number in range(most)]
    each = [decide(single) for single in singles]
    points = range(len(measured.x))
    chosen = [max(each, key=lambda decision: _badness(decision, point)) for point in points]
    lower, upper, guard, worst, x = (
        np.array([getattr(decision, name)[point] for point, decision in enumerate(chosen)])
        for name in ("lower", "upper", "guard", "worst", "x")
    )
    verdicts = [decision.verdicts[point] for point, decision in enumerate(chosen)]
    return of_the_means._replace(lower=lower, upper=upper, guard=guard, worst=worst, x=x, verdicts=verdicts)


def _single_reading(measured: Measured, readings: Readings, number: int) -> Measured:
    """Put the reading of this number in the place of each mean. A point that has fewer repeats its last."""
    pairs = [point.pairs[min(number, len(point.pairs) - 1)] for point in readings.points]
    change_of_x = np.array([pair.x + pair.correction for pair in pairs]) - readings.x
    change_of_y = np.array([pair.y for pair in pairs]) - readings.y
    per_indication = measured.scale if (measured.scale == 1).all() else 1 / measured.slopes
    error = measured.error + (change_of_y - measured.slopes * change_of_x) * per_indication
    x, y = measured.x + change_of_x, measured.y + change_of_y
    return replace(measured, x=x, y=y, error=error, hysteresis=np.zeros(len(x)))


def _badness(decision: Decision, point: int) -> tuple[int, float, float]:
    """Order readings by their verdicts, and then by how near they come to a limit. With none, their size counts."""
    verdict, error = decision.verdicts[point], float(decision.worst[point])
    if not verdict:
        return 0, abs(error), error
    return VERDICTS.index(verdict), max(error - decision.upper[point], decision.lower[point] - error), error
