"""What the rows of raw readings are called, and which of them are one point."""

from typing import Any, NamedTuple

import numpy as np

from ...cells.grid import is_blank, label_of
from ...core.arrays import Array
from ..finding.region import Region, carried
from ..roles.series import Columns
from . import columns


class Names(NamedTuple):
    """``kinds`` and ``printed`` have a text for each row, or are empty. ``heading`` stands over the printed ones."""

    kinds: list[str]
    printed: list[str]
    heading: str


def names_in(region: Region, chosen: Columns, x: Array) -> Names:
    column = chosen.labels.get("label", chosen.labels.get("point"))
    names = (
        [] if column is None or column == chosen.set_point else list(map(label_of, columns.cells_of(region, column)))
    )
    if "label" not in chosen.labels and all(name.isdecimal() for name in names if name):  # numbers are no names
        names = []
    if not chosen.kinds:
        return Names([], names, "")
    each = [_texts(region, index, x, is_named=bool(names)) for index in chosen.kinds]
    kinds = [", ".join(filter(None, row)) for row in zip(*each, strict=True)]
    if names:
        return Names(kinds, [", ".join(filter(None, row)) for row in zip(names, kinds, strict=True)], "")
    return Names(kinds, kinds, ", ".join(region.headers[index].name for index in chosen.kinds))


def _texts(region: Region, index: int, x: Array, is_named: bool) -> list[str]:
    """Give a column's cells with its unit, or else perhaps its name. A blank goes on with the same reference above."""
    header, texts = region.headers[index], list[str]()
    for row, cell in enumerate(columns.cells_of(region, index)):
        if is_blank(cell):
            goes_on = row and (np.isnan(x[row, 0]) or x[row, 0] == x[row - 1, 0])
            texts.append(texts[-1] if goes_on else "")
        elif header.unit:
            texts.append(f"{label_of(cell)} {header.unit}")
        else:
            texts.append(f"{header.name} {label_of(cell)}" if is_named else label_of(cell))
    return texts


def points_in(region: Region, chosen: Columns, set_points: Array | None, x: Array, y: Array) -> list[Any] | None:
    """Give each row's point, where a column says. Rows with one label are one point if their references are alike."""
    if "point" in chosen.labels:
        point = carried(columns.cells_of(region, chosen.labels["point"]))
        if set_points is not None and chosen.labels["point"] == chosen.set_point:
            point = [f"row {row}" if np.isnan(value) else repr(value) for row, value in enumerate(set_points.tolist())]
        is_running = "direction" in chosen.labels and len(set(point)) == len(point)
        return None if is_running else point
    if "label" not in chosen.labels or x.shape[1] > 1 or np.isnan(x).all():
        return None
    names, references = list(map(label_of, columns.cells_of(region, chosen.labels["label"]))), carried(x[:, 0].tolist())
    firsts: dict[str, float] = {}
    reach, found = 0.02 * (np.nanmax(x) - np.nanmin(x)), list[Any]()
    by_reference = {reference: name for name, reference in reversed(list(zip(names, references, strict=True))) if name}
    for name, reference, has_reading in zip(names, references, np.isfinite(y).sum(axis=1) > 0, strict=True):
        name = name or by_reference.get(reference, "")
        is_near = name and has_reading and abs(firsts.setdefault(name, reference) - reference) <= reach
        found.append(name if is_near else f"{name}\n{reference}")
    return found


def filled_in(set_points: Array, x: Array) -> Array:
    """A blank set point goes on with the one above, if its row has no reference or one that is nearest to it."""
    result, known = set_points.copy(), np.unique(set_points[np.isfinite(set_points)])
    references = np.fmax.reduce(x, axis=1)
    reach = 0.05 * (np.ptp(known) or abs(known).max() or 1.0)
    for row in np.flatnonzero(np.isnan(set_points[1:])) + 1:
        if np.isnan(references[row]) or abs(references[row] - result[row - 1]) <= reach:
            result[row] = result[row - 1]
    return result
