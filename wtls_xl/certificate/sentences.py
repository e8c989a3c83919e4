"""What the certificate says of the measured results: their meaning, their coverage, and the conformity."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from ..calibration.budget import RESULT
from ..calibration.characteristic import IDENTITY, Curved
from ..calibration.decision import CONDITIONAL_PASS, PASS
from ..calibration.expanded import rectangular_coverage
from ..calibration.readings import Readings
from ..calibration.result import Calibration, Stage
from ..core.arrays import Array
from .numbers import Printer, fill, places_of, sentences, with_unit
from .rule import RuleText


class Sentences:
    """Of one range. Each method gives a list, so that what holds for all ranges can be said once.

    What is said of the means and of the coverage is worded so that it holds for ``every`` range of the job.
    """

    def __init__(
        self, calibration: Calibration, words: dict[str, str], printer: Printer, every: Sequence[Calibration]
    ) -> None:
        self.result, self.words, self.printer, self.every = calibration, words, printer, every
        self.settings, self.rules, self.measured = calibration.settings, calibration.rules, calibration.measured
        stages = [stage.given.data for stage in (calibration.left, calibration.found) if stage]
        self.readings = [data for data in stages if isinstance(data, Readings)]
        self.is_directed = any(data.directed.any() for data in self.readings)

    def meaning(self) -> list[str]:
        words, nominal, printer, left = self.words, self.settings.nominal, self.printer, self.result.left
        found = [words["these_as_left"]] if self.result.found else []
        of_the_job = [data for one in self.every if isinstance(data := one.left.given.data, Readings)]
        if any(data.pooled_dof for data in of_the_job):
            is_mean = [len(point.pairs) > 1 for data in of_the_job for point in data.points]
            found.append(words["means" if all(is_mean) else "means_some"])
        if self.readings and self.readings[0].is_indication_set:
            found.append(words["indication_set"])
        if self._is_corrected_by_its_standard():
            found.append(words["reference_corrected"])
        if any(source.correction and source.correction.of != RESULT for source in self.result.budget):
            found.append(words["budget_corrected"])
        if self.settings.tare:
            found.append(words["tared"])
        if self.settings.tare and left.zero_return is not None:
            size = printer.beside(left.zero_return, float(places_of(self.measured.U).min()))
            found.append(fill(words["zero_return_is"], value=with_unit(size, self.settings.y_unit)))
        if sensor := self.settings.sensor:
            key = "error_from_platinum" if sensor.r0 else "error_from_thermocouple"
            found.append(fill(words[key], r0=printer.plain(sensor.r0), type=sensor.letter))
        elif isinstance(self.result.characteristic, Curved):
            found.append(words["error_from_expected"])
        elif nominal and not nominal.is_identity:
            units = (self.settings.x_unit, self.settings.y_unit) * 2
            ends = (with_unit(printer.plain(value), unit) for value, unit in zip(nominal, units, strict=True))
            found.append(fill(words["error_from_nominal"], **dict(zip(IDENTITY._fields, ends, strict=True))))
            found += [words["error_in_reference"]] if self.rules.error_unit.is_of_the_reference else []
        else:
            found.append(words["error_is" if self.measured.has_errors else "no_error"])
        if any(source.correction and source.correction.of == RESULT for source in self.result.budget):
            found.append(words["result_corrected"])
        if self.rules.is_in_percent:
            found.append(words["in_percent"])
        if any(self.rules.has_no_percent(stage.measured).any() for stage in (left, self.result.found) if stage):
            found.append(words["no_percent"])
        return [*found, words["hysteresis_is"]] if self.is_directed else found

    def _is_corrected_by_its_standard(self) -> bool:
        """A measure's corrections are no longer apart from its measured values, so they are looked for as entered."""
        stages = self.result.left.given.data, self.result.left.prepared.entered.data
        is_certified = self.result.is_a_measure and self.result.method.certificate is not None
        return is_certified or any(isinstance(data, Readings) and data.has_corrections for data in stages)

    def coverage(self) -> list[str]:
        words, measured = self.words, self.measured
        if np.isnan(measured.U[0]):
            return [words["no_uncertainties"]]
        texts = [self._probability()]
        if measured.floored.any():
            texts.append(words["cmc"])
        if (places_of(measured.U) > measured.U).any():
            texts.append(words["exact"])
        if self.result.finds("no budget"):
            texts.append(words["no_budget"])
        elif self.result.finds("no reference", "gap"):
            texts.append(words["no_reference"])
        return texts

    def _probability(self) -> str:
        words, printer, coverage = self.words, self.printer, self.result.coverage
        share, factors, dof = (
            np.concatenate([getattr(one.measured, name) for one in self.every])
            for name in ("rectangular_share", "k", "dof")
        )
        flat, k = share > 0, float(factors[0])
        least = float(rectangular_coverage(factors[flat], share[flat]).min(initial=1))
        if self.result.from_readings and coverage < 1:
            if flat.any():
                return fill(words["measured_coverage_least"], p=_at_least(min(least, coverage), printer))
            return fill(words["measured_coverage_t"], p=printer.plain(100 * coverage))
        if flat.all():
            text = fill(words["measured_coverage_rectangular"], k=printer.plain(k, 3))
        else:
            text = coverage_of_factor(k, dof[~flat], words, printer)
        if not flat.any():
            return text
        pure = printer.plain(round(100 * min(k / math.sqrt(3), 1)))
        count = {"count": int(flat.sum()), "points": len(flat)}
        return sentences(text, fill(words["rectangular_dominates"], p=pure, least=_at_least(least, printer), **count))

    def rule(self) -> list[str]:
        return RuleText(self.result, self.words, self.printer, self.every).sentences()


def outcome(stages: Sequence[Stage], words: dict[str, str]) -> str:
    """The statement of conformity, over all these ranges."""
    verdicts = [one for stage in stages for one in stage.verdicts]
    if not any(verdicts):
        return ""
    open_, conditional = verdicts.count(""), verdicts.count(CONDITIONAL_PASS)
    if refused := len(verdicts) - open_ - conditional - verdicts.count(PASS):
        key = "does_not_conform"
    elif conditional:
        key = "conforms_conditionally"
    else:
        key = "conforms_where_specified" if open_ else "conforms"
    unjudged = fill(words["not_judged"], count=open_, points=len(verdicts)) if open_ else ""
    return sentences(fill(words[key], count=refused or conditional, points=len(verdicts)), unjudged)


def coverage_of_factor(k: float, dofs: Array, words: dict[str, str], printer: Printer) -> str:
    """What a chosen k covers, of results with these degrees of freedom."""
    dof = max(1.0, np.floor(min(float(np.nan_to_num(dofs, nan=np.inf).min()), 1e9)))
    key = "measured_coverage" if dof > 1e5 else "measured_coverage_few"
    return fill(
        words[key], k=printer.plain(k, 3), p=percent(2 * float(special.stdtr(dof, k)) - 1, printer), dof=int(dof)
    )


def _at_least(probability: float, printer: Printer) -> str:
    """In whole per cents, rounded down; above 99 in tenths."""
    steps = 10 if probability > 0.99 else 1
    return printer.plain(min(math.floor(100 * steps * probability + 1e-9) / steps, 99.9))


def percent(probability: float, printer: Printer) -> str:
    return printer.plain(round(100 * probability, 12 if probability > 0.9999 else 2), 14)
