"""Raw readings with a budget, by each way in."""

import json
import subprocess
import sys

import GTC
import numpy as np
import pandas as pd
import pytest

import wtls_xl
from tests import jobs, saved
from wtls_xl import Refusal, udfs

HEAD = ["source", "on", "value", "percent", "distribution", "k", "sensitivity", "dof", "shared"]
STANDARD = ["standard", "reference", 0.1, None, "normal", 2, None, None, "yes"]
X, READINGS = [0, 10, 20], [[0.1, 0.13, 0.16], [10.2, 10.23, 10.26], [20.31, 20.34, 20.37]]


def assert_rows(found, wanted, rel):
    assert len(found) == len(wanted)
    for one, right in zip(found, wanted, strict=True):
        known = {key: value for key, value in right.items() if value is not None}  # None is infinite
        assert {key: one[key] for key in known} == pytest.approx(known, rel=rel, abs=1e-12)


def without(rows, name):
    return [{key: value for key, value in row.items() if key != name} for row in rows]


@pytest.mark.parametrize("name", jobs.JOBS)
def test_the_command_line(cli, name, tmp_path):
    outputs = ("--out", tmp_path / "b.xlsx", "--plot", tmp_path / "p.png")
    status, output, _ = cli("fit", *jobs.arguments(name), "--json", *outputs)
    found, right = json.loads(output), jobs.expected(name)
    assert_rows(found["errors"], right["errors"], 2e-6)  # k is 2 at infinite degrees of freedom, not 2.000002
    assert_rows(found["indications"], right["indications"], 2e-6)
    assert_rows(found["corridor"], without(right["corridor"], "dof"), 2e-4)
    for key in ("coefficients", "p_value", "excess"):
        assert found[key] == pytest.approx(right[key], rel=1e-5)
    assert status == 0 and (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    numbers = [one for one in saved.values((tmp_path / "b.xlsx").read_bytes()).values() if isinstance(one, float)]
    assert all(pytest.approx(row["U"], rel=2e-4) in numbers for row in right["errors"] + right["corridor"])


@pytest.mark.parametrize(("name", "options"), [("thermometer", {}), ("transmitter", {"nominal": {0: 4, 10: 20}})])
def test_dataframes(name, options):
    tables = (pd.read_csv(jobs.DATA / "jobs" / name / file) for file in ("readings.csv", "budget.csv"))
    result, right = wtls_xl.calibrate(*tables, **options), jobs.expected(name)
    assert_rows(result.errors.to_dict("records"), right["errors"], 1e-6)
    assert_rows(result.corridor.to_dict("records"), without(right["corridor"], "U_x"), 1e-4)
    assert result.shares.sum(axis=1).tolist() == pytest.approx([1] * len(right["errors"]))
    assert result.inverse(result.corridor.fitted, 0).x.tolist() == pytest.approx(result.corridor.x.tolist(), abs=1e-9)


def test_no_cell_imports_pandas():
    code = "import sys; from wtls_xl import udfs; udfs.WTLS_ERRORS([1, 2], [[1, 2], [3, 4]], 'NONE')"
    assert not subprocess.run([sys.executable, "-c", f"{code}; sys.exit('pandas' in sys.modules)"]).returncode


@pytest.mark.parametrize("seed", range(5))
def test_errors_of_paired_readings_against_gtc(seed):
    random, slope = np.random.default_rng(seed), 1.6
    x = np.array([[2.0], [5], [9]]) + 0.01 * random.normal(size=(3, 4))
    y = 4 + slope * x + 0.004 * random.normal(size=(3, 4))
    budget = [
        HEAD,
        ["standard", "reference", 0.002, 0.02, "normal", 2, None, 12, "yes"],
        ["head", "reference", 3, None, "triangular", None, -1e-3, None, "no"],
        ["meter", "indication", None, 0.01, "u-shaped", None, None, 30, "yes"],
        ["digit", "indication", 0.001, None, "resolution", None, None, None, "no"],
    ]
    rows = udfs.WTLS_ERRORS(x.tolist(), y.tolist(), budget, [[0, 4], [10, 20]])
    for xs, ys, row in zip(x, y, rows, strict=True):
        mean_x, mean_y = GTC.type_a.multi_estimate_real([xs.tolist(), ys.tolist()])
        reference = mean_x + GTC.ureal(0, (0.002 + 2e-4 * mean_x.x) / 2, 12) - 1e-3 * GTC.ureal(0, 3 / 6**0.5)
        indication = mean_y + GTC.ureal(0, 1e-4 * mean_y.x / 2**0.5, 30) + GTC.ureal(0, 0.001 / 12**0.5)
        error = indication - (4 + slope * reference)
        assert row[2:6] == pytest.approx([error.x, error.u, error.df, GTC.rp.k_factor(int(error.df), 95.45)], rel=1e-6)


def line_of(term):
    if "half_width" in term:
        size = [term["half_width"], term["distribution"], None]
    elif "readings" in term:
        term = term | {"dof": len(term["readings"]) - 1}
        size = [np.std(term["readings"], ddof=1), "normal", len(term["readings"]) ** 0.5]
    else:
        size = [term.get("u") or term.get("U") or term["pooled_s"], "normal", term.get("k") or term.get("n", 1) ** 0.5]
    return [*size, term["c"], term.get("dof")]


@pytest.mark.parametrize("case", jobs.published("budget"), ids=lambda case: case["name"])
def test_published_budgets(case):
    table = [["value", "distribution", "k", "sensitivity", "dof"], *map(line_of, case["inputs"]["terms"])]
    rows = dict(udfs.WTLS_BUDGET(table, None, case["inputs"].get("k")))
    rows["dof"] = rows["degrees of freedom"]
    assert all(jobs.as_printed(rows[key], text) for key, text in case["expected"].items()), rows


def test_a_shared_reference_is_not_averaged_away():
    corridor = udfs.WTLS_CURVECORRIDOR(1, X, X, READINGS, [HEAD, STANDARD])
    assert all(0.05 < row[1] < 0.054 for row in corridor)


def test_the_cmc_is_a_floor():
    plain = udfs.WTLS_ERRORS(X, READINGS, [HEAD, STANDARD])
    floored = udfs.WTLS_ERRORS(X, READINGS, [HEAD, STANDARD], cmc=0.05, cmc_percent=0.5)
    assert [row[6] for row in floored] == pytest.approx([plain[0][6], plain[1][6], 0.05 + 0.005 * 20.34])


def test_readings_one_to_a_row_give_the_same(cli, tmp_path):
    wide = pd.read_csv(jobs.arguments("transmitter")[0])
    long = wide.melt(wide.columns[0], var_name="direction", value_name="indication / mA").sample(frac=1, random_state=0)
    long.assign(direction=long.direction.str.split().str[0]).to_csv(tmp_path / "long.csv", index=False)
    found = json.loads(cli("fit", tmp_path / "long.csv", *jobs.arguments("transmitter")[1:], "--json")[1])["errors"]
    assert_rows(sorted(found, key=lambda row: row["x"]), jobs.expected("transmitter")["errors"], 1e-6)


def test_replicates_without_a_budget_are_type_a_with_a_warning(cli):
    path = jobs.arguments("radiometer")[0]
    found = json.loads(cli("fit", path, "--json")[1])
    assert [row["u"] for row in found["errors"]] == pytest.approx(pd.read_csv(path).iloc[:, 1:].sem(axis=1).tolist())
    assert "leaves out the reference" in found["warnings"][0]


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("distribution", "bell", 'column 5: distribution of "standard": "bell" is not known. Enter normal'),
        ("k", None, "needs its coverage factor"),
        ("shared", None, "it is blank, and a wrong guess would average it away. Enter yes or no"),
        ("value", -1, "is negative"),
        ("on", "both", "Enter reference, indication or result"),
        ("dof", 0, "below 1"),
    ],
)
def test_a_bad_line_is_named_with_its_remedy(column, cell, cause):
    line = [cell if name == column else value for name, value in zip(HEAD, STANDARD, strict=True)]
    with pytest.raises(Refusal, match="budget, row 2") as refusal:
        udfs.WTLS_ERRORS(X, READINGS, [HEAD, line])
    assert cause in str(refusal.value)


