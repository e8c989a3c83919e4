"""Directions in a table's headers or in its column, where CW and CCW are two functions unless an angle is read."""

import re
from typing import Any, NamedTuple

import numpy as np

from ...calibration import units
from ...cells import words
from ...core.arrays import Mask
from ...errors import Refusal
from ..finding.region import Region, carried
from ..questions import Doubts
from ..roles.series import Columns
from . import columns


class Ways(NamedTuple):
    """``directions`` is a row with a word for each column of repeats, or a column with one for each row.

    ``senses`` has the cells of CW and those of CCW, if they are functions, and else all cells under an empty name.
    """

    directions: list[list[Any]]
    senses: dict[str, Mask]


def ways_in(region: Region, chosen: Columns, both_units: tuple[str, str], doubts: Doubts) -> Ways:
    shape = len(region.rows), len(chosen.repeats)
    headers = [region.headers[index].text for index in chosen.repeats]
    rows = carried(columns.cells_of(region, chosen.labels["direction"])) if "direction" in chosen.labels else []
    senses = {"": np.ones(shape, bool)}
    if "sense" in chosen.labels:
        by_row = carried(columns.cells_of(region, chosen.labels["sense"]))
        senses = _cells_of_each(np.array([_senses(by_row)]).T, shape, region)
    elif not any(map(units.is_an_angle, both_units)):
        if words.has_both_senses(headers):
            senses = _cells_of_each(np.array([_senses(headers)]), shape, region)
            headers = list(map(_without_its_sense, headers))
        elif words.has_both_senses(rows):
            senses = _cells_of_each(np.array([_senses(rows)]).T, shape, region)
            rows = list(map(_without_its_sense, rows))
    if len(senses) > 1 and not any(both_units):
        doubts.warnings.append("CW and CCW are taken as two functions. If they are of an angle, give its unit")
    by_header = [words.word_in(text, words.DIRECTIONS) for text in headers]
    if not any(rows):
        return Ways([list(by_header)], senses)
    if len(set(by_header)) > 1:
        reason = "the headers of the readings give a direction too. Keep one of the two."
        raise Refusal(reason, region.describe(chosen.labels["direction"]))
    return Ways([[cell] for cell in [*rows, None]], senses)


def _senses(cells: list[Any]) -> list[str]:
    return [words.word_in(cell, words.SENSES) for cell in cells]


def _without_its_sense(cell: Any) -> str:
    return " ".join(word for word in re.findall(r"\w+|[↑↓]", str(cell or "")) if not words.word_in(word, words.SENSES))


def _cells_of_each(senses: Any, shape: tuple[int, int], region: Region) -> dict[str, Mask]:
    if "" in senses:
        reason = "some readings are CW or CCW, and others are neither. Mark each."
        raise Refusal(reason, region.place(region.header_line))
    return {sense: np.broadcast_to(senses == sense, shape) for sense in dict.fromkeys(senses.ravel().tolist())}
