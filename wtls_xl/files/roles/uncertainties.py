"""The columns whose headers make them u(x), u(y), ρ, k or n, once x and y are known."""

from dataclasses import replace

import numpy as np

from ...cells.words import key
from ..finding import relations, vocabulary
from ..finding.headers import Form
from ..finding.region import Region
from ..options import ReadOptions
from ..questions import Answer, Doubts, Question, col, flag
from .record import LABELS, Roles, capital
from .values import full_columns, names_of, numeric_columns, suits

Forms = dict[int, Form]  #: by column


def assign(region: Region, roles: Roles, options: ReadOptions, doubts: Doubts) -> None:
    _name_the_relations(region, roles)
    for axis in "xy":
        _assign_an_uncertainty(region, roles, axis, options, doubts)
    if roles.is_open("rho"):
        _take_one(region, roles, "rho", region.matching(None, "rho") + region.matching(None, "cov"), doubts)
    if roles.is_open("k"):
        _take_one(region, roles, "k", [i for i in region.matching(None, "k") if _may_be_k(region, roles, i)], doubts)
    _ask_of_a_count(region, roles, options, doubts)


def _take_one(region: Region, roles: Roles, role: str, headed: list[int], doubts: Doubts) -> None:
    """Give the role to the column that is headed so, or ask if several are."""
    free = [i for i in headed if roles.is_free(i) and i not in roles.passed]
    found = [i for i in free if region.count(i)] or free[:1]
    if len(found) > 1:
        names = " and ".join(map(region.describe, found[:4]))
        answers: dict[str, Answer] = {region.describe(i): {role: col(i)} for i in found[:4]}
        doubts.ask(f"{capital(names)} could each be {LABELS[role]}. Which is?", answers, option=role)
        roles.passed.update(found[1:])
    if found:
        roles.columns[role] = found[0]


def _name_the_relations(region: Region, roles: Roles) -> None:
    """Mark the columns such as cov(p, q), which are named after x and y."""
    headers = region.headers
    names = [key(headers[roles.columns[axis]].name) for axis in "xy"]
    for index, header in enumerate(headers):
        is_a_coefficient_of_variation = header.name == "CoV" or "%" in header.unit
        is_bare = vocabulary.RELATIONS.get(key(header.name)) == "cov" and not is_a_coefficient_of_variation
        kind = "cov" if is_bare else header.relation_of(*names) or header.relation_of("x", "y")
        if kind and index not in (roles.columns["x"], roles.columns["y"]):
            headers[index] = replace(header, taken_as=kind)


def _may_be_k(region: Region, roles: Roles, index: int) -> bool:
    """Beside no expanded uncertainty, a K that is no column of coverage factors is the user's slope, say."""
    if index in region.apart:
        return False
    if any(form.kind in ("expanded", "unknown") and not form.k for form in roles.forms.values()):
        return True
    (factors,) = relations.filled(region.sample[index])
    return bool(roles.forms) and index in full_columns(region) and bool(((factors >= 1) & (factors <= 10)).all())


def _assign_an_uncertainty(region: Region, roles: Roles, axis: str, options: ReadOptions, doubts: Doubts) -> None:
    """A column is an axis' uncertainty if its header names that axis, or if it is bare and follows its values."""
    role, named = f"u{axis}", _naming_the_axis(region, roles, axis)
    bare = _following_the_values(region, roles, axis, named)
    forms = named | bare
    roles.passed.update(i for i, form in forms.items() if roles.is_free(i) and _is_a_difference(region, roles, i, form))
    follow_both = axis == "y" and roles.columns["x"] == roles.columns["y"] - 1 and len(bare) == 2 and not named
    if follow_both and roles.is_open("ux") and roles.is_open("uy") and roles.passed.isdisjoint(bare):
        _ask_of_two_bare_ones(region, roles, list(bare), options, doubts)
    elif roles.is_open(role):
        _take_one(region, roles, role, list(forms), doubts)
    else:
        roles.passed.update(named)
    if role in roles.columns and role not in roles.forms:
        index, is_picked = roles.columns[role], getattr(options, role) is not None
        roles.forms[role] = forms.get(index) or _form_by_its_header(region, index)
        _check_the_kind(region, roles, role, is_picked, options, doubts)
        if not is_picked and index in bare:
            _ask_of_a_bare_error(region, roles, role, options, doubts)


def _naming_the_axis(region: Region, roles: Roles, axis: str) -> Forms:
    own, other = (region.headers[roles.columns[one]] for one in (axis, "xy".replace(axis, "")))
    names = names_of(own, axis) - {key(other.name)}
    return {i: form for i, header in enumerate(region.headers) if (form := header.uncertainty_of(names))}


def _following_the_values(region: Region, roles: Roles, axis: str, named: Forms) -> Forms:
    """Give the uncertainties right after an axis' values that name no quantity, or name theirs by its first letters."""
    index, found = roles.columns[axis], Forms()
    values, name = region.headers[index], key(region.headers[index].name)
    others = {key(header.name) for header in region.headers} | {"x", "y"}
    beginnings = {""} | {name[:length] for length in range(1, len(name))} - others
    for following in range(index + 1, len(region.headers)):
        header = region.headers[following]
        if following in named:
            continue
        form = header.uncertainty_of(beginnings)
        if not form or following in (roles.columns["x"], roles.columns["y"]):
            break
        if len(header.name) == 1 and not suits(form.unit, values):
            break
        found[following] = form
    return found


