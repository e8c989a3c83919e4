"""Worksheet functions for raw readings with an uncertainty budget, and for the decision."""

import numpy as np

from ..calibration.budget import Where
from ..calibration.curve import CalibrationCurve, Samples
from ..calibration.decision import conformance, require_both_limits, size_behind, verdicts_of
from ..calibration.evaluation import curve_of, errors_of, evaluate
from ..calibration.expanded import EA_COVERAGE, Expanded, Part, blank_if_infinite
from ..calibration.lines import sources_of_one_result
from ..calibration.measured import Measured
from ..calibration.rules import Rule
from ..cells.budget.whole import read_budget
from ..cells.entries import guard_band_of
from ..cells.grid import label_of, read_grid
from ..cells.layout import Layout
from ..cells.matrices import uncertainties
from ..cells.models import model_of
from ..cells.options import coverage_of, number, rule_of, single, whole_number
from ..cells.readings import Grouped
from ..cells.rows import Rows, coefficient_rows, from_array, labelled
from ..core.arrays import Array
from ..errors import Refusal
from .declare import Cells, describe, worksheet_function
from .jobs import Ranges, job_of
from .shared import for_each

_HELP = {
    "coverage": "A probability below 1 (Student's t at the effective degrees of freedom; 0.9545 if empty), or a "
    "factor k."
}


@worksheet_function(help=_HELP)
def WTLS_BUDGET(budget: Cells, value: Cells = None, coverage: Cells = None, unit: Cells = None) -> Rows:
    """The uncertainty of one result. Rows of label and value: u, degrees of freedom, k, U, then each source's standard
    uncertainty times the size of its sensitivity.

    Infinite degrees of freedom are blank. The columns on and shared are not needed.

    value: The result. It is needed for lines with a percent, or with a range from … to.
    unit: That of the result and of value, into which the lines are converted. If empty, that of the first line.
    """
    given = number(value, "value", None)
    sources = sources_of_one_result(read_budget(budget, for_points=False), given, label_of(single(unit, "unit")))
    at = np.array([given or 0.0])
    parts = [Part(source.name, source.effect(Where(at, at, at)) ** 2, source.dof) for source in sources]
    result = Expanded.of(at, parts, coverage_of(coverage, EA_COVERAGE))
    if not result.u[0]:
        raise Refusal("no line gives this result an uncertainty. Check the sizes and the ranges.", "budget")
    figures = (result.u, blank_if_infinite(result.dof), result.k, result.U, *(np.sqrt(part.variance) for part in parts))
    labels = ("u", "degrees of freedom", "k", "U", *(part.name for part in parts))
    return labelled(*((label, float(figure[0])) for label, figure in zip(labels, figures, strict=True)))


def _errors(ranges: Ranges, **given: Cells) -> tuple[Measured, Grouped]:
    job, grouped = job_of(ranges, **given)
    return errors_of(job), grouped


@worksheet_function(help=_HELP)
def WTLS_ERRORS(
    reference: Cells, readings: Cells, budget: Cells = None, nominal: Cells = None, direction: Cells = None,
    point: Cells = None, coverage: Cells = None, cmc: Cells = None, cmc_percent: Cells = None, units: Cells = None,
) -> Rows:  # fmt: skip
    """The measured errors of raw readings with their budget. A row for each point: x, y, error, u, degrees of freedom,
    k, U.

    A header or an empty row gives a blank row, and a row that goes on with an earlier point gives none. Infinite
    degrees of freedom are blank. With directions, u includes the hysteresis; decide on WTLS_HYSTERESIS's worse error.

    cmc: The laboratory's CMC, an expanded uncertainty below which U does not go.
    cmc_percent: A percentage of the indication, which is added to cmc.
    """
    ranges = Ranges(reference, readings, budget, direction, point, units)
    found, grouped = _errors(ranges, nominal=nominal, coverage=coverage, cmc=cmc, cmc_percent=cmc_percent)
    return from_array(
        grouped.spread(found.x, found.y, found.error, found.u, blank_if_infinite(found.dof), found.k, found.U)
    )


