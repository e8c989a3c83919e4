"""A result as the list of blocks that its certificate is."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from ..calibration.decision import CONDITIONAL_FAIL, FAIL
from ..calibration.result import Calibration, Result
from . import annexes, charts, tables
from .bilingual import joined
from .blocks import Block, Chart, Heading, Paragraph, Table
from .cover import cover_of
from .curve import CurveText
from .details import Details
from .equation import EquationText
from .numbers import Printer, sentences
from .once import Once
from .results import MARK, Results
from .sentences import Sentences, outcome
from .series import series_blocks, series_notes
from .tables import Part
from .wording import variant

#: These sentences say for themselves where they hold, and so need no range's name before them.
_OF_ANY_RANGE = ("cmc", "exact", "no_percent", "no_reference", "worse_direction_limits", "decided_on")


class Stated(NamedTuple):
    """All that is said of one range."""

    result: Calibration
    said: Sentences
    left: Results
    found: Results | None
    curve: CurveText | None

    @classmethod
    def of_each(cls, result: Result, words: dict[str, str], printer: Printer) -> list["Stated"]:
        found, firsts = [], accumulate((len(one.measured.x) for one in result.ranges), initial=1)
        for one, first in zip(result.ranges, firsts, strict=False):
            left = Results(one, one.left, words, printer, first)
            before = Results(one, one.found, words, printer, first) if one.found else None
            text = EquationText if one.settings.model.text else CurveText
            curve = text(one, one.curve, words, printer) if one.curve else None
            found.append(cls(one, Sentences(one, words, printer, result.ranges), left, before, curve))
        return found

    def chart(self) -> Chart:
        return charts.of_one_range(self.left, self.curve)


def words_for(result: Result, words: dict[str, str]) -> dict[str, str]:
    return variant(words, "measure") if result.ranges[0].is_a_measure else words


class Document:
    """The certificate in one language."""

    def __init__(self, result: Result, details: Details, words: dict[str, str]) -> None:
        self.result, self.details, self.is_unadjusted = result, details, details.look.get("adjusted") is False
        self.words = words = words_for(result, variant(words, "unadjusted") if self.is_unadjusted else words)
        self.printer = Printer(details.language.decimal_mark, details.look.get("round_up", False))
        self.ranges = Stated.of_each(result, words, self.printer)
        self.outcome = outcome([one.left for one in result.ranges], words)
        self.as_found = [one.found for one in result.ranges if one.found]
        is_every_point = sum(len(one.verdicts) for one in self.as_found) == sum(
            len(one.measured.x) for one in result.ranges
        )
        of_fewer = {key: words[f"found_{key}"] for key in ("conforms", "does_not_conform")}
        before = outcome(self.as_found, words if is_every_point else words | of_fewer)
        self.found_outcome = before and f"{words['as_found']}: {before}"

    def blocks(self) -> list[Block]:
        """Texts that are empty are still among them, so that every language has the same."""
        cover = cover_of(self.details, self.words, self._verdict(), self.result.verdict in (CONDITIONAL_FAIL, FAIL))
        sections = (
            self._results,
            self._found,
            self._acceptance,
            self._series,
            self._curves,
            self._samples,
            self._budget,
        )
        return [cover, *(block for section in sections for block in section())]

    def _verdict(self) -> str:
        if self.outcome and self.found_outcome:
            return f"{self.words['as_left']}: {self.outcome}\n{self.found_outcome}"
        return f"{self.words['both_stages']}: {self.outcome}" if self.outcome and self.is_unadjusted else self.outcome

    def chart(self) -> Chart | None:
        if not self.details.look.get("charts", True):
            return None
        if len(self.ranges) > 1:
            return charts.across_ranges([one.left for one in self.ranges])
        return self.ranges[0].chart() if len(self.ranges[0].left.numbers) >= charts.LEAST_POINTS else None

    def _once(self, lists: Sequence[list[str]]) -> Once:
        general = {self.words[key] for key in _OF_ANY_RANGE}
        if any(one.left.judges_each for one in self.ranges):
            general.remove(self.words["worse_direction_limits"])
        return Once([one.result.name for one in self.ranges], lists, general)

    def _results(self) -> list[Block]:
        kinds = (Sentences.meaning, Sentences.coverage, Sentences.rule)
        meaning, coverage, rule = said = [self._once([say(one.said) for one in self.ranges]) for say in kinds]
        stages = self.words["nothing_adjusted"] if self.is_unadjusted and not self.as_found else ""
        remarks = [sentences(*own) for own in zip(*(one.own for one in said), strict=True)]
        parts = [Part(one.left, one.left.columns, remark) for one, remark in zip(self.ranges, remarks, strict=True)]
        found: list[Block] = [Heading(self.words["results"]), Paragraph(sentences(stages, meaning.common))]
        found += [Paragraph(coverage.common), Paragraph(rule.common), self._table(parts), self._explanation(parts)]
        if not (chart := self.chart()):
            return found
        note = charts.note_across_ranges([one.left for one in self.ranges]) if len(self.ranges) > 1 else ""
        return [*found, chart, Paragraph(note, "small")]

    def _table(self, parts: Sequence[Part]) -> Table:
        return tables.shared(parts) if len(self.ranges) > 1 else tables.of_one_range(*parts[0][:2])

    def _explanation(self, parts: Sequence[Part]) -> Paragraph:
        """Explain each row whose rounded figures suggest another verdict."""
        each = [part.results.explanation(index) for part in parts for index in part.results.misleading]
        return Paragraph(sentences(MARK, self.words["unrounded"], *each) if each else "", "small")

    def _found(self) -> list[Block]:
        if not (parts := [Part(one.found, one.found.beside(one.left)) for one in self.ranges if one.found]):
            return []
        opening = Heading(self.words["found"]), Paragraph(self.found_outcome, "verdict")
        return [*opening, self._table(parts), self._explanation(parts)]

    def _acceptance(self) -> list[Block]:
        shown = [one.left for one in self.ranges if one.result.rules.terms.show_tur and one.left.decision]
        if not shown:
            return []
        table = self._table([Part(results, results.acceptance()) for results in shown])
        return [Heading(self.words["acceptance"]), Paragraph(self.words["tur_is"]), table]

    def _series(self) -> list[Block]:
        lists = [series_notes(one.result, self.words) for one in self.ranges]
        notes = self._once(lists)

        def of_range(one: Stated) -> list[Block]:
            index = [other.left for other in self.ranges].index(one.left)
            return [Paragraph(notes.own[index]), *series_blocks(one.left)] if lists[index] else []

        return self._section("series", [Paragraph(notes.common)], of_range)

    def _curves(self) -> list[Block]:
        """The equation comes first, with what it is for. Its covariance and its tests follow in small type."""
        curves, earlier = (
            [one.curve for one in self.ranges],
            {text for one in self.ranges for text in one.said.coverage()},
        )
        uses = self._once([curve.use() if curve else [] for curve in curves])
        notes = [[*curve.coverage(), *curve.method()] if curve else [] for curve in curves]
        methods = self._once([[text for text in own if text not in earlier] for own in notes])
        intros, is_alone = {curve.intro() for curve in curves if curve}, len(self.ranges) == 1

        def of_range(one: Stated) -> list[Block]:
            if not (curve := one.curve):
                return []
            index, limits = curves.index(curve), annexes.limits_text(one.result, self.words, self.printer)
            found: list[Block] = [Paragraph(curve.intro() if len(intros) > 1 else ""), *curve.stated_equation()]
            found.append(Paragraph(sentences(uses.common if is_alone else uses.own[index], limits)))
            found += [tables.of_one_range(one.left, curve.columns(one.left)), *curve.at_steps(one.left)]
            return [*found, *curve.small_tables(), Paragraph(methods.own[index], "small")]

        opening = [Paragraph(min(intros) if len(intros) == 1 else ""), Paragraph("" if is_alone else uses.common)]
        section = self._section("curve", opening, of_range)
        return [*section, Paragraph(methods.common, "small")] if section else []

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
