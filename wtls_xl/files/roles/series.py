"""Which columns of a table hold raw readings and their references."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ...calibration import units
from ...cells import words
from ...errors import Refusal
from ..finding import vocabulary
from ..finding.headers import Header, is_correction
from ..finding.region import Region, set_aside
from ..finding.repeats import stem
from ..options import ReadOptions
from ..questions import Answer, Doubts
from . import guesses
from .beside import labels_in, role_of, row_columns, set_point_among, telling_apart
from .record import col, named_column
from .spares import is_a_result, warn_of_the_order, without_spares

Sides = dict[str, list[int]]  # the columns of x and of y
_UNIT_OF_TORQUE = re.compile(r"(?i)[cdkm]?N\W?[cm]?m|(lbf?|ozf?|kgf?)\W?(ft|in|c?m)|(ft|in)\W?(lb|oz)[fs]?")


class Columns(NamedTuple):
    references: list[int]
    readings: list[int]
    labels: dict[str, int]  # of the point, the direction, the stage, the series, the function, the range and the label
    corrections: list[int]
    limits: dict[str, int]  # of the tolerance, and the lower and the upper limit
    nominals: list[int]  # of what the item should indicate
    set_point: int | None
    kinds: list[int]  # which tell points apart

    @property
    def repeats(self) -> list[int]:
        """These have a column for each repeat: the readings, unless one indication goes with several references."""
        return self.references if len(self.references) > len(self.readings) else self.readings


def _is_nominal(header: Header) -> bool:
    return not vocabulary.NOMINALS.keys().isdisjoint(header.words)


def _leaning(region: Region, columns: list[int], *leans: int) -> list[int]:
    """Those of the first of these leans that any has, and of one name."""
    for lean in leans:
        found = [
            i for i in columns if region.headers[i].lean == lean and not (region.counts_up(i) and len(columns) > 2)
        ]
        if found:
            return [i for i in found if stem(region.headers[i]) == stem(region.headers[found[0]])]
    return []


def holds_series(region: Region, options: ReadOptions) -> bool:
    """Whether a table that comes with no budget holds replicates. Equal x alone are separate points, as for LINEST."""
    given = (
        options.ux,
        options.uy,
        options.wx,
        options.wy,
        options.var_x,
        options.var_y,
        options.cov,
        options.cov_x,
        options.cov_y,
    )
    if any(given):
        return False
    if region.described:
        return True
    if {"function", "range"} & row_columns(region, set_aside(region, options)).keys() and not any(
        header.loose_form for header in region.headers
    ):
        return True
    stages = {words.word_in(region.headers[i].text, words.STAGES) for i in region.own}
    if not options.y and len(stages - {""}) == 2 and len(region.own) > 2:
        return True
    if options.y:
        return "," in options.y and not region.matching(options.y)
    filled = [header for i, header in enumerate(region.headers) if region.count(i) > 1 and i not in region.apart]
    is_dated = any(map(region.holds_dates, range(len(region.headers))))
    for_x = filled[:1] if len(filled) == 2 and not is_dated else []
    for_x = [region.headers[i] for i in region.matching(options.x)] if options.x else for_x
    if any(
        header.loose_form or header.uncertainty_of({"", *vocabulary.ROLES}) for header in filled if not role_of(header)
    ):
        return False
    readings = [header for header in filled if role_of(header) == "y" and not any(header is one for one in for_x)]
    references = [header for header in filled if header.lean == -2]
    if references and any(_is_nominal(one) and one.unit not in ("", references[0].unit) for one in filled):
        return True
    if len(readings) > 1:
        return (
            any(stem(header) != words.key(header.name) for header in readings)
            or len({one.text for one in readings}) == 1
        )
    point = labels_in(region).get("point")
    return (
        point is not None
        and len(filled) > 2 - (not region.count(point))
        and len(set(cells := region.column(point))) < len(cells)
    )


def choose(region: Region, options: ReadOptions, doubts: Doubts) -> Columns:
    ignored = set_aside(region, options)
    labels, of_rows = labels_in(region, ignored), row_columns(region, ignored)
    corrections = [i for i, header in enumerate(region.headers) if is_correction(header) and region.count(i)]
    taken = {*region.apart, *corrections, *of_rows.values(), *([labels["series"]] if "series" in labels else [])}
    free = [i for i in range(len(region.headers)) if region.count(i) and i not in taken]
    chosen = {"x": _named(region, options.x, "x"), "y": _named(region, options.y, "y")}
    values = [i for i in free if not _is_aside(region, i) and not is_a_result(region, i)]
    kinds = telling_apart(region, {*taken, *labels.values(), *chosen["x"], *chosen["y"]}, values, chosen["x"])
    nominals = _complete(region, chosen, [i for i in free if i not in kinds], labels.values(), options, doubts)
    _require_a_pairing(region, chosen, corrections)
    sides = chosen["x"] + chosen["y"]
    if not options.x and not options.y:
        _ask_of_a_torque_tool(region, chosen, doubts)
    set_point = set_point_among(region, [i for i in free if i not in sides], chosen["x"][0])
    if set_point is not None:
        labels.setdefault("point", set_point)
    labels = {kind: i for kind, i in (labels | of_rows).items() if i not in sides}
    limits: dict[str, int] = {kind: labels.pop(kind) for kind in ("tolerance", "lower", "upper") if kind in labels}
    nominals = [i for i in nominals if i != set_point]
    return Columns(chosen["x"], chosen["y"], labels, corrections, limits, nominals, set_point, kinds)


def _named(region: Region, option: str | None, axis: str) -> list[int]:
    names = [] if option is None else [option] if region.matching(option) else option.split(",")
    return [named_column(region, name, axis) for name in names]


def _complete(
    region: Region, chosen: Sides, free: list[int], labels: Collection[int], options: ReadOptions, doubts: Doubts
) -> list[int]:
    """Fill in the sides that the options leave open, and give the columns that may say what should be indicated."""
    for axis in "xy":
        taken = {*chosen["x"], *chosen["y"]}
        chosen[axis] = chosen[axis] or [i for i in free if role_of(region.headers[i]) == axis and i not in taken]
    rest = [i for i in free if i not in {*chosen["x"], *chosen["y"]} and not _is_aside(region, i)]
    rest, is_said = [i for i in rest if not is_a_result(region, i)], bool(chosen["x"] or options.y)
    values = without_spares(region, [i for i in rest if i not in labels], (not chosen["x"]) + (not chosen["y"]))
    chosen["x"] = chosen["x"] or _leaning(region, values, -2) or _unnamed_reference(region, values, rest, chosen["y"])
    values = [i for i in values if i not in chosen["x"]]
    nominals = [i for i in values if _is_nominal(region.headers[i]) and (chosen["y"] or len(values) > 1)]
    values = [i for i in values if i not in nominals]
    chosen["y"] = chosen["y"] or _leaning(region, values, 2)
    values = [i for i in values if i not in chosen["y"]]
    plain = [
        i for i in values if not region.headers[i].other or len(values) == 1 or region.headers[i].name[-1:].isdigit()
    ]
    if not chosen["y"]:
        chosen["y"] = _of_the_first_name(region, plain or values)
        if len(chosen["y"]) > 1 and region.header_line is None:
            question = "There is no header. Is the first column the reference, and are the others its readings?"
            doubts.ask(question, {"yes": as_answer(chosen)})
    if not chosen["x"] or not chosen["y"]:
        reason = "a reference and its readings need two columns of numbers. Name them with --x and --y."
        raise Refusal(reason, region.place(region.header_line))
    if not options.y:
        _ask_of_more_readings(region, chosen, [i for i in plain if i not in chosen["y"]], doubts)
    if not is_said:
        warn_of_the_order(region, chosen["x"][0], chosen["y"][0], doubts)
    return nominals


def _of_the_first_name(region: Region, columns: list[int]) -> list[int]:
    return [i for i in columns if stem(region.headers[i]) == stem(region.headers[columns[0]])]


def _unnamed_reference(region: Region, values: list[int], rest: list[int], readings: list[int]) -> list[int]:
    """Where no header says reference, it is the first column of values, or else the nominal one, or else the date."""
    headers = region.headers
    nominal = [i for i in rest if headers[i].lean < 0][:1]
    are_all_repeats = len(values) > 1 and all(headers[i].name[-1:].isdigit() for i in values)
    if nominal and not readings and are_all_repeats and values == _of_the_first_name(region, values):
        return nominal
    unclaimed = [i for i in values if headers[i].lean < 2 - any(headers[j].lean < 0 for j in values)]
    first = unclaimed[:1] if len(values) > (not readings) else []
    dates = [i for i in range(len(headers)) if region.holds_dates(i) and i not in region.apart]
    return first or nominal or [i for i in rest if headers[i].lean < 2][:1] or dates[:1]


def _ask_of_more_readings(region: Region, chosen: Sides, others: list[int], doubts: Doubts) -> None:
    first = chosen["y"][0]
    is_named = role_of(region.headers[first]) or region.headers[first].lean > 0
    alike = [
        i
        for i in others
        if not (region.headers[i].other == "result" and len(chosen["y"]) > 1)  # their mean
        and (
            guesses.size_beside(abs(region.sample[i] - region.sample[first]), region.sample[first]) < 0.1
            or not is_named
        )
    ]
    if alike:
        listing = " and ".join(map(region.describe, alike))
        more = chosen | {"y": sorted(chosen["y"] + alike)}
        doubts.ask(f"Are there more readings in {listing}?", {"no": as_answer(chosen), "yes": as_answer(more)})


def _require_a_pairing(region: Region, chosen: Sides, corrections: list[int]) -> None:
    references, readings = len(chosen["x"]), len(chosen["y"])
    if references != readings and 1 not in (references, readings):
        reason = (
            f"there are {references} columns of references for {readings} of readings. Give as many of each, or one "
            "on the side that was set; or choose with --x and --y, such as --y col2,col3."
        )
        raise Refusal(reason, region.place(region.header_line))
    if len(corrections) not in (0, 1, references):
        reason = "give one column of corrections, or one for each column of references."
        raise Refusal(reason, region.place(region.header_line))


def _ask_of_a_torque_tool(region: Region, chosen: Sides, doubts: Doubts) -> None:
    """A torque that is set is usually a wrench's own, and what is read is then the reference."""
    x, y = (region.headers[chosen[axis][0]] for axis in "xy")
    is_torque = _UNIT_OF_TORQUE.fullmatch(x.unit) or not vocabulary.TORQUES.keys().isdisjoint(x.words)
    if is_torque and is_set(x) and x.lean > -2 and y.lean < 2 and units.ratio(x.unit, y.unit):
        doubts.ask(
            f"Is {region.describe(chosen['x'][0])} the setting of the tool that is calibrated? The errors' sign "
            "depends on it.",
            {
                "yes, and the readings are the tester's": as_answer({"x": chosen["y"], "y": chosen["x"]}),
                "no, it is the reference, and the readings are the item's": as_answer(chosen),
            },
        )


def is_set(header: Header) -> bool:
    return not vocabulary.SET_WORDS.keys().isdisjoint(header.words)


def _is_aside(region: Region, index: int) -> bool:
    header = region.headers[index]
    is_uncertainty = header.loose_form or header.uncertainty_of({"", *vocabulary.ROLES})
    return bool(is_uncertainty or (header.other == "number" and region.counts_up(index)) or region.holds_dates(index))


def as_answer(chosen: Sides) -> Answer:
    return {axis: ",".join(map(col, indices)) for axis, indices in chosen.items()}
