"""The job of a formula's ranges. Its units come from the argument units, or else from the ranges' headers."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..calibration import units as conversions
from ..calibration.job import Budget, Job, Range, Settings, Terms
from ..cells.budget.whole import read_budget
from ..cells.entries import settings_in, terms_in
from ..cells.grid import is_blank, label_of, read_grid, rows_of
from ..cells.options import names_in
from ..cells.readings import Grouped, read_readings
from ..errors import Refusal
from .declare import Cells


class Ranges(NamedTuple):
    reference: Cells
    readings: Cells
    budget: Cells
    direction: Cells
    point: Cells
    units: Cells


def job_of(ranges: Ranges, **given: Cells) -> tuple[Job, Grouped]:
    """``given`` holds the settings, the terms and what to ignore."""
    x, y = read_grid(ranges.reference, "reference"), read_grid(ranges.readings, "readings")
    grouped = read_readings(x, y, ranges.direction, ranges.point)
    left, x_unit, y_unit = grouped.measurements(), "", ""
    if x.odd or y.odd:
        from ..files.finding.repeats import unit_of_headers, warnings_of_headers

        x_unit, y_unit = unit_of_headers(x), unit_of_headers(y)
        left = left._replace(notes=[*warnings_of_headers(y), *left.notes])
    x_unit, y_unit = _units(ranges.units, x_unit, y_unit)
    if not (x_unit and y_unit) and np.allclose(left.data.y, left.data.x, 0, 0.3 * abs(left.data.x).max()):
        x_unit = y_unit = x_unit or y_unit  # a header on one of the two serves both
    settings = Settings(**settings_in(given), x_unit=x_unit, y_unit=y_unit)
    ignore, terms = names_in(given.get("ignore")), Terms(**terms_in(given))
    left = left._replace(notes=[*left.notes, *grouped.of_its_senses(x_unit)])
    return Job([Range(left)], settings, _budget(ranges.budget), terms=terms, ignore=ignore), grouped


@lru_cache(8, typed=True)
def _read(width: int, *cells: Any) -> Budget:
    """Many formulas of a sheet share one budget."""
    return read_budget([list(cells[at : at + width]) for at in range(0, len(cells), width)])


def _budget(budget: Cells) -> Budget:
    rows = rows_of(budget, "budget")
    cells = [cell for row in rows for cell in row]
    if len(cells) == 1 and str(cells[0]).strip().upper() == "NONE":
        return Budget()
    if all(map(is_blank, cells)) or not (read := _read(len(rows[0]), *cells)).lines:
        raise Refusal('it has no line. Select the table with its header, or give "NONE" for Type A alone.', "budget")
    return read


def _units(given: Cells, x_unit: str, y_unit: str) -> tuple[str, str]:
    texts = [label_of(cell) for row in rows_of(given, "units") for cell in row if not is_blank(cell)]
    texts = [part.strip() for part in texts[0].replace(";", ",").split(",")] if len(texts) == 1 else texts
    if len(texts) > 2 or not all(texts):
        raise Refusal("give one unit for both, or the reference's and the readings', such as bar, mA.", "units")
    for own, stated in ((x_unit, texts[0]), (y_unit, texts[-1])) if texts else ():
        if own and not conversions.are_same(own, stated):
            raise Refusal(f'it says "{stated}", and the header "{own}". Correct one.', "units")
    return (texts[0], texts[-1]) if texts else (x_unit, y_unit)
