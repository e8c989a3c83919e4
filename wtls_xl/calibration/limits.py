"""The lower and the upper limit of each point's error, from the terms and from its own row."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.arrays import Array
from ..errors import Refusal
from .characteristic import IDENTITY, Characteristic
from .decision import ErrorLimits
from .job import Measurements, RowLimits
from .measured import Measured
from .readings import Readings
from .sensor import Sensor
from .terms import Rules


def limits_of(
    rules: Rules, given: Measurements, measured: Measured, characteristic: Characteristic | None, span: float
) -> ErrorLimits | None:
    """Give the limits, or None if there is no tolerance at all. A row's own limits replace those of the terms."""
    _require_the_unit_of_the_errors(rules, given)
    by_point = [given.limits.get(row) for row in given.rows] if given.limits else []
    if not (rules.is_symmetric or rules.has_ends or rules.terms.tolerance_class or any(by_point)):
        return None
    if characteristic is None:
        reason = (
            "a tolerance needs errors, and so x and y in the same unit, or a nominal characteristic. "
            "Give the nominal one, correct the units, or clear the tolerance."
        )
        raise Refusal(reason, "tolerance")
    limits = _of_the_terms(rules, measured, span)
    if any(by_point):
        limits = _with_the_rows_own(limits, by_point, given, measured, characteristic)
    if (is_crossed := limits.lower > limits.upper).any():
        reason = "its lower limit is above its upper one. A limit below 0 needs its minus sign."
        raise given.places.refusal(reason, given.rows[int(is_crossed.argmax())])
    return limits


def _require_the_unit_of_the_errors(rules: Rules, given: Measurements) -> None:
    for row, row_limits in given.limits.items():
        if row_limits.axis == ("y" if rules.sensor else "x"):
            unit = "reference, as the errors are" if rules.sensor else "indication, or as a % of the reading"
            raise given.places.refusal(f"give its tolerance or limits in the unit of the {unit}.", row)


def _of_the_terms(rules: Rules, measured: Measured, span: float) -> ErrorLimits:
    terms, count = rules.terms, len(measured.x)
    if terms.tolerance_percent_of_span and not span:
        reason = "there is no span. Give it by the nominal characteristic, such as 0=0,100=100 or 0=4,10=20."
        reason = f"{rules.sensor.entry} has no span. Give this part in °C." if rules.sensor else reason
        raise Refusal(reason, "tolerance_percent_of_span")
    size: Array = np.full(count, np.inf)
    if rules.sensor and terms.tolerance_class:
        size = rules.sensor.tolerance(terms.tolerance_class, measured.x)
    elif rules.is_symmetric:
        reading = measured.x + measured.error if rules.sensor else measured.y
        size = rules.tolerance + (terms.tolerance_percent_of_reading or 0.0) / 100 * abs(reading)
        size += (terms.tolerance_percent_of_span or 0.0) / 100 * span
    lower = -size if rules.lower is None else np.full(count, rules.lower)
    return ErrorLimits(lower, size if rules.upper is None else np.full(count, rules.upper))


def _with_the_rows_own(
    limits: ErrorLimits, by_point: Sequence[RowLimits | None], given: Measurements, measured: Measured,
    characteristic: Characteristic,
) -> ErrorLimits:  # fmt: skip
    """Limits of what is read become limits of the error about the nominal indication at the set point.

    Where the item is set to its mark, what is read is the reference, whose rise makes the error fall.
    """
    by_point = [own and _as_values(own, y) for own, y in zip(by_point, measured.y.tolist(), strict=True)]
    nominal = measured.set_points if isinstance(characteristic, Sensor) else characteristic.at(measured.set_points)
    are_of_readings = _are_of_readings(by_point, nominal)
    is_item_set = isinstance(given.data, Readings) and given.data.is_indication_set and characteristic == IDENTITY
    lower, upper = limits.lower.copy(), limits.upper.copy()
    for index, own in enumerate(by_point):
        if own is None:
            continue
        half, origin = math.inf if own.tolerance is None else own.tolerance, nominal[index] if are_of_readings else 0.0
        low = -half if own.lower is None else _less(own.lower, origin)
        high = half if own.upper is None else _less(own.upper, origin)
        lower[index], upper[index] = (-high, -low) if are_of_readings and is_item_set else (low, high)
    return ErrorLimits(lower, upper, is_by_row=True, are_of_readings=are_of_readings)


def _as_values(own: RowLimits, indication: float) -> RowLimits:
    return own._replace(**{name: getattr(own, name) / 100 * abs(indication) for name in own.in_percent})


def _less(limit: float, origin: float) -> float:
    """Subtract without the binary rounding of a difference, so that 99.7 and 100.3 about 100 are ± one size."""
    return round(limit - float(origin), 13 - int(math.log10(abs(origin)))) if origin else limit


def _are_of_readings(by_point: Sequence[RowLimits | None], nominal: Array) -> bool:
    """Data sheets give limits of the error (−0.3, 0.3) or of what is read (9.7, 10.3).

    They are the second if, at the largest point, they are nearer to the nominal indication than to 0.
    """
    ends = [(nominal[index], end) for index, own in enumerate(by_point) if own for end in (own.lower, own.upper)]
    given = [(value, end) for value, end in ends if end is not None]
    value, end = max(given, key=lambda pair: abs(pair[0]), default=(0.0, 0.0))
    return bool(abs(end - value) < abs(end))
