"""Arguments that are one word or one number."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

from ..calibration.rules import RULES
from ..core.statistics import COVERAGE, METHODS, SCALES
from ..errors import Refusal
from .grid import is_blank, label_of, read_grid, rows_of
from .words import ANSWERS, key

Default = TypeVar("Default")


def single(value: Any, name: str) -> Any:
    """The one cell of an argument; None where it is blank."""
    value = value.tolist() if hasattr(value, "tolist") else value
    while isinstance(value, list | tuple):
        if len(value) != 1:
            raise Refusal("give one cell, not a range. Check the order of the arguments.", name)
        value = value[0]
    return None if is_blank(value) else value.strip() if isinstance(value, str) else value


def choice(value: Any, name: str, words: Sequence[str], required: bool = False) -> str:
    """One of ``words`` in any letter case. A blank is the first, unless one is required."""
    word = single(value, name)
    if word is None and not required:
        return words[0]
    for known in words:
        if isinstance(word, str) and word.upper() == known.upper():
            return known
    problem = "it is empty" if word is None else f'"{str(word)[:30]}" is not known'
    raise Refusal(f"{problem}. Use {', '.join(words[:-1])} or {words[-1]}.", name)


def conventions(method: Any, scale: Any) -> tuple[str, str]:
    return choice(method, "method", METHODS), choice(scale, "scale", SCALES)


def number(value: Any, name: str, default: Default) -> float | Default:
    grid = read_grid(single(value, name), name)
    if grid.values.size > 1:
        raise Refusal("give one number.", name)
    if grid.odd:
        raise grid.refusal(0)
    result = float(grid.values[0, 0])
    return default if math.isnan(result) else result


def whole_number(value: Any, name: str, default: int | None, low: int, high: int) -> int:
    result = number(value, name, default)
    if result is None or result != int(result) or not low <= result <= high:
        raise Refusal(f"give a whole number from {low:,} to {high:,}.", name)
    return int(result)


def coverage_of(value: Any, default: float = COVERAGE) -> float:
    return number(value, "coverage", default)


def required_number(value: Any, name: str) -> float:
    result = number(value, name, None)
    if result is None:
        raise Refusal("the cell is blank. Enter a number.", name)
    return result


def flag(value: Any, name: str) -> bool:
    word = single(value, name)
    word = {"TRUE": True, "FALSE": False}.get(word.upper(), word) if isinstance(word, str) else word
    if word not in (None, True, False):
        raise Refusal("give TRUE or FALSE.", name)
    return bool(word)


def rule_of(value: Any, name: str = "rule") -> str:
    word, rules = single(value, name), {key(rule): rule for rule in RULES}
    return choice(rules.get(key(word).removesuffix("acceptance"), word) if isinstance(word, str) else word, name, RULES)


def answer(value: Any, name: str) -> bool:
    if (word := ANSWERS.get(key(label_of(single(value, name))))) is None:
        raise Refusal("give yes or no.", name)
    return word == "yes"


def names_in(value: Any) -> list[str]:
    """Names in cells, or in one text with commas between them. That text may also be one name with a comma."""
    texts = [label_of(cell) for row in rows_of(value, "ignore") for cell in row if not is_blank(cell)]
    return list(dict.fromkeys([*texts, *(part.strip() for text in texts for part in text.split(",") if part.strip())]))


def sampling(trials: Any, seed: Any) -> tuple[int | None, int]:
    """Monte Carlo's trials (None leaves the choice to it) and seed."""
    count = None if single(trials, "trials") is None else whole_number(trials, "trials", None, 100, 10_000_000)
    return count, whole_number(seed, "seed", 1, 0, 2**32 - 1)
