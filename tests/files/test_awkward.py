"""Tables as people make them: read at the first try, or settled by one refusal, and never misread."""

import json
import shlex
import sys

import numpy as np
import pytest

from tests import jobs, oracles, released
from tests.files.samples import ROWS, is_pyrometer, text

AWKWARD = jobs.DATA / "awkward"
CASES = json.loads((AWKWARD / "expected.json").read_text("utf-8"))


def offered(refusal):
    """The options of the command that a refusal ends with."""
    words = shlex.split(refusal.splitlines()[-1])
    assert words[:2] == ["wtls-xl", "fit"], refusal
    return [word for word in words[3:] if word != "--json"]


@pytest.mark.parametrize("name", CASES)
def test_each_kind(read, name):
    case = CASES[name]
    found = read(AWKWARD / name, *case["options"])
    if isinstance(found, str):
        assert case["or_a_refusal_with"] in found.lower()
    elif {key: found[key] for key in case["right"]} != pytest.approx(case["right"]):
        assert case["or_a_warning_with"] in " ".join(found["warnings"])
    found = read(AWKWARD / name)
    found = read(AWKWARD / name, *offered(found)) if isinstance(found, str) else found
    assert {key: found[key] for key in case["right"]} == pytest.approx(case["right"])


SPELLINGS = {  # a header, and what its column holds for an uncertainty u of a value v
    **dict.fromkeys(("u({})", "err_{}", "{}err", "SE_{}", "se.{}", "1s", "SD", "σ (abs)"), lambda u, v: u),
    **dict.fromkeys(("2σ", "2s (abs)", "U({}) (k=2)", "2σ / °C", "two sigma", "2 s.e."), lambda u, v: 2 * u),
    "±2SE (%)": lambda u, v: 200 * u / v,
    "u({}) / %": lambda u, v: 100 * u / v,
    "u({}) [ppm]": lambda u, v: 1e6 * u / v,
    "u({}) / mK": lambda u, v: 1000 * u,
    "1s / mK": lambda u, v: 1000 * u,
    "var({})": lambda u, v: u**2,
}
DOUBTFUL = {"w({})": lambda u, v: u**-2, "U({})": lambda u, v: 2 * u, "{} uncertainty": lambda u, v: 2 * u}


def layout(random, spellings):
    """A file's text, with the slope of its points and that slope's standard error by York's method."""

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    n, columns = random.integers(5, 12), []
    u_x, u_y, true = *random.uniform(0.1, 0.4, (2, n)), np.linspace(20, 90, n)
    x, y = true + u_x * random.normal(size=n), 1.2 * true + 3 + u_y * random.normal(size=n)
    names = one_of(("x", "y"), ("T", "R"), ("bath", "sensor"), ("reference", "reading"))
    for name, values, u in zip(names, (x, y), (u_x, u_y), strict=True):
        spelling = one_of(*spellings)
        columns += [(f"{name} / °C", values), (spelling.format(name), spellings[spelling](u, values))]
    columns = one_of([], [("No.", np.arange(n) + 1)]) + columns
    columns += one_of([], [("humidity / %", random.uniform(40, 50, n))])
    separator, mark = one_of((",", "."), (";", ","), ("\t", "."), ("\t", ","))
    has_header = len(spellings) == len(SPELLINGS) or random.random() < 0.8
    lines = one_of([], ["Run 7 of 2026", ""], ["# x is set, y is read"], [f"gain{separator}12", ""])
    lines += [separator.join(header for header, _ in columns)] * has_header
    lines += [separator.join(f"{values[i]:.10g}".replace(".", mark) for _, values in columns) for i in range(n)]
    slope, _, u_slope, _ = oracles.york(x, u_x, y, u_y)
    return "\n".join(lines + one_of([], ["", "checked"])), {"slope": slope, "u_slope": u_slope}


def is_right(found, right):
    return {key: found[key] for key in right} == pytest.approx(right, rel=1e-6)


def test_clear_layouts_are_read_at_the_first_try(read):
    for seed in range(120):
        content, right = layout(np.random.default_rng(seed), SPELLINGS)
        found = read(content, "--method", "ISO")
        assert isinstance(found, dict) and is_right(found, right), (content, found)


def test_the_offered_command_runs_and_gives_no_wrong_line_without_a_warning(read):
    refused = 0
    for seed in range(120):
        content, right = layout(np.random.default_rng(seed), SPELLINGS | DOUBTFUL)
        if isinstance(found := read(content, "--method", "ISO"), str):
            if "\nwtls-xl fit" not in found:
                assert "Add the options of your answer" in found, found
                continue
            found, refused = read(content, *offered(found)), refused + 1
        assert isinstance(found, dict) and (is_right(found, right) or found["warnings"]), (content, found)
    assert refused > 10


