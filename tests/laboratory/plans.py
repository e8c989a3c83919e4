"""What a simulated calibration may combine, and a list of plans in which every possible pair of features meets."""

import random
from itertools import combinations
from typing import NamedTuple

FEATURES = {
    "set": ("reference", "set point", "indication"),  # with a set point, the reference is read too
    "kind": ("instrument", "measure"),
    "repeats": (3, 5),
    "directions": (False, True),
    "stages": (False, True),
    "tare": ("", "one zero", "own zeros", "closing zeros", "named series"),
    "certificate": (False, True),
    "ranges": (1, 2),
    "characteristic": ("same unit", "transmitter", "curved", "sensor"),
    "budget": ("ours", "sheet in y", "sheet in x"),
    "samples": (False, True),
    "rows": ("by series", "by point", "side by side"),
}
Plan = NamedTuple("Plan", [(name, object) for name in FEATURES])


def is_possible(plan):
    """A measure has a nominal value and no later readings, and a Pt100 has no zero to subtract."""
    if plan.kind == "measure" and (plan.characteristic != "same unit" or plan.set == "set point" or plan.samples):
        return False
    return not (plan.characteristic == "sensor" and plan.tare)


def pairs_of(plan):
    return set(combinations(plan._asdict().items(), 2))


def drawn(count, seed):
    generator = random.Random(seed)
    plans = (Plan(*map(generator.choice, FEATURES.values())) for _ in range(count))
    return list(filter(is_possible, plans))


def covering():
    """Take the plan with the most pairs that are still open, until none is."""
    candidates = {plan: pairs_of(plan) for plan in drawn(4000, 0)}
    open_pairs, chosen = set().union(*candidates.values()), []
    while open_pairs:
        chosen.append(max(candidates, key=lambda plan: len(candidates[plan] & open_pairs)))
        open_pairs -= candidates[chosen[-1]]
    return chosen


def name_of(plan):
    named = {name: one for name, one in plan._asdict().items() if one is True or (one and one not in (1, "instrument"))}
    return ", ".join(name if one is True else f"{name} {one}" for name, one in named.items())


PLANS = covering()