@worksheet_function()
def WTLS_HYSTERESIS(
    reference: Cells,
    readings: Cells,
    nominal: Cells = None,
    direction: Cells = None,
    point: Cells = None,
    units: Cells = None,
) -> Rows:
    """For upward and downward series, in the rows of WTLS_ERRORS: the hysteresis, and the mean error of the worse
    direction, on which conformity is decided."""
    any_size = [["on", "value", "distribution", "shared"], ["indication", 1.0, "resolution", "no"]]  # U is not needed
    found, grouped = _errors(Ranges(reference, readings, any_size, direction, point, units), nominal=nominal)
    return from_array(grouped.spread(found.hysteresis, found.worse_error))


@worksheet_function()
def WTLS_SHARES(
    number: Cells, reference: Cells, readings: Cells, budget: Cells = None, nominal: Cells = None,
    direction: Cells = None, point: Cells = None, units: Cells = None,
) -> Rows:  # fmt: skip
    """Where the uncertainty of one point's error comes from. A row for the repeatability, any hysteresis and each line
    of the budget: its name, its standard uncertainty, its share of the variance.

    number: Which point, counted from 1.
    """
    found, _ = _errors(Ranges(reference, readings, budget, direction, point, units), nominal=nominal)
    return labelled(*found.shares_at(whole_number(number, "number", None, 1, len(found.x)) - 1))


def _curve(degree: Cells, ranges: Ranges, **given: Cells) -> CalibrationCurve:
    return curve_of(job_of(ranges, degree=model_of(degree).entry, **given)[0])


@worksheet_function()
def WTLS_CURVEFIT(
    degree: Cells, reference: Cells, readings: Cells, budget: Cells = None, through: Cells = None,
    direction: Cells = None, point: Cells = None, units: Cells = None,
) -> Rows:  # fmt: skip
    """The curve of raw readings with their budget. Rows of label, value, u: the coefficients (c0 … ck in ascending
    powers, or a model's own), then p-value (of the test for lack of fit), excess, degrees of freedom, points.

    The excess is the scatter that is added when the test fails. It is in the corridor's U in full, not only through
    the coefficients.
    """
    curve = _curve(degree, Ranges(reference, readings, budget, direction, point, units), through=through)
    test = ("p-value", curve.p_value), ("excess", curve.excess), ("degrees of freedom", curve.fit.dof)
    return labelled(*coefficient_rows(curve.fit), *test, ("points", curve.fit.points))


@worksheet_function()
def WTLS_CURVECOV(
    degree: Cells, reference: Cells, readings: Cells, budget: Cells = None, through: Cells = None,
    direction: Cells = None, point: Cells = None, units: Cells = None,
) -> Rows:  # fmt: skip
    """The covariance matrix of that curve's coefficients, c0 first.

    It cancels when x has a large offset: WTLS_CURVECORRIDOR does not.
    """
    return from_array(
        _curve(
            degree, Ranges(reference, readings, budget, direction, point, units), through=through
        ).fit.covariance_matrix
    )


@worksheet_function(help=_HELP)
def WTLS_CURVECORRIDOR(
    degree: Cells, at: Cells, reference: Cells, readings: Cells, budget: Cells = None, through: Cells = None,
    direction: Cells = None, point: Cells = None, coverage: Cells = None, units: Cells = None,
) -> Rows:  # fmt: skip
    """That curve's corridor. A row for each x in at: y, u, degrees of freedom, k, U."""
    curve = _curve(
        degree, Ranges(reference, readings, budget, direction, point, units), through=through, coverage=coverage
    )
    return for_each("at", at, None, None, lambda x, *_: _columns(curve.corridor(x)))


@worksheet_function(help=_HELP)
def WTLS_CURVEINVERSE(
    degree: Cells, reading: Cells, u_reading: Cells = None, reference: Cells = None, readings: Cells = None,
    budget: Cells = None, through: Cells = None, direction: Cells = None, point: Cells = None, coverage: Cells = None,
    units: Cells = None,
) -> Rows:  # fmt: skip
    """x from later readings through that curve. A row for each reading: x, u, degrees of freedom, k, U.

    u_reading: Their standard uncertainty; 0 is exact. If empty, that of one reading at the nearest calibrated point:
        its scatter, its hysteresis, and the unshared lines on the indication.
    """
    curve = _curve(
        degree, Ranges(reference, readings, budget, direction, point, units), through=through, coverage=coverage
    )
    return for_each(
        "reading", reading, u_reading, None, lambda y, u, _: _columns(curve.values(Samples.of(y[:, None], u))[0])
    )


