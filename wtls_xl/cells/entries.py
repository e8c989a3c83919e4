"""A job's settings and terms, from entries that are text, numbers or cells."""

import math
import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ..calibration.job import KINDS, Settings, Size, Terms
from ..calibration.sensor import CLASSES, Sensor
from ..core.statistics import METHODS, SCALES, coverage_factor
from ..errors import Refusal
from . import sizes
from .grid import is_blank, label_of, rows_of
from .models import curve_or_none, nominal_of, steps_of
from .options import answer, choice, required_number, rule_of, single
from .text import read_number

_SETTINGS = {"degree", "through", *(field.name for field in fields(Settings))}


def is_size(name: str) -> bool:
    """Whether this entry of the terms is a number, perhaps with a unit."""
    return name.startswith(("tolerance", "cmc")) and name != "tolerance_class"


def settings_in(given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of Settings that are given, as text, numbers or cells. The model is ``degree`` and ``through``."""
    found: dict[str, Any] = {}
    filled = {name for name, value in given.items() if name in _SETTINGS and _is_filled(value, name)}
    for name in filled & {"x_name", "x_unit", "y_name", "y_unit"}:
        found[name] = label_of(given[name])
    for name, known in (("method", METHODS), ("scale", SCALES)):
        if name in filled:
            found[name] = choice(given[name], name, known)
    if "coverage" in filled:
        found["coverage"] = _coverage(given["coverage"])
        coverage_factor(found["coverage"], dof=1)  # refuses a bad one before any work
    if filled & {"degree", "model", "through"}:
        if {"degree", "model"} <= filled:
            raise Refusal("a degree is a model too. Give one of the two.", "model")
        found["model"] = curve_or_none(given.get("model" if "model" in filled else "degree"), given.get("through"))
    if "nominal" in filled:
        nominal = nominal_of(given["nominal"])
        found["nominal"], found["sensor"] = (None, nominal) if isinstance(nominal, Sensor) else (nominal, None)
    return found | {name: answer(given[name], name) for name in filled & {"tare", "limits"}}


def _coverage(value: Any) -> float:
    """Also as "95 %" or "k = 2"."""
    text = label_of(single(value, "coverage"))
    if text.endswith("%"):
        if not 50 <= (percent := required_number(text[:-1].strip(), "coverage")) < 100:
            raise Refusal("give a probability from 50 % to below 100 %, or a factor such as k = 2.", "coverage")
        return float(f"{percent / 100:.12g}")
    if said := re.fullmatch(r"(?i)k\s*=?\s*(.+)", text):
        if (k := required_number(said[1], "coverage")) < 1:
            raise Refusal("a coverage factor is 1 or more. Give such as k = 2, or 95 %.", "coverage")
        return k
    return required_number(value, "coverage")


def _is_filled(value: Any, name: str) -> bool:
    return isinstance(value, dict) or not all(is_blank(cell) for row in rows_of(value, name) for cell in row)


def terms_in(given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of Terms that are given."""
    found: dict[str, Any] = {}
    for name in (field.name for field in fields(Terms)):
        if (value := single(given.get(name), name)) is None:
            continue
        if is_size(name):
            found[name] = _size(value, name)
        elif name == "tolerance_class":
            found[name] = choice(value, name, tuple(CLASSES))
        elif name == "kind":
            found[name] = choice(value, name, KINDS)
        elif name == "table":
            found[name] = steps_of(value)
        elif name == "decision_rule":
            found[name] = rule_of(value, name)
        else:
            found[name] = answer(value, name) if name in ("budget_annex", "show_series") else label_of(value)
    return found


def _size(value: Any, name: str) -> Size | float:
    cell, unit = sizes.split(value)
    is_percent, has_sign = "percent" in name, name in ("tolerance_lower", "tolerance_upper")
    try:
        size = required_number(cell, name)
    except Refusal:
        size = math.nan
    if not (size >= 0 or (has_sign and size < 0)) or (is_percent and unit not in ("", "%")):
        what = "CMC" if name.startswith("cmc") else "tolerance"
        if isinstance(cell, str) and "," in cell and read_number(cell):
            raise Refusal(f'"{cell}" may have a decimal comma or thousands. Write it without the comma.', name)
        raise Refusal(f"the {what} must be a number{'' if has_sign else ' above 0'}. Correct it, or clear it.", name)
    return size if is_percent else Size(size, unit)
