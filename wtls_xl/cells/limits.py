"""The tolerances and limits that stand in the rows of a table of readings."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..calibration import units
from ..calibration.job import Places, RowLimits
from . import sizes

#: A number, NaN for a blank, with its unit if it has one.
Cell = tuple[float, str]
_NAMES = {"tolerance": "the tolerance", "lower": "the lower limit", "upper": "the upper limit"}


class _Limit(NamedTuple):
    number: float
    is_in_percent: bool = False


def limits_by_row(
    columns: Mapping[str, Sequence[Cell]], points: Sequence[Sequence[int]], both: tuple[str, str], places: Places
) -> dict[int, RowLimits]:
    """``columns`` is by the fields of RowLimits, and ``points`` holds each one's rows. Its limits come under its first
    row, in one of ``both`` units: the reference's and the indication's."""
    found = {}
    for rows in points:
        if limits := _of_a_point(columns, rows, both, places):
            found[rows[0]] = limits
    return found


def _of_a_point(
    columns: Mapping[str, Sequence[Cell]], rows: Sequence[int], both: tuple[str, str], places: Places
) -> RowLimits | None:
    filled = {kind: [row for row in rows if not math.isnan(cells[row][0])] for kind, cells in columns.items()}
    axis = _axis_of({columns[kind][row][1] for kind, own in filled.items() for row in own} - {""}, both)
    limits: dict[str, _Limit] = {}
    for kind, own in filled.items():
        given = {_limit(*columns[kind][row], both[axis != "x"], kind, row, places) for row in own}
        if len(given) > 1:
            raise places.refusal(f"{_NAMES[kind]} differs among the rows of one point. Keep one.", own[-1])
        if given:
            limits[kind] = given.pop()
    if not limits:
        return None
    tolerance, lower, upper = (limits[kind].number if kind in limits else None for kind in _NAMES)
    if tolerance is not None and lower is not None and upper is not None:
        is_alike = len({limit.is_in_percent for limit in limits.values()}) == 1
        half = tolerance if is_alike else tolerance / 100 * abs(upper + lower) / 2
        if not math.isclose(2 * half, upper - lower, rel_tol=0.02):
            reason = "it has a tolerance and two limits, which may disagree. Keep one or the other, or ignore it."
            raise places.refusal(reason, rows[0])
    return RowLimits(tolerance, lower, upper, axis, tuple(kind for kind in limits if limits[kind].is_in_percent))


def _axis_of(said: set[str], both: tuple[str, str]) -> str:
    """Give the axis that these units are of, or empty text if none is said."""
    if not said:
        return ""
    of_x = (units.ratio(one, both[0]) and not (units.ratio(one, both[1]) or sizes.relative(one)) for one in said)
    return "x" if all(of_x) else "y"


def _limit(number: float, own: str, unit: str, kind: str, row: int, places: Places) -> _Limit:
    if kind == "tolerance" and number < 0:
        raise places.refusal("the tolerance is negative. Give its size, or a lower and an upper limit.", row)
    relative = sizes.relative(own)
    if not own:
        return _Limit(number)
    if not relative.basis and (factor := units.ratio(own, unit)):
        return _Limit(float(f"{number * factor:.14g}"))
    if relative.share and relative.basis != "span":
        return _Limit(number * relative.share, is_in_percent=True)
    theirs = f'the readings are in "{unit}"' if unit else "the readings have no unit"
    raise places.refusal(f'{_NAMES[kind]} is in "{own}", and {theirs}. Give it in theirs, or in % of the reading.', row)
