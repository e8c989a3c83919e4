"""Points with stated uncertainties from a table: its columns read, converted and checked."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...cells.data import Data, Table, read_table
from ...cells.grid import Grid, Odd, read_grid
from ...core.propagation import FORMS
from ...errors import Refusal, naming
from ..finding.ends import trim
from ..finding.headers import Header
from ..finding.region import Region, set_aside
from ..opening.sheet import Percent
from ..options import ReadOptions
from ..questions import Doubts, flag
from ..roles.forms import Conversion, conversions
from ..roles.points import roles_of, sides_of
from ..roles.record import LABELS, Roles
from . import beside, columns, unused
from .matrix import read_matrix

ARGUMENTS = {"x": "x", "ux": "u_x", "y": "y", "uy": "u_y", "rho": "rho"}
_WEIGHTLESS = Odd("bad", "the weight is 0. Clear the point's x and y to leave it out.")


class Plan(NamedTuple):
    """How a table is to be read."""

    region: Region
    roles: Roles
    conversions: dict[str, Conversion]


class Read(NamedTuple):
    """``taken`` says in words what was taken for each argument, and ``ignored`` what was passed over."""

    table: Table
    region: Region
    x: Header
    y: Header
    taken: dict[str, str]
    ignored: list[str]
    decimals: int | None  # of y as it was typed


def plan_of(region: Region, options: ReadOptions, doubts: Doubts) -> Plan:
    doubts.columns = columns.shown(region, {})
    set_aside(region, options)
    with doubts.tentatively() as own:
        first = sides_of(region, options, own).columns
    region = trim(region, [first["x"], first["y"]], options, doubts)
    roles = roles_of(region, options, doubts)
    for role, form in roles.forms.items():  # a cell that shows 2 % holds a fraction
        if (
            role in roles.columns
            and not form.unit
            and _shows_percent(region, roles.columns[role]) > _shows_percent(region, roles.columns[role[-1]])
        ):
            roles.forms[role] = form._replace(sense="relative", word="")
    kinds = {
        role: {"weight": "w", "variance": "var_"}.get(form.kind, "u") + role[-1] for role, form in roles.forms.items()
    }
    doubts.columns = columns.shown(region, {index: kinds.get(role, role) for role, index in roles.columns.items()})
    return Plan(region, roles, conversions(region, roles, doubts))


def _shows_percent(region: Region, index: int) -> bool:
    return any(isinstance(cell, Percent) for cell in region.column(index)[:20])


def read_points(region: Region, options: ReadOptions, doubts: Doubts, through: tuple[float, float] | None) -> Read:
    region, roles, _ = plan = plan_of(region, options, doubts)
    grids, taken = _read_columns(plan, options, doubts)
    x, y = (region.headers[roles.columns[axis]] for axis in "xy")
    if region.holds_dates(roles.columns["x"]):
        x = replace(x, unit="d")
    used = roles.used
    headers, pair = {"x": x, "y": y}, (roles.columns["x"], roles.columns["y"])
    for axis, index in beside.units_by_row(region, [pair[0]], [pair[1]], (x, y)).items():
        headers[axis], _, factors = beside.in_one_unit(region, index, headers[axis], grids[axis].values)
        if (factors != 1).any():
            raise Refusal("points with stated uncertainties need one unit for all rows.", region.describe(index))
        used.add(index)
    x, y = headers["x"], headers["y"]
    if (
        "rho" in grids
        and region.headers[roles.columns.get("rho", pair[0])].role == "cov"
        and not {"ux", "uy"} <= {*grids}
    ):
        raise Refusal("a covariance needs both u(x) and u(y). Give them, or say --rho none.", taken["rho"])
    _add_matrices(plan, options, grids, taken)
    columns.check_units(region, x.unit, y.unit, doubts=doubts)
    try:
        table = read_table(
            Data.read(*(grids.get(role) and replace(grids[role], name=name) for role, name in ARGUMENTS.items())),
            through,
        )
    except Refusal as refusal:
        role = next((role for role, name in ARGUMENTS.items() if name == refusal.argument), "")
        if role in grids and not grids[role].is_vector:
            raise Refusal(refusal.reason, f"{refusal.argument} ({taken[role]})", refusal.row, refusal.column) from None
        remedy = f" For one value at all points, use {flag(role)} NUMBER." if refusal.kind == "blank" else ""
        raise columns.located(refusal, region, taken.get(role, refusal.argument), remedy) from None
    unused.account_for_the_rest(region, used | roles.queried, pair, options, doubts)
    decimals = columns.typed_decimals(region.column(pair[1]), grids["y"].values[:, 0].tolist())
    said = {ARGUMENTS[role]: text for role, text in taken.items()}
    return Read(table, region, x, y, said, columns.passed_over(region, used), decimals)


def _read_columns(plan: Plan, options: ReadOptions, doubts: Doubts) -> tuple[dict[str, Grid], dict[str, str]]:
    """Give each role's numbers, as standard uncertainties and correlations; and in words where they are from."""
    region, roles, _ = plan
    has_dates = region.holds_dates(roles.columns["x"])
    cells = {
        role: columns.cells_of(region, index, may_merge=role not in ("x", "y"))
        for role, index in roles.columns.items()
        if not (has_dates and role == "x")
    }
    grids = columns.read_numbers(cells, region.sheet, options, doubts)
    taken = {role: region.describe(index) for role, index in roles.columns.items()}
    if has_dates:
        days = columns.read_dates(region, roles.columns["x"], options, doubts)
        grids["x"] = replace(days, values=FORMS["DAYS"](days.values, 1))
        taken["x"] += f", as days from {columns.date_of(float(np.nanmin(days.values)))}"
    for role, value in roles.constants.items():
        grids[role], taken[role] = read_grid(value, role), f"{value:g} for all points ({flag(role)})"
    for role in sorted(roles.columns.keys() - {"x", "y"}):
        _check_the_blanks(plan, role, grids, taken, doubts)
    _to_standard_uncertainties(plan, grids, taken)
    if "rho" in roles.columns and region.headers[roles.columns["rho"]].role == "cov" and {"ux", "uy"} <= grids.keys():
        product = grids["ux"].values * grids["uy"].values
        grids["rho"] = replace(grids["rho"], values=grids["rho"].values / np.where(product == 0, np.inf, product))
        taken["rho"] += ", divided by u(x)·u(y)"
    return grids, {role: taken[role] for role in ("x", "y", "ux", "uy", "rho") if role in taken}


