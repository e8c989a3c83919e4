"""The three steps that read a curve off the table of inputs: the fit, its test and its propagation.

A common error is never in the weights. Where the model cannot follow its shape, the fit would measure and remove it.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.curve import Curve, Model
from ..core.fitting import solve_curve
from ..core.points import Covariance, Points
from ..errors import Refusal
from .budget import Source, Where
from .equation import line_input, scatter_input, zero_input
from .expanded import Part
from .inputs import LINE, SCATTER, ZERO, Effects, Input, Table
from .misfit import Misfit, misfit_of
from .readings import Readings

#: The test takes a column for each common error. Beyond this many zeros it takes them as independent instead.
MOST_COLUMNS = 100


class CurveInputs(NamedTuple):
    """The table as the curve reads it.

    A scatter from a few readings is too rough for a weight, so ``pooled`` stands in for the points' ``own`` there.
    ``others`` are the remaining inputs, with the shared lines last. The excess at each point is τ times its ``scale``.
    """

    table: Table
    readings: Readings
    own: Input
    pooled: Input
    others: Sequence[Input]
    scale: Array

    @classmethod
    def of(cls, table: Table, slopes: Array | None = None) -> "CurveInputs":
        """With ``slopes``, the scatter is pooled in the reference's unit, and the excess is in that unit too."""
        readings = table.readings if slopes is None else table.readings.pooled_along(slopes)
        dof = readings.pooled_dof or np.inf
        others = [zero_input(readings, readings.pooled, dof) if row.kind == ZERO else row for row in table.inputs]
        others = sorted((row for row in others if row.kind != SCATTER), key=is_a_shared_line)
        own = table.inputs[0] if slopes is None else scatter_input(readings, readings.scatter, readings.scatter_dof)
        scale = np.ones(len(table.x)) if slopes is None else abs(slopes)
        return cls(table, readings, own, scatter_input(readings, readings.pooled, dof), others, scale)


class Propagation(NamedTuple):
    """The covariance of the curve's series is rootᵀ·root.

    The terms are in the coordinates b = root·basis, in which the whole variance is |b|². So a point of 1 Ω keeps its
    digits beside one of 100 MΩ.
    """

    root: Array
    terms: Array  # a covariance for each of: the points' own scatter, the excess, the borrowed scatter, the others
    dof: Array
    squares: Array  # for Welch–Satterthwaite: Σ T⊗T/ν over each point's own scatter T


def is_a_shared_line(row: Input) -> bool:
    return row.kind == LINE and row.is_common


def fit(inputs: CurveInputs, model: Model, excess: float) -> Curve:
    """Fit the curve, weighted by the pooled scatter, the other errors of single points, and the excess."""
    table = inputs.table
    single = [inputs.pooled, *(row for row in inputs.others if not row.is_common)]
    xx, xy, yy = Effects.joined([row.effects for row in single]).covariance(len(table.x))
    yy = yy + (excess * inputs.scale) ** 2
    unweighable = Refusal(
        "the points have no uncertainty of their own, apart from what they all share. "
        "Repeat the readings, or add a line that is not shared, such as the resolution.",
        "budget",
    )
    if np.count_nonzero(xx + yy == 0) > (0 if model.through else 1):
        raise unweighable
    try:
        return solve_curve(Points(table.x, table.y, Covariance(xx, yy, xy if xy.any() else None)), model)
    except Refusal as refusal:
        raise unweighable if refusal.kind == "singular" else refusal from None


def misfit_about(inputs: CurveInputs, shape: Curve) -> Misfit:
    """Hold the residuals against all the inputs, with each common error as a column of its own."""
    slopes, has_own = shape.slope(inputs.table.x - shape.delta_x), inputs.readings.dof > 0
    pooled, own = inputs.pooled.part(slopes), inputs.own.part(slopes)
    borrowed = pooled._replace(variance=pooled.variance * ~has_own)
    columns, single = list[Array]([np.empty((len(slopes), 0))]), list[Part]()
    for row, effects in zip(inputs.others, _at_the_projected_points(inputs, shape), strict=True):
        if row.is_common and effects.errors.max() < MOST_COLUMNS:
            columns.append(effects.columns(slopes))
        elif row.kind == ZERO:  # whose size is the same estimate as the pooled scatter
            zero = effects.variance(slopes)
            pooled, borrowed = (part._replace(variance=part.variance + zero) for part in (pooled, borrowed))
        else:
            single.append(row.part(slopes))
    own = own._replace(variance=own.variance * has_own)
    return misfit_of(shape, [pooled, *single], own, [borrowed, *single], np.hstack(columns), inputs.scale)


def propagate(inputs: CurveInputs, shape: Curve, excess: float) -> Propagation:
    """Carry every input to the curve's series, by the fit's exact sensitivities.

    Each block has a row for each independent error, which says how one standard uncertainty of it moves the series.
    """
    readings, size = inputs.readings, len(shape.series)
    has_own = readings.dof > 0
    by_point = inputs.own.effects.through(shape.c_x, shape.c_y).reshape(len(has_own), -1, size)
    blocks = [by_point[has_own].reshape(-1, size), excess * (inputs.scale * shape.c_y).T]
    blocks.append(by_point[~has_own].reshape(-1, size))
    blocks += [effects.through(shape.c_x, shape.c_y) for effects in _at_the_projected_points(inputs, shape)]
    dof = [
        np.inf,
        shape.dof or np.inf,
        inputs.pooled.dof,
        *(row.dof for row in inputs.others),
    ]  # the first: see squares
    q, root = np.linalg.qr(np.vstack(blocks))
    ends = np.cumsum([len(block) for block in blocks]).tolist()
    rotated = [q[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    of_points = rotated[0].reshape(-1, by_point.shape[1], size)
    own = (of_points.transpose(0, 2, 1) @ of_points).reshape(-1, size * size)
    squares = (own.T / readings.dof[has_own]) @ own
    return Propagation(root, np.array([block.T @ block for block in rotated]), np.array(dof), squares)


def _at_the_projected_points(inputs: CurveInputs, shape: Curve) -> list[Effects]:
    """Give the effects of the other inputs, with each shared percentage taken at the points on the curve.

    At the measured points it would pull the slope toward 0 (Peelle's puzzle).
    """
    table = inputs.table
    projected = Where(table.x - shape.delta_x, table.y - shape.delta_y, table.set_points)
    return [
        _shared_percentage(row.source, projected)
        if row.source and row.source.percent and is_a_shared_line(row)
        else row.effects
        for row in inputs.others
    ]


def _shared_percentage(source: Source, where: Where) -> Effects:
    """A value plus a percentage of a quantity that takes both signs is two errors: an offset and a gain."""
    quantity = source.quantity(where)
    if source.greater or not (source.value and quantity.min() < 0 < quantity.max()):
        return line_input(source, where).effects
    offset, gain = (line_input(part, where).effects for part in (replace(source, percent=0), replace(source, value=0)))
    return Effects.joined([offset, gain._replace(errors=gain.errors + 1)])
