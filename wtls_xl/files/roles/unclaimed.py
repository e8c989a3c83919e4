"""Columns of numbers that have no role, though the fit lacks an uncertainty or a correlation. None passes in silence.

Only a column whose header says so, or one of a table with no headers, is offered as an uncertainty.
"""

from collections.abc import Set

import numpy as np

from ...cells.words import key
from ..finding import relations, vocabulary
from ..finding.region import Region
from ..options import ReadOptions
from ..questions import MOST_LISTED, Answer, Doubts, Question, col
from .record import LABELS, Roles
from .values import full_columns, numeric_columns, suits


def ask_about(region: Region, roles: Roles, options: ReadOptions, doubts: Doubts) -> None:
    free = [i for i in numeric_columns(region) if roles.is_free(i)]
    names = {key(region.headers[i].name) for i in free if not region.headers[i].says_uncertainty} - {""}
    usable = set(full_columns(region)) | (set(free) - region.apart)
    left = [
        i
        for i in free
        if i in usable and i not in roles.passed | roles.queried and _is_unclaimed(region, roles, i, names)
    ]
    for index in left[:MOST_LISTED]:
        doubt, answers, is_plain = _doubt_about(region, roles, index) or ("", {}, False)
        if doubt and (answers or not (options.x and options.y)):
            question = Question("What is it?", answers | {"not needed": {"ignore": col(index)}}, is_plain)
            doubts.ask_unless_named(options.names_both, f"{region.describe(index)} {doubt}", question)
            roles.queried.add(index)


def _is_unclaimed(region: Region, roles: Roles, index: int, unused_names: Set[str]) -> bool:
    """A running number is not, nor a date, nor the uncertainty of a column that is not fitted."""
    header = region.headers[index]
    if region.counts_up(index) or region.holds_dates(index) or header.role in ("k", "x", "y"):
        return False
    follows_an_unused_one = index and roles.is_free(index - 1) and key(region.headers[index - 1].name) in unused_names
    return not header.subject_among(unused_names) and not (follows_an_unused_one and header.uncertainty_of({""}))


def _doubt_about(region: Region, roles: Roles, index: int) -> tuple[str, dict[str, Answer], bool] | None:
    """Give what the column may hold, the answers that use it, and whether the first of them is plain."""
    header, numbers = region.headers[index], region.sample[index]
    x, y = (region.sample[roles.columns[axis]] for axis in "xy")
    as_rho: dict[str, Answer] = (
        {"ρ": {"rho": col(index)}} if roles.is_open("rho") and relations.can_be_rho(numbers) else {}
    )
    has_both = roles.has("ux") and roles.has("uy")
    if header.may_be_correlation:
        return ("may hold correlations, but is not used", as_rho, has_both and len(header.name) > 1) if as_rho else None
    if relations.is_difference(numbers, x, y) or (header.other and not header.loose_form):
        return None
    axes = [axis for axis in "yx" if _can_be_u(region, roles, index, axis)]
    if _says_uncertainty(region, index) and index not in region.apart:
        return (
            ("may hold uncertainties, but is not used", _as_uncertainties(region, roles, index, axes), False)
            if axes
            else None
        )
    if not region.has_headers:
        answers = _as_uncertainties(region, roles, index, axes) | (as_rho if has_both else {})
        return ("has no header, and is not used", answers, False) if answers else None
    if axes and not roles.forms and not roles.constants and index not in region.apart:
        return "has no role by its header. If it holds uncertainties, head it u(x) or u(y)", {}, False
    return None


def _says_uncertainty(region: Region, index: int) -> bool:
    header = region.headers[index]
    return header.says_uncertainty or _is_a_weight(region, index) or key(header.name) in vocabulary.DELTAS


def _is_a_weight(region: Region, index: int) -> bool:
    return vocabulary.UNCERTAINTIES.get(key(region.headers[index].name).rstrip("12")) == "weight"


def _can_be_u(region: Region, roles: Roles, index: int, axis: str) -> bool:
    """Whether this axis lacks an uncertainty, and the column's numbers and unit allow it to be that."""
    header, numbers = region.headers[index], region.sample[index]
    own, both = region.sample[roles.columns[axis]], [region.sample[roles.columns[one]] for one in "xy"]
    size = relations.size_beside(numbers, own)
    if not roles.is_open(f"u{axis}") or f"u{axis}" in roles.matrices or size == np.inf:
        return False
    if header.loose_form or _is_a_weight(region, index):
        return True
    if header.lean or not relations.can_be_u(numbers, own, both):
        return False
    if _says_uncertainty(region, index):
        return True
    follows_the_values = max(relations.correlation(numbers, one) for one in both) > 0.99
    is_a_setting = relations.is_constant(numbers) and size > 0.05
    if len(header.name) > 3 and (follows_the_values or is_a_setting):
        return False
    return size < 1 and suits(header.unit, region.headers[roles.columns[axis]])


def _as_uncertainties(region: Region, roles: Roles, index: int, axes: list[str]) -> dict[str, Answer]:
    """Where the header leaves it open whether they are standard or expanded, each answer says that too."""
    form, answers = region.headers[index].loose_form, dict[str, Answer]()
    lacks_k = form and form.kind in ("unknown", "expanded") and not form.k and not roles.has("k")
    for axis in axes:
        if _is_a_weight(region, index):
            answers[f"the weights 1/u² of {axis}"] = {f"w{axis}": col(index)}
        elif lacks_k:
            answers[f"U({axis}), expanded with k = 2"] = {f"u{axis}": col(index), "k": "2"}
            answers[f"u({axis}), standard"] = {f"u{axis}": col(index), "k": "1"}
        else:
            answers[LABELS[f"u{axis}"]] = {f"u{axis}": col(index)}
    return answers