def _check_the_blanks(plan: Plan, role: str, grids: dict[str, Grid], taken: dict[str, str], doubts: Doubts) -> None:
    """Say so if a column is empty, and ask about one that has a number in its first row alone."""
    region, filled = plan.region, np.flatnonzero(~np.isnan(grids[role].values)).tolist()
    if grids[role].odd:
        return
    if not filled:
        if role in plan.roles.forms:
            doubts.warnings.append(f"no {ARGUMENTS[role]} was taken from {taken[role]}, which is empty")
        taken[role] += ", which is empty"
    elif filled == [0] and len(region.rows) > 1 and not _is_converted(plan, role):
        value = float(grids[role].values[0, 0])
        text = (
            f"{LABELS[role]} is given in {region.place(region.lines[0])} only, in {taken[role]}; blank is not "
            "zero. Is it for all points?"
        )
        doubts.ask(text, {f"yes: {value:g} for all": {role: repr(value)}}, is_plain=True)
        grids[role] = read_grid(value, role)


def _to_standard_uncertainties(plan: Plan, grids: dict[str, Grid], taken: dict[str, str]) -> None:
    k, counts = grids.pop("k", None), grids.pop("n", None)
    for role, conversion in plan.conversions.items():
        grids[role] = converted(grids[role], conversion, grids[role[-1]])
        taken[role] = ", ".join([taken[role], *conversion.words])
        if conversion.by_k and k is not None:
            grids[role] = _over_k(grids[role], k, plan.region, taken["k"])
            taken[role] += f", divided by k = {taken['k']}"
    if counts is not None:
        grids["uy"] = _of_the_means(grids.get("uy"), counts, plan.region)
        taken["uy"] += f", divided by the root of n = {taken['n']}"


