"""Later readings from their columns."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..calibration.job import Later, Places, Sample
from ..core.arrays import Array


def later_of(
    replicates: Array, names: Sequence[str], ranges: Sequence[str], given: Mapping[str, Array], places: Places
) -> Later:
    """Each has an entry for each row, and rows with no reading are left out. ``given`` may hold u, dilution,
    u_dilution and zero, with NaN for a blank."""
    rows, blank = np.flatnonzero(~np.isnan(replicates).all(axis=1)), np.full(len(replicates), np.nan)
    u, dilution, u_dilution, zero = (given.get(name, blank)[rows] for name in ("u", "dilution", "u_dilution", "zero"))
    has_u, has_dilution = ~np.isnan(u).all(), ~np.isnan(dilution).all()
    for is_bad, reason in (
        (has_u & ~(u >= 0), "give each sample a u of 0 or more, or none of them."),
        (
            has_dilution & ~(dilution > 0),
            "give each sample a dilution factor above 0 (1 if undiluted), or none of them.",
        ),
        (
            (u_dilution < 0) | (~np.isnan(u_dilution) & ~has_dilution),
            "u(dilution factor) must be a size, beside its factor.",
        ),
    ):
        if is_bad.any():
            raise places.refusal(reason, int(rows[is_bad.argmax()]))
    samples = [
        Sample(
            names[row] or str(row + 1), row, float(u[i]) if has_u else None, float(np.nan_to_num(dilution[i], nan=1)),
            float(np.nan_to_num(u_dilution[i])), ranges[row], None if np.isnan(zero[i]) else float(zero[i]),
        )
        for i, row in enumerate(rows.tolist())
    ]  # fmt: skip
    return Later(samples, replicates[rows], places)
