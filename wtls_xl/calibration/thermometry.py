"""Thermometers' models and characteristics in a job's own units."""

from dataclasses import replace

import numpy as np

from ..core.curve import Model
from ..core.equations.equation import Equation, Scales
from ..core.equations.formula import declared
from ..errors import Refusal
from . import units
from .findings import Finding
from .job import Settings

CELSIUS = "°C"


def _equation(model: Model) -> Equation | None:
    """Give a thermometer's equation, or None for any other model."""
    equation = declared(model.text)[1](np.zeros(1), np.ones(1), 1.0) if model.text else None
    return equation if equation and equation.reach else None


def is_temperature(unit: str) -> bool:
    return units.kind_of(unit) == "temperature"


def scales_of(name: str, x_unit: str, y_unit: str, wanted: str, argument: str = "model") -> Scales:
    """A unit that is not given is °C, or the ``wanted`` one."""
    per_x, at_zero = units.ratio(x_unit or CELSIUS, "K"), units.converted(0.0, x_unit or CELSIUS, CELSIUS)
    if per_x is None or at_zero is None:
        reason = f'{name} needs a temperature as the reference, which is in "{x_unit}". Give it in °C, K or °F'
        raise Refusal(f"{reason}; or swap the two columns.", argument)
    unit = units.ratio(wanted, y_unit or wanted) if wanted else 1.0
    if unit is None or is_temperature(y_unit):
        reason = f'{name} needs readings in {wanted or "the unit of a signal"}, and they are in "{y_unit}".'
        raise Refusal(f"{reason} Correct the unit, or clear the {argument}.", argument)
    return Scales(per_x, at_zero, unit)


def model_in(model: Model, x_unit: str, y_unit: str) -> Model:
    if equation := _equation(model):
        return model._replace(scales=scales_of(model.text, x_unit, y_unit, equation.unit))
    return model


def in_its_units(settings: Settings) -> tuple[Settings, list[Finding]]:
    equation, sensor = _equation(settings.model), settings.sensor
    if not (equation or sensor):
        return settings, []
    x_unit = settings.x_unit or CELSIUS
    y_unit = settings.y_unit or (sensor.unit if sensor else equation.unit if equation else "")
    if sensor and settings.tare:
        raise Refusal("a thermometer's readings have no zero to subtract. Do not tare.", "tare")
    if sensor:
        sensor = sensor._replace(scales=scales_of(sensor.entry, x_unit, y_unit, sensor.unit, "nominal"))
    bound = replace(
        settings, x_unit=x_unit, y_unit=y_unit, model=model_in(settings.model, x_unit, y_unit), sensor=sensor
    )
    sides = (("reference", settings.x_unit, x_unit), ("readings", settings.y_unit, y_unit))
    text = "no unit is given for the {}, so {} is taken. Give it"
    return bound, [Finding("units", text.format(name, taken)) for name, given, taken in sides if taken != given]
