"""Columns that hold a matrix between the points. They are never the ρ of x and y."""

import re
from collections.abc import Iterator

import numpy as np

from ...cells.words import key
from ...core.arrays import Array, Indices
from ..finding.region import Region
from ..options import ReadOptions
from ..questions import Answer, Doubts, Question, col
from .record import Roles, named_column
from .values import numeric_columns

_NOT_A_NAME = re.compile(r"[ck]orr(el(ation)?)?|[ck]ov(ar(ian[cz]e?)?)?|rho|ρ|matrix|mat|\d")


def assign(region: Region, roles: Roles, options: ReadOptions, doubts: Doubts) -> None:
    """A matrix belongs to the axis that the user or its header names. Otherwise it is asked about."""
    rows = np.flatnonzero(np.isfinite(region.sample[roles.columns["y"]]))
    given = {axis: option for axis in "xy" if (option := getattr(options, f"matrix_{axis}"))}
    for axis, option in given.items():
        if option.lower() != "none":
            first = named_column(region, option, f"matrix_{axis}")
            roles.matrices[f"u{axis}"] = range(first, min(first + len(rows), len(region.headers)))
    is_declined = "none" in map(str.lower, given.values())
    for columns in _symmetric(region, roles, rows):
        axes = [axis for axis in "yx" if axis not in given and f"u{axis}" not in roles.matrices]
        owners = _named_in_its_header(region, roles, columns[0], axes)
        if roles.columns.get("rho") in columns:
            del roles.columns["rho"]
            _ask_whose(columns, owners or axes, {"rho": None}, False, doubts)
        elif owners and roles.is_free(columns[0]):
            roles.matrices[f"u{owners[0]}"] = columns
        elif axes and not is_declined and roles.is_free(columns[0]):
            _ask_whose(columns, axes, {}, options.names_both, doubts)
            roles.queried.update(columns)
        roles.passed.update(columns)


def _symmetric(region: Region, roles: Roles, rows: Indices) -> Iterator[range]:
    taken = {index for role, index in roles.columns.items() if role != "rho"}
    for first in numeric_columns(region):
        columns = range(first, first + len(rows))
        if (
            first not in roles.passed
            and not any(i in columns for i in taken)
            and _is_a_matrix(region.sample, first, rows)
        ):
            yield columns


def _is_a_matrix(sample: list[Array], first: int, rows: Indices) -> bool:
    """Whether the columns from ``first`` hold a symmetric matrix with a row and a column for each of these rows."""
    if len(rows) < 3 or first + len(rows) > len(sample):
        return False
    if not np.isclose(sample[first][rows[1]], sample[first + 1][rows[0]], rtol=1e-3):
        return False
    matrix = np.array([column[rows] for column in sample[first : first + len(rows)]])
    return bool(np.allclose(matrix, matrix.T, rtol=1e-3, atol=0) and (matrix.diagonal() > 0).all())


def _named_in_its_header(region: Region, roles: Roles, first: int, axes: list[str]) -> list[str]:
    """Give the axes that a header such as Tcorrel_1 or cov y 1 names."""
    whose = _NOT_A_NAME.sub("", key(region.headers[first].name))
    by_name = [axis for axis in axes if whose and whose == key(region.headers[roles.columns[axis]].name)]
    return by_name or [axis for axis in axes if axis in whose and "xy".replace(axis, "") not in whose]


def _ask_whose(columns: range, axes: list[str], also: Answer, is_named: bool, doubts: Doubts) -> None:
    answers: dict[str, Answer] = {f"that of {axis}": {f"matrix_{axis}": col(columns[0])} | also for axis in axes}
    answers["leave it out"] = {"matrix_y" if "y" in axes else "matrix_x": "none"} | also
    doubt = f"columns {columns[0] + 1} to {columns[-1] + 1} hold a matrix between the points, not the ρ of x and y"
    doubts.ask_unless_named(is_named, doubt, Question("Whose is it?", answers, is_plain=len(axes) == 1))
