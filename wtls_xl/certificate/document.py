"""A result as the list of blocks that its certificate is."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..calibration.characteristic import Curved
from ..calibration.decision import CONDITIONAL_FAIL, FAIL
from ..calibration.result import Calibration, Result
from ..core.arrays import Array
from . import annexes
from .bilingual import joined
from .blocks import Block, Chart, Heading, Names, Paragraph
from .cover import cover_of
from .curve import CurveText
from .details import Details
from .equation import EquationText
from .numbers import Printer, sentences, titled
from .results import Results
from .sentences import Sentences, outcome
from .series import series_blocks, series_note
from .wording import of_a_measure

GRID = 41  # the points of a chart's lines


class Stated(NamedTuple):
    """All that is said of one range."""

    result: Calibration
    said: Sentences
    left: Results
    found: Results | None
    curve: CurveText | None

    @classmethod
    def of(cls, result: Calibration, words: dict[str, str], printer: Printer, is_alone: bool) -> "Stated":
        words = of_a_measure(words) if result.is_a_measure else words
        text = EquationText if result.settings.model.text else CurveText
        return cls(
            result,
            Sentences(result, words, printer, is_alone),
            Results(result, result.left, words, printer),
            Results(result, result.found, words, printer) if result.found else None,
            text(result, result.curve, words, printer) if result.curve else None,
        )

    def chart(self) -> Chart:
        """Against the nominal characteristic if there is one, and else against the curve: either way U is to scale."""
        result, words, measured = self.result, self.left.words, self.result.measured
        nominal, (unit, factor, _), decision = result.characteristic, result.rules.error_unit, result.left.decision
        grid, order = np.linspace(measured.x.min(), measured.x.max(), GRID), measured.x.argsort()
        base = nominal.at if nominal else result.curve.shape.value if result.curve else np.zeros_like
        found = self.curve.corridor(grid) if self.curve else None
        line, expanded = (found.value - base(grid), found.U) if found else (0 * grid, 0 * grid)
        heights: Array = measured.y - base(measured.x)
        bars = np.nan_to_num(measured.U)
        axis = "error_axis" if nominal else "residual_axis" if self.curve else "indication"
        if isinstance(nominal, Curved) or (result.settings.nominal and not result.settings.nominal.is_identity):
            axis = "error"  # which is then not the indication less the reference
        if sensor := result.settings.sensor:
            heights, expanded = measured.error, expanded / sensor.at(grid)[1]
            line = sensor.reading(found.value, grid) - grid if found else line
        elif result.is_in_both_units and np.ptp(np.sign(between := result.per_indication(grid))) == 0:
            per, axis, unit, factor = result.per_indication(measured.x), "residual", result.settings.x_unit, 1.0
            heights, bars, expanded = heights * per, bars * abs(per), expanded * abs(between)
        ends = [end[order] for end in (decision.lower, decision.upper) if np.isfinite(end).all()] if decision else []
        limits = [np.interp(grid, measured.x[order], end) for end in ends] or [line]
        lines = np.column_stack([line, line - expanded, line + expanded, limits[0], limits[-1]])
        points = measured.x, factor * heights, abs(factor) * bars
        names = Names(
            words["chart_points"],
            words["chart_line"] if self.curve else "",
            words["chart_corridor"] if self.curve and self.curve.holds else "",
            words["tolerance"] if ends else "",
            words["chart_failed"],
        )
        axis = "error" if result.settings.nominal or sensor else axis
        titles = titled(words["reference"], result.settings.x_unit), titled(words[axis], unit)
        return Chart(
            *titles, np.column_stack(points), np.column_stack([grid, factor * lines]), names, self.left.table().failed
        )


class Document:
    """In one language."""

    def __init__(self, result: Result, details: Details, words: dict[str, str]) -> None:
        self.result, self.details, self.words, self.printer = (
            result,
            details,
            words,
            Printer(details.language.decimal_mark),
        )
        self.ranges = [Stated.of(one, words, self.printer, len(result.ranges) == 1) for one in result.ranges]
        self.outcome = outcome([one.left for one in result.ranges], words)
        earlier = [one.found for one in result.ranges if one.found]
        is_every_point = sum(len(one.verdicts) for one in earlier) == sum(len(one.measured.x) for one in result.ranges)
        of_fewer = {key: words[f"found_{key}"] for key in ("conforms", "does_not_conform")}
        before = outcome(earlier, words if is_every_point else words | of_fewer)
        self.found_outcome = before and f"{words['as_found']}: {before}"

    def blocks(self) -> list[Block]:
        """Texts that are empty are still among them, so that every language has the same."""
        verdict = self.outcome
        if verdict and self.found_outcome:
            verdict = f"{self.words['as_left']}: {verdict}\n{self.found_outcome}"
        cover = cover_of(self.details, self.words, verdict, self.result.verdict in (CONDITIONAL_FAIL, FAIL))
        return [
            cover,
            *self._results(),
            *self._acceptance(),
            *self._found(),
            *self._series(),
            *self._curves(),
            *self._samples(),
            *self._budget(),
        ]

    def _results(self) -> list[Block]:
        kinds = (Sentences.meaning, Sentences.coverage, Sentences.rule)
        meaning, coverage, rule = (_Split([say(one.said) for one in self.ranges]) for say in kinds)
        found: list[Block] = [Heading(self.words["results"]), meaning.common, coverage.common]
        found.append(rule.common)
        for index, one in enumerate(self.ranges):
            own = sentences(meaning.own[index], coverage.own[index], rule.own[index])
            found += [Heading(one.result.name, True), Paragraph(own), one.chart(), one.left.table()]
        return found

    def _acceptance(self) -> list[Block]:
        def of_range(one: Stated) -> list[Block]:
            return [one.left.acceptance()] if one.result.rules.terms.show_tur and one.left.decision else []

        return self._section("acceptance", [Paragraph(self.words["tur_is"])], of_range)

    def _found(self) -> list[Block]:
        def of_range(one: Stated) -> list[Block]:
            return [one.found.beside(one.left)] if one.found else []

        return self._section("found", [Paragraph(self.found_outcome, "verdict")], of_range)

    def _series(self) -> list[Block]:
        def of_range(one: Stated) -> list[Block]:
            return series_blocks(one.left) if one.result.rules.terms.show_series else []

        return self._section("series", [Paragraph(series_note(self.result.ranges, self.words))], of_range)

    def _curves(self) -> list[Block]:
        curves = [one.curve for one in self.ranges if one.curve]
        earlier = {text for one in self.ranges for text in one.said.coverage()}  # such as that on the CMC
        coverages = [[text for text in curve.coverage() if text not in earlier] for curve in curves]
        said = _Split([[*curve.method(), *coverage] for curve, coverage in zip(curves, coverages, strict=True)])

        def of_range(one: Stated) -> list[Block]:
            if not (curve := one.curve):
                return []
            found: list[Block] = [
                Paragraph(curve.intro()),
                Paragraph(curve.equation(), "equation"),
                curve.coefficients(),
            ]
            found += filter(None, [curve.covariances()])
            limits = annexes.limits_text(one.result, self.words, self.printer)
            if len(curves) > 1:
                found.append(Paragraph(sentences(said.own[curves.index(curve)], limits)))
            else:
                found += [Paragraph(sentences(*curve.method())), Paragraph(sentences(*coverages[0], limits))]
            return [*found, curve.table(one.left), *curve.at_steps(one.left)]

        return self._section("curve", [said.common] if len(curves) > 1 else [], of_range)

    def _samples(self) -> list[Block]:
        def of_range(one: Stated) -> list[Block]:
            return [annexes.samples_table(one.result, self.words, self.printer)] if one.result.values else []

        diluted = self.words["diluted"] if any(map(annexes.is_diluted, self.result.ranges)) else ""
        return self._section("samples", [Paragraph(sentences(self.words["samples_note"], diluted))], of_range)

    def _budget(self) -> list[Block]:
        def of_range(one: Stated) -> list[Block]:
            terms = one.result.rules.terms
            if not (terms.budget_annex or terms.budget_point) or not one.result.budget:
                return []
            return [annexes.budget_table(one.result, self.words, self.printer), *annexes.retraced(one.left, one.result)]

        annexes.require_the_chosen_points(self.result.ranges)
        note = sentences(self.words["budget_note"], self.words["retrace_note"])
        return self._section("budget", [Paragraph(note)], of_range)

    def _section(self, key: str, opening: list[Paragraph], of_range: Callable[[Stated], list[Block]]) -> list[Block]:
        """It is left out if no range has anything for it."""
        body: list[Block] = []
        for one in self.ranges:
            if blocks := of_range(one):
                body += [Heading(one.result.name if len(self.ranges) > 1 else "", True), *blocks]
        return [Heading(self.words[key]), *opening, *body] if body else []


def blocks_of(documents: Sequence[Document]) -> list[Block]:
    """Of one language or two."""
    every = reduce(joined, (document.blocks() for document in documents))
    return [block for block in every if not isinstance(block, Heading | Paragraph) or block.text]


class _Split:
    """Each range's sentences, parted into those that all share and its own."""

    def __init__(self, lists: Sequence[list[str]]) -> None:
        said = [one for one in lists if one]
        shared = [text for text in next(iter(said), []) if all(text in other for other in said)]
        self.common = Paragraph(sentences(*shared))
        self.own = [sentences(*(text for text in one if text not in shared)) for one in lists]