def test_bad_readings_and_gaps():
    budget = [[*HEAD, "to"], [*STANDARD, 19]]
    assert "no line on the reference holds at the point 20" in udfs.WTLS_CURVECHECK(1, X, READINGS, budget)
    with pytest.raises(Refusal, match=r"row 3.*no uncertainty"):
        udfs.WTLS_ERRORS(X, [0.1, 10.2, 20.3], budget)
    with pytest.raises(Refusal, match='readings, row 2, column 3: "lost"'):
        udfs.WTLS_ERRORS(X, [READINGS[0], [10.2, 10.2, "lost"], READINGS[2]], budget)
    with pytest.raises(Refusal, match='Did you mean "sensitivity"'):
        udfs.WTLS_ERRORS(X, READINGS, [[*HEAD[:6], "senstivity", *HEAD[7:]], [*STANDARD[:6], 2, *STANDARD[7:]]])


def test_as_found_and_as_left_in_one_table(cli, tmp_path):
    rows = "0,0.51,0.53,0.01,0.03\n10,10.61,10.63,10.0,10.02\n20,20.71,20.73,20.02,20.04\n"
    (tmp_path / "d.csv").write_text(f"reference,as found 1,as found 2,as left 1,as left 2\n{rows}")
    found = json.loads(cli("fit", tmp_path / "d.csv", *jobs.arguments("bowed_gauge")[1:], "--json")[1])
    assert [row["error"] for row in found["as_found"] + found["errors"]] == pytest.approx(
        [0.52, 0.62, 0.72, 0.02, 0.01, 0.03]
    )
