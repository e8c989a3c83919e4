"""A size as a data sheet writes it, such as 0.2 % of reading + 2 digits, or max(1.5 °C, 0.4 %).

Tolerances, a budget's values, the CMC and the figures of the reference's certificate are all of this one type.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

#: What a percentage may be of. A count of digits has a base of its own.
BASES = READING, REFERENCE, SPAN, FULL_SCALE, RANGE = ("reading", "reference", "span", "full scale", "range")
DIGITS = "digits"


class Term(NamedTuple):
    """A term with no ``base`` is a number in its ``unit``, or in that of its place if it has none.

    That unit may be a bare % or ppm, which is absolute where the readings are in it, and else is of the reading. With a
    base the number is in per cent, and a unit names the scale of temperature that it is taken on.
    """

    number: float
    unit: str = ""
    base: str = ""

    @property
    def written(self) -> str:
        if self.base in BASES:
            return f"{self.number:.15g} % of {self.base}" + (f" in {self.unit}" if self.unit else "")
        return f"{self.number:.15g} {self.base or self.unit}".strip()


class Size(NamedTuple):
    """A size is the greatest of some sums of terms. Most have one sum, and many one term.

    Its terms are not negative: a lower limit or a correction has its ``sign`` apart. ``text`` is how it was written.
    """

    sums: tuple[tuple[Term, ...], ...]
    sign: float = 1.0
    text: str = ""

    @classmethod
    def of(cls, number: float, unit: str = "", base: str = "") -> "Size":
        return cls(((Term(abs(number), unit, base),),), -1.0 if number < 0 else 1.0)

    @property
    def terms(self) -> list[Term]:
        return list(dict.fromkeys(term for one in self.sums for term in one))

    @property
    def amount(self) -> Term | None:
        """This is its signed number with any unit, if it is no more than that."""
        (first, *others), *alternatives = self.sums
        return None if others or alternatives or first.base else first._replace(number=self.sign * first.number)

    @property
    def is_bare(self) -> bool:
        """Whether some term has a number other than 0, and nothing that says what it is in."""
        return any(term.number and not term.unit and not term.base for term in self.terms)

    @property
    def written(self) -> str:
        """This text gives the same size when it is read."""
        if self.text:
            return self.text
        if self.amount:
            return self.amount.written
        sums = [" + ".join(map(_in_a_sum, one)) for one in self.sums]
        whole = sums[0] if len(sums) == 1 else f"max({'; '.join(sums)})"
        return whole if self.sign > 0 else f"-({whole})"

    def plus(self, terms: Iterable[Term]) -> "Size":
        added = tuple(terms)
        return Size(tuple(one + added for one in self.sums), self.sign) if added else self

    def with_each_term(self, changed: Callable[[Term], Term]) -> "Size":
        sums = tuple(tuple(map(changed, one)) for one in self.sums)
        return self if sums == self.sums else Size(sums, self.sign)


def _in_a_sum(term: Term) -> str:
    """A whole number alone could be taken for a count of digits there."""
    return f"{term.written}.0" if term.written.isdecimal() else term.written


def joined(size: Size | None, *further: Term) -> Size | None:
    """Add the entries that give a size's parts separately. Those that are 0 count as not given."""
    terms = tuple(term for term in further if term.number)
    if size and any(term.number for term in size.terms):
        return size.plus(terms)
    return Size((terms,)) if terms else None
