"""Whether a thermometer's readings suit the sensor and the model that they are said to be of."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from ...core.arrays import Array, Mask
from ...core.curve import Model
from ...core.equations.temperature import THERMOCOUPLES
from ...core.statistics import SIGNIFICANCE
from ...errors import Refusal
from .. import units
from ..curve import CalibrationCurve
from ..findings import Finding
from ..measured import Measured
from ..sensor import Sensor
from ..thermometry import is_temperature, model_in, scales_of


def _is_far(departure: Array, t: Array) -> Mask:
    """Mark each departure, in °C, that is more than any class of thermometer allows."""
    return abs(departure) > np.maximum(6, 0.02 * abs(t))


def of_errors(sensor: Sensor, measured: Measured) -> list[Finding]:
    errors = measured.error * sensor.scales.per_x
    if not _is_far(errors, sensor.scales.celsius(measured.x)).any():
        return []
    remedy = "its kind, its leads" if sensor.r0 else "its type, that the junction is at 0 °C,"
    text = f"the sensor departs from {sensor.entry} by up to {abs(errors).max():.3g} °C. Check {remedy} and the units"
    return [Finding("sensor", text, ("nominal",))]


def _of_a_thermocouple(model: Model, x: Array, y: Array) -> list[Finding]:
    """Its polynomial would take up a wrong type or junction, and fit well."""
    if not (sensor := Sensor.named(":".join(model.text.split(":")[:2]))):
        return []
    departure = _departure(sensor._replace(scales=model.scales), x, y)
    if not _is_far(departure, model.scales.celsius(x)).any():
        return []
    text = (
        f"the readings depart from type {sensor.letter} by up to {abs(departure).max():.3g} °C. Check the type, the "
        "units, and that the junction is at 0 °C"
    )
    return [Finding("sensor", text, ("model",))]


def _departure(sensor: Sensor, x: Array, y: Array) -> Array:
    """Give the readings' rough departure from a sensor, in °C. Where its slope vanishes, 2 µV/K stands for it."""
    value, slope = sensor.at(x)
    return (y - value) / np.maximum(abs(slope) / sensor.scales.per_x, 0.002 * sensor.scales.unit)


def with_advice(findings: list[Finding], curve: CalibrationCurve, x_unit: str, y_unit: str) -> list[Finding]:
    """Add to a curve's findings any that concern its sensor, whose own model is better advice than a quadratic."""
    model, x, y = curve.shape.model, curve.shape.points.x, curve.shape.points.y
    if model.text or not curve.has_failed:
        return findings + _of_a_thermocouple(model, x, y)
    advice = _suggestion(x_unit, y_unit, x, y, curve.p_value_of)
    return [one for one in findings if not (advice and one.kind == "quadratic")] + advice


def _suggestion(x_unit: str, y_unit: str, x: Array, y: Array, p_value: Callable[[Model], float]) -> list[Finding]:
    """Where a line or a polynomial does not fit, suggest the first sensor's model that passes its test."""
    for text in _candidates(x_unit, y_unit, x, y) if is_temperature(x_unit) else ():
        with contextlib.suppress(Refusal):
            if (p := p_value(model_in(Model(0, text=text), x_unit, y_unit))) >= SIGNIFICANCE:
                return [Finding("suggestion", f"the model {text} passes that test (p = {p:.2g}). Try it")]
    return []


def _candidates(x_unit: str, y_unit: str, x: Array, y: Array) -> Iterator[str]:
    if units.kind_of(y_unit) == "resistance":
        if y[x.argmax()] < y[x.argmin()]:
            yield from ("beta", "steinhart-hart")
        else:
            yield from ("cvd", "its90:Sn", "its90:Zn", "its90:Hg-Ga", "its90:Ar", "its90:Ar+Zn", "its90:Al")
    elif units.kind_of(y_unit) == "voltage":
        scales = scales_of("", x_unit, y_unit, "mV")
        departures = {one: _departure(Sensor(0, one, scales), x, y) for one in THERMOCOUPLES}
        letter = min(departures, key=lambda one: abs(departures[one]).max())
        if _is_far(departures[letter], scales.celsius(x)).any():
            yield "sakuma-hattori"
        else:
            yield from (f"thermocouple:{letter}{degree}" for degree in ("", ":2", ":3"))
