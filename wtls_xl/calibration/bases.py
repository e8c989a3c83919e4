"""What a size's percentages and digits are of in one range, and so what that size is at each point."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..errors import Refusal
from . import units
from .sizes import DIGITS, FULL_SCALE, RANGE, READING, REFERENCE, SPAN, Size, Term

_NUMBER_IN_A_NAME = re.compile(r"(?<![\w.,])(\d+(?:[.,]\d+)?) ?([^\s\d,;()…–-]*)")
_HOW_TO_GIVE_A_SPAN = {
    "y": "Give it by the nominal characteristic, such as 0=0,100=100 or 0=4,10=20",
    "x": 'A sensor has no span: write "% FS" and give the detail full_scale, or give this part in °C',
}


class Amount(NamedTuple):
    """This is a number in the unit of x or of y. ``written`` is how it was entered, where that is printed."""

    value: float
    axis: str
    written: str = ""


class Addend(NamedTuple):
    """A term in the job's units is a constant, or a percentage of the reading or the reference less ``origin``."""

    axis: str
    constant: float = 0.0
    percent: float = 0.0
    is_of_the_reading: bool = False
    origin: float = 0.0

    def at(self, x: Array, reading: Array) -> Array:
        return self.constant + self.percent / 100 * abs((reading if self.is_of_the_reading else x) - self.origin)


class Formula(NamedTuple):
    """This is a size in the job's units. One with no sums is 0."""

    sums: Sequence[Sequence[Addend]] = ()

    def on(self, axis: str, x: Array, reading: Array, slopes: Array) -> Array:
        """Give it in the unit of this axis. The slopes carry the terms of the other axis over."""
        greatest = np.zeros(len(x))
        for addends in self.sums:
            total = np.zeros(len(x))
            for addend in addends:
                own = addend.at(x, reading)
                total += own if addend.axis == axis else own * abs(slopes) if axis == "y" else own / abs(slopes)
            greatest = np.maximum(greatest, total)
        return greatest

    def at(self, x: Array, y: Array, slopes: Array) -> Array:
        """Give it in the unit of the indication."""
        return self.on("y", x, y, slopes)


class Bases(NamedTuple):
    """``result_axis`` is that of the errors. What a range does not have is None.

    A percentage of a temperature is of its value in °C where ``is_of_celsius``, as a thermocouple's tolerances are.
    """

    x_unit: str
    y_unit: str
    result_axis: str = "y"
    span: Amount | None = None
    full_scale: Amount | None = None
    range: Amount | None = None
    digit: Amount | None = None
    is_of_celsius: bool = False
    usual: str = READING  # the base of a bare percentage

    def unit(self, axis: str) -> str:
        return self.x_unit if axis == "x" else self.y_unit

    def amount(self, term: Term) -> Amount | None:
        """Convert a number into the unit of the errors, or else into the other side's."""
        if not term.unit:
            return Amount(term.number, self.result_axis)
        for axis in "yx" if self.result_axis == "y" else "xy":
            if self.unit(axis) and (factor := units.ratio(term.unit, self.unit(axis))):
                return Amount(float(f"{term.number * factor:.14g}"), axis)
        return None

    def with_its_base(self, term: Term, usual: str = "") -> Term:
        """Give a bare % or ppm its base, unless it is the unit of the errors."""
        if term.base or not term.unit or units.ratio(term.unit, self.unit(self.result_axis)):
            return term
        share = units.per_cent(term.unit) if "%" in term.unit or not self.amount(term) else None
        if share and units.may_be_an_amount(term.unit, unit := self.unit(self.result_axis)):
            remedy = f'Write it with no unit if it is in {unit}, and else as "{term.unit} of reading".'
            raise Refusal(f'"{term.unit}" may be an amount, or relative. {remedy}')
        return Term(term.number * share, "", usual or self.usual) if share else term

    def formula(self, size: Size, usual: str = "") -> Formula:
        """``usual`` is the base of a bare percentage. A refusal names no place, which the caller knows."""
        return Formula([[self.addend(self.with_its_base(term, usual)) for term in one] for one in size.sums])

    def addend(self, term: Term) -> Addend:
        if term.base in (READING, REFERENCE):
            axis = self.result_axis if term.base == READING else "x"
            return Addend(axis, 0.0, term.number, term.base == READING, self.origin(term, axis))
        if term.base:
            whole = self.whole(term.base)
            return Addend(whole.axis, term.number * whole.value / (1 if term.base == DIGITS else 100))
        if (amount := self.amount(term)) is None:
            known = " or ".join(dict.fromkeys(f'"{unit}"' for unit in (self.y_unit, self.x_unit) if unit))
            theirs = f"the readings are in {known}" if known else "the readings have no unit"
            raise Refusal(f'it is in "{term.unit}", and {theirs}. Give it in theirs, or such as "0.5 % of reading".')
        return Addend(amount.axis, amount.value)

    def origin(self, term: Term, axis: str) -> float:
        """Give the zero of the scale that a percentage is taken on."""
        scale = term.unit or ("°C" if self.is_of_celsius and axis == "x" else "")
        origin = units.converted(0.0, scale, self.unit(axis) or "°C") if scale else 0.0
        if origin is None:
            raise Refusal(
                f'the {term.base} is in "{self.unit(axis)}", and so has no per cent in {scale}. Leave that out.'
            )
        return origin

    def whole(self, base: str) -> Amount:
        found, remedy = {
            SPAN: (self.span, _HOW_TO_GIVE_A_SPAN[self.result_axis]),
            FULL_SCALE: (self.full_scale or self.span, 'Give the detail full_scale, such as "10 bar"'),
            RANGE: (self.range, 'Name the range by its size, such as "20 V", or give the detail full_scale'),
            DIGITS: (self.digit, "Give the budget one line on the indication with the distribution resolution"),
        }[base]
        if found is None:
            raise Refusal(f"there is no {'single size of a digit' if base == DIGITS else base}. {remedy}.")
        return found

    def size_in(self, name: str) -> Amount | None:
        """Give the size that a range's name states, as in DCV 20 V or 0…10 bar. With two such numbers it is unclear."""
        terms = [Term(float(number.replace(",", ".")), unit) for number, unit in _NUMBER_IN_A_NAME.findall(name)]
        amounts = ((self.amount(term), term.written) for term in terms if term.number and term.unit)
        sizes = [amount._replace(written=written) for amount, written in amounts if amount]
        is_from_zero = all(units.is_unit(term.unit) for term in terms if term.number)
        is_ambiguous = re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?!\d)", name)
        return sizes[0] if len(sizes) == 1 and is_from_zero and not is_ambiguous else None
