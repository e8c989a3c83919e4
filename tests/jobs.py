"""The calibrations in tests/data/jobs."""

import json
from pathlib import Path

DATA = Path(__file__).parent / "data"
JOBS = (
    "bowed_gauge", "corrected_thermometer", "furnace", "load_cell", "radiometer", "tared_load_cell", "thermometer",
    "transmitter", "voltmeter", "pt100", "its90", "thermistor", "thermocouple", "radiation_thermometer",
)  # fmt: skip


def expected(name):
    return json.loads((DATA / "jobs" / name / "expected.json").read_text("utf-8"))


def arguments(name):
    """For wtls-xl fit or certificate."""
    folder = DATA / "jobs" / name
    options = [folder / one if one.endswith(".csv") else one for one in expected(name)["options"]]
    return [folder / "readings.csv", "--budget", folder / "budget.csv", *options]


def published(kind):
    return [one for one in json.loads((DATA / "laboratory.json").read_text("utf-8")) if one["kind"] == kind]


def as_printed(found, text):
    """Within one unit of the last printed digit."""
    digits, _, exponent = text.lower().partition("e")
    return abs(found - float(text)) <= 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def column(found, name, table="errors"):
    """Give one figure of each point, from the command's JSON."""
    return [point.get(name) for point in found[table]]
