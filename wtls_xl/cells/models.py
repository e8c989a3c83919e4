"""The arguments that say which curve is fitted, and which characteristic the errors are taken against."""

import re
from typing import Any

from ..calibration.characteristic import Nominal
from ..calibration.sensor import Sensor
from ..calibration.table import MOST_STEPS, Steps
from ..core.curve import NO_CURVE, Model
from ..core.equations.formula import declared
from ..errors import Refusal
from .grid import is_blank, label_of, rows_of
from .options import required_number, single, whole_number
from .text import read_number
from .words import key


def _numbers(value: Any, name: str, count: int, example: str) -> list[float]:
    """Several numbers, in cells or in one text; none where all are blank. With semicolons, commas are decimal."""
    cells = [cell for row in rows_of(value, name) for cell in row]
    if all(map(is_blank, cells)):
        return []
    if len(cells) == 1 and isinstance(cells[0], str):
        cells = re.split("[;=]" if ";" in cells[0] else "[,=]", cells[0])
    if len(cells) != count or any(map(is_blank, cells)):
        raise Refusal(f"give {count} numbers: {example}.", name)
    return [required_number(cell, name) for cell in cells]


def model_of(degree: Any, through: Any = None, default: int | None = None) -> Model:
    """A polynomial's degree, or a model's name, or a formula."""
    is_origin = type(through) in (int, float) and through == 0
    point = [0.0, 0.0] if is_origin else _numbers(through, "through", 2, "the fixed point's x and y, such as 0,0")
    text = single(degree, "degree")
    if not isinstance(text, str) or read_number(text) or text.startswith("#"):
        return Model(whole_number(degree, "degree", default, 1, 15), (point[0], point[1]) if point else None)
    model = Model(0, text=declared(text)[0])
    if point:
        raise Refusal("a fixed point is for a polynomial. Clear it, or write it into a formula.", "through")
    return model


def curve_or_none(degree: Any, through: Any) -> Model:
    word = single(degree, "degree")
    if not isinstance(word, str) or key(word) != "none":
        return model_of(degree, through, 1)
    if model_of(1, through).through:
        raise Refusal("with the model none there is no curve to pass through it. Clear one of the two.", "through")
    return NO_CURVE


def with_units(degree: Any) -> tuple[Any, str, str]:
    """Points with stated uncertainties have no argument for their units, which may follow the model: cvd [K, kΩ]."""
    text = single(degree, "degree")
    found = re.fullmatch(r"([^\[]*)\[([^,;]*)[,;](.*)\]", text, re.DOTALL) if isinstance(text, str) else None
    return (found[1].strip(), found[2].strip(), found[3].strip()) if found else (degree, "", "")


def nominal_of(value: Any) -> Nominal | Sensor | None:
    pairs = list(value.items()) if isinstance(value, dict) else value
    filled = [cell for row in rows_of(pairs, "nominal") for cell in row if not is_blank(cell)]
    if len(filled) == 1 and (sensor := Sensor.named(label_of(filled[0]))):
        return sensor
    example = "two pairs of reference and indication, such as 0=4,10=20; or else pt100, pt500, pt1000 or thermocouple:K"
    numbers = _numbers(pairs, "nominal", 4, example)
    if numbers and (numbers[0] == numbers[2] or numbers[1] == numbers[3]):
        raise Refusal("the two pairs must differ in both reference and indication, as in 0=4,10=20.", "nominal")
    return Nominal(*numbers) if numbers else None


def steps_of(value: Any) -> Steps:
    example = "from, to and the step, such as 0:250:10"
    if not isinstance(value, str) or value.count(":") != 2:
        raise Refusal(f"give {example}.", "table")
    steps = Steps(*_numbers([value.split(":")], "table", 3, example) or (0, 0, 0))
    if not (steps.step > 0 and steps.end >= steps.start):
        raise Refusal(f"give {example}, with the lower end first and a step above 0.", "table")
    if steps.rows > MOST_STEPS + 1:
        raise Refusal(f"a table has at most {MOST_STEPS:,} steps. Take larger ones.", "table")
    return steps
