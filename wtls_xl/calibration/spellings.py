"""The spellings of units that are known here, each with its kind and with Pint's name for it.

Pint never sees a user's text, since it reads Nm as a yarn count, mil as an angle and ft·lb as a mass times a length.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

PREFIXES = {"T": "tera", "G": "giga", "M": "mega", "k": "kilo", "h": "hecto", "da": "deca", "d": "deci", "c": "centi"}
PREFIXES |= {"m": "milli", "μ": "micro", "u": "micro", "n": "nano", "p": "pico", "f": "femto"}
#: By kind: each unit as Pint's name, and then its spellings.
_WITH_PREFIXES = {
    "length": ["meter m"], "mass": ["gram g"], "time": ["second s"], "current": ["ampere A"],
    "temperature": ["kelvin K"], "amount": ["mole mol"], "luminous intensity": ["candela cd"],
    "frequency": ["hertz Hz"], "force": ["newton N", "force_gram gf"],
    "pressure": ["pascal Pa", "bar bar barg bara", "torr Torr torr"],
    "energy": ["joule J", "electron_volt eV", "watt_hour Wh"], "power": ["watt W"],
    "apparent power": ["volt_ampere VA"], "charge": ["coulomb C"], "voltage": ["volt V"], "capacitance": ["farad F"],
    "resistance": ["ohm Ω ohm ohms Ohm Ohms"], "conductance": ["siemens S"], "flux density": ["tesla T"],
    "inductance": ["henry H"], "luminous flux": ["lumen lm"], "illuminance": ["lux lx"], "activity": ["becquerel Bq"],
    "dose": ["gray Gy"], "dose equivalent": ["sievert Sv"], "volume": ["liter L l"], "angle": ["radian rad"],
    "molarity": ["molar M"], "torque": ["newton*meter Nm N·m N-m N.m"],
}  # fmt: skip
_WITHOUT_PREFIXES = {
    "length": ["inch in", "foot ft", "microinch μin", "thou mil thou"],
    "mass": ["pound lb lbs", "ounce oz", "tonne tonne", "short_ton ton USton", "long_ton UKton"],
    "time": ["second sec", "minute min", "hour h", "day d days"],
    "temperature": ["degC °C oC degC", "degF °F degF"],
    "frequency": ["1/minute rpm"],
    "force": ["force_pound lbf", "force_ounce ozf"],
    "pressure": [
        "atmosphere atm", "technical_atmosphere kg/cm2", "psi psi psig psia", "millimeter_Hg mmHg", "inch_Hg inHg",
        "inch*water inH2O inWC", "inch*water_4C inH2O@4°C inH2O@39°F", "inch*water_60F inH2O@60°F",
        "inch*water_20C inH2O@20°C inH2O@68°F", "millimeter*water mmH2O mmWC", "millimeter*water_4C mmH2O@4°C",
        "millimeter*water_20C mmH2O@20°C", "centimeter*water cmH2O", "centimeter*water_4C cmH2O@4°C",
        "centimeter*water_20C cmH2O@20°C",
    ],
    "resistance": ["kiloohm KΩ KOhm Kohm"],
    "volume": ["gallon gal USgal", "imperial_gallon UKgal impgal"],
    "angle": ["degree ° deg", "arcminute arcmin", "arcsecond arcsec", "grade gon"],
    "torque": [
        "force_pound*foot ft·lb ft-lb ftlb ft·lbs ft-lbs lb·ft lb-ft lbf·ft lbf-ft lbfft ft·lbf ft-lbf",
        "force_pound*inch in·lb in-lb inlb in·lbs in-lbs lb·in lb-in lbf·in lbf-in lbfin in·lbf in-lbf",
        "force_ounce*inch in·oz in-oz oz·in oz-in ozf·in", "newton*centimeter Ncm N·cm",
        "newton*millimeter Nmm N·mm",
    ],
}  # fmt: skip
#: The pressure per height of water. The density at 20 °C is that of Tanaka et al., Metrologia 38 (2001) 301.
DEFINITIONS = (
    "water = conventional_water_density * standard_gravity",
    "water_4C = water_density_4C * standard_gravity",
    "water_60F = water_density_60F * standard_gravity",
    "water_20C = 998.2067 * kilogram / meter ** 3 * standard_gravity",
)
#: These are units too, but are converted into no other. Each is listed with its other spellings.
_AS_THEY_ARE = ["a", "dB dBm", "pH", "counts", "cps", "digits", "AU", "a.u.", "% percent pct", "‰", "ppb"]
_AS_THEY_ARE += ["ppm μmol/mol mg/kg"]
#: Each of these has more than one meaning: the one that is taken, and how to say which is meant.
AMBIGUOUS = {
    **dict.fromkeys(("inH2O", "inWC"), ("the conventional one, of 1000 kg/m³", "inH2O@4°C, inH2O@60°F or inH2O@20°C")),
    **dict.fromkeys(("mmH2O", "mmWC"), ("the conventional one, of 1000 kg/m³", "mmH2O@4°C or mmH2O@20°C")),
    "cmH2O": ("the conventional one, of 1000 kg/m³", "cmH2O@4°C or cmH2O@20°C"),
    "gal": ("the US gallon", "USgal or UKgal"),
    "ton": ("the US ton of 2000 lb", "USton, UKton or tonne"),
}
_TEMPERATURE_OF_WATER = re.compile(r"(?<=H2O)[@(_]?(?:at)?(\d+)°?([CF])\)?")
_POWER = re.compile(r"(.*?[^\d^−-])\^?([-−]?\d)")


class Unit(NamedTuple):
    """One that is not converted has no ``name``, and is a kind of its own."""

    kind: str
    name: str = ""
    has_prefix: bool = False


class Factor(NamedTuple):
    text: str
    unit: Unit
    power: int


def _listed() -> dict[str, Unit]:
    known: dict[str, Unit] = {}
    for kind, entries in _WITH_PREFIXES.items():
        for name, *spellings in map(str.split, entries):
            for spelling in spellings:
                known |= {sign + spelling: Unit(kind, prefix + name, True) for sign, prefix in PREFIXES.items()}
    for kind, entries in (*_WITH_PREFIXES.items(), *_WITHOUT_PREFIXES.items()):
        for name, *spellings in map(str.split, entries):
            known |= dict.fromkeys(spellings, Unit(kind, name, name.startswith("kilo")))
    return known | {spelling: Unit(own.split()[0]) for own in _AS_THEY_ARE for spelling in own.split()}


KNOWN = _listed()


@lru_cache(1024)
def spelled(unit: str) -> str:
    """Give a unit's text with one sign for each thing, and no spaces."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°"))
    text = re.sub(r"[*⋅•]", "·", text.replace(" ", ""))
    return _TEMPERATURE_OF_WATER.sub(r"@\1°\2", text)


@lru_cache(1024)
def factors_of(unit: str) -> tuple[Factor, ...]:
    """Take a unit apart. All that follows a slash divides, as in μm/(m·K) or W/m·K."""
    if (text := spelled(unit)) in KNOWN:
        return (Factor(text, KNOWN[text], 1),)
    found = []
    for index, side in enumerate(text.split("/")):
        side = side.strip("()")
        for part in [side] if side in KNOWN else filter(None, re.split(r"[·()]", side)):
            raised = None if part in KNOWN else _POWER.fullmatch(part)
            base, power = (raised[1], int(raised[2].replace("−", "-"))) if raised else (part, 1)
            if base != "1":
                found.append(Factor(base, KNOWN.get(base, Unit(base)), -power if index else power))
    return tuple(found)
