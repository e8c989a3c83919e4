"""Which columns say something about a row of raw readings: its point, direction, stage, series, range or limits."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from ...calibration import units
from ...cells import words
from ...cells.grid import is_blank
from ...core.arrays import Array
from ..finding import relations, vocabulary
from ..finding.headers import Header, is_correction
from ..finding.region import Region, carried
from ..finding.repeats import is_repeat, stem

#: A set point lies within this share of the span from its reference.
NEAR = 0.2


def role_of(header: Header) -> str:
    """Give x or y for a header that names one of several series."""
    if header.said or is_correction(header):
        return ""
    return header.taken_as or vocabulary.ROLES.get(stem(header)) or ("y" if is_repeat(header) else "")


def labels_in(region: Region) -> dict[str, int]:
    """Give the columns of the point, the direction, the stage and the series; and of CW and CCW beside a direction."""
    found: dict[str, int] = {}
    for index in range(len(region.headers)):
        cells = [cell for cell in region.column(index)[:1000] if not is_blank(cell)]
        kind = _kind_of_label(region.headers[index], cells)
        if kind == "direction" and words.has_both_senses(cells):
            kind = "sense"
        if kind and index not in region.apart:
            found.setdefault(kind, index)
    if "sense" in found and "direction" not in found:
        found["direction"] = found.pop("sense")
    return found


def what_it_separates(region: Region, index: int) -> str:
    """Give direction, stage, function or range for a column that keeps readings of those apart; or nothing."""
    header, cells = region.headers[index], [cell for cell in region.column(index)[:1000] if not is_blank(cell)]
    kind = _kind_of_label(header, cells) or vocabulary.ROW_COLUMNS.get(words.key(header.name), "")
    is_a_spread = kind == "range" and region.count(index) and _is_a_spread(region, index)
    return (
        kind if kind in ("direction", "stage", "function", "range") and len(set(cells)) > 1 and not is_a_spread else ""
    )


def _kind_of_label(header: Header, cells: Sequence[object]) -> str:
    """A column of directions or stages is known by its words, whatever its header."""
    short = [cell for cell in cells if isinstance(cell, str) and len(cell) < 20 and cell.strip("+-.,0123456789")]
    name = words.key(header.name)
    named = vocabulary.SERIES.get(name, "")
    ways = [way for cell in short if (way := words.direction_in(cell))]
    is_by_letter = all(len(cell.strip()) == 1 and cell.isascii() for cell in short)
    if 2 * len(ways) > len(cells) and (not is_by_letter or named == "direction" or len(ways) == len(cells)):
        return "direction"
    if 2 * sum(bool(words.word_in(cell, words.STAGES)) for cell in short) > len(cells):
        return "stage"
    if name == "series" and cells and not header.unit:
        return "series"
    return named if named == "point" or name == "direction" else ""


def row_columns(region: Region) -> dict[str, int]:
    """Give the columns of the function, the range, the point's label and its limits."""
    found: dict[str, int] = {}
    for index, header in enumerate(region.headers):
        kind, cells = vocabulary.ROW_COLUMNS.get(words.key(header.name), ""), set(region.column(index)) - {None, ""}
        if kind in ("function", "range") and region.count(index) and _is_a_spread(region, index):
            continue
        if kind and cells and index not in region.apart:
            found.setdefault(kind, index)
    return found


def _is_a_spread(region: Region, index: int) -> bool:
    """Whether a column headed range holds the repeats' largest less their smallest, and so names none."""
    others = [region.sample[i] for i, header in enumerate(region.headers) if role_of(header) == "y"]
    return len(others) > 1 and _is_worked_out(
        region.sample[index], np.fmax.reduce(others) - np.fmin.reduce(others), 0.1
    )


def _is_worked_out(column: Array, exact: Array, share: float) -> bool:
    return bool(np.nan_to_num(abs(column - exact)).max() <= share * np.nan_to_num(abs(exact)).max() + 1e-12)


def set_point_among(region: Region, candidates: Sequence[int], reference: int) -> int | None:
    """Give the column of set points, which is in a unit of the reference's kind.

    One that is headed nominal or the like may also be what the item should indicate, so it must be near the references.
    """
    unit = region.headers[reference].unit
    for wanted in ("set point", "perhaps"):
        for index in candidates:
            header = region.headers[index]
            if vocabulary.SET_POINTS.get(words.key(header.name)) != wanted or not region.count(index):
                continue
            is_in_its_unit = bool(header.unit) and units.are_same(header.unit, unit)
            may_count_the_rows = not header.unit and header.lean == 0
            if wanted == "set point" and header.unit and units.ratio(header.unit, unit):
                return index
            if (is_in_its_unit or not header.unit) and not may_count_the_rows and _is_near(region, index, reference):
                return index
    return None


def _is_near(region: Region, index: int, reference: int) -> bool:
    own, references = relations.filled(region.sample[index], region.sample[reference])
    if not len(own):
        return False
    reach = NEAR * (np.ptp(own) or abs(own).max() or 1.0)
    return bool(np.median(abs(own - references)) <= reach / 2 and np.mean(abs(own - references) <= reach) > 0.75)


def telling_apart(region: Region, taken: Collection[int], values: Sequence[int], named: Sequence[int]) -> list[int]:
    """Give the columns that make separate points, such as a frequency, a position or a serial number.

    ``values`` are the columns that may hold references or readings, and ``named`` the references that the user named.
    """
    found = []
    for index, header in enumerate(region.headers):
        is_of_a_side = header.lean or role_of(header) or header.loose_form or is_correction(header)
        if not _told_by(header) or is_of_a_side or index in taken or not _differs(region.column(index)):
            continue
        others = [i for i in values if i != index]
        if region.count(index) and not named and not _hold_both_sides(region, others, header):
            continue
        references = [*named, *(i for i in others if region.headers[i].lean < 0), *others]
        if not is_a_piece(header) or (references and _has_one_value_each(region, index, references[0])):
            found.append(index)
    return found


def is_written_out(cells: Sequence[object]) -> bool:
    """Whether a column repeats its values, and does not only write each where it changes."""
    return any(not is_blank(cell) and cell == above for above, cell in pairwise(cells))


def _differs(cells: Sequence[object]) -> bool:
    filled = {cell for cell in cells if not is_blank(cell)}
    return len(filled) > 1 or (is_written_out(cells) and any(map(is_blank, cells)))


def _told_by(header: Header) -> set[str]:
    return {vocabulary.TELLS_APART.get(word, "") for word in (words.key(header.name), *header.words)} - {""}


def is_a_piece(header: Header) -> bool:
    return "piece" in _told_by(header)


def _hold_both_sides(region: Region, others: Sequence[int], header: Header) -> bool:
    """Whether these columns plainly hold a reference and its readings, so that the one with this header is neither."""
    headers = [region.headers[index] for index in others]
    if any(one.lean < 0 for one in headers) and len({stem(one) for one in headers}) > 1:
        return True
    in_the_last_unit = {stem(one) for one in headers if one.unit and one.unit == headers[-1].unit}
    return not header.unit and len(in_the_last_unit) > 1


def _has_one_value_each(region: Region, index: int, reference: int) -> bool:
    """A piece of a set has one nominal value. A serial number with several references is an item of its own."""
    first: dict[object, object] = {}
    rows = zip(carried(region.column(index)), carried(region.column(reference)), strict=True)
    return all(first.setdefault(piece, value) == value for piece, value in rows)
