"""``wtls-xl fit``."""

import argparse
import json
from pathlib import Path

from ..calibration.evaluation import evaluate
from ..certificate.details import read_details
from ..errors import Refusal
from ..files.output import require_xlsx, write_files
from ..report.data import as_json
from ..report.text import as_text
from . import progress, require_no_warning
from .reading import input_files, job_of


def run(arguments: argparse.Namespace) -> None:
    if arguments.values_only and not arguments.out:
        raise Refusal("it is for the workbook of --out. Give that too.", "--values-only")
    sources = [arguments.details] if arguments.details else []
    opened = job_of(arguments, arguments.file, read_details(sources, arguments.file.stem))
    result = evaluate(opened.job)
    if arguments.strict:
        require_no_warning(arguments.file, result.warnings)
    files: dict[Path, bytes] = {}
    if arguments.out:
        from ..templates.outputs import results_book

        require_xlsx(arguments.out)
        if (count := sum(len(one.measured.x) for one in result.ranges)) > 10_000:
            progress(f"Writing {count:,} points to {arguments.out} ...")
        files[arguments.out] = results_book(opened, result, arguments.values_only)
    if arguments.plot:
        from ..report.plot import draw

        files[arguments.plot] = draw(result, arguments.plot.suffix)
    write_files(files, arguments.force, input_files(arguments, arguments.file, *sources))
    if arguments.json:
        print(json.dumps(as_json(result), indent=2, allow_nan=False))
    else:
        print(as_text(result), *(f"Wrote {path}" for path in files), sep="\n")
