"""What the certificate says of a curve that is a sensor's equation, or a formula."""

import math

import numpy as np

from ..core.arrays import Array
from ..core.equations.fit import EquationCurve
from .blocks import Block, Table
from .curve import CurveText
from .numbers import fill, places_of, sentences, with_unit


class EquationText(CurveText):
    @property
    def shape(self) -> EquationCurve:
        assert isinstance(self.curve.shape, EquationCurve)
        return self.curve.shape

    def _gradient(self) -> Array:
        rows = dict(zip(self.shape.equation.free, self.shape.gradient(self.x), strict=True))
        return np.array([rows.get(name, 0 * self.x) for name in self.shape.names])

    def _order(self) -> list[tuple[int, str]]:
        return [(index, name) for index, name in enumerate(self.shape.names) if name in self.shape.equation.free]

    def _printed(self) -> list[str]:
        """Together their rounding moves the curve by less than a twentieth of its u at any point."""
        reaches = abs(self._gradient() / places_of(self.u)).max(axis=1) * 10 * len(self.values)
        found = []
        for value, reach in zip(self.values.tolist(), reaches.tolist(), strict=True):
            digits = min(max(math.ceil(math.log10(abs(value) * reach)) + 1, 2), 17) if value and reach else 4
            is_plain = 0.01 <= abs(value) < 10 ** min(digits, 7)
            found.append(
                self.printer.beside(value, abs(value), digits) if is_plain else self.printer.scientific(value, digits)
            )
        return found

    def intro(self) -> str:
        kind, _, detail = self.shape.model.text.partition(":")
        key = f"model_{kind.replace('-', '_')}"
        if self.shape.equation.reach:
            return fill(self.words[key], detail=detail.partition(":")[0])
        units = [
            f"{axis} / {unit}" for axis, unit in (("x", self.settings.x_unit), ("y", self.settings.y_unit)) if unit
        ]
        return self.words["polynomial"] + (f" ({', '.join(units)})" if units else "")

    def equation(self) -> str:
        return self.shape.equation.printed.replace(".", self.printer.mark)

    def stated_equation(self) -> list[Block]:
        """The equation has only the names of its coefficients, so their values stand right below it."""
        return [*super().stated_equation(), self.coefficients()]

    def small_tables(self) -> list[Block]:
        return super().small_tables()[1:]

    def _is_fixed(self, power: int) -> bool:
        return False

    def coefficients(self) -> Table:
        words, equation, rows = self.words, self.shape.equation, []
        sizes = np.sqrt(self.covariance.diagonal().clip(0))
        for name, value, u in zip(self.shape.names, self._printed(), sizes, strict=True):
            unit = equation.unit_of(name, self.settings.y_unit)
            spread = self.printer.beside(u, u) if 1e-4 <= u < 1e6 else self.printer.scientific(u, 2)
            remark = sentences(words["standard_uncertainty"], with_unit(spread, unit)) if self.holds else ""
            label = fill(words["coefficient"], name=name)
            rows.append([label, with_unit(value, unit), words["held"] if name in equation.held else remark])
        return Table((), rows)

    def method(self) -> list[str]:
        untested = "" if self.curve.fit.dof else self.words["untested"]
        return [*super().method(), untested, self.words["rival"] if self.shape.doubts else ""]
