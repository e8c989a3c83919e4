"""Issuing a certificate workbook of format 1, whose own formulas judge conformity on the fitted line."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..calibration.decision import PASS, verdicts_of
from ..calibration.evaluation import certify
from ..calibration.findings import Finding, listed
from ..calibration.job import Job, Range, Settings
from ..calibration.rules import Rule
from ..cells.data import Data, read_table
from ..cells.entries import settings_in
from ..cells.options import number, rule_of
from ..errors import Refusal
from .cells import Rows


def checked_status(details: Rows, settings: Rows, *cells: Any) -> str:
    """Refuses a pass that the measured errors contradict, and else gives the status with today's warnings.

    ``details`` ends with the tolerance and the rule, ``settings`` is the sheet Calibration's, and ``cells`` are DATA.
    """
    keys = ("x_name", "x_unit", "y_name", "y_unit", "method", "scale", "coverage")
    chosen = Settings(**settings_in({key: row[0] for key, row in zip(keys, settings, strict=False)}))
    whole = certify(Job([Range(read_table(Data.read(*cells)).measurements())], chosen))
    result = whole.ranges[0]
    measured, curve, tolerance = result.measured, result.curve, number(details[-2][0], "tolerance", None)
    if tolerance and curve and measured.has_errors:
        rule, limit, line = (
            Rule(rule_of(details[-1][0])),
            np.full(len(measured.x), tolerance),
            curve.corridor(measured.x),
        )
        printed = verdicts_of(line.value - measured.x, line.U, -limit * (1 + 1e-9), limit * (1 + 1e-9), rule)
        expanded = measured.U if result.left.has_reference else np.full(len(limit), 2 * curve.fit.birge_ratio)
        right = verdicts_of(measured.error, expanded, -limit, limit, rule, abs(measured.y))
        if wrong := [i for i, pair in enumerate(zip(printed, right, strict=True)) if pair[0] == PASS != pair[1]]:
            raise Refusal(
                f"This workbook is of format 1, which judges conformity on the fitted line. It shows a pass at "
                f"{listed('point', (i + 1 for i in wrong))}, where the measured error does not pass "
                f"({measured.error[wrong[0]]:.3g} with U = {expanded[wrong[0]]:.2g}, against ±{tolerance:g}). "
                "Choose New from template > Certificate, copy the details and the points into it, and issue that."
            )
    if not result.left.has_reference:
        text = "no uncertainties are stated, so U leaves out the reference altogether. State u(x) and u(y)"
        whole = replace(whole, findings=[*whole.findings, Finding("no budget", text)])
    return whole.status
