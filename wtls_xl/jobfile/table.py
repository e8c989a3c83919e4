"""The block of cells that holds raw readings: a row of directions, and then a row for each point.

A tared job has its zeros in the first rows and its closing zeros in the last, and each reading names its series.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from ..calibration.job import Job, Measurements, Range, RowLimits
from ..calibration.readings import DOWN, UP, Pair, Point, Readings
from ..calibration.series import Reading, series_of
from ..cells.readings import BETWEEN_SERIES
from .cells import BESIDE_READINGS, LIMITS, Rows, size_cell

REPEATS = 10  # the least that a sheet has room for
_WAYS = {UP: "up", DOWN: "down", 0: None}


class _Row(NamedTuple):
    """A point with the row that it came from, which is None for a row of zeros."""

    point: Point
    origin: int | None


def table_of(job: Job, ranges: Sequence[tuple[Range, Measurements]]) -> Rows:
    """All ranges share the columns, each of which has one direction."""
    ways: list[int] = []
    placed = [
        _placed(_by_series(given) if one.own.get("tare", job.settings.tare) else _by_point(given), ways)
        for one, given in ranges
    ]
    count = max(len(ways), REPEATS)
    rows: Rows = [[None, *(_WAYS[way] for way in ways), *[None] * (2 * count + len(BESIDE_READINGS) + 1 - len(ways))]]
    for (one, given), own in zip(ranges, placed, strict=True):
        rows += [_cells(row, count, one, given) for row in own]
    return rows


def _readings(given: Measurements) -> Readings:
    assert isinstance(given.data, Readings)
    return given.data


def _by_point(given: Measurements) -> list[_Row]:
    return list(map(_Row, _readings(given).points, given.rows))


def _by_series(given: Measurements) -> list[_Row]:
    """Number the series. A reading that closes one and opens the next is written twice."""
    points, every = _readings(given).points, series_of(given)
    loaded: dict[int, list[Pair]] = defaultdict(list)
    openings, closings = list[Reading](), list[Reading]()
    for number, series in enumerate(every, 1):
        for reading in series.loaded:
            loaded[reading.point].append(reading.pair._replace(series=str(number)))
        for zero, zeros in ((series.zero, openings), (series.closing, closings)):
            if zero:
                zeros.append(
                    zero._replace(pair=zero.pair._replace(series=str(number), direction=series.zero.direction))
                )
    rows = [_Row(points[index]._replace(pairs=pairs), given.rows[index]) for index, pairs in sorted(loaded.items())]
    return [*_rows_of_zeros(openings, points), *rows, *_rows_of_zeros(closings, points)]


def _rows_of_zeros(zeros: Sequence[Reading], points: Sequence[Point]) -> list[_Row]:
    """Zeros share a row, unless they differ in what a row has only once."""
    alike: dict[tuple[bool, float | None, float | None], list[Pair]] = defaultdict(list)
    for zero in zeros:
        alike[bool(zero.direction), points[zero.point].set_point, points[zero.point].expected].append(zero.pair)
    return [_Row(Point(pairs, set_point, expected), None) for (_, set_point, expected), pairs in alike.items()]


def _placed(rows: list[_Row], ways: list[int]) -> list[_Row]:
    """Give each reading its column, and add to ``ways`` as needed. The fullest row sets the order of the columns."""
    placed = list(rows)
    for index in sorted(range(len(rows)), key=lambda one: -len(rows[one].point.pairs)):
        pairs: dict[int, Pair] = {}
        for pair in rows[index].point.pairs:
            column = _free_column(pair.direction, ways, pairs)
            pairs[column] = pair._replace(column=column)
        placed[index] = rows[index]._replace(point=rows[index].point._replace(pairs=[pairs[i] for i in sorted(pairs)]))
    return placed


def _free_column(way: int, ways: list[int], taken: Collection[int]) -> int:
    for index, one in enumerate(ways):
        if one == way and index not in taken:
            return index
    ways.append(way)
    return len(ways) - 1


def _cells(row: _Row, count: int, of: Range, given: Measurements) -> list[Any]:
    """A row has one correction. Corrections that differ among its readings are added to their references."""
    point, readings = row.point, _readings(given)
    corrections = {pair.correction for pair in point.pairs}
    is_folded = len(corrections) > 1
    is_paired = readings.is_indication_set or is_folded or len(set(point.x)) > 1
    y: list[Any] = [None] * count
    references = list(y)
    for pair in point.pairs:
        y[0 if readings.is_indication_set else pair.column] = pair.y
        if is_paired:
            references[pair.column] = pair.x + pair.correction if is_folded else pair.x
    origin = -1 if row.origin is None else row.origin
    beside = {
        "function": of.function or None,
        "range": of.name.removeprefix(of.function).strip() or None,
        "label": given.labels.get(origin) or None,
        "reference correction": (0.0 if is_folded else corrections.pop()) if readings.has_corrections else None,
        "set point": _set_point(point, is_folded and not readings.is_indication_set),
        "expected": point.expected,
        "series": _series_cell([pair.series for pair in point.pairs]),
    } | _limit_cells(given.limits.get(origin, RowLimits()))
    return [None if is_paired else point.x[0], *y, *(beside[name] for name in BESIDE_READINGS), None, *references]


def _set_point(point: Point, is_lost_otherwise: bool) -> float | None:
    return point.mean("x") if point.set_point is None and is_lost_otherwise else point.set_point


def _series_cell(names: list[str]) -> str | None:
    return (names[0] or None) if len(set(names)) == 1 else f"{BETWEEN_SERIES} ".join(names)


def _limit_cells(limits: RowLimits) -> dict[str, Any]:
    return {name: size_cell(getattr(limits, kind)) for kind, name in LIMITS.items()}
