"""The seven rules of docs/budget-method.md, each as a check of one seeded job."""

from decimal import Decimal

import numpy as np
import pandas as pd

import wtls_xl
from tests.rules.made_up import made
from tests.rules.ways import WAYS, command_line, formulas, printed, template

OF_TABLES = [way for way in WAYS if way not in (formulas, template)]  # the others have no place for a further column


class Refused(Exception):
    """A job that should give a result. That is no silent wrong one, so it does not count against an earlier release."""


def result(way, job):
    if (found := way(job)).refusal:
        raise Refused(found.refusal)
    return found


def agree(one, other, scale=1.0):
    """To the digits of the coarser."""
    step = 10.0 ** -min(one.digits, other.digits, 6)
    pairs = [(one.errors, other.errors), (one.curve, other.curve), (one.found, other.found)]
    return all(
        a.shape == b.shape and (abs(a * scale - b) <= step * b[-1]).all()
        for a, b in pairs
        if a is not None and b is not None
    )


def changed(value, name):
    swaps = {"yes": "no", "no": "yes", "reference": "indication", "indication": "reference", "resolution": "triangular"}
    if name == "unit":
        return f"m{value}"
    return swaps.get(value, "u-shaped") if isinstance(value, str) else value * 1.5 + 30 * (name in ("from", "to")) + 0.3


def nothing_is_dropped(seed):
    job, random = made(seed), np.random.default_rng(seed)
    extra = ("bath level", "head", "cable")[seed % 3]
    for row in job.rows:
        row[extra] = "A" if extra == "cable" else round(float(random.uniform(3, 3.1) * 1e8), 3)
    cells = [("rows", -1, name) for name in job.rows[0]]
    cells += [("budget", i, name) for i, line in enumerate(job.budget) for name in line if name != "source"]
    for index, way in enumerate(WAYS):
        before = result(way, job)
        assert way not in OF_TABLES or f'"{extra}"' in before.warnings, way
        for table, row, name in cells[index % 2 :: 2] if way is not command_line else cells:
            other = job.copy()
            entry = getattr(other, table)[row]
            if name in job.words:
                entry[name] = job.words[name][entry[name] == job.words[name][0]]
            elif name in ("from", "to"):  # so that the line loses its first or its last point
                entry[name] += (entry["to"] - entry["from"]) * (0.9999 if name == "from" else -0.9999)
            else:
                entry[name] = changed(entry[name], name)
            if name == extra or (name == "direction" and way is template) or before.digits < 6:
                continue  # a direction heads a column there; and rounded figures need not show a small change
            after = way(other)
            is_same = (
                not after.refusal and after.warnings == before.warnings and after.errors.shape == before.errors.shape
            )
            assert not (is_same and (after.errors == before.errors).all() and (after.curve == before.curve).all()), name


def nothing_unlike_is_averaged(seed):
    job = made(seed)
    for way in WAYS:
        found, (x, y, _) = result(way, job), job.points()
        assert found.errors.shape[1] == len(x), way
        assert (abs(found.errors[:3] - [x, y, y - x]) <= 0.01 * found.errors[3]).all(), way
        assert (found.errors[3] >= 0.99 * 2 * job.points()[2] / 12**0.5).all(), "the hysteresis is lost"
    name, values = [("channel", ("A", "B")), ("mounting", ("flat", "upright")), ("frequency", (50, 1000))][seed % 3]
    job.rows = [row | {name: value} for value in values for row in job.rows]
    for way in OF_TABLES:
        found = way(job)
        assert name in found.refusal or (not found.refusal and found.errors.shape[1] == 2 * len(x)), way


def units_do_not_matter(seed):
    job, budget, readings, odd = made(seed), made(seed), made(seed), made(seed)
    for line in budget.budget:
        line |= {"value": line["value"] * 1e3, "unit": f"m{job.unit}"}
        line |= {end: f"{line[end] / 1e3!r} k{job.unit}" for end in ("from", "to") if end in line}
        line |= {"percent": f"{line['percent'] * 1e4:g} ppm"} if "percent" in line else {}
    readings.unit = f"m{job.unit}"
    for row in readings.rows:
        row |= {name: round(one * 1e3, 6) for name, one in row.items() if isinstance(one, float)}
    for line in readings.budget:
        line |= {end: f"{line[end]!r} {job.unit}" for end in ("from", "to") if end in line}
    odd.budget[0]["unit"] = "Hz"
    for way in WAYS:
        assert '"Hz"' in way(odd).refusal, way
    for way in WAYS:
        right = result(way, job)
        assert agree(right, result(way, budget)) and agree(right, result(way, readings), 1e3), way


def no_u_is_below_the_shared_lines(seed):
    job = made(seed)
    x = job.points()[0]
    least = 0.99 * 2 * np.array([job.shared_u(one) for one in x])
    for way in WAYS:
        found = result(way, job)
        assert (found.errors[3] >= least).all() and (found.curve[1] >= least).all(), way
    whole = wtls_xl.calibrate(*(pd.DataFrame(rows, columns=head) for head, *rows in (job.table(), job.budget_table())))
    between = np.random.default_rng(seed).uniform(x.min(), x.max(), 20)
    curve, least = whole.predict(between), 0.99 * 2 * np.array([job.shared_u(one) for one in between])
    assert (least <= curve.U).all() and (least <= whole.inverse(curve.fitted, 0).U).all()


