"""Every filled cell of a table that was given no role. It is named in a warning, or refused if it would change the
result; only dates, times, operators, remarks, room conditions and running numbers pass."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...calibration.findings import listed
from ...cells import words
from ...cells.grid import is_blank
from ...errors import Refusal
from ..finding import vocabulary
from ..finding.blocks import is_label, is_number
from ..finding.headers import Header
from ..finding.region import Region, carried, set_aside
from ..opening.dates import is_date
from ..options import ReadOptions
from ..questions import Doubts
from ..roles import guesses
from ..roles.groups import ask_of_groups
from ..roles.record import col
from . import columns

_ADJUSTMENT = re.compile(r"(?i)adjust|justier|as.found|as.left|repair|re-?zero|(?-i:\bA[FL]\b)")
_VOID = re.compile(r"(?i)\b(void|invalid|misread|ignore|discard|outlier|exclude|wrong|ungültig|verwerfen|ausreißer)")
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?")
_RUNS = vocabulary.REPEATS.keys() - {"x", "y", "as", "value"}


def account_for_the_rest(
    region: Region, used: set[int], pair: tuple[int, int], options: ReadOptions, doubts: Doubts,
    points: Sequence[Sequence[int]] = (),
) -> None:  # fmt: skip
    """``pair`` is a column of references and one of readings. ``points`` holds the rows that each point averages."""
    ignored, unused = set_aside(region, options), []
    for index, header in enumerate(region.headers):
        if index in used or not any(texts := list(map(columns.as_text, columns.cells_of(region, index)))):
            continue
        is_of_ranges = _kinds(header, vocabulary.SETTINGS) == {"range"} and not region.count(index)
        if is_of_ranges and len(set(texts) - {""}) > 1 and index not in ignored:
            reason = 'each range is a calibration of its own. Give raw readings with a budget, and head this "range".'
            raise _refusal(region, index, reason)
        if index in ignored or (options.rows and index in region.matching(options.rows.partition("=")[0])):
            continue
        has_names = not region.count(index) or _kinds(header, vocabulary.SETTINGS) == {"setting"}
        splits = partial(ask_of_groups, region, index, carried(texts), pair, options.ignored, doubts)
        if points and words.key(header.name) == "series":  # which says whose zero is whose
            splits(only_if_unlike=True)
            continue
        if _is_incidental(region, index):
            if not (has_names and splits(only_if_unlike=True)):
                doubts.warnings += _of_adjustments(region, index, texts)
            continue
        if _is_a_counter(region, index, texts, points):
            continue
        if index not in region.apart:
            _refuse_a_correction(region, index, pair)
            _refuse_if_unlike(region, index, texts, points)
        if index in region.apart or not (has_names and splits(only_if_unlike=False)):
            unused.append(index)
    doubts.warnings += _warnings(region, unused, bool(points))
    if not (options.lines or options.rows) and (lines := other_lines(region)):
        doubts.warnings.append(
            f"the numbers in {listed(region.sheet.word, lines)} are outside the table, and are not used. If they are "
            f"not needed, say where the table is: --lines {region.lines[0]}-{region.lines[-1]}"
        )


def _kinds(header: Header, known: dict[str, str]) -> set[str]:
    return {known[word] for word in header.words if word in known}


def _refusal(region: Region, index: int, reason: str, line: int | None = None) -> Refusal:
    return Refusal(reason, ", ".join(filter(None, [region.place(line), region.describe(index)])))


def _option(region: Region, indices: Sequence[int]) -> str:
    names = [region.headers[index].name or "," for index in indices]
    return '--ignore "{}"'.format(
        ",".join(col(i) if re.search(r'[,"$`!%\\]', name) else name for i, name in zip(indices, names, strict=True))
    )


def _is_incidental(region: Region, index: int) -> bool:
    header, numbers = region.headers[index], region.sample[index][np.isfinite(region.sample[index])]
    if any(word in vocabulary.CORRECTIONS for word in header.words):
        return False
    cells = [cell for cell in region.column(index)[:50] if not is_blank(cell)]
    if _kinds(header, vocabulary.INCIDENTAL) or header.words in (["rh"], ["air", "temperature"], ["air", "pressure"]):
        return True
    if cells and all(is_date(cell) or _CLOCK.fullmatch(str(cell).strip()) for cell in cells):
        return True
    is_temperature = header.words in (["temperature"], ["temp"]) and len(numbers)
    return bool(is_temperature and numbers.min() >= 10 and numbers.max() <= min(35, numbers.min() + 5))  # the room's


def _of_adjustments(region: Region, index: int, texts: list[str]) -> list[str]:
    if void := [line for line, text in zip(region.lines, texts, strict=True) if _VOID.search(text)]:
        where, option = listed(region.sheet.word, void), _option(region, [index])
        return [f"{region.describe(index)} casts doubt on {where}, which is used. Delete it, or else {option}"]
    lines = [line for line, text in zip(region.lines, texts, strict=True) if _ADJUSTMENT.search(text)]
    if not lines:
        return []
    return [
        f"{region.describe(index)} speaks of an adjustment in {listed(region.sheet.word, lines)}, but all readings are "
        f"taken as of one state. Mark them as found and as left in a column stage, or else {_option(region, [index])}"
    ]


def _is_a_counter(region: Region, index: int, texts: list[str], points: Sequence[Sequence[int]]) -> bool:
    """Whether it numbers the rows, or the runs as 1, 2, 3."""
    header = region.headers[index]
    is_headed_so = not header.text or header.other == "number" or bool(_RUNS & set(header.words))
    if not is_headed_so or not all(text.isdecimal() for text in texts if text):
        return False
    numbers = [int(text) for text in carried(texts) if text]
    steps = np.diff(numbers)
    if len(numbers) == len(texts) and (steps == 1).all():
        return True
    if _kinds(header, vocabulary.SETTINGS):  # 1 and 2 may be two items
        return False
    runs = {frozenset(numbers[row] for row in rows) for rows in points} if len(numbers) == len(texts) else set()
    return bool(runs) and all(run == set(range(1, len(run) + 1)) for run in runs)


def _refuse_a_correction(region: Region, index: int, pair: tuple[int, int]) -> None:
    """Unless it is a result: the difference of the reference and the reading."""
    header, values = region.headers[index], region.sample[index]
    named = set(header.words)
    is_error = bool(named & vocabulary.REFERENCES.keys() - {"x", "std", "standard"}) and bool(
        named & {"error", "deviation"}
    )
    if not (is_error or named & vocabulary.CORRECTIONS.keys()) or not np.nan_to_num(values).any():
        return
    if (
        not is_error and header.may_be_correlation and abs(np.nan_to_num(values)).max() <= 1 and len(named) == 1
    ) or guesses.is_difference(values, *(region.sample[one] for one in pair)):
        return
    reason = (
        "it would change the result, and is not applied. For raw readings, head what is added to the reference "
        f'"reference correction". Apply anything else yourself, or if it is not needed: {_option(region, [index])}.'
    )
    raise _refusal(region, index, reason)


def _refuse_if_unlike(region: Region, index: int, texts: list[str], points: Sequence[Sequence[int]]) -> None:
    """Text that differs among a point's rows, or a number that is a setting, says that they are not repeats."""
    header, cells = region.headers[index], region.column(index)
    if header.other == "result" or header.loose_form or (_RUNS & set(header.words) and len(header.words) == 1):
        return
    has_text = any(is_label(cell) for cell in cells)
    if not has_text and not _kinds(header, vocabulary.SETTINGS):
        values = set(texts) - {""}
        is_a_count = values == {str(number) for number in range(1, len(values) + 1)}
        numbers = region.sample[index][np.isfinite(region.sample[index])]
        is_steady = not len(numbers) or np.ptp(numbers) < 0.05 * abs(numbers).max()
        if is_a_count or is_steady or len(values) > max(map(len, points), default=0):
            return
    elif len(set(texts)) == len(texts) > max(map(len, points), default=0):  # a name for each row
        return
    filled = carried(texts)
    for rows in points:
        if other := next((row for row in rows if words.key(filled[row]) != words.key(filled[rows[0]])), None):
            reason = (
                f'"{filled[other][:30]}" differs from "{filled[rows[0]][:30]}" at the same point, so these readings '
                "may not be averaged. Write up and down, or as found and as left, if that is meant; or number the "
                f"points in a column point. If they are plain repeats: {_option(region, [index])}. To take one kind "
                f"alone: --rows {col(index)}=TEXT."
            )
            raise _refusal(region, index, reason, region.lines[other])


