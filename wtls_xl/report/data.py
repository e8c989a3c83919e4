"""A result as JSON. What cannot be known is null, and so are infinite degrees of freedom."""

import math
from typing import Any

from .. import __version__
from ..calibration.result import Calibration, Result, Stage
from ..calibration.samples import NOT_DETECTED, NOT_QUANTIFIED

_LINE = ("slope", "intercept", "u_slope", "u_intercept", "correlation", "covariance")


def as_json(whole: Result) -> dict[str, Any]:
    origin = whole.job.origin
    common = {"columns": dict(origin.taken), "ignored": list(origin.ignored), "warnings": whole.warnings}
    known = {"verdict": whole.verdict, "overridden": list(origin.overridden), "checksum": origin.checksum}
    known["budget_check"] = whole.budget_check
    common |= {key: value for key, value in known.items() if value} | {"version": __version__}
    if len(whole.ranges) == 1:
        return _of_a_range(whole.ranges[0]) | common
    return {
        "ranges": [{"name": one.name, **_of_a_range(one), "warnings": one.warnings} for one in whole.ranges],
        **common,
    }


def _of_a_range(result: Calibration) -> dict[str, Any]:
    measured = result.measured
    fit, found = result.curve and result.curve.fit, result.corridor(measured.x)
    corridor = {
        "x": measured.x,
        "y": measured.y,
        "fitted": found.value,
        "U": found.U,
        "U_x": found.U * abs(result.per_indication(measured.x)),
        "normalised_residual": fit.normalised_residuals if fit else found.U,
    }
    if result.from_readings:
        corridor |= {"u": found.u, "dof": found.dof, "k": found.k}
    keys = {
        **dict(zip(_LINE, line_of(result), strict=True)),
        **{name: getattr(fit, name, None) for name in ("phi", "dof")},
        "points": len(measured.x),
        "p_value": result.curve and result.curve.p_value,
        **{name: getattr(fit, name, None) for name in ("birge_ratio", "method", "scale")},
        "coverage_probability": result.coverage if result.coverage < 1 else None,
        "k": float(found.k[0]) if result.coverage >= 1 or not result.from_readings else None,
        "x_unit": result.settings.x_unit,
        "y_unit": result.settings.y_unit,
        "model": "none" if not fit else fit.curve.model.text or ("line" if fit.line else "polynomial"),
        "coefficient_names": fit.coefficient_names if fit else [],
        "coefficients": fit.coefficients.tolist() if fit else [],
        "coefficients_covariance": fit.power_covariance.tolist() if fit else [],
        "corridor": _records(corridor) if fit else [],
    }
    if (
        result.from_readings
        or result.settings.nominal
        or result.settings.sensor
        or result.left.decision
        or not result.curve
    ):
        keys["errors"] = _measured(result.left) if measured.has_errors else []
    if result.from_readings:
        keys |= {
            "excess": result.curve and result.curve.excess,
            "excess_unit": result.scatter_unit,
            "indications": [] if measured.has_errors else _measured(result.left),
        }
    if result.table:
        keys["table"] = _records(result.table)
    if result.found:
        keys["as_found"] = _measured(result.found)
    if result.settings.tare:
        keys["zero_return"] = result.left.zero_return
    if result.limits:
        keys |= result.limits._asdict() | {"limits_from": "U" if result.detection.follows_u else "DIN 32645"}
    if (values := result.values) and result.later:
        samples, readings = result.later.samples, values.readings
        columns = {"x": values.expanded.value, "u": values.expanded.u, "U": values.expanded.U, "k": values.expanded.k}
        columns |= {"outside": values.outside, "reading": readings.mean, "replicates": readings.count}
        further: dict[str, Any] = {"name": [one.name for one in samples]}
        further["dilution_factor"] = [one.dilution for one in samples]
        for mark in (NOT_DETECTED, NOT_QUANTIFIED) if result.limits else ():
            further[mark] = [mark in marks or NOT_DETECTED in marks for marks in values.marks]
        keys |= {"samples": _records(columns | further), "samples_covariance": values.covariance.tolist()}
    return {key: value if key == "corridor" else _nulled(value) for key, value in keys.items()}


def line_of(result: Calibration) -> list[float]:
    """The figures of ``_LINE``; NaN unless the curve is a straight line."""
    fit = result.curve and result.curve.fit
    if not fit or not (line := fit.line):
        return [math.nan] * len(_LINE)
    if not result.from_readings:
        return [getattr(line, name) for name in _LINE]
    (u_b, u_a), covariance = fit.u_coefficients.tolist(), float(fit.power_covariance[0, 1])
    return [line.slope, line.intercept, u_a, u_b, covariance / (u_a * u_b) if u_a * u_b else 0.0, covariance]


def _measured(stage: Stage) -> list[dict[str, Any]]:
    return _records(stage.columns)


def _records(columns: dict[str, Any]) -> list[dict[str, Any]]:
    lists = (_nulled(one if isinstance(one, list) else one.tolist()) for one in columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _nulled(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_nulled, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
