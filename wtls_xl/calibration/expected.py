"""The nominal characteristic that a column of expected indications gives."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import Refusal
from .characteristic import Curved
from .job import Measurements
from .readings import Point, Readings

_CLEARLY = 10  # times smoother, for the numbers alone to say where the indications are expected


class Expected(NamedTuple):
    """``is_assumed`` says that the indications were taken as expected at the set points, and might not be."""

    characteristic: Curved
    is_assumed: bool = False


class _Row(NamedTuple):
    point: Point
    stage: Measurements
    row: int


def expected_in(left: Measurements, found: Measurements | None = None) -> Expected | None:
    """Give the characteristic through the expected indications of both stages, if they have any.

    Where the references are read beside their set points, a sheet may have worked the column out from either. The set
    points count, unless the references give a clearly smoother characteristic.
    """
    if not isinstance(left.data, Readings) or not left.data.has_expected:
        return None
    given = [_Row(point, left, row) for point, row in zip(left.data.points, left.rows, strict=True)]
    if found and isinstance(found.data, Readings):
        known = {_place(row.point) for row in given}
        earlier = (_Row(point, found, row) for point, row in zip(found.data.points, found.rows, strict=True))
        given += [row for row in earlier if row.point.expected is not None or not _is_among(_place(row.point), known)]
    for point, stage, row in given:
        if point.expected is None:
            raise stage.places.refusal("other rows have an expected indication, and this has none. Enter it.", row)
    points = [row.point for row in given]
    references = [point.mean("x") for point in points]
    set_points = [
        x if point.set_point is None else point.set_point for point, x in zip(points, references, strict=True)
    ]
    if set_points == references or _differ_at_one_place(set_points, points) is not None:
        return Expected(_through(references, given))
    at_set_points = _through(set_points, given)
    if len(at_set_points.x) < len(set(references)) or _differ_at_one_place(references, points) is not None:
        return Expected(at_set_points)
    at_references = _through(references, given)
    if _CLEARLY * at_references.roughness < at_set_points.roughness:
        return Expected(at_references)
    return Expected(at_set_points, is_assumed=_CLEARLY * at_set_points.roughness >= at_references.roughness)


def _differ_at_one_place(places: Sequence[float], points: Sequence[Point]) -> int | None:
    """Give the first point whose expected indication differs from that of an earlier one at the same place."""
    first: dict[float, float | None] = {}
    pairs = enumerate(zip(places, points, strict=True))
    return next((index for index, (x, point) in pairs if first.setdefault(x, point.expected) != point.expected), None)


def _place(point: Point) -> float:
    return point.mean("x") if point.set_point is None else point.set_point


def _is_among(place: float, known: set[float]) -> bool:
    """A point as found needs no expected indication of its own within 1 % of the span from one as left."""
    return min(abs(place - other) for other in known) <= 0.01 * (max(known) - min(known))


def _through(places: Sequence[float], given: Sequence[_Row]) -> Curved:
    points = [row.point for row in given]
    if (index := _differ_at_one_place(places, points)) is not None:
        reason = (
            "another row, as found or as left, has this reference and another expected indication. Correct one, or "
            "give each kind of point a range."
        )
        raise given[index].stage.places.refusal(reason, given[index].row)
    table = sorted({x: point.expected for x, point in zip(places, points, strict=True)}.items())
    if len(table) < 2:
        raise Refusal("one point gives no characteristic. Give the nominal one, such as 0=4,10=20.", "expected")
    return Curved.through(*np.array(table).T)
