"""The record of which column is taken for what, beginning with what the user has said."""

from dataclasses import dataclass, field

from ...cells.text import clean, read_number
from ...errors import Refusal
from ..finding.headers import Form
from ..finding.region import Region
from ..options import ReadOptions
from ..questions import col, flag

LABELS = {"x": "x", "ux": "u(x)", "y": "y", "uy": "u(y)", "rho": "ρ", "k": "k", "n": "n"}
#: The options that give an axis its uncertainty, with the form that each implies.
_FORM_OPTIONS = {"u": "", "w": "weight", "var_": "variance"}


@dataclass
class Roles:
    """Each of x, ux, y, uy, rho, k and n has a column, or a number for all points, or neither."""

    columns: dict[str, int] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)
    forms: dict[str, Form] = field(default_factory=dict)  # of ux and uy
    matrices: dict[str, range] = field(default_factory=dict)  # of ux and uy: columns that hold one between the points
    settled: set[str] = field(default_factory=set)  # by an option
    passed: set[int] = field(default_factory=set)  # columns that are known to be something else
    queried: set[int] = field(default_factory=set)  # columns that a question or a warning names already

    @property
    def used(self) -> set[int]:
        return {*self.columns.values(), *(index for matrix in self.matrices.values() for index in matrix)}

    def has(self, role: str) -> bool:
        return role in self.columns or role in self.constants

    def is_open(self, role: str) -> bool:
        return role not in self.columns and role not in self.settled

    def is_free(self, index: int) -> bool:
        return index not in self.columns.values() and not any(index in one for one in self.matrices.values())


def named_by_the_user(region: Region, options: ReadOptions) -> Roles:
    """Give the roles that the options name. Nothing later changes them."""
    roles = Roles()
    for name in ("x", "y", "ux", "uy", "wx", "wy", "var_x", "var_y", "rho", "k", "n"):
        if (option := getattr(options, name)) is not None:
            _take_option(region, roles, name, option)
    for role, matrix in (("ux", options.cov_x), ("uy", options.cov_y), ("rho", options.rho_matrix)):
        if matrix or options.cov:
            if roles.has(role):
                raise Refusal("a matrix is given for the same quantity. Keep one of the two.", flag(role))
            roles.settled.add(role)
    return roles


def _take_option(region: Region, roles: Roles, name: str, option: str) -> None:
    prefix, is_a_side = name[:-1], name in ("x", "y")
    role = f"u{name[-1]}" if prefix in _FORM_OPTIONS else name
    if role in roles.settled:
        raise Refusal(f"{LABELS[role]} is given twice. Keep one of the options.", flag(name))
    roles.settled.add(role)
    if not is_a_side and option.lower() == "none":
        return
    if not is_a_side and (number := read_number(clean(option))):
        if number.as_thousands is not None and number.mark == ",":
            raise Refusal(f'"{option}" is ambiguous. Write it with a decimal point.', flag(name))
        roles.constants[role] = number.value
    else:
        index = named_column(region, option, name, role)
        if not roles.is_free(index):
            raise given_twice(region, index, name)
        roles.columns[role] = index
    if _FORM_OPTIONS.get(prefix):
        roles.forms[role] = Form(_FORM_OPTIONS[prefix], "", None, "", "")


def given_twice(region: Region, index: int, name: str) -> Refusal:
    return Refusal(f"{region.describe(index)} is given twice. Give each role its own column.", flag(name))


def named_column(region: Region, option: str, name: str, role: str = "") -> int:
    found = region.matching(option, role)
    if len(found) != 1:
        listing = ", ".join(f'{col(i)} "{header.text}"' for i, header in enumerate(region.headers[:12]) if header.text)
        remedy = f"Give one of: {listing}." if listing else f"Give col1 to col{len(region.headers)}."
        raise Refusal(f'"{option}" does not name one column. {remedy}', flag(name))
    return found[0]


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