def test_one_refusal_shows_the_columns_and_every_question(read):
    message = read(text("x,U(x),y,U(y),r", "{0},{1},{2},{3},0.2", k=2))
    assert 'col2   "U(x)"   1.154' in message and "2 questions" in message
    answers = ("--rho", "col5", "--k", "2")
    assert "--rho col5" in message and "--k 2" in message
    assert round(read(text("x,U(x),y,U(y),r", "{0},{1},{2},{3},0.2", k=2), *answers)["slope"], 4) == 0.9844
    assert "What is k?" in read(text("X,U(X),Y,U(Y)"))


@pytest.mark.parametrize(("typed", "status"), [("\n7\n1\n", 0), ("q\n", 1), ("", 1)])
def test_a_terminal_is_asked_instead(cli, tmp_path, monkeypatch, typed, status):
    (tmp_path / "d.csv").write_text(text("x,U(x),y,U(y)", k=2))
    (tmp_path / "typed").write_text(typed)
    with (tmp_path / "typed").open() as keys:
        monkeypatch.setattr(sys, "stdin", type("Terminal", (), {"isatty": lambda: True, "readline": keys.readline}))
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        found, output, error = cli("fit", tmp_path / "d.csv", "--json")
    assert found == status and "or q if none is right" in error
    assert status or (is_pyrometer(json.loads(output)) and "--json --k 2" in error)


def test_conversions_and_columns_passed_over_are_reported(cli, tmp_path):
    rows = "".join(f"{x},1154,{y},{100 * u / y},4{x % 7},2026-01-15\n" for x, _, y, u in ROWS)
    (tmp_path / "d.csv").write_text("x / °C,2σ / mK,y / °C,u(y) / %,humidity,date\n" + rows, "utf-8")
    report = cli("fit", tmp_path / "d.csv")[1]
    assert all(part in report for part in ("0.98553", "mK", "%", '"humidity"', '"date"'))


def test_bare_and_joined_spellings(read):
    assert is_pyrometer(read(text("x,2σx,y,2sy", k=2))) and is_pyrometer(read(text("x,±,y,±"), "--k", 1))
    assert "What is k?" in read(text("x,±,y,±"))


def test_a_per_cent_beside_values_in_per_cent_is_absolute(read):
    assert is_pyrometer(read(text("x / %,u(x) / %,y / %,u(y) / %")))


def test_weights_have_their_own_option(read):
    content = "x,w(x),y,w(y)\n" + "".join(f"{x},{u_x**-2},{y},{u_y**-2}\n" for x, u_x, y, u_y in ROWS)
    assert is_pyrometer(read(content, "--wx", "col2", "--wy", "col4"))
    assert "weights, which are not uncertainties" in read(content, "--ux", "col2", "--uy", "col4")


def test_dates_are_days_from_the_first(read):
    def drift(*dates):
        return "date,value\n" + "".join(f"{date},{value}\n" for date, value in zip(dates, (1, 2, 4), strict=True))

    for dates in (("2026-01-01", "2026-01-11", "2026-01-31"), ("1.1.2026", "11.1.2026", "31.1.2026")):
        found = read(drift(*dates))
        assert (found["slope"], found["intercept"]) == pytest.approx((0.1, 1)) and "days" in found["columns"]["x"]
    unclear = drift("02/01/2026", "02/04/2026", "02/10/2026")
    assert "--dates" in read(unclear) and read(unclear, "--dates", "mdy")["slope"] == pytest.approx(1 / 3)


def test_what_the_first_release_read_rightly_gives_the_same(read, tmp_path):
    script = "import sys; from wtls_xl.cli import main; [main(['fit', path, '--json']) for path in sys.argv[1:]]"
    contents = [
        text("Title\n\nreference / °C;u(reference);reading / °C;u(reading)", "{0};{1};{2};{3}", ","),
        text("y,u_y,x,u_x,rho", "{2},{3},{0},{1},0.3") + ",,130,1,\n",
        text("x,y", "{0},{2}") + "30,30.1\n",
        text("No.,x,y,U(y),k,remark", "{n},{0},{2},{3},2,ok"),
    ]
    paths = [tmp_path / f"{index}.csv" for index in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_text(content, "utf-8")
    output = released.run(tmp_path, "-c", script, *paths)
    for path, before in zip(paths, json.loads("[" + output.replace("}\n{", "},{") + "]"), strict=True):
        now, numbers = read(path), {key: one for key, one in before.items() if isinstance(one, int | float)}
        assert before.keys() <= now.keys() and {key: now[key] for key in numbers} == pytest.approx(numbers)
        kept = [pytest.approx({key: row[key] for key in before["corridor"][0]}) for row in now["corridor"]]
        assert before["corridor"] == kept and "coefficients" not in before


def test_an_uncertainty_never_takes_the_place_of_the_values(read):
    assert '"10.2 V" is not a number' in read("day,value / V,u / V\n1,10.2 V,0.1\n5,10.3 V,0.1\n9,10.5 V,0.2\n")
    assert "No header says" in read("u / V,value / V\n0.1,10.2\n0.1,10.3\n0.2,10.5\n")
    assert read("I / A,U / V\n1,2\n2,4\n4,8\n")["slope"] == pytest.approx(2)
