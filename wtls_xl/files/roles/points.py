"""The roles in a table of points with stated uncertainties, in the order in which they are settled."""

from ..finding.region import Region, other_tables
from ..options import ReadOptions
from ..questions import Doubts, Unsettled, col
from . import matrices, sides, uncertainties, unclaimed
from .asking import ask_for_the_sides
from .record import Roles, capital, named_by_the_user
from .values import full_columns, headed_as_no_value, numeric_columns


def sides_of(region: Region, options: ReadOptions, doubts: Doubts) -> Roles:
    """Give the roles that the user has named, with x and y."""
    roles = named_by_the_user(region, options)
    named = {axis: [roles.columns[axis]] for axis in "xy" if axis in roles.columns}
    headed = [i for i in numeric_columns(region) if region.headers[i].role in ("x", "y")]
    free = [i for i in sorted({*full_columns(region), *headed}) if roles.is_free(i) and i not in region.apart]
    table = sides.apply(sides.FOR_POINTS, sides.Open(region, named, free, headed_as_no_value(region)), doubts)
    if table.missing or sides.BY_POSITION in doubts.reasons.values():
        sides.require_no_values_in_text(region)
    if table.missing:
        ask_for_the_sides(table, options, doubts)
    roles.columns |= {axis: columns[0] for axis, columns in table.sides.items()}
    if doubts.reasons["x"] == sides.BY_POSITION:
        _ask_of_a_doubtful_position(region, roles, options, doubts)
    sides.say_what_was_assumed(table, doubts)
    return roles


def _ask_of_a_doubtful_position(region: Region, roles: Roles, options: ReadOptions, doubts: Doubts) -> None:
    """Position does not outrank a header that speaks of the item, nor a table that has headers."""
    x, y = roles.columns["x"], roles.columns["y"]
    if region.headers[x].lean == 2 and doubts.reasons["y"] == sides.BY_A_HEADER:
        answers = {region.describe(y): {"x": col(y), "y": col(x)}, region.describe(x): {"x": col(x), "y": col(y)}}
        text = f"{capital(region.describe(x))} is headed as the item's. Which column is the reference?"
        doubts.ask(text, {label: dict(answer) for label, answer in answers.items()})
        raise Unsettled(doubts)
    if region.header_line is None and (others := other_tables(region, options)):
        span = f"{region.lines[0]}-{region.lines[-1]}"
        doubts.ask(
            "There are several tables. Which is meant?", others | {f"{region.sheet.word}s {span}": {"lines": span}}
        )
        raise Unsettled(doubts)


def roles_of(region: Region, options: ReadOptions, doubts: Doubts) -> Roles:
    roles = sides_of(region, options, doubts)
    roles.passed |= (region.apart & set(numeric_columns(region)) - set(full_columns(region))) | region.ignored
    matrices.assign(region, roles, options, doubts)
    uncertainties.assign(region, roles, options, doubts)
    unclaimed.ask_about(region, roles, options, doubts)
    return roles
