"""What of a job belongs to each of its ranges."""

import unicodedata
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from ..errors import Refusal, naming
from . import units
from .job import Budget, Certified, Job, Later, Line, Places, Range, Sample, Settings, Standard, Terms

TOLERANCES = tuple(one.name for one in fields(Terms) if one.name.startswith("tolerance"))


class Share(NamedTuple):
    """A range with its own settings and terms, and the rows of the job's tables that hold for it."""

    range: Range
    settings: Settings
    terms: Terms
    budget: Budget
    standard: Standard
    later: Later | None


def named(name: str, ranges: Sequence[Range]) -> list[int]:
    """The ranges that a name stands for: one in full, or all of a function, or one less its function. Letter case
    counts only where it tells two apart, as in mΩ and MΩ. An empty name stands for all."""

    def plain(text: str) -> str:
        return "".join(unicodedata.normalize("NFKC", text).replace(",", ".").split())

    if not name:
        return list(range(len(ranges)))
    ways = [[one.name, one.function, one.name.removeprefix(one.function)] for one in ranges]
    for spelled in (str, str.casefold):
        for way in range(3):
            if found := [i for i, own in enumerate(ways) if spelled(plain(own[way])) == spelled(plain(name))]:
                return found
    return []


def unknown_range(name: str, ranges: Sequence[Range]) -> str:
    known = ", ".join(f'"{one.name}"' for one in ranges if one.name)
    remedy = f"Use one of {known}, or clear it." if known else "The readings name none: name theirs, or clear this."
    return f'there is no range "{name}" among the readings. {remedy}'


def shares_of(job: Job) -> list[Share]:
    ranges = job.ranges
    settings = [replace(job.settings, **_of(Settings, one)) for one in ranges]
    lines = _holding(job.budget.lines, job.budget.places, ranges)
    certified = _holding(job.standard.rows, job.standard.places, ranges)
    samples = _holding(job.later.samples, job.later.places, ranges) if job.later else []
    _require_units(job, settings)
    shares = []
    for index, one in enumerate(ranges):
        terms, own = job.terms, _of(Terms, one)
        if any(key in own for key in TOLERANCES):  # a range's own tolerance replaces the job's, whole
            own = dict.fromkeys(TOLERANCES) | own
        budget = job.budget._replace(lines=[job.budget.lines[i] for i in lines[index]])
        rows = [job.standard.rows[i] for i in certified[index]]
        if len(ranges) > 1:  # a table in volts is not for a range in ohms
            rows = [row for row in rows if row.range or not row.unit or units.ratio(row.unit, settings[index].x_unit)]
        is_covered = any(line.range or line.source.on == "reference" for line in budget.lines) or rows
        if job.budget.lines and not (is_covered or (budget.lines and len(budget.lines) == len(job.budget.lines))):
            with naming(job.budget.places.source):
                raise Refusal(
                    f'the range "{one.name}" has no line. Add its lines, with that name under range.', "budget"
                )
        later = None
        if job.later and (own_samples := samples[index]):
            chosen = [job.later.samples[i] for i in own_samples]
            later = job.later._replace(samples=chosen, replicates=job.later.replicates[own_samples])
        shares.append(
            Share(one, settings[index], replace(terms, **own), budget, job.standard._replace(rows=rows), later)
        )
    if job.standard.rows and not any(share.standard.rows for share in shares):
        with naming(job.standard.places.source):
            raise Refusal("its unit is that of no range. Correct it.", job.standard.places.argument)
    return shares


def _of(kind: type[Settings | Terms], one: Range) -> dict[str, Any]:
    return {field.name: one.own[field.name] for field in fields(kind) if field.name in one.own}


def _holding(rows: Sequence[Line | Certified | Sample], places: Places, ranges: Sequence[Range]) -> list[list[int]]:
    """For each range, which of a table's rows hold for it."""
    found: list[list[int]] = [[] for _ in ranges]
    for index, row in enumerate(rows):
        name, at = row.range, row.row
        with naming(places.source):
            if not (indices := named(name, ranges)):
                raise places.refusal(unknown_range(name, ranges), at)
            if places.argument == "samples" and len(indices) > 1:
                raise places.refusal("the job has several ranges. Name this sample's, in a column range.", at)
        for one in indices:
            found[one].append(index)
    return found


def _require_units(job: Job, settings: Sequence[Settings]) -> None:
    """A plain number cannot hold for ranges in different units."""

    def differ(indices: Sequence[int], side: str) -> bool:
        own = [settings[i].x_unit if side == "reference" else settings[i].y_unit for i in indices]
        return any(units.ratio(unit, own[0]) != 1 for unit in own)

    reason = "holds for ranges in different units. Give it a unit, or a range."
    for line in job.budget.lines:
        source, indices = line.source, named(line.range, job.ranges)
        has_no_unit = (source.value and not line.unit) or (line.size and line.size.is_bare)
        is_bare = has_no_unit and not line.sensitivity_unit and differ(indices, source.on)
        has_bare_end = source.is_ranged and not (line.low_unit or line.high_unit) and differ(indices, "reference")
        if is_bare or has_bare_end:
            with naming(job.budget.places.source):
                raise job.budget.places.refusal(f'"{source.name}" {reason}', line.row)
    for row in job.standard.rows:
        if not row.unit and differ(named(row.range, job.ranges), "reference"):
            with naming(job.standard.places.source):
                raise job.standard.places.refusal(f"this row {reason}", row.row)
    for key in ("tolerance", "tolerance_lower", "tolerance_upper", "cmc"):
        replaced = TOLERANCES if key in TOLERANCES else [key]
        indices = [i for i, one in enumerate(job.ranges) if not any(name in one.own for name in replaced)]
        if (size := getattr(job.terms, key)) and size.is_bare and differ(indices, "indication"):
            raise Refusal(f"it {reason}", key)
    indices = [i for i, one in enumerate(job.ranges) if "nominal" not in one.own]
    if (job.settings.nominal or job.settings.sensor) and (
        differ(indices, "reference") or differ(indices, "indication")
    ):
        raise Refusal("it holds for ranges in different units. Give each range its own.", "nominal")