def _is_a_difference(region: Region, roles: Roles, index: int, form: Form) -> bool:
    """Whether a column headed error or delta is one of differences, by its numbers."""
    if form.word not in vocabulary.MAY_BE_A_DIFFERENCE:
        return False
    numbers, (x, y) = region.sample[index], (region.sample[roles.columns[axis]] for axis in "xy")
    if form.word in vocabulary.DELTAS and (
        (numbers < 0).any() or not any(relations.can_be_u(numbers, one, [x, y]) for one in (x, y))
    ):
        return True
    return relations.is_difference(numbers, x, y)


def _ask_of_two_bare_ones(region: Region, roles: Roles, bare: list[int], options: ReadOptions, doubts: Doubts) -> None:
    answers: dict[str, Answer] = {"yes": {"ux": col(bare[0]), "uy": col(bare[1])}}
    answers |= {f"only {region.describe(i)} counts, as u(y)": {"ux": "none", "uy": col(i)} for i in bare}
    question = Question("Are they u(x) and u(y), in that order?", answers)
    doubts.ask_unless_named(options.names_both, "two uncertainties follow x and y, and neither names one", question)
    roles.queried.update(bare)


def _form_by_its_header(region: Region, index: int) -> Form:
    """A header's meaning holds even when an option picks its column."""
    header = region.headers[index]
    names = {"", "x", "y"}.union(*(names_of(region.headers[i]) for i in numeric_columns(region)))
    kind = vocabulary.UNCERTAINTIES.get(key(header.name).rstrip("12"), "named")
    return header.uncertainty_of(names) or header.loose_form or Form(kind, "", header.k, header.unit, header.sense)


def _check_the_kind(
    region: Region, roles: Roles, role: str, is_picked: bool, options: ReadOptions, doubts: Doubts
) -> None:
    """Ask about weights, and say where a header that leaves the kind open is taken as a standard uncertainty."""
    index, form = roles.columns[role], roles.forms[role]
    if form.kind == "weight":
        text = f"{capital(region.describe(index))} holds weights, which are not uncertainties. Are they 1/u²?"
        answers: dict[str, Answer] = {
            "yes": {f"w{role[-1]}": col(index), role: None},
            "no: leave them out": {role: "none"},
        }
        doubts.ask(text, answers, is_plain=bool(region.headers[index].subject_among({"x", "y"})))
        return
    is_open = (form.kind == "unknown" and is_picked) or (form.word in vocabulary.DELTAS and not is_picked)
    if is_open:
        roles.forms[role] = form._replace(kind="named")
    if is_open and not (form.k or options.k or region.matching(None, "k")):
        doubts.warnings.append(
            f"{region.describe(index)} is taken as the standard uncertainty of {role[-1]}. If it is, say --k 1. If "
            f"it is expanded, give its k, as --k 2. If it is neither, say {flag(role)} none"
        )


def _ask_of_a_bare_error(region: Region, roles: Roles, role: str, options: ReadOptions, doubts: Doubts) -> None:
    """A column headed just "error" is no uncertainty if it has signs, and may be none where x and y are alike."""
    index, form = roles.columns[role], roles.forms[role]
    if form.word not in vocabulary.MAY_BE_A_DIFFERENCE - {"err"} or form.k:
        return
    x, y = (region.sample[roles.columns[axis]] for axis in "xy")
    has_signs = relations.size_beside(region.sample[index], y) == np.inf
    if not has_signs and relations.size_beside(abs(y - x), x) >= 0.1:
        return
    del roles.columns[role], roles.forms[role]
    roles.passed.add(index)
    if not has_signs:
        question = Question("Which?", {LABELS[role]: {role: col(index)}, "an error": {"ignore": col(index)}})
        doubt = f"{region.describe(index)} may be an error of indication, or {LABELS[role]}"
        doubts.ask_unless_named(options.names_both, doubt, question)
        roles.queried.add(index)


def _ask_of_a_count(region: Region, roles: Roles, options: ReadOptions, doubts: Doubts) -> None:
    """Beside a column n, a standard deviation is probably that of single readings, and y their mean."""
    if "uy" not in roles.columns or not roles.is_open("n") or not _is_a_standard_deviation(region, roles):
        return
    headed = [i for i, header in enumerate(region.headers) if key(header.name) in vocabulary.COUNTS]
    counts = [i for i in headed if roles.is_free(i) and i not in region.apart and _holds_counts(region, i)]
    if not counts:
        return
    answers: dict[str, Answer] = {
        "the scatter of single readings, so that u(y) = s/√n": {"n": col(counts[0])},
        "the uncertainty of their mean": {"n": "none", "ignore": col(counts[0])},
    }
    doubt = (
        f"{region.describe(roles.columns['uy'])} is taken as u(y), though {region.describe(counts[0])} counts readings"
    )
    doubts.ask_unless_named(options.names_both, doubt, Question("What does it hold?", answers))
    roles.queried.add(counts[0])


def _is_a_standard_deviation(region: Region, roles: Roles) -> bool:
    words = {roles.forms["uy"].word, *region.headers[roles.columns["uy"]].words}
    return not words.isdisjoint(vocabulary.STANDARD_DEVIATIONS)


def _holds_counts(region: Region, index: int) -> bool:
    (numbers,) = relations.filled(region.sample[index])
    are_whole = len(numbers) > 1 and numbers.min() >= 1 and numbers.max() > 1 and not (numbers % 1).any()
    return bool(are_whole) and not region.counts_up(index)