def _of_the_means(s: Grid | None, counts: Grid, region: Region) -> Grid:
    if s is None:
        raise Refusal("there is no column of standard deviations to divide. Name it with --uy.", "--n")
    bad = ~np.isnan(s.values) & ~((counts.values >= 1) & (counts.values % 1 == 0))
    if bad.any():
        place = region.place(region.lines[int(bad.argmax())]) if counts.values.size > 1 else "--n"
        raise Refusal("the number of readings must be a whole number, of 1 or more. Correct it.", place)
    return replace(s, values=s.values / np.sqrt(counts.values))


def _is_converted(plan: Plan, role: str) -> bool:
    return role in plan.conversions and plan.conversions[role][:3] != ("ABSOLUTE", 1, False)


def converted(grid: Grid, conversion: Conversion, values: Grid) -> Grid:
    """A negative number stays as it is, to be refused. A weight of 0 would be an infinite u."""
    stated = grid.values
    with np.errstate(all="ignore"):
        u = FORMS[conversion.form](stated, values.values) / conversion.divisor
    weightless = {(int(row), 0): _WEIGHTLESS for row in np.flatnonzero(np.isinf(u))}
    return Grid(grid.name, np.where(stated < 0, stated, np.where(np.isinf(u), np.nan, u)), grid.odd | weightless)


def _over_k(grid: Grid, k: Grid, region: Region, source: str) -> Grid:
    bad = ~np.isnan(grid.values) & ~((k.values >= 1) & (k.values <= 10))
    if bad.any():
        place = region.place(region.lines[int(bad.argmax())] if k.values.size > 1 else region.header_line)
        raise Refusal(f"the coverage factor ({source}) must be a number from 1 to 10. Correct it, or give --k.", place)
    return replace(grid, values=grid.values / k.values)


def _add_matrices(plan: Plan, options: ReadOptions, grids: dict[str, Grid], taken: dict[str, str]) -> None:
    region, roles, _ = plan
    for role, indices in roles.matrices.items():
        cells = [[row[i] if i < len(row) else None for i in indices] for row in region.rows]
        matrix, where = (
            columns.read_numbers({role: cells}, region.sheet, options, Doubts())[role],
            f"columns {indices[0] + 1} to {indices[-1] + 1}",
        )
        rows = np.flatnonzero(~np.isnan(grids["y"].values[:, 0]))
        if len(rows) != len(indices) or len(rows) != rows[-1] + 1:
            raise Refusal(
                f"{where} are not a matrix with a row and a column for each of the {len(rows)} points. Correct them."
            )
        matrix = replace(matrix, values=matrix.values[rows])
        if (matrix.values.diagonal() == 1).all():
            if role not in grids:
                raise Refusal(f"{where} hold correlations, but there is no {LABELS[role]}. Give it with {flag(role)}.")
            u = np.broadcast_to(grids[role].values[: len(rows), 0], len(rows))
            grids[role], taken[role] = (
                replace(matrix, values=matrix.values * np.outer(u, u)),
                f"{taken[role]}, with the correlations in {where}",
            )
        else:
            grids[role], taken[role] = matrix, f"the covariances in {where}"
    if options.cov and (options.cov_x or options.cov_y or options.rho_matrix):
        raise Refusal("it is the whole covariance. Leave out the other matrices.", "--cov")
    for role, source in (("ux", options.cov or options.cov_x), ("uy", options.cov_y), ("rho", options.rho_matrix)):
        if source:
            with naming(source):
                grids[role], taken[role] = read_matrix(source, role, options), f"the matrix in {source}"
    # The cells' rule tells U_X from U_Z by size alone; here the option says which was meant.
    if (options.cov or options.cov_x) and (len(grids["ux"].values) > len(region.rows)) != bool(options.cov):
        size = len(region.rows) * (2 if options.cov else 1)
        reason = f"the matrix has {len(grids['ux'].values)} rows. Give one of {size}×{size}."
        raise Refusal(reason, "--cov" if options.cov else "--cov-x")
