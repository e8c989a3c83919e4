"""Columns of results as a table: that of one range, or one that several ranges share."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..calibration.readings import Readings
from ..cells.words import key as plain
from .blocks import Table
from .numbers import DASH, titled, with_unit
from .results import Columns, Results

#: Names that say no more than the language's own word for the reference or the indication.
_USUAL_NAMES = {
    *("", "x", "y", "ref", "reference", "referencevalue", "reading", "readings", "indication", "nominal"),
    *("nominalvalue", "measured", "measuredvalue", "value", "up", "down", "run", "asfound", "asleft"),
}
#: A verdict can be understood without these columns. Where there is no room, the first are left out first.
FURTHER = (
    *("percent_of_span", "expanded_x", "hysteresis", "left:worst", "left:worst_direction", "left:conformity"),
    *("left:error", "left:indication", "left:reference"),
)
_IN_THE_FONTS = re.compile(r"[ -~\xa0-\u017f\u0388-\u038a\u0391-\u03a1\u03a3-\u03ce\u0400-\u045fΩ–]{1,50}")


class Part(NamedTuple):
    """One range's rows of a table. Its ``remark`` stands beside its name, where several share the table."""

    results: Results
    columns: Columns
    remark: str = ""


def name_of(results: Results, key: str) -> str:
    """Give a column's head without its unit. The laboratory's own name stands below ours, so that a mix-up shows."""
    words, (stage, _, key) = results.words, key.rpartition(":")
    ours = words[key.removesuffix("_x").removesuffix("_y")]
    if stage:
        return f"{words[f'as_{stage}']}: {ours}"
    theirs = _laboratorys_name(results, key)
    return ours if not theirs else theirs if plain(ours) in plain(theirs) else f"{ours}:\n{theirs}"


def _laboratorys_name(results: Results, key: str) -> str:
    if key not in ("reference", "indication"):
        return ""
    entered = results.calibration.method.share.range.left.data
    is_swapped = results.calibration.is_a_measure and isinstance(entered, Readings) and entered.holds_its_indications
    name = results.settings.x_name if (key == "reference") != is_swapped else results.settings.y_name
    is_ours_again = plain(name) in _USUAL_NAMES and (
        plain(name) not in ("ref", "reference") or key == "reference" or is_swapped
    )
    return name if _IN_THE_FONTS.fullmatch(name) and not is_ours_again else ""


def head_of(results: Results, key: str) -> str:
    return titled(name_of(results, key), results.unit(key))


def with_points(results: Results, heads: Sequence[str], columns: Sequence[Sequence[str]]) -> Table:
    """Give these columns of one range, after one of the points' names or numbers."""
    first = _label_head(results) if any(results.labels) else results.words["point"]
    names = [label or number for label, number in zip(results.labels, results.numbers, strict=True)]
    return Table([first, *heads], [list(row) for row in zip(names, *columns, strict=True)])


def _label_head(results: Results) -> str:
    return results.rules.terms.point_heading or results.words["label"]


def of_one_range(results: Results, columns: Columns) -> Table:
    """Its units stand in the heads, but for a row that has another."""
    cells = [with_units(results, key, column, results.unit(key)) for key, column in columns.items()]
    table = with_points(results, [head_of(results, key) for key in columns], cells)
    table = table._replace(further=_further(list(columns), 1))
    if "conformity" not in columns:
        return table
    return table._replace(failed=results.failed, verdicts=1 + list(columns).index("conformity"))


def with_units(results: Results, key: str, column: list[str], in_the_head: str) -> list[str]:
    units = (results.unit(key, index) for index in range(len(column)))
    return [
        with_unit(text, unit) if unit != in_the_head and any(map(str.isdigit, text)) else text
        for text, unit in zip(column, units, strict=True)
    ]


def shared(parts: Sequence[Part]) -> Table:
    """Each range has a heading row, and each figure its unit. The points are numbered through."""
    keys, first = _in_order([list(part.columns) for part in parts]), parts[0].results
    has_labels = any(any(part.results.labels) for part in parts)
    heads = [first.words["point"], *[_label_head(first)] * has_labels, *(name_of(first, key) for key in keys)]
    rows, failed, headings = list[list[str]](), list[int](), list[int]()
    for results, columns, remark in parts:
        headings.append(len(rows))
        rows.append([results.calibration.name, remark, *[""] * (len(heads) - 2)])
        failed += [len(rows) + row for row in results.failed if "conformity" in columns]
        cells = [with_units(results, key, columns.get(key, [DASH] * len(results.numbers)), "") for key in keys]
        labels = [[label or DASH for label in results.labels]] * has_labels
        rows += map(list, zip(results.numbers, *labels, *cells, strict=True))
    verdicts = heads.index(name_of(first, "conformity")) if "conformity" in keys else -1
    return Table(
        heads,
        rows,
        failed,
        verdicts=verdicts,
        names=1 + has_labels,
        headings=headings,
        further=_further(keys, 1 + has_labels),
    )


def _further(keys: list[str], first: int) -> list[int]:
    return [index for index, key in enumerate(keys, first) if key in FURTHER]


def _in_order(lists: Sequence[list[str]]) -> list[str]:
    """Merge lists of keys, so that each key follows the one that it follows in its own list."""
    merged: list[str] = []
    for keys in lists:
        for place, key in enumerate(keys):
            if key not in merged:
                merged.insert(merged.index(keys[place - 1]) + 1 if place else 0, key)
    return merged