def the_curve_agrees_with_the_points(seed):
    job = made(seed)
    for way in WAYS:
        found = result(way, job)
        assert (abs(found.curve[0] - found.errors[1]) <= found.curve[1] + found.errors[3]).all()


def is_printed(text, value, expanded):
    """Zeros before the decimal mark are no digits where U ends in them too."""
    last = Decimal(text).as_tuple().exponent or max(0, Decimal(expanded).adjusted() - 1)
    return abs(Decimal(text) - Decimal(float(value))) <= Decimal("0.5000001").scaleb(last)


def follows_or_is_marked(row, job):
    """Whether a row's verdict follows from its printed figures, or else is marked; and never both."""
    error = Decimal(next(row[head] for head in ("Worse direction's error", "Error", "As found: Error") if head in row))
    guard = Decimal(row["U"]) if job.terms["decision_rule"] == "guard band" else 0
    suggested = "pass" if abs(error) + guard <= Decimal(row["Tolerance"][1:]) else "fail"
    return row["Conformity"] in (suggested, {"pass": "fail *", "fail": "pass *"}[suggested])


def what_is_printed_is_what_was_computed(seed):
    job = made(seed)
    if seed % 3 == 0:  # a point that is on its limit but for a hair
        found, worse = result(command_line, job), job.points()[2][1] / 2
        guard = found.errors[3, 1] if job.terms["decision_rule"] == "guard band" else 0
        limit = abs(found.errors[2, 1]) + worse + guard
        job.terms = job.terms | {
            "tolerance": float(f"{limit * (1 + (-1) ** seed * 2e-4):.6g}"),
            "tolerance_percent_of_reading": 0,
        }
    found, (text, (results, *before, curve)) = result(command_line, job), printed(job)
    assert "U of the curve" in curve[0]
    tables = [
        (results, ("Reference", "Indication", "Error", "U"), found.errors),
        (curve, ("Fitted value", "U of the curve"), found.curve),
    ]
    for table in before:
        tables.append((table, ("As found: Error", "U"), found.found[2:]))
        tables.append((table, ("As left: Error",), found.errors[2:]))
    for table, heads, values in tables:
        for head, column in zip(heads, values, strict=False):
            assert all(is_printed(row[head], one, U) for row, one, U in zip(table, column, values[-1], strict=True)), (
                head
            )
            assert not head.endswith("U") or all(float(row[head]) > 0 for row in table)
    assert all(follows_or_is_marked(row, job) for table in (results, *before) for row in table)
    assert all(len(Decimal(row["U"]).normalize().as_tuple().digits) <= 2 for row in results)
    assert ("suggest another verdict" in text) == any(
        "*" in row["Conformity"] for table in (results, *before) for row in table
    )
    failed, is_directed = sum(row["Conformity"].startswith("fail") for row in results), "direction" in job.rows[0]
    is_flat = (found.errors[3] / 2 <= 1.04 * np.maximum(job.budget[-1]["value"], job.points()[2]) / 12**0.5).any()
    sentences = {
        "conforms at all calibrated points": not failed,
        f"not accepted at {failed} of the 5": failed,
        "The hysteresis is their difference": is_directed,
        "results as left, after the adjustment": "stage" in job.rows[0],
        "The points agree with the curve": "lack of fit" not in found.warnings,
    }
    assert {one: one in text for one in sentences} == {one: bool(holds) for one, holds in sentences.items()}
    assert not is_flat or ("at least 95 %" in text and "95.45" not in text)


def every_way_gives_the_same(seed):
    job = made(seed)
    if seed % 2:
        job.budget.append(job.budget[-1] | {"source": "repeatability", "unit": f"m{job.unit}"})
    first, *others = (result(way, job) for way in WAYS)
    for way, other in zip(WAYS[1:], others, strict=True):
        assert agree(first, other), way
        assert other.warnings == first.warnings or (way is formulas and "as found" in first.warnings), way
    job.budget[0] |= [{"k": None}, {"unit": "Hz"}, {"shared": "perhaps"}][seed % 3]
    reasons = {way(job).refusal.strip().partition('"standard"')[2] for way in WAYS}
    assert len(reasons) == 1 and all(reasons), reasons


RULES = (
    nothing_is_dropped,
    nothing_unlike_is_averaged,
    units_do_not_matter,
    no_u_is_below_the_shared_lines,
    the_curve_agrees_with_the_points,
    what_is_printed_is_what_was_computed,
    every_way_gives_the_same,
)
SEEDS = range(15)


def broken():
    """Each rule's name, with the seeds on which one of its own assertions fails."""
    found = {rule.__name__: [] for rule in RULES}
    for rule in RULES:
        for seed in SEEDS:
            try:
                rule(seed)
            except AssertionError:
                found[rule.__name__].append(seed)
            except Refused:
                continue
    return found
