"""What the worksheet functions return. Workbooks depend on these names, orders and layouts."""

import inspect

import numpy as np
import pytest

import wtls_xl
from wtls_xl import Refusal, udfs
from wtls_xl.cells import cache
from wtls_xl.reference.datasets import ISO_CORRELATED, PYROMETER
from wtls_xl.udfs import shared

X, U_X, Y, U_Y, _ = PYROMETER
DATA, READINGS = "x u_x y u_y rho", "reference readings budget"
SIGNATURES = {
    "WTLS_SLOPE WTLS_INTERCEPT WTLS_POINTS WTLS_SENSITIVITY": DATA,
    "WTLS_CHECK": f"{DATA} method scale degree through",
    "WTLS_COVAB WTLS_FIT WTLS_PROPORTIONAL": f"{DATA} method scale",
    "YORK_FIT": f"{DATA} scale",
    "WTLS_CORRIDOR": f"at {DATA} coverage method scale",
    "WTLS_PREDICT": f"at u_at {DATA} coverage method scale",
    "WTLS_INVERSE": f"reading u_reading {DATA} coverage method scale",
    "WTLS_PHI": f"{DATA} a_low a_high steps",
    "WTLS_VERSION": "",
    "WTLS_MEAN": "values u",
    "WTLS_POLYFIT WTLS_POLYCOV WTLS_MODELFIT": f"degree {DATA} method scale through",
    "WTLS_POLYPREDICT": f"degree at u_at {DATA} coverage method scale through",
    "WTLS_POLYINVERSE": f"degree reading u_reading {DATA} coverage method scale through",
    "WTLS_POLYCORRIDOR": f"degree at {DATA} coverage method scale through",
    "WTLS_POLYPOINTS": f"degree {DATA} through",
    "WTLS_EXCESS WTLS_GAMMA": f"{DATA} degree through",
    "WTLS_BUDGET": "budget value coverage unit",
    "WTLS_ERRORS": f"{READINGS} nominal direction point coverage cmc cmc_percent units",
    "WTLS_HYSTERESIS": "reference readings nominal direction point units",
    "WTLS_SHARES": f"number {READINGS} nominal direction point units",
    "WTLS_CURVEFIT WTLS_CURVECOV": f"degree {READINGS} through direction point units",
    "WTLS_CURVECHECK": f"degree {READINGS} through direction point units nominal ignore",
    "WTLS_CURVECORRIDOR": f"degree at {READINGS} through direction point coverage units",
    "WTLS_CURVEINVERSE": f"degree reading u_reading {READINGS} through direction point coverage units",
    "WTLS_CONFORMITY": "value U lower upper rule k guard_band",
    "WTLS_SAMPLE": "readings x y coverage weighting",
    "WTLS_SAMPLECOV": "readings x y weighting",
    "WTLS_LIMITS": "x y alpha replicates k",
    "WTLS_CONVERT": "column form divisor values",
    "WTLS_CERTIFICATE": "part rows entries wording table samples found budget decimal_mark standard ranges",
    "WTLS_COMPARE": "x y",
    "WTLS_COMPAREPREDICT": "line at u_at x y coverage",
    "WTLS_COMPAREINVERSE": "line reading u_reading x y coverage",
    "WTLS_MONTECARLO": f"{DATA} trials seed",
    "WTLS_PROPAGATE": "G covariance backward",
    "WTLS_COVMATRIX": "u correlation u_shared values u_relative shared_relative",
    "WTLS_LINEARISE": "values u transform power",
    "WTLS_ELLIPSE": f"{DATA} probability steps",
    "WTLS_ELLIPSOID": "covariance probability point centre",
    "WTLS_TRANSFER": f"{DATA} gradient",
    "WTLS_CORRECTION": "x limit_x y limit_y distribution k",
    "WTLS_ROUND": "value U digits decimal_mark",
}


def test_names_and_argument_orders():
    found = {name: " ".join(inspect.signature(getattr(udfs, name)).parameters) for name in udfs.__all__}
    assert found == {name: order for names, order in SIGNATURES.items() for name in names.split()}
    assert all(callable(getattr(wtls_xl, name)) for name in wtls_xl.__all__)


def test_fit_rows():
    labels = "slope|intercept|u(slope)|u(intercept)|correlation|covariance|phi|degrees of freedom|p-value|Birge ratio"
    labels += "|points|method"
    assert [row[0] for row in udfs.WTLS_FIT(*PYROMETER)] == labels.split("|")
    assert [row[0] for row in udfs.YORK_FIT(*PYROMETER)] == [*labels.split("|"), "MSWD"]
    assert udfs.WTLS_FIT(*PYROMETER, " iso", [["Max"]])[-1][1] == "ISO, scale MAX"
    assert udfs.WTLS_FIT(X, None, Y, None)[-1][1] == "GUM, scale BIRGE (no uncertainties given)"
    assert udfs.WTLS_VERSION() == f"wtls_xl {wtls_xl.__version__}"


def test_covab_and_corridor():
    expected = [[0.012056478615538614**2, -0.009051713952948692], [-0.009051713952948692, 0.8188453865612965**2]]
    assert np.array(udfs.WTLS_COVAB(*PYROMETER)) == pytest.approx(np.array(expected))
    header, blank, row = udfs.WTLS_CORRIDOR([["at"], [None], [0]], *PYROMETER, 2)
    assert header == blank == [None] * 4
    assert row == pytest.approx([0.77521694, 1.63769077, 0.77521694 - 1.63769077, 0.77521694 + 1.63769077])
    assert udfs.WTLS_INVERSE([None, ""], 0.1, *PYROMETER) == [[None] * 3] * 2


