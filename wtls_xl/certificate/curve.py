"""What the certificate says of the curve: with enough digits to give back its values, and with U only if it holds."""

import math
from itertools import repeat

import numpy as np
from scipy import special

from ..calibration import units
from ..calibration.characteristic import Nominal
from ..calibration.curve import CalibrationCurve
from ..calibration.expanded import Expanded
from ..calibration.result import Calibration
from ..core.arrays import Array
from ..core.statistics import SIGNIFICANCE
from ..errors import Refusal
from .blocks import Block, Heading, Table
from .numbers import DASH, Printer, fill, places_of, places_of_references, sentences, titled, with_unit
from .results import Results
from .sentences import coverage_of_factor, percent

MOST_DEGREE = 8
_POWERS = dict(enumerate("²³⁴⁵⁶⁷⁸", 2))


class CurveText:
    def __init__(self, result: Calibration, curve: CalibrationCurve, words: dict[str, str], printer: Printer) -> None:
        self.result, self.settings, self.words, self.printer = result, result.settings, words, printer
        self.curve, self.x, self.holds, shape = curve, result.measured.x, result.curve_holds, curve.shape
        if len(shape.names) > MOST_DEGREE + 1:
            reason = (
                f"a certificate has room for a curve of up to degree {MOST_DEGREE}, or {MOST_DEGREE + 1} coefficients."
            )
            raise Refusal(f"{reason} Take fewer.", "degree")
        covariance, size = np.nan_to_num(curve.fit.series_covariance), float(abs(result.measured.y).max()) or 1.0
        self.origin = _origin(curve)
        self.values, self.covariance = shape.coefficients(covariance, self.origin)
        self.u = curve.corridor(self.x).u if result.curve_has_u else np.full(len(self.x), 1e-9 * size)
        self.is_line = shape.model.degree == 1 and not self.origin

    def corridor(self, x: Array) -> Expanded:
        """U is 0 where it does not hold."""
        if not self.holds:
            return Expanded(self.curve.shape.value(x), *[np.zeros(len(x))] * 4)
        return self.result.corridor(x)

    def _gradient(self) -> Array:
        """Of the curve at each point, with a row for each coefficient."""
        return (self.x - self.origin) ** np.arange(len(self.values))[:, None]

    def _printed(self) -> list[str]:
        """Together their rounding moves the curve by less than a twentieth of its least u."""
        place = float(places_of(self.u).min()) / 10 / len(self.values)
        reaches = abs(self._gradient()).max(axis=1)
        return [self.printer.beside(value, place / reach, 1) for value, reach in zip(self.values, reaches, strict=True)]

    def intro(self) -> str:
        return self.words["line" if self.curve.shape.model.degree == 1 else "polynomial"]

    def equation(self) -> str:
        offset = f"(x {'−+'[self.origin < 0]} {self.printer.plain(abs(self.origin), 15)})" if self.origin else "x"
        terms = [
            text + (f" · {offset}{_POWERS.get(power, '')}" if power else "")
            for power, text in enumerate(self._printed())
        ]
        if self.is_line:
            terms = [terms[1], with_unit(terms[0], self.settings.y_unit)]
        terms = [
            term for term, value in zip(terms, self.values[:: -1 if self.is_line else 1], strict=True) if value
        ] or ["0"]
        return "y = " + terms[0] + "".join(f" − {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])

    def _order(self) -> list[tuple[int, str]]:
        if self.is_line:
            return [(1, "a"), (0, "b")]
        return list(enumerate(self.curve.shape.names))

    def coefficients(self) -> Table:
        words, printer, x_unit, y_unit = self.words, self.printer, self.settings.x_unit, self.settings.y_unit
        rows, u = [], np.sqrt(self.covariance.diagonal().clip(0))
        for power, name in self._order():
            unit = per(y_unit, x_unit, power) if power != 1 or x_unit != y_unit else ""
            label = words["slope" if power else "intercept"] if self.is_line else fill(words["coefficient"], name=name)
            spread = with_unit(printer.beside(u[power], u[power]), unit)
            rows.append(
                [
                    label,
                    with_unit(self._printed()[power], unit),
                    sentences(words["standard_uncertainty"], spread) if self.holds else "",
                ]
            )
        if (
            self.is_line and self.holds and u.all()
        ):  # to three digits of its distance from ±1, on which the corridor depends
            rho = float(np.clip(self.covariance[0, 1] / u.prod(), -1, 1))
            rows.append([words["correlation"], printer.beside(rho, max(1 - abs(rho), 1e-12), 3), ""])
        return Table((), rows)

    def covariances(self) -> Table | None:
        """With the fewest digits that give back the curve's u to half a per cent."""
        if not self.holds:
            return None
        powers = self._gradient()
        exact = ((self.covariance @ powers) * powers).sum(axis=0)
        for digits in range(4, 16):
            shown = np.array([[float(f"{one:.{digits - 1}e}") for one in row] for row in self.covariance])
            if (
                abs(((shown @ powers) * powers).sum(axis=0) - exact) <= 0.01 * places_of(np.sqrt(exact.clip(0))) ** 2
            ).all():
                break
        order = self._order()
        rows = [
            [name, *(self.printer.scientific(self.covariance[i, j], digits) for j, _ in order)] for i, name in order
        ]
        return Table([self.words["covariance"], *(name for _, name in order)], rows)

    def table(self, results: Results) -> Table:
        printer, found, rules = self.printer, self.corridor(self.x), self.result.rules
        if self.result.is_in_both_units:
            return self._in_both_units(results)
        measured = np.nan_to_num(self.result.measured.U)
        places = places_of(found.U if self.holds else measured if measured.any() else self.u)
        of_x, size = places_of_references(self.x, places, self.result.measured.slopes), abs(rules.error_unit.factor)
        columns = {"reference": map(printer.beside, self.x, of_x), "fitted": map(printer.beside, found.value, places)}
        if nominal := self.result.characteristic:
            corrections = (nominal.at(self.x) - found.value) * rules.error_unit.factor
            columns["correction"] = map(printer.beside, corrections, places * size)
        if self.holds:
            least = self.result.least(self.x) * size
            columns["coverage_factor"] = map(printer.fixed, found.k, repeat(2))
            columns["expanded"] = map(printer.expanded, found.U * size, places * size, least)
        return results.with_points(list(map(results.head, columns)), list(map(list, columns.values())))

    def _places(self, expanded: Array) -> Array:
        """Where the curve has no U, the least of the points' serves."""
        measured = np.nan_to_num(self.result.measured.U / self.result.measured.scale)
        return (
            places_of(expanded)
            if self.holds
            else 0 * expanded + places_of(measured if measured.any() else self.u).min()
        )

    def _uncertainties(self, x: Array) -> dict[str, list[str]]:
        """k, and U in the unit of the indication and in that of the reference."""
        if not self.holds:
            return {}
        found, least, per = self.corridor(x), self.result.least(x), abs(self.result.per_indication(x))
        places, expanded = places_of(found.U), self.printer.expanded
        columns = {"coverage_factor": [self.printer.fixed(k, 2) for k in found.k]}
        columns["expanded_y"] = list(map(expanded, found.U, places, least))
        if not units.are_same(self.settings.x_unit, self.settings.y_unit):
            columns["expanded_x"] = list(map(expanded, found.U * per, places * per, least * per))
        return columns

    def _in_both_units(self, results: Results) -> Table:
        found, per, beside = self.corridor(self.x), self.result.per_indication(self.x), self.printer.beside
        places, residuals = self._places(found.U), self.result.measured.y - found.value
        of_x = places_of_references(self.x, places, self.curve.shape.slope(self.x))
        columns = {
            "reference": list(map(beside, self.x, of_x)),
            "fitted": list(map(beside, found.value, places)),
            "residual_y": list(map(beside, residuals, places)),
            "residual_x": [
                DASH if np.isnan(one) else beside(one, u) for one, u in zip(residuals * per, of_x, strict=True)
            ],
            **self._uncertainties(self.x),
        }
        return results.with_points(list(map(results.head, columns)), list(columns.values()))

    def at_steps(self, results: Results) -> list[Block]:
        if not (table := self.result.table):
            return []
        x, settings, printer = table["x"], self.settings, self.printer
        decimals = max(len(printer.plain(one, 12).partition(printer.mark)[2]) for one in x)
        places = self._places(self.corridor(x).U)
        columns = {
            results.head("reference"): [printer.fixed(one, decimals) for one in x],
            results.head("fitted"): list(map(printer.beside, table["fitted"], places)),
            titled(self.words["sensitivity"], _bracketed(per(settings.y_unit, settings.x_unit, 1))): [
                printer.beside(one, abs(one), 5) for one in table["slope"]
            ],
            **{results.head(key): column for key, column in self._uncertainties(x).items()},
        }
        if table["outside"].any():
            columns[""] = [self.words["outside"] if one else "" for one in table["outside"]]
        rows = list(zip(*columns.values(), strict=True))
        return [Heading(self.words["table"], True), Table(list(columns), rows, has_names=False)]

    def method(self) -> list[str]:
        result, words, fit, printer = self.result, self.words, self.curve.fit, self.printer
        through = fit.curve.model.through
        fixed = fill(words["through"], x=printer.plain(through[0]), y=printer.plain(through[1])) if through else ""
        if result.from_readings:
            excess = with_unit(printer.beside(self.curve.excess, self.curve.excess), result.scatter_unit)
            test = words["fits"] if fit.dof else ""
            if self.curve.excess:
                test = fill(words["lack_of_fit" if self.curve.p_value < SIGNIFICANCE else "misfit"], excess=excess)
            is_shared = any(source.shared for source in result.budget)
            shared = sentences(words["shared"], words["shared_at_least"]) if is_shared else words["independent"]
            return [words["method_budget"], fixed, shared, test]
        scaling = words["scale_scatter"]
        if fit.uncertainties_stated:
            scaling = fill(words[f"scale_{fit.scale.lower()}"], birge=printer.fixed(np.nan_to_num(fit.birge_ratio), 2))
        test = words[f"chi2_{fit.test.replace(' ', '_')}"] if fit.test else ""
        cautions = [
            words[key]
            for key, kind in (("caution_scaled", "scaled shared"), ("caution_peelle", "peelle"))
            if result.finds(kind)
        ]
        independent = words["independent"] if fit.curve.points.covariance.independent else ""
        return [words[f"method_{fit.method.lower()}"], scaling, fixed, independent, test, *cautions]

    def coverage(self) -> list[str]:
        words, printer, curve, dof = self.words, self.printer, self.curve, self.curve.fit.dof
        if not self.holds:
            return [words["no_curve_uncertainty"]]
        if self.result.from_readings and curve.coverage < 1:
            text = words["curve_coverage"]
        elif self.result.from_readings:
            text = coverage_of_factor(curve.coverage, curve.corridor(self.x).dof, words, printer)
        else:
            k = float(curve.corridor(self.x[:1]).k[0])
            key = "coverage" if curve.coverage < 1 else "coverage_given_k" if dof else "coverage_two_points"
            text = fill(
                words[key],
                k=printer.fixed(k, 2),
                p=percent(2 * float(special.stdtr(max(dof, 1), k)) - 1, printer),
                p_normal=percent(math.erf(k / math.sqrt(2)), printer),
                freedom=words["one_degree"] if dof == 1 else fill(words["degrees"], dof=dof),
            )
        nominal = self.result.characteristic
        meaning = (
            "explanation_both_units"
            if self.result.is_in_both_units
            else "explanation_other_units"
            if nominal is None
            else "explanation"
            if isinstance(nominal, Nominal) and (not self.settings.nominal or nominal.is_identity)
            else "explanation_nominal"
        )
        expanded = self.corridor(self.x).U
        floored = words["cmc"] if (expanded > curve.corridor(self.x).U).any() else ""
        exact = words["exact"] if (expanded < places_of(expanded)).any() else ""
        return [text, floored, exact, words[meaning], words["leaves_out"]]


def per(y_unit: str, x_unit: str, power: int) -> str:
    """The unit of a coefficient."""
    if not x_unit or not power:
        return y_unit
    top, bottom = (
        f"({y_unit})" if "/" in y_unit else y_unit or "1",
        x_unit if x_unit.removeprefix("°").isalpha() and (power == 1 or x_unit.isalpha()) else f"({x_unit})",
    )
    return f"{top}/{bottom}{_POWERS.get(power, '')}"


def _bracketed(unit: str) -> str:
    return f"({unit})" if "/" in unit else unit


def _origin(curve: CalibrationCurve) -> float:
    """0, or where x has a large offset a round number amid the points, so that the printed terms do not cancel."""
    shape = curve.shape
    if shape.model.text or abs(shape.centre) <= 3 * shape.half_width:
        return 0.0
    return (
        shape.model.through[0]
        if shape.model.through
        else round(shape.centre, -math.floor(math.log10(shape.half_width)))
    )