def _columns(result: Expanded) -> tuple[Array, ...]:
    return result._replace(dof=blank_if_infinite(result.dof))


@worksheet_function(verdict=True)
def WTLS_CURVECHECK(
    degree: Cells, reference: Cells, readings: Cells, budget: Cells = None, through: Cells = None,
    direction: Cells = None, point: Cells = None, units: Cells = None, nominal: Cells = None, ignore: Cells = None,
) -> str:  # fmt: skip
    """The state of raw readings, their budget and their curve as text, never an error: OK, Warning or Error, and why.

    It has every warning of the other functions on these ranges, which have no place for one: a slip among the repeats,
    a budget that leaves something out, missing units, lack of fit.

    ignore: The budget's columns and lines that are not needed, with commas between them. No warning names them.
    """
    try:
        ranges = Ranges(reference, readings, budget, direction, point, units)
        given = {"degree": model_of(degree).entry, "through": through, "nominal": nominal, "ignore": ignore}
        return evaluate(job_of(ranges, **given)[0]).status
    except Exception as error:
        return f"Error: {describe(error)}"


@worksheet_function()
def WTLS_CONFORMITY(
    value: Cells, U: Cells, lower: Cells = None, upper: Cells = None, rule: Cells = None, k: Cells = None,
    guard_band: Cells = None,
) -> Rows:  # fmt: skip
    """Conformity by ILAC G8. A row for each value: the verdict, and the probability that the true value is within the
    limits (JCGM 106, for a normal distribution).

    The verdict is pass or fail; the four-way rule also has conditional pass and conditional fail.

    value: The measured values or errors, never fitted ones. A blank gives a blank row.
    U: Their expanded uncertainties: one for all, or one for each.
    lower: The lower limit: empty (none), one for all, or one for each.
    upper: The upper limit, likewise. For a tolerance ±T, give −T and T.
    rule: SIMPLE (if empty): within the limits. GUARD BAND: within them by U. FOUR-WAY: conditional within U of a limit.
        RSS and METHOD 6 have guard bands of their own.
    k: The coverage factor of U: 2 if empty, one for all, or one for each.
    guard_band: For GUARD BAND and FOUR-WAY, in place of U: a multiple of U, or text such as "20 %" of the tolerance.
    """
    layout, band = Layout(read_grid(value, "value")), single(guard_band, "guard_band")
    chosen = Rule.of(rule_of(rule), None if band is None else guard_band_of(band))
    u_grid, *limits, k_grid = map(read_grid, (U, lower, upper, k), ("U", "lower", "upper", "k"))
    if not layout.count:
        return for_each("value", value, None, None, lambda values, *_: (values, values))
    if layout.is_omitted(u_grid):
        raise Refusal("it is blank. Give the expanded uncertainty, or 0 for an exact value.", "U")
    if all(map(layout.is_omitted, limits)):
        raise Refusal("there is no limit to conform to. Give one or both.", "lower and upper")
    low, high = (
        np.full(layout.count, none) if layout.is_omitted(grid) else layout.each(grid)
        for grid, none in zip(limits, (-np.inf, np.inf), strict=True)
    )
    layout.require(low <= high, limits[0], lambda i: f"{low[i]:g} is above upper ({high[i]:g}). Give the lower first.")
    require_both_limits(chosen, low, high)
    (values,), expanded = layout.values(), uncertainties(layout, u_grid)
    factors = np.full(layout.count, 2.0) if layout.is_omitted(k_grid) else layout.each(k_grid)
    layout.require(factors >= 1, k_grid, lambda i: f"{factors[i]:g} is not a coverage factor. Give 1 or more.")
    found = zip(
        verdicts_of(values, expanded, low, high, chosen, size_behind(values)),
        conformance(values, expanded / factors, low, high).tolist(),
        strict=True,
    )
    by_row = dict(zip(layout.used.tolist(), found, strict=True))
    return [list(by_row.get(row, (None, None))) for row in range(layout.length)]
