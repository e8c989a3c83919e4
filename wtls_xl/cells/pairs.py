"""Which reference goes with which indication, within one row.

Either side may be the one that is set: a single value on one side goes with each of the other's.
"""

import math
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array, Mask
from ..errors import Refusal


class Paired(NamedTuple):
    """Both arrays have a cell for each reading, with NaN where there is none.

    A reference is also NaN where its row has none at all, since the row may go on with a point above. ``unread``
    lists the rows with a reference that has no reading, and ``halves`` those where only some have none.
    """

    x: Array
    y: Array
    has_one_reference: Mask
    is_indication_set: bool
    unread: list[int]
    halves: list[int]


def paired(x: Array, y: Array) -> Paired:
    """Pair two blocks of as many rows. Each has one column, or as many as the other."""
    has_x, has_y = np.isfinite(x), np.isfinite(y)
    x_count, y_count = has_x.sum(axis=1), has_y.sum(axis=1)
    is_indication_set = _is_indication_set(x, y)
    first = int(has_x.any(axis=0).argmax())  # the first column of references that is in use
    has_one_reference = (x_count == 1) & has_x[:, first] & (not is_indication_set)
    if is_indication_set:
        _require_references(x_count, y_count)
        y = np.where(has_x, np.fmax.reduce(y, axis=1)[:, None], np.nan)
    else:
        x = np.where(has_one_reference[:, None], x[:, [first]], x)
        x, y = np.broadcast_arrays(x, y)
        _require_a_reference_for_each(x, y)
    unread = np.flatnonzero((x_count > 0) & (y_count == 0)).tolist()
    return Paired(x, y, has_one_reference, is_indication_set, unread, _halves(x, y))


def _is_indication_set(x: Array, y: Array) -> bool:
    """It is where no row has more than one indication, and some row has several references for it."""
    x_count, y_count = np.isfinite(x).sum(axis=1), np.isfinite(y).sum(axis=1)
    return bool(y_count.max() == 1 and ((x_count > 1) & (y_count == 1)).any())


def _require_references(x_count: Array, y_count: Array) -> None:
    if (is_bare := (y_count > 0) & (x_count == 0)).any():
        reason = "this indication has no reference. Enter those that were read, or clear the row."
        raise Refusal(reason, "reference", int(is_bare.argmax()) + 1)


def _require_a_reference_for_each(x: Array, y: Array) -> None:
    is_bare = np.isnan(x) & np.isfinite(y) & np.isfinite(x).any(axis=1, keepdims=True)
    for row, column in np.argwhere(is_bare).tolist():
        raise without_a_reference(row, column)


def without_a_reference(row: int, column: int | None) -> Refusal:
    reason = "this reading has no reference. Enter it, or clear the reading."
    return Refusal(reason, "reference", row + 1, None if column is None else column + 1)


def _halves(x: Array, y: Array) -> list[int]:
    """List the rows in which a reading was missed. A whole column of references with no readings is refused.

    A reference that only repeats one of its row's was typed in beforehand, and says nothing.
    """
    rows = []
    is_alone = np.isfinite(x) & np.isnan(y) & np.isfinite(y).any(axis=1, keepdims=True)
    for row, column in np.argwhere(is_alone).tolist():
        if any(x[row, column] == other for other, read in zip(x[row], y[row], strict=True) if not math.isnan(read)):
            continue
        if np.isnan(y[:, column]).all():
            reason = (
                "there are more references than readings. Give one reading for each reference, or one for all of its "
                "row."
            )
            raise Refusal(reason, "reference", row + 1, column + 1)
        rows.append(row)
    return sorted(set(rows))
