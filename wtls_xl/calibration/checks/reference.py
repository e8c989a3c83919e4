"""Whether the reference's corrections and its certificate are used as the laboratory means them."""

import re
from collections.abc import Iterator

import numpy as np

from .. import units
from ..budget import REFERENCE
from ..findings import Finding, listed
from ..readings import Readings
from ..result import Calibration, Stage

_CERTIFICATE = re.compile(r"(?i)certifi|\bcert\b|zertifi|kalibrierschein|świadectw")
_ON_A_ROW = 1e-3  # of a weight: one that is this near a row of the table is that row's


def of_the_reference(calibration: Calibration) -> Iterator[Finding]:
    method = calibration.method
    if calibration.found and _has_a_column(calibration.found) != _has_a_column(calibration.left):
        text = "only one of as found and as left has corrections of the reference. Give both their column"
        yield Finding("corrections", text)
    if not method.certificate:
        return
    if _has_a_column(calibration.left):
        text = "both the reference's certificate and the column of corrections are added. Check that they differ"
        yield Finding("twice", text, ("reference correction",))
    for source in method.lines:
        if source.on == REFERENCE and _CERTIFICATE.search(source.name):
            text = (
                f'the line "{source.name}" is added to the table of the reference\'s certificate, which may so count '
                "twice. Clear the line if it is that certificate, or else ignore it"
            )
            yield Finding("twice", text, (source.name,))
    yield from _between_weights(calibration)


def _has_a_column(stage: Stage) -> bool:
    entered = stage.prepared.entered.data
    return isinstance(entered, Readings) and entered.has_corrections


def _between_weights(calibration: Calibration) -> Iterator[Finding]:
    """A load that is made of several weights has the sum of their corrections, which no interpolation gives."""
    certificate = calibration.method.certificate
    if not certificate or calibration.is_a_measure or units.kind_of(calibration.settings.x_unit) != "mass":
        return
    stages = [stage for stage in (calibration.left, calibration.found) if stage]
    loads = np.unique(np.concatenate([stage.measured.set_points for stage in stages]))
    distances = abs(loads[:, None] - certificate.values).min(axis=1)
    if len(between := loads[distances > _ON_A_ROW * abs(loads)]):
        text = (
            f"the reference's certificate has no row for the {listed('load', (f'{load:g}' for load in between))}, so "
            "its correction and U are interpolated. Those of weights add up instead: give such a load a row with their "
            "sums. If the reference is not a set of weights, ignore weights"
        )
        yield Finding("weights", text, ("weights",))
