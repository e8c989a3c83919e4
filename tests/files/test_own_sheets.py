"""Laboratories' own sheets: roles from the headers and the numbers together."""

import json
import shlex

import numpy as np
import pytest

from tests import jobs

TABLES = jobs.DATA / "tables"
CASES = json.loads((TABLES / "expected.json").read_text("utf-8"))
X = np.array([10.0, 20, 35, 50, 70, 90])
Y = np.array([10.31, 20.29, 35.44, 50.42, 70.61, 90.58])
SLOPE = pytest.approx(np.polyfit(X, Y, 1)[0])


def settled(read, content, *options):
    """By the command that a refusal offers, if there is one."""
    found = read(content, *options)
    if isinstance(found, str):
        words = shlex.split(found.splitlines()[-1])
        assert words[:2] == ["wtls-xl", "fit"], found
        found = read(content, *(word for word in words[3:] if word != "--json"))
    return found


def table(header, *columns):
    rows = (
        ",".join(f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in row)
        for row in zip(*columns, strict=True)
    )
    return "\n".join([header, *rows, ""]).lstrip()


def holds(found, right):
    if isinstance(right, dict):
        return all(key.endswith("note") or holds(found[key], one) for key, one in right.items())
    if isinstance(right, list):
        return len(found) == len(right) and all(map(holds, found, right))
    return found == pytest.approx(right, rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("name", CASES)
def test_each_kind(read, name, monkeypatch):
    monkeypatch.chdir(TABLES)
    case = CASES[name]
    arguments = TABLES / case.get("data", name), *case["options"]
    found = settled(read, *arguments, *(("--rows", "col3=toluene") if name.startswith("04") else ()))
    assert "count twice" in str(found["warnings"]) if case.get("or_a_warning") else holds(found, case["right"])
    assert isinstance(read(*arguments), dict) or name[:2] in ("04", "09", "15", "16")


@pytest.mark.parametrize(
    "content",
    [
        table("UUT,Master", Y, X),
        table("Prüfling / bar,Referenzwert / bar", Y, X),
        table("Measured,Nominal", Y, X),
        table("DUT,STD", Y, X),
        table("Valeur lue,Valeur vraie", Y, X),
        table("Sollwert,Normal,Prüfling", X + 1, X, Y),
        table("Nominal,Actual,Deviation", X, Y, Y - X),
        table("Reference,AF,AL", X, Y + 1, Y),
        table("Set point,Indicated,Applied", X.round(-1), Y, X),
        table("bath / °C,bath / K,sensor", X, X + 273.15, Y),
        table("supply,load,signal", [24] * 6, X, Y),
        table("x,y,xy,xx", X, Y, X * Y, X * X),
        table("x,y", X, Y) + f"Total,{Y.sum():.10g}\n".replace("Total", f"{X.sum():g}"),
        "gain,12\noffset,3\n\n" + table("", X, Y),
        "Reference," + ",".join(map(str, X)) + "\nReading," + ",".join(map(str, Y)),
    ],
)
def test_others_of_those_kinds(read, content):
    found = settled(read, content)
    assert found["slope"] == SLOPE and found["points"] == 6 and "u_y" not in found["columns"]


@pytest.mark.parametrize(
    "content",
    [
        table("x,y,gas", [*X, *X], [*Y, *2 * Y], ["CO"] * 6 + ["NO"] * 6),
        table("x,y,gas", X.repeat(2), np.column_stack([Y, 2 * Y]).ravel(), ["CO", "NO"] * 6),
        table("x,y,note", [*X, *X], [*Y, *2 * Y], ["CO"] * 6 + ["NO"] * 6),
    ],
)
def test_groups_are_listed_and_none_is_preferred(read, content):
    message = read(content)
    assert "--rows col3=CO" in message and "--rows col3=NO" in message and "wtls-xl fit" not in message
    assert read(content, "--rows", "col3=CO")["slope"] == SLOPE


def test_the_items_columns_before_the_references(read):
    found = read(table("DUT 1,DUT 2,Reference thermometer", Y + 0.01, Y - 0.01, X), "--budget", "none")
    assert [one["error"] for one in found["errors"]] == pytest.approx(Y - X)


@pytest.mark.parametrize("options", [(), ("--budget", TABLES / "resolution.csv")])
def test_a_guess_at_the_reference_is_warned_of(read, options):
    content = table("Balance (g),Weights (g)", Y, X)
    assert "wrong sign" in str(read(content, *options)["warnings"])
    assert "wrong sign" not in str(read(content, *options, "--x", "col2")["warnings"])


def test_a_standard_deviation_stays_one(read):
    assert "u_y" in read(table("load,mean,STD", X, Y, [0.02, 0.03, 0.02, 0.04, 0.03, 0.05]))["columns"]


def test_names_of_stretches_of_one_line_split_nothing(read):
    assert read(table("x,y,part", X, Y, ["low"] * 3 + ["high"] * 3))["slope"] == SLOPE


def test_a_log_gets_no_best_reading(read):
    message = read(table("heater,fan,lamp", *np.random.default_rng(0).normal(30, 1, (3, 20))))
    assert "Which is?" in message and "wtls-xl fit" not in message


def test_dates_with_repeats(read):
    dates = ["06-Nov-2011", "16-Nov-2011", "06-Dec-2011"]
    found = read(table("date,reading 1,reading 2", dates, [1.0, 2.0, 4.0], [1.2, 2.2, 4.2]))
    assert (found["slope"], found["intercept"]) == pytest.approx((0.1, 1.1))


def test_the_expected_output_is_the_nominal_unless_one_is_given(read):
    path = TABLES / "24_as_found_as_left_sheet.csv"
    found = read(path, "--nominal", "0=4,200=21")
    assert "overrides" in str(found["warnings"]) and found["errors"][-1]["error"] == pytest.approx(-1.003)
