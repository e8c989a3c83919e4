"""How the numbers of a table's columns are related. A blank is NaN, and is left out."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from ...core.arrays import Array


def filled(*columns: Array) -> list[Array]:
    is_there = np.isfinite(columns).all(axis=0)
    return [column[is_there] for column in columns]


def is_constant(column: Array) -> bool:
    (numbers,) = filled(column)
    return len(numbers) > 2 and not np.ptp(numbers)


def rounding_of(column: Array) -> float:
    """Half a unit of the last digit that it shows."""
    (numbers,) = filled(column)
    with np.errstate(all="ignore"):
        exact = (place for place in range(13) if np.allclose(numbers.round(place), numbers, 1e-13, 0))
        return 0.5 * 10.0 ** -next(exact, 13) + 1e-12 * float(abs(numbers).max(initial=0))


def correlation(one: Array, other: Array) -> float:
    """Its size; 0 where there is none to tell."""
    a, b = filled(one, other)
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(abs(np.corrcoef(a, b)[0, 1]))) if len(a) > 2 else 0.0


def rise_together(one: Array, other: Array) -> bool:
    """Whether they could be the two axes of a calibration. Of two points, or of dates, nothing can be said."""
    a, b = filled(one, other)
    if len(a) < 3:
        return True
    ranks = (np.unique(column, return_inverse=True)[1].astype(float) for column in (a, b))
    return max(correlation(a, b), correlation(*ranks)) > 0.85


def have_a_trend(columns: Sequence[Array]) -> bool:
    """Whether two of them rise together, as no two of a steady log do."""
    return any(rise_together(*pair) for pair in combinations(columns[:20], 2))


def is_linear_in(column: Array, other: Array, through_zero: bool = False) -> bool:
    """To the digits that it shows, if those are enough to tell."""
    a, b = filled(column, other)
    if len(a) < 4 - through_zero or not np.ptp(a) or not np.ptp(b) or rounding_of(a) > 0.01 * np.ptp(a):
        return False
    with np.errstate(all="ignore"):
        a, b, rounding = a, b / abs(b).max(), rounding_of(a)
        if not through_zero:
            a, b = a - a.mean(), b - b.mean()
        return bool(abs(a - b * (a @ b) / (b @ b)).max() <= 2 * rounding)


def is_worked_out(column: Array, others: Sequence[Array]) -> bool:
    """Whether it is a function of the others, as a second unit, a square or a product is."""
    with np.errstate(all="ignore"):
        return any(is_linear_in(column, form) for form in _forms([one for one in others[:8] if np.isfinite(one).any()]))


def _forms(columns: Sequence[Array]) -> Iterator[Array]:
    for one in columns:
        yield from (one, one * one, (one - np.nanmean(one)) ** 2, 1 / one, np.log(one), np.sqrt(one))
    for a, b in combinations(columns, 2):
        yield from (a * b, a / b, b / a, (a - np.nanmean(a)) * (b - np.nanmean(b)))


def is_as_large_as(column: Array, values: Array) -> bool:
    """Whether it is too large to be their uncertainty."""
    u, values = filled(abs(column), values)
    return bool(len(u) and np.median(u) > max(0.25 * np.ptp(values), 0.1 * np.median(abs(values))))


def are_repeats(columns: Sequence[Array]) -> bool:
    """Whether they differ from one another by little beside their range."""
    first, *others = filled(*columns)
    return len(first) > 2 and bool(others) and all(0 < abs(one - first).max() < 0.15 * np.ptp(first) for one in others)


def size_beside(u: Array, values: Array) -> float:
    """Give a column's usual size as a share of the values' range. It is infinite if it cannot be their uncertainty."""
    (u,), (values,) = filled(u), filled(values)
    if not len(u) or not len(values) or u.min() < 0 or not np.ptp(values):
        return np.inf
    return float(np.median(u) / np.ptp(values))


def can_be_u(column: Array, values: Array, others: Sequence[Array]) -> bool:
    """An uncertainty is smaller than its values, and no function of them or of the others, unless a few per cent."""
    if is_as_large_as(column, values):
        return False
    if is_linear_in(column, values, through_zero=True):
        u, sizes = filled(column, abs(values))
        return not np.isclose(u.sum() / sizes.sum(), [1e-3, 1e-6], 1e-6, 0).any()  # else it is the next prefix
    return not is_worked_out(column, [values, *others])


def can_be_rho(column: Array) -> bool:
    (numbers,) = filled(column)
    return bool(len(numbers) and abs(numbers).max() <= 1)


def is_difference(column: Array, x: Array, y: Array) -> bool:
    """Whether it is y − x or x − y, perhaps in per cent, to the digits that it shows."""
    if not np.isfinite(x).any():
        return False
    with np.errstate(all="ignore"):
        for difference in (y - x, 100 * (y - x) / x, 100 * (y - x) / np.ptp(filled(x))):
            (misfit,) = filled(abs(column) - abs(difference))
            is_close = len(misfit) > 1 and abs(misfit).max() <= 0.06 * abs(filled(difference)[0]).max()
            if is_close and np.ptp(filled(column)):
                return True
    return False
