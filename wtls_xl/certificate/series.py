"""The certificate's tables of single readings."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..calibration.readings import DOWN, UP, Readings, across
from ..calibration.result import Calibration
from .blocks import Block, Paragraph
from .numbers import DASH, fill, sentences, titled, with_unit
from .results import Results

_MOST_READINGS, _MOST_DIGITS = 6, 60  # side by side in one table


def series_note(ranges: Sequence[Calibration], words: dict[str, str]) -> str:
    every = [data for one in ranges if isinstance(data := one.left.given.data, Readings)]
    holds = {
        "series_note": True,
        "series_directed": any(one.directed.any() for one in every),
        "series_paired": any(len(set(point.x)) > 1 for one in every for point in one.points),
        "series_tared": any(one.settings.tare for one in ranges),
    }
    return sentences(*(words[key] for key, does in holds.items() if does))


def series_blocks(results: Results) -> list[Block]:
    """A column for each repeat and direction. The repeatability and any hysteresis follow the last."""
    readings, words, printer, settings = results.stage.given.data, results.words, results.printer, results.settings
    if not isinstance(readings, Readings):
        return []
    places: list[dict[tuple[int, int], int]] = []  # for each point: its readings by their number and direction
    for point in readings.points:
        seen, own = Counter[int](), {}
        for place, way in enumerate(pair.direction for pair in point.pairs):
            seen[way] += 1
            own[seen[way], -way] = place
        places.append(own)
    keys, ways = sorted({key for own in places for key in own}), {-UP: words["up"], -DOWN: words["down"], 0: ""}

    def tables(name: str, unit: str, values: list[list[float]], last: dict[str, list[str]]) -> list[Block]:
        rows = [
            _alike([row[own[key]] if key in own else None for key in keys], results)
            for row, own in zip(values, places, strict=True)
        ]
        heads = [titled(f"{words[name]} {number} {ways[way]}".strip(), unit) for number, way in keys]
        found: list[Block] = []
        count = min(_MOST_READINGS, max(_MOST_DIGITS // max(len(cell) for row in rows for cell in row), 2))
        for start in range(0, len(keys), count):
            end = start + count
            further = last if end >= len(keys) else {}
            columns = [results.columns["reference"], *map(list, zip(*(row[start:end] for row in rows), strict=True))]
            own_heads = [results.head("reference"), *heads[start:end], *map(results.head, further)]
            found.append(results.with_points(own_heads, [*columns, *further.values()]))
        return found

    s = np.sqrt(across(readings.scatter, results.measured.slopes)) * results.measured.scale * abs(results.factors)
    last = {
        "repeatability": [
            results.marked(printer.beside(one, one), i) if readings.dof[i] else DASH for i, one in enumerate(s)
        ]
    }
    last |= {"hysteresis": results.columns["hysteresis"]} if results.is_directed else {}
    found = tables("reading", settings.y_unit, [point.y for point in readings.points], last)
    if any(len(set(point.x)) > 1 for point in readings.points):
        found.append(Paragraph(words["series_references"]))
        found += tables(
            "reference",
            settings.x_unit,
            [[round(x, _decimals(point.x)) for x in point.corrected] for point in readings.points],
            {},
        )
    if returns := results.stage.zero_returns:
        sizes = (with_unit(printer.beside(one, float(results.places.min())), settings.y_unit) for one in returns)
        found.append(Paragraph(fill(words["zero_returns"], values="; ".join(sizes))))
    return found


def _decimals(values: list[float], digits: int = 15) -> int:
    """As many as were typed."""
    return max(len(np.format_float_positional(float(f"{value:.{digits}g}")).partition(".")[2]) for value in values)


def _alike(values: list[float | None], results: Results) -> list[str]:
    """With the zeros at their ends that a number does not keep."""
    digits = 12 if results.settings.tare else 15  # a difference has lost its last ones
    decimals = _decimals([value for value in values if value is not None], digits)
    return [DASH if value is None else results.printer.fixed(value, decimals) for value in values]