def _warnings(region: Region, unused: list[int], is_series: bool) -> list[str]:
    found, rest = [], []
    for index in unused:
        form = region.headers[index].uncertainty_of({"", *vocabulary.ROLES})
        if is_series and form and form.word not in vocabulary.MAY_BE_A_DIFFERENCE:
            found.append(
                f"{region.describe(index)} is not used: raw readings take their uncertainty from their scatter and "
                f"the budget. Put it there, unless it is that scatter; then {_option(region, [index])}"
            )
        else:
            rest.append(index)
    if rest:
        verb, pronoun = ("is", "it") if len(rest) == 1 else ("are", "they")
        named = ", ".join(map(region.describe, rest))
        found.append(f"{named} {verb} not used. If {pronoun} {verb} not needed, say so: {_option(region, rest)}")
    return found


def other_lines(region: Region) -> list[int]:
    """Those with a number, above or below the table, but for comments and what is incidental."""
    inside, found = {*region.lines, region.header_line}, []
    for line, row in zip(region.sheet.lines, region.sheet.rows, strict=True):
        if line in inside or (isinstance(row[0], str) and row[0].lstrip().startswith(("#", "%", "!", "//"))):
            continue
        named = Header.read(" ".join(cell for cell in row if is_label(cell)))
        if any(is_number(cell) and not is_date(cell) for cell in row) and not _kinds(named, vocabulary.INCIDENTAL):
            found.append(line)
    return found
