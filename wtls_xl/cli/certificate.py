"""``wtls-xl certificate``."""

import argparse
from collections import Counter
from pathlib import Path

from ..certificate.details import read_details
from ..errors import Refusal
from ..files.output import write_files
from ..templates.outputs import issue
from . import complain, progress, require_no_warning
from .reading import input_files, job_of

_KINDS = (".xlsx", ".pdf")


def run(arguments: argparse.Namespace) -> int:
    files, written = arguments.files, 0
    if len(files) > 1:
        _refuse_what_is_of_one_item(arguments)
    numbers: dict[object, Path] = {}
    for index, (file, target) in enumerate(zip(files, _targets(files, arguments.out), strict=True), 1):
        if len(files) > 1:
            progress(f"[{index}/{len(files)}] {file}")
        try:
            _write(arguments, file, target, numbers)
            written += 1
        except Refusal as refusal:
            complain(refusal)
    if len(files) > 1:
        progress(f"{written} of {len(files)} certificates written.")
    return int(written < len(files))


def _refuse_what_is_of_one_item(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        raise Refusal("it draws one calibration. Give one file, or use wtls-xl fit for each.", "--plot")
    if arguments.as_found:
        reason = (
            "it holds one item's readings, and would go on every certificate. Give one data file, or put each item's "
            "readings as found into its own file, under headers such as as found 1."
        )
        raise Refusal(reason, "--as-found")
    if arguments.samples:
        raise Refusal("they are one item's later readings. Give one data file.", "--samples")


def _targets(files: list[Path], out: Path) -> list[Path]:
    """With several files --out is a folder, or a name that each file's own is added to."""
    is_name = out.suffix.lower() in _KINDS
    if len(files) == 1 and not out.is_dir():
        if not is_name:
            raise Refusal("end the name in .xlsx or .pdf.", "--out")
        return [out]
    targets = [
        out.with_stem(f"{out.stem}-{file.stem}") if is_name else out / f"{file.stem}-certificate.xlsx" for file in files
    ]
    uses = Counter(str(target).casefold() for target in targets)
    return [
        one.with_stem(f"{one.stem}-{index}") if uses[str(one).casefold()] > 1 else one
        for index, one in enumerate(targets, 1)
    ]


def _write(arguments: argparse.Namespace, file: Path, target: Path, numbers: dict[object, Path]) -> None:
    """``numbers`` holds the certificate numbers used so far in this run."""
    own = file.with_suffix(".toml")
    sources = [*([arguments.details] if arguments.details else []), *([own] if own.is_file() else [])]
    opened = job_of(arguments, file, read_details(sources, file.stem))
    if (number := opened.details.fields.get("number")) in numbers:
        reason = (
            f'the number "{number}" is already on {numbers[number]}. Put {{file}} into it, or give {own.name} its own.'
        )
        raise Refusal(reason, str(file))
    issued, is_pdf, origin = issue(opened), target.suffix.lower() == ".pdf", opened.job.origin
    if arguments.strict:
        require_no_warning(file, [*issued.warnings, *([f"it is a DRAFT. {issued.draft}"] if issued.draft else [])])
    files = {target: issued.pdf() if is_pdf else issued.workbook()}
    if arguments.pdf and not is_pdf:
        files[target.with_suffix(".pdf")] = issued.pdf()
    if arguments.plot:
        from ..report.plot import draw

        if arguments.plot in files:
            raise Refusal("that is the certificate's own name. Choose another.", "--plot")
        files[arguments.plot] = draw(issued.result, arguments.plot.suffix)
    write_files(files, arguments.force, input_files(arguments, *arguments.files, *sources))
    if number:
        numbers[number] = target
    taken = "; ".join(f"{role}: {text}" for role, text in origin.taken.items())
    print(f"Read {', '.join(map(str, [file, *sources]))} ({taken})", *(f"Wrote {path}" for path in files), sep="\n")
    if origin.overridden:
        print(f"Options override the file's {', '.join(origin.overridden)}.")
    for warning in issued.warnings:
        progress(f"Warning: {file}: {warning}.")
    if issued.draft:
        progress(f"Warning: {target} is a DRAFT. {issued.draft}")
