"""The certificate's tables of measured results. Each row is rounded to its own U."""

import math
from functools import cached_property

import numpy as np

from ..calibration.decision import CONDITIONAL_PASS, EACH, PASS, of_both_directions, worst_verdicts
from ..calibration.readings import Readings
from ..calibration.result import Calibration, Stage
from ..core.arrays import Array
from .blocks import Table
from .numbers import BETWEEN, DASH, Printer, places_of, places_of_references, titled, with_unit

_MOST_BESIDE = 9  # columns, besides the points' numbers
_OF_ERRORS = ("error", "hysteresis", "worst", "expanded", "tolerance")


def _decimals(indication: float) -> int:
    """An error is rounded to these first, so that a half in its last digit is one."""
    return 13 - int(math.log10(abs(indication) or 1))


def _down(tur: Array) -> Array:
    """A TUR of 3.96 is not 4."""
    return np.floor(10 * tur + 1e-4) / 10


class Results:
    def __init__(self, calibration: Calibration, stage: Stage, words: dict[str, str], printer: Printer) -> None:
        self.stage, self.words, self.printer, data = stage, words, printer, stage.given.data
        self.settings, self.rules = calibration.settings, calibration.rules
        self.measured, self.decision = stage.measured, stage.decision
        self.directed = data.directed if isinstance(data, Readings) else np.zeros(len(data.x), bool)
        self.is_directed, self.places = bool(self.directed.any()), places_of(self.measured.U)
        self.has_u_x = calibration.is_in_both_units and not self.settings.sensor
        self.factors, self.has_no_percent = self.rules.factors(self.measured), self.rules.has_no_percent(self.measured)
        self.judges_each = bool(self.decision) and self.rules.terms.judge == EACH and isinstance(data, Readings)

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        """Each column that applies, under the key of its head."""
        rows, of_x = [], places_of_references(self.measured.x, self.places / self.measured.scale, self.measured.slopes)
        for index in range(len(self.measured.x)):
            for digits in range(2, 14):
                if self._gives_its_verdict(row := self._row(index, of_x[index], digits), index):
                    break
            rows.append({key: self.marked(text, index) if key in _OF_ERRORS else text for key, text in row.items()})
        return {key: [row[key] for row in rows] for key in rows[0]}

    def marked(self, text: str, index: int) -> str:
        """Among errors in per cent, a point at 0 has its figures in a unit, which stands behind each."""
        return with_unit(text, self.rules.error_unit.unit) if self.has_no_percent[index] and text != DASH else text

    def _row(self, index: int, of_x: float, digits: int) -> dict[str, str]:
        """To ``digits`` significant digits of its own U."""
        measured, printer, place, y = self.measured, self.printer, self.places[index], self.measured.y[index]
        factor, size = float(self.factors[index]), abs(float(self.factors[index]))
        row = {
            "reference": printer.beside(measured.x[index], of_x, digits),
            "indication": printer.beside(y, place / measured.scale[index], digits),
        }
        if measured.has_errors:
            error = round(measured.error[index], _decimals(y))
            row["error"] = printer.beside(error * factor, place * size, digits)
            if self.settings.nominal and not self.judges_each and not self.rules.is_in_percent:
                per_span = 100 / self.settings.nominal.span
                row["percent_of_span"] = printer.beside(
                    math.copysign(per_span, factor) * error, place * per_span, digits
                )
        if self.is_directed:
            hysteresis = printer.beside(measured.hysteresis[index] * size, place * size, digits)
            row["hysteresis"] = hysteresis if self.directed[index] else DASH
        if self.decision and self.judges_each:
            row["worst"] = printer.beside(
                round(self.decision.worst[index], _decimals(y)) * factor, place * size, digits
            )
        if not np.isnan(measured.U[index]):
            least = float(measured.least[index]) * size
            row["coverage_factor"] = printer.fixed(measured.k[index], 2)
            row["expanded"] = printer.expanded(measured.U[index] * size, place * size, least, digits)
            if self.has_u_x:
                per = 1 / (abs(float(measured.slopes[index])) or math.inf)
                row["expanded_x"] = printer.expanded(measured.U[index] * per, place * per, measured.least[index] * per)
        if self.decision:
            ends = sorted(float(end[index]) * factor for end in (self.decision.lower, self.decision.upper))
            row["tolerance"] = printer.limits(ends[0], ends[1], digits + 2)
            verdict = self.decision.verdicts[index]
            row["conformity"] = self.words[verdict.replace(" ", "_")] if verdict else DASH
        return row

    def _gives_its_verdict(self, row: dict[str, str], index: int) -> bool:
        """Whether the rule gives the same from the printed figures. If not, the row gets more digits."""
        if not self.decision or not self.decision.verdicts[index]:
            return True
        text, read = row["tolerance"], self.printer.read
        low, high = read(text.partition(BETWEEN)[0]), read(text.rpartition(BETWEEN)[2])
        ends = {"±": (-high, high), "≥": (low, math.inf), "≤": (-math.inf, high)}.get(text[0], (low, high))
        error, hysteresis, expanded = (
            np.array([read(row.get(key, DASH))]) for key in ("error", "hysteresis", "expanded")
        )
        lower, upper = np.array(ends)[:, None]
        worst = np.array([read(row.get("worst", DASH))])
        judged = (worst, worst) if self.judges_each else of_both_directions(error, hysteresis)
        (verdict,) = worst_verdicts(judged, expanded, lower, upper, self.rules.rule)
        return verdict == self.decision.verdicts[index]

    def head(self, key: str) -> str:
        units = {"reference": self.settings.x_unit, "indication": self.settings.y_unit, "fitted": self.settings.y_unit}
        units |= dict.fromkeys(("percent_of_span", "coverage_factor", "conformity", "tur"), "")
        if key.endswith(("_x", "_y")):  # in the unit of that axis
            return titled(self.words[key[:-2]], getattr(self.settings, f"{key[-1]}_unit"))
        return titled(self.words[key], units.get(key, self.rules.stated_unit))

    def with_points(self, heads: list[str], columns: list[list[str]], marks_failures: bool = False) -> Table:
        """These columns, after one of the points' names or numbers."""
        is_named = any(self.stage.given.labels.values())
        first = (self.rules.terms.point_heading or self.words["label"]) if is_named else self.words["point"]
        verdicts = self.decision.verdicts if self.decision and marks_failures else []
        failed = {row for row, verdict in enumerate(verdicts) if verdict not in ("", PASS, CONDITIONAL_PASS)}
        return Table([first, *heads], [list(row) for row in zip(self.stage.labels, *columns, strict=True)], failed)

    def table(self) -> Table:
        return self.with_points(list(map(self.head, self.columns)), list(self.columns.values()), True)

    def acceptance(self) -> Table:
        """Give each point's TUR, and the limits within which its error passes."""
        assert self.decision
        limits, turs = [], [DASH if np.isnan(tur) else self.printer.fixed(tur, 1) for tur in _down(self.decision.tur)]
        for index, (low, high) in enumerate(
            np.sort(np.array(self.decision.acceptance) * self.factors, axis=0).T.tolist()
        ):
            limits.append(
                self.words["none"] if math.isnan(low) else self.marked(self.printer.limits(low, high, 4), index)
            )
        columns = {key: self.columns[key] for key in ("reference", "tolerance", "expanded")}
        columns |= {"tur": turs, "acceptance": limits}
        return self.with_points(list(map(self.head, columns)), list(columns.values()))

    def beside(self, left: "Results") -> Table:
        """These results as found, each with its own as left. A verdict is shown only with all that decides it."""
        ours, theirs = self.columns, left.columns
        is_tolerance_one = len(set(ours.get("tolerance", ()))) < 2
        left_out = ("percent_of_span", "expanded_x", "tolerance" if is_tolerance_one else "")
        own = [key for key in ours if key not in left_out]
        other = ["error" if "error" in theirs else "indication", "hysteresis", "worst", "expanded", "conformity"]
        other = [key for key in other if key in theirs]
        if len(own + other) > _MOST_BESIDE and "error" in own:
            own.remove("indication")
        if len(own + other) > _MOST_BESIDE:
            own = [key for key in own if not (key == "hysteresis" and self.judges_each)]
            other = [key for key in other if key not in ("hysteresis", "worst", "conformity")]
        heads = [self.head(key) if key == "reference" else f"{self.words['as_found']}: {self.head(key)}" for key in own]
        heads += [f"{self.words['as_left']}: {self.head(key)}" for key in other]
        later = [[DASH if i is None else theirs[key][i] for i in self.stage.as_left] for key in other]
        table = self.with_points(heads, [ours[key] for key in own] + later, True)
        names = [DASH if i is None else left.stage.labels[i] for i in self.stage.as_left]  # numbered as they are there
        names = self.stage.labels if any(self.stage.given.labels.values()) else names
        rows = [[name, *row[1:]] for name, row in zip(names, table.rows, strict=True)]
        return table._replace(rows=rows, verdicts=len(own))
