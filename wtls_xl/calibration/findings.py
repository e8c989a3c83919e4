"""A finding is something that deserves a second look, with its remedy. The folder ``checks`` makes most of them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..core.statistics import Goodness


class Finding(NamedTuple):
    """``kind`` is for programs, and ``text`` for people. A job that ignores one of ``about`` is not told of it."""

    kind: str
    text: str
    about: tuple[str, ...] = ()


def listed(word: str, numbers: Iterable[object]) -> str:
    """List some things after their name, as in "rows 3, 7"."""
    texts = list(map(str, numbers))
    more = f" and {len(texts) - 8} more" if len(texts) > 8 else ""
    return f"{word}{'s' * (len(texts) > 1)} {', '.join(texts[:8])}{more}"


def points_at(references: Iterable[float]) -> str:
    """Name some points by their references, as in "points 0, 100"."""
    return listed("point", (f"{x:g}" for x in references))


def status(findings: Sequence[Finding], points: int, test: str) -> str:
    if findings:
        return f"Warning: {'; '.join(finding.text for finding in findings)}. {points} points used."
    return f"OK: {points} points; {test}."


def chi2_verdict(fit: Goodness) -> str:
    if not fit.dof:
        return "no χ² test: no degrees of freedom"
    if not fit.uncertainties_stated:
        return "no χ² test: no uncertainties given, so they are estimated from the scatter"
    figures = f"(φ = {fit.phi:.4g}, {fit.dof} degree{'s' * (fit.dof > 1)} of freedom, p = {fit.p_value:.2g})"
    return (
        f"φ is far too small for the χ² test {figures}" if fit.test == "too small" else f"χ² test {fit.test} {figures}"
    )
