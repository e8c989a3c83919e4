"""A certificate's chart: the errors of one range, or those of several as shares of their tolerances."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..calibration.characteristic import Curved
from ..calibration.result import Calibration
from ..core.arrays import Array
from .blocks import Chart, Names
from .curve import CurveText
from .numbers import fill, sentences, titled
from .results import Results
from .tables import head_of

GRID = 41  # the points of a chart's lines
LEAST_POINTS = 3  # fewer are seen as well in the table


class _Heights(NamedTuple):
    """What is drawn upwards: the points with their U, and the curve with its own. ``title`` is a key of the wording."""

    points: Array
    bars: Array
    line: Array
    corridor: Array
    title: str
    unit: str
    factor: float


def of_one_range(results: Results, curve: CurveText | None) -> Chart:
    """Draw against the nominal characteristic if there is one, and else against the curve. Either way U is to scale."""
    words, x = results.words, results.measured.x
    grid = np.linspace(x.min(), x.max(), GRID)
    points, bars, line, corridor, title, unit, factor = _heights(results.calibration, curve, grid)
    limits, marks = _limits(results, grid)
    ends = limits or [line]
    names = Names(
        words["chart_points"],
        words["chart_line"] if curve else "",
        words["chart_corridor"] if curve and curve.holds else "",
        words["tolerance"] if limits or marks else "",
        words["chart_failed"],
    )
    return Chart(
        head_of(results, "reference").replace("\n", " "),
        titled(words[title], unit),
        np.column_stack([x, factor * points, abs(factor) * bars]),
        np.column_stack([grid, factor * np.column_stack([line, line - corridor, line + corridor, ends[0], ends[-1]])]),
        names,
        results.failed,
        [(at, factor * limit) for at, limit in marks],
    )


def _heights(result: Calibration, curve: CurveText | None, grid: Array) -> _Heights:
    measured, nominal, settings = result.measured, result.characteristic, result.settings
    base = nominal.at if nominal else result.curve.shape.value if result.curve else np.zeros_like
    fitted, (unit, factor, _) = curve.corridor(grid) if curve else None, result.rules.error_unit
    line, corridor = (fitted.value - base(grid), fitted.U) if fitted else (0 * grid, 0 * grid)
    points, bars = measured.error if nominal else measured.y - base(measured.x), np.nan_to_num(measured.U)
    if sensor := settings.sensor:
        line = sensor.reading(fitted.value, grid) - grid if fitted else line
        return _Heights(measured.error, bars, line, corridor / sensor.at(grid)[1], "error", unit, factor)
    if result.is_in_both_units and np.ptp(np.sign(between := result.per_indication(grid))) == 0:
        per = result.per_indication(measured.x)
        return _Heights(points * per, bars * abs(per), line, corridor * abs(between), "residual", settings.x_unit, 1.0)
    title = "error_axis" if nominal else "residual_axis" if curve else "indication"
    is_no_difference = settings.nominal or isinstance(nominal, Curved)
    return _Heights(points, bars, line, corridor, "error" if is_no_difference else title, unit, factor)


def _limits(results: Results, grid: Array) -> tuple[list[Array], list[tuple[float, float]]]:
    """Give the limits as lines. They are a mark at each point instead, if some have none, or two at one x differ."""
    if not (decision := results.decision):
        return [], []
    x, order = results.measured.x, results.measured.x.argsort()
    sides = [side for side in (decision.lower, decision.upper) if np.isfinite(side).any()]
    marks = [
        (at, limit) for side in sides for at, limit in zip(x.tolist(), side.tolist(), strict=True) if np.isfinite(limit)
    ]
    if len(marks) < len(sides) * len(x) or len(set(marks)) > len(sides) * len(set(x.tolist())):
        return [], marks
    return [np.interp(grid, x[order], side[order]) for side in sides], []


def _drawn(results: Results) -> list[int]:
    """Only a point with two different limits has a share of its tolerance."""
    tur = results.decision.tur if results.decision else np.empty(0)
    return list(map(int, np.flatnonzero(np.isfinite(tur) & (tur > 0))))


def note_across_ranges(ranges: Sequence[Results]) -> str:
    """Say where the shared chart is not simply each point's error."""
    words, left_out, is_shifted = ranges[0].words, list[str](), False
    for results in ranges:
        drawn = _drawn(results)
        left_out += [number for index, number in enumerate(results.numbers) if index not in drawn]
        if decision := results.decision:
            is_shifted |= not np.allclose(decision.lower[drawn], -decision.upper[drawn], rtol=1e-6, atol=0)
    return sentences(
        words["chart_from_middle"] if is_shifted else "",
        fill(words["chart_left_out"], points=", ".join(left_out)) if left_out else "",
    )


def across_ranges(ranges: Sequence[Results]) -> Chart | None:
    """Draw the error that decided, from the middle of its tolerance, with each limit at 100 %."""
    points, failed = list[tuple[float, float, float]](), []
    for results in ranges:
        if not (decision := results.decision):
            continue
        for index in _drawn(results):
            lower, upper = decision.lower[index], decision.upper[index]
            per_cent = np.copysign(200 / (upper - lower), results.factors[index])
            failed += [len(points)] if index in results.failed else []
            share = per_cent * (decision.worst[index] - (lower + upper) / 2)
            points.append((int(results.numbers[index]), share, abs(per_cent) * results.measured.U[index]))
    if len(points) < LEAST_POINTS:
        return None
    words, grid = ranges[0].words, np.linspace(points[0][0], points[-1][0], GRID)
    lines = np.column_stack([grid, np.outer(np.ones(GRID), [0, 0, 0, -100, 100])])
    names = Names(words["chart_points"], "", "", words["tolerance"], words["chart_failed"])
    return Chart(words["point"], words["share_axis"], np.array(points), lines, names, failed, is_numbered=True)
