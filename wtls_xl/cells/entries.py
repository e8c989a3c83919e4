"""A job's settings and terms, from entries that are text, numbers or cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from ..calibration.decision import JUDGED
from ..calibration.job import KINDS, Settings, Terms
from ..calibration.sensor import CLASSES, Sensor
from ..calibration.sizes import REFERENCE, Size, Term
from ..calibration.terms import OF_THE_REFERENCE
from ..core.statistics import METHODS, SCALES, coverage_factor
from ..errors import Refusal
from . import sizes
from .grid import is_blank, label_of, rows_of
from .models import curve_or_none, nominal_of, steps_of
from .options import answer, choice, required_number, rule_of, single, whole_number

_SETTINGS = {"degree", "through", *(field.name for field in fields(Settings))}


def is_size(name: str) -> bool:
    """Whether this entry of the terms is a size, or a percentage that is part of one."""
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
            found[name] = _percent(value, name) if "percent" in name else _size(value, name)
        elif name in _READERS:
            found[name] = _READERS[name](value)
        elif name == "judge":
            found[name] = choice(value, name, JUDGED)
        elif name == "tolerance_class":
            found[name] = choice(value, name, tuple(CLASSES))
        elif name == "kind":
            found[name] = choice(value, name, KINDS)
        elif name == "table":
            found[name] = steps_of(value)
        elif name == "decision_rule":
            found[name] = rule_of(value, name)
        else:
            found[name] = (
                answer(value, name) if name in ("budget_annex", "show_series", "show_tur") else label_of(value)
            )
    return found


def _size(value: Any, name: str) -> Size:
    what, has_sign = "CMC" if name == "cmc" else "tolerance", name in ("tolerance_lower", "tolerance_upper")
    try:
        size = sizes.parse(value) if isinstance(value, str) else Size.of(required_number(value, name))
    except Refusal as refusal:
        raise Refusal(refusal.reason, name) from None
    if name == "tolerance_lower" and sizes.has_both_signs(value):
        return size._replace(sign=-1.0, text="")
    if size.sign < 0 and not has_sign:
        raise Refusal(f"the {what} must be a number above 0. Correct it, or clear it.", name)
    return size


def _one_term(value: Any, name: str, known: tuple[str, ...] | None, remedy: str) -> Term:
    """Read a number with its sign, and perhaps one of the ``known`` units; with None, any unit."""
    try:
        term = (sizes.parse(value) if isinstance(value, str) else Size.of(required_number(value, name))).amount
    except Refusal as refusal:
        if "comma" in refusal.reason:
            raise Refusal(refusal.reason, name) from None
        term = None
    if term is None or (known is not None and term.unit not in known):
        raise Refusal(remedy, name)
    return term


def _percent(value: Any, name: str) -> float:
    remedy = (
        f"the {'CMC' if name.startswith('cmc') else 'tolerance'} must be a number above 0. Correct it, or clear it."
    )
    if (number := _one_term(value, name, ("", "%"), remedy).number) < 0:
        raise Refusal(remedy, name)
    return number


def _full_scale(value: Any) -> Term:
    remedy = 'give a number above 0, perhaps with its unit, such as "10 bar".'
    if (term := _one_term(value, "full_scale", None, remedy)).number <= 0:
        raise Refusal(remedy, "full_scale")
    return term


def guard_band_of(value: Any) -> Term:
    remedy = 'give a multiple of U, such as 0.5, or a percentage of the tolerance, such as "20 %".'
    text = (
        re.sub(r"(?i)\s*[×x*·]?\s*U$|\s*of (?:T|(?:the )?tolerance)$", "", value) if isinstance(value, str) else value
    )
    band = _one_term(text, "guard_band", ("", "%"), remedy)
    if abs(band.number) >= (100 if band.unit else 10):
        raise Refusal(f"it is too wide: {remedy}", "guard_band")
    return band


def _error_unit(value: Any) -> str:
    share, basis, _ = sizes.relative(text := label_of(value))
    if basis and (share, basis) != (1, REFERENCE):
        raise Refusal('errors can be stated in "%", which is of the reference. Give that, or a unit.', "error_unit")
    return OF_THE_REFERENCE if basis else text


_READERS: dict[str, Callable[[Any], Any]] = {
    "full_scale": _full_scale, "guard_band": guard_band_of, "error_unit": _error_unit,
    "decimals": lambda value: whole_number(value, "decimals", None, 0, 15),
}  # fmt: skip
