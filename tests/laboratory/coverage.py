"""How often U holds the truth in the simulated laboratory.

python -m tests.laboratory.coverage [CALIBRATIONS]
"""

import contextlib
import io
import json
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.laboratory.bench import FOUND, LEFT, Bench
from tests.laboratory.paperwork import Paperwork
from tests.laboratory.plans import PLANS, name_of
from wtls_xl.cli import main


def fit(*arguments):
    """Give the command's JSON, or else its refusal."""
    output, error = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(error):
        status = main(["fit", *map(str, arguments), "--json"])
    return error.getvalue() if status else json.loads(output.getvalue())


def ranges_of(found):
    return {one.get("name", "high"): one for one in found.get("ranges", [found])}


class Held(NamedTuple):
    """These are the shares of the intervals that held the truth, and U over twice the actual miss's rms."""

    overall: float
    worst: float
    width: float


def _misses(bench, found):
    """Give each result's kind, its place, its distance from the truth, and its U."""
    for name, one in ranges_of(found).items():
        for stage, points in ((LEFT, one["errors"]), (FOUND, one.get("as_found", []))):
            for index, point in enumerate(sorted(points, key=lambda point: point["x"])):
                truth = bench.true_error(point["x"], name, stage)
                yield "error", (name, stage, index), point["error"] - truth, point["U"]
        for index, point in enumerate(sorted(one["corridor"], key=lambda point: point["x"])):
            yield "curve", (name, index), point["fitted"] - bench.response(point["x"], name), point["U"]
    for sample in bench.samples:
        (value,) = ranges_of(found)[sample.range]["samples"]
        yield "sample", sample.range, value["x"] - sample.truth, value["U"]


def coverage(plan, calibrations):
    misses = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(calibrations):
            bench = Bench(plan, [PLANS.index(plan), seed])
            for kind, place, *figures in _misses(bench, fit(*Paperwork(bench).write(Path(folder)))):
                misses[kind][place].append(figures)
    held = {}
    for kind, places in misses.items():
        miss, expanded = np.array(list(places.values())).transpose(2, 0, 1)
        shares = (abs(miss) <= expanded).mean(axis=1)
        held[kind] = Held(shares.mean(), shares.min(), expanded.mean() / (2 * np.sqrt((miss**2).mean())))
    return held


if __name__ == "__main__":
    for plan in PLANS:
        found = coverage(plan, int(sys.argv[1]) if sys.argv[1:] else 1000)
        figures = (f"{kind} {one.overall:.1%} (worst {one.worst:.1%}, {one.width:.2f}×)" for kind, one in found.items())
        print(f"{name_of(plan)}\n    {'; '.join(figures)}", flush=True)
