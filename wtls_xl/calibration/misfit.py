"""Whether the points agree with a curve, and the excess scatter if they do not (docs/budget-method.md).

The tests are linearised about the fit. A shared error is one more column, so that time and memory are linear in n.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..core.arrays import Array
from ..core.curve import Curve
from ..core.statistics import SIGNIFICANCE
from .expanded import Part

EACH_RESIDUAL = 0.01  # the significance of the residuals' tests, all together


class Misfit(NamedTuple):
    """``point`` is one that fails by itself, if any."""

    p_value: float
    excess: float
    point: int | None = None


def misfit_of(
    shape: Curve, pooled: Sequence[Part], own: Part, others: Sequence[Part], shared: Array, scale: Array
) -> Misfit:
    """The variances of y − slope·x are ``pooled`` as the fit's weights have them. As they are known for each point they
    are ``own``, its own scatter, plus ``others``. ``shared`` has a column of effects for each shared error. The excess
    at each point is τ times its ``scale``."""
    if not shape.dof:
        return Misfit(math.nan, 0.0)
    projected = shape.points.x - shape.delta_x
    residuals = shape.delta_y - shape.slope(projected) * shape.delta_x
    basis = shape.basis_from_fixed_point(projected)[1:] if shape.model.through else shape.basis(projected)
    weighted = _above_zero(sum((part.variance for part in pooled), np.zeros(len(residuals))))
    test = _Linearised(residuals, basis.T, shared, shape.dof, scale**2)
    p_value = _p_value(test.phi(weighted)[0], shape.dof, pooled)
    excess = test.excess(weighted) if p_value < SIGNIFICANCE else 0.0
    if (point := test.failing_point(weighted, own, others)) is not None:
        excess = max(excess, test.excess(_above_zero(sum((part.variance for part in others), own.variance), weighted)))
    return Misfit(p_value, excess, point)


def _above_zero(variances: Array, beside: Array | None = None) -> Array:
    """An exact point gets a variance that is negligible beside the least other one."""
    known = variances if beside is None else np.concatenate([variances, beside])
    return np.maximum(variances, 1e-12 * known[known > 0].min(initial=np.inf if known.any() else 1.0))


def _p_value(phi: float, dof: int, parts: Sequence[Part]) -> float:
    """Of φ/f against F(f, ν), where ν says how well the residuals' unshared variance is known."""
    sums = [float(part.variance.sum()) for part in parts]
    inverse = sum((one / (sum(sums) or 1.0)) ** 2 / part.dof for one, part in zip(sums, parts, strict=True))
    return float(special.chdtrc(dof, phi) if inverse < 1e-9 else special.fdtrc(dof, 1 / inverse, phi / dof))


class _Linearised:
    def __init__(self, residuals: Array, basis: Array, shared: Array, dof: int, spread: Array) -> None:
        self.residuals, self.basis, self.shared, self.dof, self.spread = residuals, basis, shared, dof, spread

    def phi(self, variances: Array) -> tuple[float, float]:
        """The least Σ(r − B·β − G·z)²/v + Σz², which is φ for the covariance diag(v) + G·Gᵀ; and −dφ/dτ²."""
        n, terms, errors = *self.basis.shape, self.shared.shape[1]
        table = np.zeros((n + errors, terms + errors + 1))
        table[:n] = np.column_stack([self.basis, self.shared, self.residuals]) / np.sqrt(variances)[:, None]
        table[n:, terms:-1] = np.eye(errors)
        q = np.linalg.qr(table[:, :-1])[0]
        left = table[:, -1] - q @ (q.T @ table[:, -1])
        return float(left @ left), float((left[:n] ** 2 * self.spread / variances).sum())

    def excess(self, variances: Array) -> float:
        """The τ for which φ equals its degrees of freedom; 0 if φ is no larger already."""
        added, low, high = 0.0, 0.0, math.inf
        for _ in range(200):
            phi, fall = self.phi(variances + added * self.spread)
            if (not added and phi <= self.dof) or abs(phi / self.dof - 1) < 1e-10 or high - low < 1e-10 * low:
                break
            low, high = (added, high) if phi > self.dof else (low, added)
            added += phi * (phi / self.dof - 1) / fall  # Newton's method on 1/φ, which is nearly linear in τ²
            added = added if low < added < high else (low + high) / 2
        return math.sqrt(added)

    def failing_point(self, weighted: Array, own: Part, others: Sequence[Part]) -> int | None:
        """The residual that is furthest beyond Student's t, if any is. Each is (1 − H) times the points' errors."""
        u = np.sqrt(weighted)
        q = np.linalg.qr(self.basis / u[:, None])[0]  # in units of u, H is q·qᵀ
        leverage, pairs = (q * q).sum(axis=1), (q[:, :, None] * q[:, None, :]).reshape(len(u), -1)

        def through_the_fit(variances: Array) -> Array:
            return (variances * (1 - 2 * leverage) + pairs @ (variances @ pairs)).clip(0)

        shared = self.shared / u[:, None]
        total = ((shared - q @ (q.T @ shared)) ** 2).sum(axis=1) + through_the_fit(own.variance / weighted)
        squares = (own.variance / weighted) ** 2 / own.dof  # Welch–Satterthwaite, with a term for each point
        unsure = squares * ((1 - leverage) ** 4 - leverage**4)
        unsure += ((pairs @ ((pairs.T * squares) @ pairs)) * pairs).sum(axis=1)
        for part in others:
            variance = through_the_fit(part.variance / weighted)
            total, unsure = total + variance, unsure + variance**2 / part.dof
        is_free = (leverage < 1 - 1e-6) & (total > 0)  # else the curve is bound to pass through the point
        with np.errstate(all="ignore"):
            dof, t = np.fmin(total**2 / unsure.clip(0), 1e9).clip(1), abs(self.residuals) / u / np.sqrt(total)
        p_values = np.where(is_free, 2 * special.stdtr(dof, -t), 1.0)
        return int(p_values.argmin()) if p_values.min() < EACH_RESIDUAL / len(u) else None
