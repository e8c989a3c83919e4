"""What deserves a second look in a curve."""

import contextlib
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy import special

from ...core.equations.fit import EquationCurve
from ...core.peelle import peelle_shift
from ...core.polynomial import PolynomialFit
from ...core.statistics import NORMAL_95, SIGNIFICANCE, coverage_factor
from ...errors import Refusal
from ..budget_curve import BudgetCurve
from ..curve import CalibrationCurve, StatedCurve
from ..findings import Finding, chi2_verdict

Naming = Callable[[Iterable[int]], str]  #: names some points, given by their index, as the user knows them
PEELLE_LIMIT = 0.2  # of the slope's standard uncertainty


def of_fit(fit: PolynomialFit, name: Naming) -> list[Finding]:
    """Check the fit of points with stated uncertainties, or with none."""
    return [*_of_its_test(fit), *_of_its_correlations(fit), *_outliers(fit, name), *_flatness(fit), *of_equation(fit)]


def _of_its_test(fit: PolynomialFit) -> Iterator[Finding]:
    shape = "line" if fit.curve.model.degree == 1 else "curve"
    if fit.test == "failed":
        text = (
            f"{chi2_verdict(fit)}: the points are not on a {shape}, or the uncertainties are too small, so the "
            f"{shape}'s U does not hold. WTLS_EXCESS gives the scatter to add to each u(y)"
        )
        yield Finding("failed", text)
        if shape == "line":
            yield from _quadratic(StatedCurve.of(fit, 2))
    if fit.test == "too small":
        text = (
            f"{chi2_verdict(fit)}: the points scatter much less than their uncertainties. If a part is shared, such as "
            "one reference standard, the fit averages it away: give it in a budget or by WTLS_COVMATRIX. Otherwise "
            "check for swapped columns, and for weights, percentages or expanded uncertainties given as u"
        )
        yield Finding("too small", text)


def _of_its_correlations(fit: PolynomialFit) -> Iterator[Finding]:
    if fit.curve.points.covariance.independent:
        return
    if fit.scale != "NONE":
        text = (
            f"scale {fit.scale} also scales what correlated points share, of which their scatter says nothing. "
            "Use scale NONE, and add WTLS_EXCESS to u(y) if the χ² test fails"
        )
        yield Finding("scaled shared", text)
    if (shift := peelle_shift(fit.curve)) > PEELLE_LIMIT:
        text = (
            f"a shared relative part was taken at the measured values, which moves the slope by {shift:.2g} u "
            "(Peelle's puzzle). Take it at the fitted values of a fit without it, or give it in a budget"
        )
        yield Finding("peelle", text)


def _outliers(fit: PolynomialFit, name: Naming) -> Iterator[Finding]:
    """The limit is at least 3, and beyond what the largest of this many normal residuals reaches once in 100 fits."""
    limit = max(3.0, -float(special.ndtri(0.005 / fit.points)))
    if len(outliers := np.flatnonzero(abs(fit.normalised_residuals) > limit)):
        text = f"possible outlier in {name(outliers.tolist())}: normalised residual above {limit:.1f}"
        yield Finding("outlier", text)


def _flatness(fit: PolynomialFit) -> Iterator[Finding]:
    k = NORMAL_95 if fit.uncertainties_stated or not fit.dof else coverage_factor(0.95, fit.dof)
    if fit.curve.model.degree == 1 and abs(fit.coefficients[1]) <= k * fit.u_coefficients[1]:
        yield Finding("flat", "the slope is not significant: it does not differ from 0 at 95 %")


def of_equation(fit: PolynomialFit) -> list[Finding]:
    if not isinstance(curve := fit.curve, EquationCurve):
        return []
    findings = [Finding("doubt", text) for text in curve.doubts] + _between_the_points(fit)
    for name, value, u in zip(curve.names, fit.coefficients, np.nan_to_num(fit.u_coefficients), strict=True):
        low, high = curve.equation.usual.get(name, (value, value))
        if not low - 3 * u <= value <= high + 3 * u:
            text = (
                f"{name} is {value:.4g}, where a sensor of this kind has {low:g} to {high:g}. Check the units, and "
                "that the model is this sensor's"
            )
            findings.append(Finding("unusual", text, ("model",)))
    return findings


def _between_the_points(fit: PolynomialFit) -> list[Finding]:
    """A report shows U only at the points, which may lie in too few places to fix the curve."""
    x = np.unique(fit.curve.points.x)
    middles = (x[1:] + x[:-1]) / 2
    with contextlib.suppress(Refusal):
        at_points, between = fit.variance_at(x), fit.variance_at(middles)
        if (is_loose := between > 100 * np.maximum(at_points[1:], at_points[:-1])).any():
            where = f"{middles[is_loose.argmax()]:.4g}"
            text = f"near {where} the curve's U is over 10 times that at the points. Add one there"
            return [Finding("loose", text, ("model",))]
    return []


def of_budget_curve(curve: BudgetCurve) -> list[Finding]:
    if not curve.excess:
        return of_equation(curve.fit)
    model = curve.shape.model
    where, unit = f"p = {curve.p_value:.2g}", ", in the reference's unit," if curve.scatters_in_x else ""
    if curve.misfit_at is not None and not curve.p_value < SIGNIFICANCE:
        where = f"at the point {curve.table.x[curve.misfit_at]:g}, by its own uncertainty"
    text = (
        f"lack of fit ({where}): the item departs from the {'line' if model.degree == 1 else 'curve'}, so an excess "
        f"scatter of {curve.excess:.2g}{unit} is included in its U. The measured errors are not affected"
    )
    further = _quadratic(curve) if model.degree == 1 else of_equation(curve.fit)
    return [Finding("lack of fit", text), *further]


def _quadratic(line: CalibrationCurve) -> list[Finding]:
    with contextlib.suppress(Refusal):
        if (p := line.p_value_of(line.shape.model._replace(degree=2))) >= SIGNIFICANCE:
            return [
                Finding("quadratic", f"a quadratic passes the test that the line fails (p = {p:.2g}). Try degree 2")
            ]
    return []
