"""Which columns hold the reference, x, and which the readings, y.

The rules are tried in turn. Each looks at what is still open, and gives the sides that it can settle. A side that no
rule settles is asked about.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...calibration import units
from ...cells.grid import is_blank
from ...cells.words import key
from ...errors import Refusal
from ..finding import relations, vocabulary
from ..finding.headers import Header
from ..finding.region import Region
from ..finding.repeats import stem
from ..questions import Answer, Doubts, col
from .beside import role_of
from .values import is_a_running_number, is_plain, without_spares

Sides = dict[str, list[int]]  #: the columns of x and of y
NAMES = {"x": "the reference, x", "y": "the item's reading, y"}
_WITH_A_UNIT = re.compile(r"[-+−]?\d[\d.,]*(?: [^\s\d]{1,6}|[°%]\w?)|[-+−]?\d+[.,]\d+[^\s\d]{1,6}")


@dataclass(frozen=True)
class Open:
    """What a rule looks at. ``free`` are the columns of numbers with no role, and ``no_values`` those that are headed
    as uncertainties or the like."""

    region: Region
    sides: Sides
    free: list[int]
    no_values: set[int]

    @property
    def missing(self) -> list[str]:
        return [axis for axis in "xy" if axis not in self.sides]

    @cached_property
    def values(self) -> list[int]:
        """These columns could be a missing side."""
        needed, taken = len(self.missing), [index for side in self.sides.values() for index in side]
        columns = without_spares(self.region, [i for i in self.free if i not in self.no_values], taken, needed)
        measured = [i for i in columns if not is_a_running_number(self.region, i)]
        return measured if len(measured) >= needed else columns

    @cached_property
    def plain(self) -> list[int]:
        """These of the values are not headed as a date, a condition or something worked out."""
        return [index for index in self.values if is_plain(self.region, index)]

    def leaning(self, *leans: int) -> list[int]:
        """Give the values whose headers lean so. Among several, 1, 2, 3 only number the standards or the items."""
        region, are_few = self.region, len(self.values) <= len(self.missing)
        return [i for i in self.values if region.headers[i].lean in leans and (are_few or not region.counts_up(i))]

    def has_an_uncertainty(self, index: int) -> bool:
        name = key(self.region.headers[index].name)
        return index + 1 in self.no_values or any(self.region.headers[i].subject_among({name}) for i in self.no_values)

    def is_one_quantity(self, columns: Sequence[int]) -> bool:
        """Whether their headers differ only in a count, a direction or a stage."""
        return len({stem(self.region.headers[index]) for index in columns}) == 1

    def settling(self, found: Sides) -> "Open":
        taken = {index for side in found.values() for index in side}
        return Open(self.region, self.sides | found, [i for i in self.free if i not in taken], self.no_values)


class Rule(NamedTuple):
    """The report gives ``reason`` beside each column that the rule has chosen."""

    reason: str
    choose: Callable[[Open], Sides]


BY_THE_USER, BY_A_HEADER, BY_POSITION = "as you have said", "by its header", "by its position"


def headed_outright(table: Open) -> Sides:
    """One column is headed x or reference, say; or one is headed y or reading."""
    region, found = table.region, Sides()
    for axis in table.missing:
        headed = region.matching(None, axis)
        of_text = [i for i in headed if not region.count(i) and i not in region.apart]  # its first cell will be refused
        if len(columns := [i for i in headed if i in table.free] or of_text[:1]) == 1:
            found[axis] = columns
    return found


def with_their_own_uncertainties(table: Open) -> Sides:
    """Just as many values as are missing are each followed by an uncertainty, and their headers allow that order."""
    headers, needed = table.region.headers, len(table.missing)
    followed = [i for i in table.values if i + 1 in table.no_values and not _is_worked_out(table, i)]
    if len(followed) != needed or len(table.values) == needed:
        return {}
    if needed == 1:
        return {table.missing[0]: followed} if set(table.plain) <= set(followed) else {}
    first, second = (headers[index].lean for index in followed)
    return _in_order(table, followed) if first - second != 1 else {}


def _is_worked_out(table: Open, index: int) -> bool:
    header = table.region.headers[index]
    return header.other == "result" and not header.lean and index not in table.plain


def headed_as_the_two_sides(table: Open) -> Sides:
    """One header speaks of the reference and one of the item, and any other value only repeats the reference."""
    region = table.region
    found = {axis: table.leaning(*{"x": (-2,), "y": (1, 2)}[axis]) for axis in table.missing}
    if any(len(columns) != 1 for columns in found.values()):
        return {}
    references = region.sample[(table.sides | found)["x"][0]]
    others = [i for i in table.plain if [i] not in found.values() and region.headers[i].lean != -1]
    return found if all(relations.is_linear_in(region.sample[i], references) for i in others) else {}


def the_only_values(table: Open) -> Sides:
    """Just as many columns of values are left as are missing, but for conditions and results that follow them."""
    needed, region = len(table.missing), table.region
    if any(_may_be_an_uncertainty(region, index) for index in table.values):
        return {}
    if len(table.values) == needed:
        return _in_order(table, table.values)
    if len(table.plain) != needed or any(table.has_an_uncertainty(i) for i in table.values if i not in table.plain):
        return {}  # what has an uncertainty may well be what is fitted
    are_first = table.values[:needed] == table.plain
    is_the_only_one = needed == 1 and not any(map(region.holds_dates, table.values))
    return _in_order(table, table.plain) if are_first or is_the_only_one else {}


def _may_be_an_uncertainty(region: Region, index: int) -> bool:
    """Whether it is headed such as "u / V", in a table that has other volts."""
    header = region.headers[index]
    if not header.unit or not header.uncertainty_of({""}):
        return False
    return sum(other.unit == header.unit for other in region.headers) > 1


def a_value_by_date(table: Open) -> Sides:
    """Dates come first, then one value, and then only conditions and results."""
    if len(table.missing) < 2 or len(table.values) < 2 or not table.region.holds_dates(table.values[0]):
        return {}
    dates, value, *others = table.values
    are_others_spare = all(table.region.headers[i].other in ("conditions", "result") for i in others)
    return {"x": [dates], "y": [value]} if table.plain == [value] and are_others_spare else {}


def two_short_names(table: Open) -> Sides:
    """In a table of two columns, t and s or T and ΔT are quantities, though s or ΔT could be an uncertainty."""
    headers = [table.region.headers[i] for i in table.free if i in table.no_values]
    if len(table.free) != len(table.missing) or not headers or not all(map(_is_a_symbol, headers)):
        return {}
    return {} if any(_may_be_an_uncertainty(table.region, i) for i in table.free) else _in_order(table, table.free)


def _is_a_symbol(header: Header) -> bool:
    return len(header.name) < 3 or header.name.casefold().startswith(("delta", "δ"))


def _in_order(table: Open, columns: list[int]) -> Sides:
    """The reference comes first, unless the headers plainly say otherwise."""
    leans = [table.region.headers[index].lean for index in columns]
    in_order = columns[::-1] if leans[0] - leans[-1] >= 2 else columns
    return {axis: [index] for axis, index in zip(table.missing, in_order, strict=True)}


def headed_as_repeats(table: Open) -> Sides:
    """Raw readings may have several columns on each side, headed such as reference 1, reading 2 or up 3."""
    found = {axis: [i for i in table.free if role_of(table.region.headers[i]) == axis] for axis in table.missing}
    return {axis: columns for axis, columns in found.items() if columns}


def headed_as_a_side(table: Open) -> Sides:
    """The header of one quantity leaves no doubt that it is the reference's, or that it is the item's."""
    found = {axis: table.leaning({"x": -2, "y": 2}[axis]) for axis in table.missing}
    return {axis: columns for axis, columns in found.items() if table.is_one_quantity(columns)}


def the_first_beside_the_readings(table: Open) -> Sides:
    """The reference is the first value that is not the item's. With none, it is the points' own column, or the date."""
    if "x" not in table.missing:
        return {}
    region, headers = table.region, table.region.headers
    of_points = [i for i in table.free if vocabulary.SERIES.get(key(headers[i].name)) == "point"]
    nominal = [i for i in table.free if headers[i].lean == -1]
    dates = [i for i in table.values if region.holds_dates(i)]
    values = [
        i for i in table.values if i not in dates and not (nominal and i != nominal[0] and is_nominal(headers[i]))
    ]
    unclaimed = [i for i in values if headers[i].lean < (1 if table.leaning(-1) else 2)]
    if "y" in table.missing and (len(values) < 2 or table.is_one_quantity(values)) and (nominal or of_points or dates):
        unclaimed = []  # they are the readings
    columns = unclaimed or nominal or of_points or dates
    return {"x": columns[:1]} if columns else {}


def the_only_other_quantity(table: Open) -> Sides:
    """Beside the reference and any nominal values, just one quantity is left. Its columns are the repeats."""
    region = table.region
    if table.missing != ["y"]:
        return {}
    others = [i for i in table.values if not is_nominal(region.headers[i]) and not region.holds_dates(i)]
    columns = [i for i in others if i in table.plain or region.headers[i].name[-1:].isdigit()] or others or table.values
    has_no_headers = len(columns) > 1 and region.header_line is None
    return {"y": columns} if table.is_one_quantity(columns) and not has_no_headers else {}


def is_nominal(header: Header) -> bool:
    return not vocabulary.NOMINALS.keys().isdisjoint(header.words)


FOR_POINTS = (
    Rule(BY_A_HEADER, headed_outright),
    Rule(BY_POSITION, with_their_own_uncertainties),
    Rule(BY_A_HEADER, headed_as_the_two_sides),
    Rule(BY_POSITION, the_only_values),
    Rule(BY_POSITION, a_value_by_date),
    Rule(BY_POSITION, two_short_names),
)
FOR_RAW_READINGS = (
    Rule(BY_A_HEADER, headed_as_repeats),
    Rule(BY_A_HEADER, headed_as_a_side),
    Rule(BY_POSITION, the_first_beside_the_readings),
    Rule(BY_POSITION, the_only_other_quantity),
)


def apply(rules: Sequence[Rule], table: Open, doubts: Doubts) -> Open:
    """Settle all that these rules can, and note why."""
    doubts.reasons = dict.fromkeys(table.sides, BY_THE_USER)
    for rule in rules:
        if table.missing and (found := rule.choose(table)):
            doubts.reasons |= dict.fromkeys(found, rule.reason)
            table = table.settling(found)
        if any(table.region.headers[index].role in table.missing for index in table.free):
            break  # several columns are headed as one side, and no weaker rule may choose among them
    return table


def require_no_values_in_text(region: Region) -> None:
    """A column of cells such as "10.2 V" may be the values, and another would then be taken in its place."""
    for index, header in enumerate(region.headers):
        if header.other or index in region.apart or region.count(index):
            continue
        cells = [cell for cell in region.column(index)[:20] if not is_blank(cell)]
        if len(set(cells)) > 1 and all(_WITH_A_UNIT.fullmatch(str(cell).strip()) for cell in cells):
            reason = f'"{cells[0]}" is not a number. Put the unit into the header, or name x and y with --x and --y.'
            raise Refusal(reason, region.describe(index))


def say_what_was_assumed(table: Open, doubts: Doubts) -> None:
    """Warn where position has chosen the reference, and another choice was possible that the user might not notice."""
    region, x, y = table.region, table.sides["x"][0], table.sides["y"][0]
    if doubts.reasons["x"] != BY_POSITION or region.holds_dates(x):
        return
    first, second = region.headers[x], region.headers[y]
    assumed = f"no header says which column is the reference, so {region.describe(x)} is taken"
    is_one_quantity = first.text and units.are_same(first.unit, second.unit)
    may_be_swapped = doubts.reasons["y"] != BY_THE_USER and first.lean >= second.lean
    if may_be_swapped and is_one_quantity and relations.are_repeats([region.sample[x], region.sample[y]]):
        doubts.warnings.append(
            f"{assumed}. If that is wrong, every error has the wrong sign. Say which it is: --x {col(x)}"
        )
    elif (
        may_be_swapped and (first.lean > second.lean or _is_a_response(first) > _is_a_response(second))
    ) or _has_a_rival(table, x):
        doubts.warnings.append(f"{assumed}. Say which it is: --x {col(x)}")


def _is_a_response(header: Header) -> bool:
    return not vocabulary.RESPONSES.keys().isdisjoint(header.words)


def _has_a_rival(table: Open, x: int) -> bool:
    """Whether another column of values rises with this reference, and is not headed as the item's or as nominal."""
    region = table.region
    others = [i for i in table.plain[:20] if not region.headers[i].lean and not is_nominal(region.headers[i])]
    return x + 1 not in table.no_values and any(
        relations.correlation(*(region.sample[i] for i in (x, one))) > 0.85 for one in others
    )


def as_answer(sides: Sides) -> Answer:
    return {axis: ",".join(map(col, indices)) for axis, indices in sides.items()}
