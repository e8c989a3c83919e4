"""Whether each reading was taken on the way up or on the way down."""

from typing import Any, NamedTuple

import numpy as np

from ..calibration.readings import DOWN, UP
from ..core.arrays import Array
from ..errors import Refusal
from . import words
from .grid import Grid, is_blank, rows_of

_NUMBER_OF = {"up": UP, "down": DOWN, "": 0}


class Directions(NamedTuple):
    """``of_readings`` has UP, DOWN or 0 for each cell. ``are_senses`` says that they were given as CW and CCW."""

    of_readings: Array
    are_senses: bool


def directions_of(direction: Any, repeats: Grid, length: int) -> Directions:
    """Read a word for each column of the repeats or for each row, or else the repeats' own headers."""
    width, rows = repeats.values.shape[1], rows_of(direction, "direction")
    cells, numbers = [cell for row in rows for cell in row], np.zeros((length, width), int)
    if all(map(is_blank, cells)):
        return _by_headers(repeats, numbers)
    by_column = len(cells) == width and (len(rows) == 1 or len(rows) != length)
    if not by_column and len(cells) != length:
        reason = f"give up or down for each of the {width} columns of readings, or for each of their {length} rows."
        raise Refusal(reason, "direction")
    used = np.isfinite(repeats.values).sum(axis=0 if by_column else 1)
    word = ""
    for index, cell in enumerate(cells[: len(used)]):
        if by_column or not is_blank(cell):  # a blank goes on with the row above
            word = words.direction_in(cell)
        if not word and not is_blank(cell) and used[index]:
            raise Refusal(f'"{str(cell)[:30]}" is not known. Enter up or down.', "direction", index + 1)
        numbers[(slice(None), index) if by_column else index] = _NUMBER_OF[word]
    return Directions(numbers, words.has_both_senses(cells))


def _by_headers(repeats: Grid, numbers: Array) -> Directions:
    headers = {place: odd.text for place, odd in repeats.odd.items() if odd.kind == "text"}
    if len({words.word_in(text, words.STAGES) for text in headers.values()} - {""}) > 1:
        reason = "these are as found and as left, which are not replicates. Select one of the two."
        raise Refusal(reason, repeats.name)
    for (_, column), text in headers.items():
        numbers[:, column] = _NUMBER_OF[words.word_in(text, words.DIRECTIONS)] or numbers[:, column]
    return Directions(numbers, words.has_both_senses(headers.values()))
