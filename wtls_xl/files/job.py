"""A job from files and options, or from DataFrames, which are read by the same rules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..calibration.characteristic import Nominal
from ..calibration.findings import Finding
from ..calibration.job import Budget, Job, Measurements, Origin, Places, Range, Settings, Terms
from ..calibration.ranges import unknown_range
from ..calibration.readings import Readings
from ..cells.grid import is_blank
from ..cells.words import STAGES, word_in
from ..core.points import Covariance, Points
from ..errors import Refusal, naming
from .finding.headers import Header
from .finding.region import Region
from .opening.sheet import Sheet
from .opening.sources import split_source
from .options import ReadOptions
from .questions import Answer, Doubts, Question, Unsettled
from .reading.budget import read_budget_file, read_budget_sheet, read_standard_file, read_standard_sheet
from .reading.points import Read
from .reading.samples import read_samples
from .reading.series import Series, read_series
from .tables import read_file, settling

NO_BUDGET = "none"
_UNCONFIRMED = "the file was read by a best guess. Check the columns that were taken, then leave out --unconfirmed"


@dataclass(frozen=True)
class Request:
    """Each field is the command-line option of the same name. ``settings`` holds those of Settings that are given."""

    options: ReadOptions = ReadOptions()
    settings: Mapping[str, Any] = field(default_factory=dict)
    budget: str | None = None
    samples: str | None = None
    as_found: str | None = None
    reference: str | None = None
    unconfirmed: bool = False

    @property
    def is_raw(self) -> bool:
        """Whether it says that the table holds raw readings."""
        return bool(self.budget is not None or self.reference or self.settings.get("tare"))

    def answered(self, answer: Answer) -> "Request":
        options = self.options.answered({name: value for name, value in answer.items() if name != "budget"})
        return replace(self, options=options, budget=answer.get("budget") or self.budget)


def read_job(path: Path, request: Request, doubts: Doubts | None = None) -> Job:
    """From a table. ``doubts`` gets the columns as they were read, also when the file is refused."""
    doubts, settings = doubts or Doubts(), Settings(**request.settings)
    read = read_file(path, request.options, doubts, request.is_raw, settings.model.through)
    if request.unconfirmed:
        doubts.warnings.insert(0, _UNCONFIRMED)
    job = job_of_table(read, str(path), request, doubts.warnings)
    if request.as_found and _stage(read, path.stem) == "as found":
        raise _swapped()
    return with_files(replace(job, origin=job.origin._replace(reasons=doubts.reasons)), request, doubts)


def job_of_table(read: Read | Series, source: str, request: Request, warnings: Sequence[str]) -> Job:
    job = _job(read, source, Settings(**request.settings), request.options, warnings)
    return job if request.is_raw or len(job.ranges) > 1 else replace(job, ranges=[_as_points(job.ranges[0])])


def _as_points(given: Range) -> Range:
    """Single readings with no budget have no uncertainty but their scatter about the curve."""
    stages = [one.data for one in (given.left, given.found) if one]
    if not all(isinstance(one, Readings) and _are_plain(one) for one in stages):
        return given

    def plain(one: Measurements) -> Measurements:
        x, y = one.data.x, one.data.y
        return one._replace(data=Points(x, y, Covariance(0 * x, np.ones(len(x))), stated=False))

    return given._replace(left=plain(given.left), found=given.found and plain(given.found))


def _are_plain(readings: Readings) -> bool:
    return not (readings.pooled_dof or readings.directed.any() or readings.has_expected)


def _is_curved(given: Range) -> bool:
    return isinstance(given.left.data, Readings) and given.left.data.has_expected


def with_files(job: Job, request: Request, doubts: Doubts) -> Job:
    """The job with the tables that the options name, in place of any of its own."""
    options = request.options
    if request.budget and request.budget.lower() != NO_BUDGET:
        with settling(doubts):
            job = replace(job, budget=read_budget_file(request.budget, options, doubts, job.settings))
    elif options.on_reference or options.unshared:
        raise Refusal("they are about the lines of a budget's file. Give one.", "--on-reference and --unshared")
    elif request.budget:
        job = replace(job, budget=Budget())
    if request.reference:
        job = replace(job, standard=read_standard_file(request.reference, options))
    if request.as_found:
        job = _with_found_file(job, request.as_found, options)
    if request.samples:
        later, taken = read_samples(request.samples, options, job.settings.y_unit)
        job = replace(job, later=later, origin=job.origin._replace(samples=taken))
    return job


def read_frames(readings: Any, budget: Any, reference: Any, request: Request) -> Job:
    """Rows are named from 1, below the header."""
    sheet, doubts, options = _sheet(readings, "readings"), Doubts(), request.options
    with naming("readings"), settling(doubts):
        region = Region(sheet, list(map(Header.read, sheet.rows[0])), sheet.rows[1:], sheet.lines[1:], 0, set(), [])
        series = read_series(region, options, doubts, "readings")
    job = _job(series, "readings", Settings(**request.settings), options, doubts.warnings)
    return with_frames(job, budget, reference, options)


def with_frames(job: Job, budget: Any, reference: Any, options: ReadOptions) -> Job:
    if budget is not None:
        try:
            with settling(doubts := Doubts()):
                read = read_budget_sheet(_sheet(budget, "budget"), options, "budget", doubts, job.settings)
        except Unsettled as open_:
            asked = [line for question in doubts.questions for line in _as_arguments(question)]
            raise Refusal("\n".join([*asked, str(open_.fault or "")]).strip()) from None
        job = replace(job, budget=read)
    if reference is not None:
        job = replace(job, standard=read_standard_sheet(_sheet(reference, "reference"), ReadOptions(), "reference"))
    return job


def _as_arguments(question: Question) -> list[str]:
    """Give a question, and the arguments of calibrate() that answer it."""
    lines = [question.text]
    for text, answer in question.answers.items():
        lines.append(f"     {text}: " + ", ".join(f'{name}="{value}"' for name, value in answer.items()))
    return lines


def _job(read: Read | Series, source: str, settings: Settings, options: ReadOptions, warnings: Sequence[str]) -> Job:
    sheet, ranges = read.region.sheet, _ranges(read, source)
    if settings.nominal or settings.sensor:
        if any(one.own.get("nominal", settings.nominal) != settings.nominal or _is_curved(one) for one in ranges):
            warnings = [*warnings, f"the nominal characteristic that is given overrides {read.taken['nominal']}"]
        ranges = [one._replace(own={key: own for key, own in one.own.items() if key != "nominal"}) for one in ranges]
    common = {key: ranges[0].own[key] for key in ranges[0].own if len({one.own.get(key) for one in ranges}) == 1}
    ranges = [one._replace(own={key: unit for key, unit in one.own.items() if key not in common}) for one in ranges]
    decimals = common.pop("decimals", None)
    settings = replace(settings, x_name=read.x.name or "x", y_name=read.y.name or "y", **common)
    origin = Origin(source, sheet.name, read.taken, read.ignored, encoding=sheet.guessed_encoding)
    notes = [Finding("read", text) for text in warnings]
    terms = Terms(point_heading=read.point_heading if isinstance(read, Series) else "", decimals=decimals)
    return Job(ranges, settings, terms=terms, ignore=options.ignored, origin=origin, notes=notes)


def _ranges(read: Read | Series, source: str) -> list[Range]:
    if isinstance(read, Series):
        return read.ranges
    places = Places("readings", source, read.region.sheet.word, read.region.lines)
    own = {"x_unit": read.x.unit, "y_unit": read.y.unit} | ({"decimals": read.decimals} if read.decimals else {})
    return [Range(read.table.measurements(places), own=own)]


def _with_found_file(job: Job, source: str, options: ReadOptions) -> Job:
    """The file is read with the same options for its columns, but whole."""
    (path, sheet), own, data = split_source(source), Doubts(), job.ranges[0].left.data
    options, is_raw = replace(options, sheet=sheet, lines=None), isinstance(data, Readings)
    try:
        read = read_file(path, options, own, is_raw, job.settings.model.through)
    except Refusal as refusal:  # an answer by option would change the reading of the other file too
        raise Refusal(str(refusal), "--as-found") from None
    if _stage(read, path.stem) == "as left":
        raise _swapped()
    return with_found(job, read, str(path), own.warnings)


def with_found(job: Job, read: Read | Series, source: str, warnings: Sequence[str]) -> Job:
    ranges, data = {one.name: one for one in job.ranges}, job.ranges[0].left.data
    for before in _ranges(read, source):
        before = _as_points(before) if isinstance(data, Points) else before
        if (
            after := ranges.get(before.name) or (job.ranges[0] if len(ranges) == 1 and not before.name else None)
        ) is None:
            raise Refusal(unknown_range(before.name, job.ranges), "--as-found")
        is_alike = all(
            after.own.get(key, getattr(job.settings, key)) == unit
            for key, unit in before.own.items()
            if key not in ("nominal", "decimals")
        )
        if not is_alike or type(before.left.data) is not type(data) or before.found or after.found:
            reason = "give one set of readings as found, in the same form and units as the data file."
            raise Refusal(reason, "--as-found")
        if not _expect_alike(before, after.own.get("nominal", job.settings.nominal), _is_curved(after)):
            reason = "its expected indications are not those of the data file. Correct them, or remove that column."
            raise Refusal(reason, "--as-found")
        ranges[after.name] = after._replace(found=before.left)
    notes = [*job.notes, *(Finding("read", f"as found: {text}") for text in warnings)]
    return replace(job, ranges=list(ranges.values()), notes=notes)


def _expect_alike(before: Range, nominal: Nominal | None, is_curved: bool) -> bool:
    """Curved expectations are compared later, point by point."""
    if (own := before.own.get("nominal")) is None:
        return is_curved or not _is_curved(before)
    ends = np.array([own.x1, own.x2])
    return bool(nominal and np.allclose(own.at(ends), nominal.at(ends), 0, 1e-4 * own.span))


def _swapped() -> Refusal:
    reason = "by their headers or names, the two files are swapped. Give the readings as left as the data file."
    return Refusal(reason, "--as-found")


def _stage(read: Read | Series, name: str) -> str:
    """By its headers or its column of stages, or else by the name of its sheet or file."""
    marked = read.stage if isinstance(read, Series) else word_in(read.y.text, STAGES)
    named = {word_in(word, STAGES) for word in re.findall(r"[^\W\d_]+", read.region.sheet.name or name)} - {""}
    return marked or (named.pop() if len(named) == 1 else "")


def _sheet(frame: Any, name: str) -> Sheet:
    if not hasattr(frame, "columns") or not len(frame):
        raise Refusal("give a pandas DataFrame with at least one row.", name)
    if any(frame.index.names):  # the reference or the source may have been made the index
        frame = frame.reset_index()
    sheet = Sheet(is_typed=True)
    for line, row in enumerate([frame.columns.tolist(), *frame.to_numpy(object).tolist()]):
        sheet.add(line, [None if is_blank(cell) else cell for cell in row])
    return sheet
