"""The straight line's worksheet functions.

Every argument after an optional one has a default, because VBA allows no required argument there.
"""

from .. import __version__
from ..calibration.checks.curves import of_fit
from ..calibration.checks.sensors import with_advice
from ..calibration.curve import StatedCurve
from ..calibration.findings import chi2_verdict, status
from ..cells.data import Data, read_table
from ..cells.options import conventions, number, whole_number
from ..cells.rows import Rows, fit_rows, from_array, labelled, point_rows
from ..core.line import LineFit, slope_grid
from ..core.polynomial import PolynomialFit
from ..core.solution import profile
from ..errors import Refusal
from .declare import Cells, describe, worksheet_function
from .shared import curved, fitted, for_each, model_for, solved, units_of


@worksheet_function()
def WTLS_SLOPE(x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None) -> float:
    """The slope a of the best line y = a·x + b, when both x and y are uncertain."""
    return fitted(x, u_x, y, u_y, rho).slope


@worksheet_function()
def WTLS_INTERCEPT(x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None) -> float:
    """The intercept b of the best line y = a·x + b, when both x and y are uncertain."""
    return fitted(x, u_x, y, u_y, rho).intercept


@worksheet_function()
def WTLS_COVAB(
    x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None,
    method: Cells = None, scale: Cells = None,
) -> Rows:  # fmt: skip
    """The 2×2 covariance matrix of slope and intercept: u²(a), cov; cov, u²(b)."""
    return from_array(fitted(x, u_x, y, u_y, rho, method=method, scale=scale).covariance_matrix)


@worksheet_function()
def WTLS_CORRIDOR(
    at: Cells, x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None,
    coverage: Cells = None, method: Cells = None, scale: Cells = None,
) -> Rows:  # fmt: skip
    """The uncertainty corridor of the line. A row for each x in at: y, U, lower, upper."""
    fit = fitted(x, u_x, y, u_y, rho, method=method, scale=scale)
    return for_each("at", at, None, coverage, lambda values, _, chosen: fit.corridor(values, chosen))


@worksheet_function()
def WTLS_FIT(
    x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None,
    method: Cells = None, scale: Cells = None,
) -> Rows:  # fmt: skip
    """The whole fit as 12 rows of label and value: slope, intercept, u(slope), u(intercept), correlation, covariance,
    phi, degrees of freedom, p-value, Birge ratio, points, method.

    The method row names the covariance convention and the scaling that were used. With two points, what needs degrees
    of freedom is blank.
    """
    return fit_rows(fitted(x, u_x, y, u_y, rho, method=method, scale=scale))


@worksheet_function()
def YORK_FIT(
    x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None, scale: Cells = None
) -> Rows:
    """WTLS_FIT's rows with York's 2004 standard errors, then MSWD. For independent points only."""
    chosen = conventions("ISO", scale)
    solution, _ = solved(x, u_x, y, u_y, rho)
    if not solution.points.covariance.independent:
        reason = "York's fit is for independent points, and these are correlated. Use WTLS_FIT with method ISO."
        raise Refusal(reason, "u_x, u_y or rho")
    fit = LineFit.of(solution, *chosen)
    return fit_rows(fit) + labelled(("MSWD", fit.birge_ratio**2))


@worksheet_function()
def WTLS_PREDICT(
    at: Cells, u_at: Cells = None, x: Cells = None, u_x: Cells = None, y: Cells = None, u_y: Cells = None,
    rho: Cells = None, coverage: Cells = None, method: Cells = None, scale: Cells = None,
) -> Rows:  # fmt: skip
    """y from x through the calibration line. A row for each x in at: y, u, U."""
    return for_each("at", at, u_at, coverage, fitted(x, u_x, y, u_y, rho, method=method, scale=scale).predict)


@worksheet_function()
def WTLS_INVERSE(
    reading: Cells, u_reading: Cells = None, x: Cells = None, u_x: Cells = None, y: Cells = None, u_y: Cells = None,
    rho: Cells = None, coverage: Cells = None, method: Cells = None, scale: Cells = None,
) -> Rows:  # fmt: skip
    """x from a reading of y through the calibration line. A row for each reading: x, u, U.

    Refused when the slope is within 1.96 standard uncertainties of 0: x then has no finite 95 % interval.
    """
    fit = fitted(x, u_x, y, u_y, rho, method=method, scale=scale)
    return for_each("reading", reading, u_reading, coverage, fit.inverse)


@worksheet_function()
def WTLS_PHI(
    x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None,
    a_low: Cells = None, a_high: Cells = None, steps: Cells = None,
) -> Rows:  # fmt: skip
    """The criterion against the slope, to chart φ(a) and φ(b): steps + 1 rows of a, b, φ.

    With both ends given it also works on data for which the fit itself is refused as ambiguous.

    a_low: The lowest slope. If empty, four standard uncertainties below the best.
    a_high: The highest slope. If empty, four standard uncertainties above the best.
    steps: The number of steps between them, 100 if empty. More than would take about 20 s are refused.
    """
    low, high = number(a_low, "a_low", None), number(a_high, "a_high", None)
    count = whole_number(steps, "steps", 100, 1, 100_000)
    if low is None or high is None:
        return from_array(fitted(x, u_x, y, u_y, rho).profile(low, high, count))
    return from_array(profile(read_table(Data.read(x, u_x, y, u_y, rho)).points, slope_grid(low, high, count)))


@worksheet_function()
def WTLS_POINTS(x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None) -> Rows:
    """The points projected on the line. A row for each input row: x_p, y_p, Δx, Δy, normalised residual.

    Δx is x − x_p and Δy is y − y_p. The normalised residual is y − a·x − b divided by its standard uncertainty.
    """
    solution, layout = solved(x, u_x, y, u_y, rho)
    return point_rows(LineFit.of(solution), layout)


@worksheet_function()
def WTLS_SENSITIVITY(x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None) -> Rows:
    """The exact sensitivity coefficients. A row for each input row: ∂a/∂x, ∂a/∂y, ∂b/∂x, ∂b/∂y."""
    solution, layout = solved(x, u_x, y, u_y, rho)
    return from_array(layout.spread(solution.sensitivities))


@worksheet_function(verdict=True)
def WTLS_CHECK(
    x: Cells, u_x: Cells = None, y: Cells = None, u_y: Cells = None, rho: Cells = None,
    method: Cells = None, scale: Cells = None, degree: Cells = None, through: Cells = None,
) -> str:  # fmt: skip
    """The state of the fit as text, never an error: it starts with OK, Warning or Error, and gives the cause.

    It warns of a φ that is too large (p below 0.05) or far too small (lower tail below 0.001), skipped rows, an
    outlier, a slope that is not significant, correlations given as covariances, a shared relative part that pulls the
    slope, and a scale other than NONE with correlated points. Give it the same options as the fit.

    degree: The degree of the polynomial, 1 if empty; or a model, such as cvd.
    """
    try:
        chosen, data = conventions(method, scale), Data.read(x, u_x, y, u_y, rho)
        curve, table = curved(model_for(degree, through, data, 1), data)
        fit, given = PolynomialFit.of(curve, *chosen), table.measurements()
        found = with_advice(of_fit(fit, given.name), StatedCurve.of(fit, 2), *units_of(degree, data))
        return status([*found, *given.notes], fit.points, chi2_verdict(fit))
    except Exception as error:
        return f"Error: {describe(error)}"


@worksheet_function()
def WTLS_VERSION() -> str:
    """The name and version of the software that computes the results."""
    return f"wtls_xl {__version__}"