def test_a_row_for_each_input_row():
    data = (["x", *X, 130, None], U_X, ["y", *Y, None, None], ["u", *U_Y, None, None])
    for function, width in ((udfs.WTLS_POINTS, 5), (udfs.WTLS_SENSITIVITY, 4)):
        assert function(*data) == [[None] * width, *function(*PYROMETER), *[[None] * width] * 2]
    assert sum(row[4] ** 2 for row in udfs.WTLS_POINTS(*PYROMETER)) == pytest.approx(4.306101046596071)


@pytest.mark.parametrize("data", [PYROMETER, (X, None, Y, None), (X, 1e-3, Y, 1e-3)])
def test_phi_shows_the_minimum_by_default(data):
    a, _, phi = np.array(udfs.WTLS_PHI(*data)).T
    assert len(a) == 101 and phi.argmin() == 50 and min(phi[0], phi[-1]) > 2 * phi[50]


def test_phi_where_the_fit_is_refused_or_the_slope_singular():
    assert [row[2] for row in udfs.WTLS_PHI([0, 1, 0, 1], 1, [0, 0, 1, 1], 1, None, -1, 1, 2)] == pytest.approx(
        [1, 1, 1]
    )
    assert udfs.WTLS_PHI(X, U_X, Y, None, None, -1, 1, 2)[1] == [0, None, None]


def test_two_points_leave_blanks_in_the_table():
    rows = dict(udfs.WTLS_FIT([0, 2], None, [1, 5], [0.3, 0.4]))
    assert (rows["u(slope)"], rows["p-value"], rows["Birge ratio"]) == (pytest.approx(0.25), None, None)
    rows = dict(udfs.WTLS_FIT([0, 2], None, [1, 5], None))
    assert (rows["slope"], rows["u(slope)"], rows["correlation"]) == (2, None, None)
    with pytest.raises(Refusal, match="add a point"):
        udfs.WTLS_COVAB([0, 2], None, [1, 5], None)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: udfs.YORK_FIT(*ISO_CORRELATED), "independent points"),
        (lambda: udfs.WTLS_FIT(*PYROMETER, "York"), 'method: "York" is not known. Use GUM or ISO'),
        (lambda: udfs.WTLS_FIT(*PYROMETER, None, True), "scale"),
        (lambda: udfs.WTLS_CORRIDOR(50, *PYROMETER, 95), "0.95 for 95 %"),
        (lambda: udfs.WTLS_CORRIDOR(50, *PYROMETER, 0), "coverage"),
        (lambda: udfs.WTLS_CORRIDOR("fifty", *PYROMETER), "at: "),
        (lambda: udfs.WTLS_PREDICT([1, 2], [0.1, None], *PYROMETER), "u_at, row 2"),
        (lambda: udfs.WTLS_PHI(*PYROMETER, 2, 1), "a_low"),
        (lambda: udfs.WTLS_PHI(*PYROMETER, 0, 1, 0.01), "steps"),
    ],
)
def test_bad_options(call, message):
    with pytest.raises(Refusal, match=message):
        call()


@pytest.mark.parametrize(
    ("data", "start"),
    [
        (PYROMETER, "OK: 5 points; χ² test passed"),
        ((["x", *X, None, "#N/A"], 1, ["y", *Y, None, "#N/A"], 1), "OK: 5 points"),
        (([0, 1], 0.1, [0, 1], 0.1), "OK: 2 points; no χ² test"),
        ((X, None, Y, None), "OK: 5 points; no χ² test: no uncertainties"),
        ((X, None, Y, U_Y), "Warning: χ² test failed"),
        (([*X, 1, None], 1, [*Y, None, 2], 1), "Warning: rows 6, 7 skipped"),
        (([1, 2, 3], None, [5, 5.2, 5.1], 1), "Warning: the slope is not significant"),
        ((range(40), None, [x + 5 * (x == 7) for x in range(40)], 1), "Warning: possible outlier in row 8"),
        ((object(), None, {}, None), "Error: x"),
    ],
)
def test_check(data, start):
    assert udfs.WTLS_CHECK(*data).startswith(start)


def test_many_formulas_cost_one_fit_until_a_value_changes(monkeypatch):
    cache.clear()
    fits, solve = [], shared.solve_curve
    monkeypatch.setattr(shared, "solve_curve", lambda *arguments: fits.append(1) or solve(*arguments))
    udfs.WTLS_FIT(*PYROMETER, "ISO", "MAX")[0][1] = "spoilt"
    udfs.WTLS_POINTS(*PYROMETER), udfs.WTLS_CHECK(*PYROMETER), udfs.WTLS_CORRIDOR(1, *PYROMETER)
    assert round(udfs.WTLS_FIT(*PYROMETER)[0][1], 4) == 0.9855 and len(fits) == 1
    assert round(udfs.WTLS_SLOPE(X, U_X, Y, U_Y, 0.2), 4) == 0.9844 and len(fits) == 2


def test_the_cache_tells_true_from_one_and_text_from_a_blank():
    udfs.WTLS_SLOPE(X, 1, Y, 1), udfs.WTLS_SLOPE([*X, None], 1, [*Y, 1], 1)
    for data in ((X, True, Y, 1), ([*X, "?"], 1, [*Y, 1], 1)):
        with pytest.raises(Refusal):
            udfs.WTLS_SLOPE(*data)


def test_the_cache_is_bounded(monkeypatch):
    for index in range(cache.MOST_ENTRIES + 10):
        udfs.WTLS_SLOPE(X, index, Y, 1)
    assert len(cache._entries) == cache.MOST_ENTRIES
    monkeypatch.setattr(cache, "MOST_BYTES", 10_000)
    udfs.WTLS_SLOPE(X, 0.123, Y, 1)
    assert 1 <= len(cache._entries) < 20
