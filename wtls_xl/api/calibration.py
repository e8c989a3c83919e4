"""Raw readings with their budget, from DataFrames to DataFrames. The one module that imports pandas."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..calibration.curve import CalibrationCurve, Samples
from ..calibration.evaluation import evaluate
from ..calibration.expanded import Expanded
from ..calibration.result import Calibration
from ..calibration.samples import Values, values_of
from ..cells.entries import settings_in, terms_in
from ..cells.grid import read_grid
from ..cells.options import names_in
from ..cells.readings import replicates
from ..core.arrays import Array
from ..core.estimate import checked_inputs
from ..errors import Refusal

if TYPE_CHECKING:
    from pandas import DataFrame

Lines = str | Sequence[int] | None


@dataclass(frozen=True, eq=False)
class Calibrated:
    """The tables have a row for each point.

    ``errors`` has NaN for the error where there is no nominal characteristic. A job of several ranges has the tables of
    them all, with a column range, and each one's own result in ``ranges``.
    """

    errors: "DataFrame"
    as_found: "DataFrame | None"
    shares: "DataFrame"  # of each point's variance, with a column for each source
    corridor: "DataFrame"
    coefficients: Array  # in the order of the covariance: ascending powers, or as the model has them
    covariance: "DataFrame"
    p_value: float
    excess: float
    warnings: list[str]
    _result: Calibration | None = field(repr=False)
    samples: "DataFrame | None" = None
    zero_return: float | None = None
    ranges: dict[str, "Calibrated"] = field(default_factory=dict)
    verdict: str = ""
    checksum: str = ""  # of a workbook's inputs
    table: "DataFrame | None" = None

    def predict(self, at: ArrayLike) -> "DataFrame":
        """The curve at each x: x, fitted, u, dof, k, U."""
        return _corridor(self._with_curve()[0], np.atleast_1d(checked_inputs(at, 0.0, "at")[0]))

    def inverse(self, readings: ArrayLike, u: ArrayLike | None = None) -> "DataFrame":
        """For each later reading, or row of replicates: x, u, dof, k, U, outside.

        ``u`` replaces the item's own. With tare, each reading is less the calibration's mean zero.
        """
        block, (result, curve) = replicates(read_grid(readings, "readings")), self._with_curve()
        if np.isnan(block).all(axis=1).any():
            raise Refusal("a row has no reading. Leave it out.", "readings")
        zero = result.left.prepared.zero or 0.0
        samples = Samples.of(block - zero, None if u is None else checked_inputs(block[:, 0] * 0, u, "u")[1], not zero)
        return _values(values_of(curve, samples, result.rules.capability))

    def _with_curve(self) -> tuple[Calibration, CalibrationCurve]:
        if self._result is None:
            raise Refusal("each range has a curve of its own. Take one from ranges.")
        if self._result.curve is None:
            raise Refusal(f"there is no curve. See the warnings: {'; '.join(self.warnings)}.")
        return self._result, self._result.curve


def calibrate(
    readings: "DataFrame | str | PathLike[str]", budget: "DataFrame | None" = None, *, nominal: Any = None,
    degree: int | str | None = None, through: ArrayLike | None = None, coverage: float | None = None,
    tolerance: float | str | None = None, tolerance_percent_of_reading: float | None = None,
    tolerance_percent_of_span: float | None = None, decision_rule: str | None = None, cmc: float | str | None = None,
    cmc_percent: float | None = None, ignore: str | Sequence[str] = (), reference: "DataFrame | None" = None,
    tare: bool | None = None, model: str | None = None, tolerance_lower: float | str | None = None,
    tolerance_upper: float | str | None = None, ranges: Mapping[str, Mapping[str, Any]] | None = None,
    tolerance_class: str | None = None, table: str | None = None, on_reference: Lines = None, unshared: Lines = None,
    kind: str | None = None, full_scale: float | str | None = None, guard_band: float | str | None = None,
    judge: str | None = None, budget_columns: str | Mapping[str, str] | None = None,
) -> Calibrated:  # fmt: skip
    """The errors, curve and decision of raw readings. The tables are headed as their files would be. ``readings`` may
    also be the path of a job's workbook, which the other arguments then override.

    ``nominal`` is two pairs of reference and indication, such as {0: 4, 10: 20}, or "pt100". ``reference`` is the
    reference standard's certificate. ``ranges`` holds what differs in a range, under its name. ``ignore`` names the
    columns and the budget's lines that are not needed, so that no warning names them. ``table`` is "from:to:step".
    ``on_reference`` and ``unshared`` number the lines, from 1, of a budget with no columns on and shared.
    ``budget_columns`` says what the budget's columns hold, whatever their headers, as {"value": "col2"}.
    ``kind`` is "measure" for a material measure, whose result is the measured value less the nominal one.
    """
    given = dict(locals())
    from ..certificate.details import Details, ranges_of
    from ..files.job import Request, read_frames, with_frames
    from ..files.options import ReadOptions
    from ..jobfile.opening import open_job

    if isinstance(budget_columns, Mapping):
        budget_columns = ",".join(f"{role}={column}" for role, column in budget_columns.items())
    options = ReadOptions(ignore=",".join(names_in(ignore)) or None, budget_columns=budget_columns)
    request, options = Request(options, settings_in(given)), options.answered(_answers(given))
    details = Details(own=terms_in(given), ranges=ranges_of(dict(ranges or {})))
    if isinstance(readings, str | PathLike):
        if budget is not None:  # so a table is read as raw readings
            request = replace(request, budget="none")
        job = with_frames(open_job(Path(readings), request, details).job, budget, reference, options)
    else:
        job = details.applied_to(read_frames(readings, budget, reference, replace(request, options=options)))
    result = evaluate(job)
    each = {one.name: _of_a_range(one) for one in result.ranges}
    whole = _joined(each) if len(each) > 1 else next(iter(each.values()))
    checksum = job.origin.checksum if reference is None else ""
    return replace(whole, warnings=result.warnings, verdict=result.verdict, checksum=checksum)


def _answers(given: Mapping[str, Any]) -> dict[str, str | None]:
    lines = {name: given[name] for name in ("on_reference", "unshared") if given[name] is not None}
    return {name: str(one) if np.isscalar(one) else ",".join(map(str, one)) or "none" for name, one in lines.items()}


def _of_a_range(result: Calibration) -> Calibrated:
    measured, curve = result.measured, result.curve
    names = curve.fit.coefficient_names if curve else []
    shares = np.array([part.variance for part in measured.parts]).T / measured.u[:, None] ** 2
    samples = None
    if result.later and result.values:
        samples = _values(result.values).set_axis([sample.name for sample in result.later.samples])
    return Calibrated(
        errors=_frame(result.left.columns),
        as_found=_frame(result.found.columns) if result.found else None,
        shares=_frame(shares, columns=[part.name for part in measured.parts]),
        corridor=_corridor(result, measured.x) if curve else _frame({}),
        coefficients=curve.fit.coefficients if curve else np.empty(0),
        covariance=_frame(curve.fit.power_covariance if curve else None, index=names, columns=names),
        p_value=curve.p_value if curve else np.nan,
        excess=curve.excess if curve else np.nan,
        warnings=result.warnings,
        _result=result,
        samples=samples,
        zero_return=result.left.zero_return,
        table=_frame(result.table) if result.table else None,
    )


def _joined(each: dict[str, Calibrated]) -> Calibrated:
    import pandas

    def of_all(table: str) -> Any:
        frames = [frame.assign(range=name) for name, one in each.items() if (frame := getattr(one, table)) is not None]
        return pandas.concat(frames, ignore_index=table != "samples") if frames else None

    tables = of_all("errors"), of_all("as_found"), _frame({}), of_all("corridor")
    further = {"samples": of_all("samples"), "table": of_all("table"), "ranges": each}
    return Calibrated(*tables, np.empty(0), _frame({}), np.nan, np.nan, [], None, **further)


def _frame(data: Any, **labels: Any) -> "DataFrame":
    import pandas

    return pandas.DataFrame(data, **labels)


def _uncertainty(found: Expanded) -> dict[str, Array]:
    return {name: getattr(found, name) for name in Expanded._fields[1:]}


def _corridor(result: Calibration, x: Array) -> "DataFrame":
    found = result.corridor(x)
    return _frame({"x": x, "fitted": found.value, **_uncertainty(found)})


def _values(values: Values) -> "DataFrame":
    return _frame({"x": values.expanded.value, **_uncertainty(values.expanded), "outside": values.outside})
