"""A range's terms in its own units: its tolerance, the laboratory's CMC, and the unit that errors are printed in."""

from typing import NamedTuple

from ..errors import Refusal
from . import units
from .characteristic import Nominal
from .expanded import Capability
from .job import Settings, Size, Terms
from .sensor import Sensor


class ErrorUnit(NamedTuple):
    """An error in the unit of the indication is multiplied by ``factor``, which is negative for a falling nominal."""

    unit: str
    factor: float = 1.0
    is_of_the_reference: bool = False


class Rules(NamedTuple):
    """The sizes here are in the unit of the errors. ``lower`` and ``upper`` replace that side of ± the tolerance."""

    terms: Terms
    tolerance: float
    lower: float | None
    upper: float | None
    capability: Capability
    error_unit: ErrorUnit
    sensor: Sensor | None

    @property
    def is_symmetric(self) -> bool:
        """Whether they give a tolerance ±, of any of its three parts."""
        return bool(self.tolerance or self.terms.tolerance_percent_of_reading or self.terms.tolerance_percent_of_span)

    @property
    def has_ends(self) -> bool:
        return self.lower is not None or self.upper is not None


def rules_of(terms: Terms, settings: Settings, nominal: Nominal | None) -> Rules:
    """Convert the terms. ``nominal`` carries a size in the reference's unit over to the indication's."""
    tolerance = abs(_converted(terms.tolerance, "tolerance", settings, nominal) or 0.0)
    capability = _capability(terms, settings, nominal)
    lower, upper = _ends(terms, settings, nominal)
    unit = _unit_of_errors(terms.error_unit or settings.result_unit, settings, nominal, "error_unit")
    rules = Rules(terms, tolerance, lower, upper, capability, unit, settings.sensor)
    if terms.tolerance_class and not (settings.sensor and settings.sensor.r0):
        reason = "the classes are for platinum sensors that are read in Ω, with the nominal pt100 or the like."
        raise Refusal(f"{reason} Otherwise give a tolerance and its per cent of the reading.", "tolerance_class")
    if terms.tolerance_class and (rules.is_symmetric or rules.has_ends):
        raise Refusal("a class is a tolerance, and another is given too. Clear one of the two.", "tolerance_class")
    return rules


def _converted(size: Size | None, key: str, settings: Settings, nominal: Nominal | None) -> float | None:
    return size.number / _factor(size, key, settings, nominal) if size else None


def _factor(size: Size | None, key: str, settings: Settings, nominal: Nominal | None) -> float:
    return _unit_of_errors(size.unit, settings, nominal, key).factor if size and size.unit else 1.0


def _capability(terms: Terms, settings: Settings, nominal: Nominal | None) -> Capability:
    percent = terms.cmc_percent or 0.0
    per_x = units.ratio(terms.cmc.unit, settings.x_unit) if terms.cmc and terms.cmc.unit else None
    if terms.cmc and per_x and not nominal:  # the slope at each point carries it over
        return Capability(terms.cmc.number * per_x, percent, True)
    return Capability(abs(_converted(terms.cmc, "cmc", settings, nominal) or 0.0), percent, bool(settings.sensor))


def _ends(terms: Terms, settings: Settings, nominal: Nominal | None) -> tuple[float | None, float | None]:
    """Give the lower and the upper limit. Those in the reference's unit change places if the nominal slope falls."""
    given = {"tolerance_lower": terms.tolerance_lower, "tolerance_upper": terms.tolerance_upper}
    lower, upper = (_converted(size, key, settings, nominal) for key, size in given.items())
    are_turned = {_factor(size, key, settings, nominal) < 0 for key, size in given.items() if size}
    if len(are_turned) > 1:
        raise Refusal("give both limits in one unit.", "tolerance_lower")
    if True in are_turned:
        lower, upper = upper, lower
    if lower is not None and upper is not None and not lower < upper:
        raise Refusal("it is not below tolerance_upper. A limit below 0 needs its minus sign.", "tolerance_lower")
    return lower, upper


def _unit_of_errors(unit: str, settings: Settings, nominal: Nominal | None, key: str) -> ErrorUnit:
    """The unit may be another prefix of the indication's, or the reference's by the nominal slope."""
    if factor := units.ratio(settings.result_unit, unit):
        return ErrorUnit(unit, factor)
    if settings.sensor:
        raise Refusal(f'it is "{unit}", but with {settings.sensor.entry} the errors are temperatures. Use °C.', key)
    if nominal and (factor := units.ratio(settings.x_unit, unit)):
        return ErrorUnit(unit, factor / nominal.slope, True)
    known = f'"{settings.y_unit}" cannot be converted into it' if settings.y_unit else "the readings have no unit"
    remedy = "Use a unit of the indication or, with a straight nominal characteristic, of the reference."
    raise Refusal(f'it is "{unit}", but {known}. {remedy}', key)
