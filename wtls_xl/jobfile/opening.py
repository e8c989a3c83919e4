"""Any file as a job: a workbook that this product wrote, in any of its formats, or else a table with options."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..calibration.findings import Finding
from ..calibration.job import Job, Origin
from ..certificate.details import Details
from ..errors import naming
from ..files.job import Request, read_job, with_files
from ..files.opening.sources import read_bytes
from ..files.options import ReadOptions
from ..files.questions import Doubts
from .cells import Cells
from .details import details_of
from .reading import job_of
from .stored import Stored

#: These options say nothing of where the data file's table is.
_OF_OTHER_FILES = ("ignore", "decimal", "encoding", "on_reference", "unshared", "budget_columns", "is_asked")


class Opened(NamedTuple):
    """``cells`` and ``checksum`` are the workbook's own, unless an option has changed its job."""

    job: Job
    details: Details
    cells: Cells | None = None
    checksum: str = ""


def open_job(path: Path, request: Request, details: Details | None = None, doubts: Doubts | None = None) -> Opened:
    """Options and ``details`` override the file. One that says where a table is has a workbook read as any other."""
    details, options = details or Details(), request.options
    is_whole = all(
        value == getattr(ReadOptions, name) for name, value in vars(options).items() if name not in _OF_OTHER_FILES
    )
    with naming(path):
        stored = Stored.of(read_bytes(path)) if is_whole else None
        if stored is not None:
            cells, digest = stored.cells(), stored.checksum()
            job, own = job_of(cells), details_of(cells, stored.logo())
    if stored is None:
        return Opened(details.applied_to(read_job(path, request, doubts)), details)
    notes = list(job.notes)
    if stored.stamp not in ("", digest):
        text = "the inputs were changed after this certificate was issued: they do not give its checksum"
        notes.append(Finding("stamp", text))
    job = replace(
        job, notes=notes, origin=Origin(str(path), taken={"job": f"the workbook's own, of format {cells.format}"})
    )
    changed = replace(job, settings=replace(job.settings, **request.settings), ignore=[*options.ignored, *job.ignore])
    changed = replace(changed, ranges=[one._replace(own=_less(one.own, request.settings)) for one in job.ranges])
    if request.as_found:
        changed = replace(changed, ranges=[one._replace(found=None) for one in changed.ranges])
    changed = details.applied_to(with_files(changed, request, doubts or Doubts()))
    if overridden := _overridden(job, changed, request, details, own):
        return Opened(replace(changed, origin=changed.origin._replace(overridden=overridden)), details.over(own))
    return Opened(replace(changed, origin=job.origin._replace(checksum=digest)), own, cells, digest)


def _less(own: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in own.items() if key not in given}


def _overridden(job: Job, changed: Job, request: Request, details: Details, own: Details) -> list[str]:
    """What differs from the file, in words."""
    pairs = [(vars(job.settings), vars(changed.settings)), (vars(job.terms), vars(changed.terms))]
    pairs += [(dict(old.own), dict(new.own)) for old, new in zip(job.ranges, changed.ranges, strict=True)]
    merged = details.over(own)
    pairs += [({**own.fields, **own.look}, {**merged.fields, **merged.look})]
    pairs += [(vars(own), vars(replace(merged, fields=own.fields, look=own.look, own=own.own, ranges=own.ranges)))]
    found = [key for old, new in pairs for key in {**old, **new} if old.get(key) != new.get(key)]
    found = ["nominal" if key == "sensor" else key for key in found]
    found += [
        name.replace("_", " ") for name in ("budget", "reference", "as_found", "samples") if getattr(request, name)
    ]
    return list(dict.fromkeys(found))
