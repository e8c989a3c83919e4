"""CSV and text columns as people save them."""

import numpy as np
import pytest

from tests import oracles
from tests.files.samples import is_pyrometer, text
from wtls_xl.files.opening import sheet, sources
from wtls_xl.reference.datasets import ISO_CORRELATED

SEMICOLONS = "{0};{1};{2};{3}"
POLISH = text(
    "Wzorcowanie – współrzędne;;;;\n;;;;\nLp.;x;u(x);y;u(y)\n;°C;°C;°C;°C", "{n};" + SEMICOLONS, ",", end="\r\n"
)


@pytest.mark.parametrize(
    "content",
    [
        text(end="\r"),
        text("T,u(T),R,u(R)"),
        text("x,dx,y,u(y)"),
        text() + "signed,,,\n",
        text().encode("utf-8-sig"),
        text().encode("utf-16-be"),
        text().encode("utf-32"),
        text("x\tux\ty\tuy\tnote", "{0}\t{1}\t{2}\t{3}\truns 123456 123457 123458 123459 123460"),
        text("x,ux,y,uy,note", "{0},{1},{2},{3},runs 123456 123457 123458 123459 123460"),
        text("y / °C\tx / °C\tu_y / °C\tu_x / K\tBemerkung", "{2}\t{0}\t{3}\t{1}\tgeprüft, Lauf 12345", ",").encode(
            "utf-16"
        ),
        (POLISH + ";;;;\r\n").encode("cp1250"),
        text("sep=|\nX|Sx|Y|Sy", "{0}|{1}|{2}|{3}"),
        text("Title, run 2\nDate,2026\n\n# a comment\nreference,u(reference),reading,u(reading)") + "\n# the end\n",
        text("# x ux y uy", "{0} {1} {2} {3}"),
        text("  x / °C   u(x) [°C]   y (°C)   u(y)", "  {0}   {1}   {2}   {3}", ","),
        text('"x","u(x)","y","u(y)"', '"{0}","{1}","{2}","{3}"', ","),
        text("#,x_i,σx,y_i,σ_y,ρxy", '#{n}, ="{0}", {1}, {2}, {3}, 0'),
        text(",x,u,y,u,density rho [kg/m3],date", "{n},{0},{1},{2},{3},998,2026-01-0{n}"),
        text("x [°C],U(x) (k=2),y [°C],U(y) (k = 2)", k=2),
        text('x,"U(x) [°C, k=2]",y,U_y k=2', k=2),
        text("x;U(x);y;U(y)\n°C;°C (k=2,5);°C;k=2,5", SEMICOLONS, ",", k=2.5),
        text("x,U(x),y,U(y),k", "{0},{1},{2},{3},2", k=2),
        text("x,u(x),y,U(y),u(y) old,rho", "{0},{1},{2},{3},,").replace("U(y),u(y) old", "u(y),remark"),
    ],
)
def test_the_same_result_as_from_a_clean_file(read, content):
    assert is_pyrometer(read(content))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250", "cp850", "mac_roman", "cp932"])
def test_units_are_carried(read, encoding):
    result = read(text("x [°C],u(x),y / °C,u(y)").encode(encoding))
    assert (result["x_unit"], result["y_unit"], result["columns"]["y"]) == ("°C", "°C", 'column 3 "y / °C"')


@pytest.mark.parametrize(
    ("content", "cause", "options"),
    [
        (text("x,U(x),y,U(y)", k=2), 'Column 2 "U(x)" and column 4 "U(y)"', "--k 2"),
        (text("x,x uncertainty,y,y uncertainty"), "may each be an expanded", "--k 1"),
        (text("x,u(x),y,u(y),k", "{0},{1},{2},{3},2"), "no column of expanded", "--k none"),
        (text(""), "No header says which column is the reference", "--x col1 --ux col2 --y col3 --uy col4"),
        (text("x,errA,y,errB"), "may hold uncertainties", "--ux col2 --uy errB"),
        (text("x,u(x),y,u(y),r", "{0},{1},{2},{3},0.2"), "may hold correlations", "--rho none"),
        (text("x,u(x),y,u(y),?", "{0},{1},{2},{3},0.2"), "may hold correlations", "--rho 0"),
        (text("x,u(x),y,u(y),Y", "{0},{1},{2},{3},7"), "which column is the item's reading", "--y col3"),
        (
            text("x,u(x),y,u(y),rho").replace("0.115", "0.115,0.2"),
            'in line 2 only, in column 5 "rho"; blank is not zero',
            "--rho 0",
        ),
        (text("x,u(x),y,u(y)", "{0},,{2},{3}").replace("30,,", "30,1,"), "in line 2 only", "--ux 0.577"),
        (
            text("No,x,u(x),y,u(y)", "{n},{0},{1},{2},{3}") + "Mean,70,0.577,60.0,0.5\n",
            "Line 7 looks like a total",
            "--lines=-6",
        ),
        (text("x [Ом],u(x),y,u(y)").encode("cp1251"), "guessed code page", "--encoding cp1251"),
    ],
)
def test_a_doubt_is_named_with_the_option_that_settles_it(read, content, cause, options):
    message = read(content)
    assert cause in message and options.replace("=", " ").split()[0] in message
    assert is_pyrometer(read(content, *options.split()))


@pytest.mark.parametrize(("mark", "slope"), [(",", 2000), (".", 2)])
def test_a_comma_that_nothing_settles(read, mark, slope):
    content = "x;y\n1,000;2000\n2,000;4000\n3,000;6000\n"
    assert '"1,000" may mean 1 or 1000. Which is the decimal mark?' in read(content)
    assert read(content, "--decimal", mark)["slope"] == pytest.approx(slope)
    assert "--decimal" in read(content.replace(",", "."))


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (text(mark=","), "", "line 2: it has 7 cells, not 4"),
        ("x y uy\n1 2 3\n4 5\n", "", "line 3: it has 2 cells"),
        (text("x / °C,u(x) / mV,y,u(y)"), "", "same unit"),
        (text("x,U(x) (k=2),y,U(y) (k=2)"), "--k 3", "differs"),
        (text("x,U(x),y,U(y)"), "--k 95", "from 1 to 10"),
        (text(), "--k 2", "--coverage"),
        (text(), "--x nowhere --y y", "does not name one column"),
        (text(), "--uy nowhere", "does not name one column"),
        (text("x,u(x),y,u(y),note", '{0},{1},{2},{3},"5 inch'), "", "line 2: a quotation mark"),
        (text().replace("0.173", "-0.173"), "", 'line 4, column 4 "u(y)": -0.173 is negative'),
        (text().replace("\n70,", "\n#REF!,"), "", "line 4, column 1"),
        (text().replace("\n30,", "\n3O,"), "", "line 2, column 1"),
        (text() + text(), "", "line 7"),
        ("", "", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "", "neither text nor a workbook"),
    ],
)
def test_refusals(read, content, options, cause):
    assert cause in read(content, *options.split())


def test_a_greek_rho_in_a_code_page(read):
    assert round(read(text("x,u(x),y,u(y),ρ", "{0},{1},{2},{3},0.2").encode("cp1253"))["slope"], 4) == 0.9844


def test_skipped_rows_are_named_by_their_line(read):
    result = read(text("# title\n\nx,u(x),y,u(y)") + "130,0.577,,\n#N/A,1,1,1\n")
    assert is_pyrometer(result) and result["warnings"] == ["lines 9, 10 skipped: x or y is missing"]


def test_an_empty_column_of_uncertainties_is_pointed_out(read):
    assert read(text(row="{0},,{2},{3}"))["warnings"][0] == 'no u_x was taken from column 2 "u(x)", which is empty'


def test_covariance_matrices(read, tmp_path):
    x, u_x, y, u_y, _ = ISO_CORRELATED
    content = "x,y\n" + "".join(f"{a},{b}\n" for a, b in zip(x, y, strict=True))
    (tmp_path / "x.csv").write_text("".join(";".join(map(str, row)).replace(".", ",") + "\n" for row in u_x))
    labelled = [["", *range(1, 8)], *([number, *row] for number, row in enumerate(u_y, 1))]
    (tmp_path / "y.csv").write_text("Covariance of y\n" + "".join(",".join(map(str, row)) + "\n" for row in labelled))
    np.savetxt(tmp_path / "z.txt", oracles.whole(7, u_x, u_y))
    for options in (("--cov-x", tmp_path / "x.csv", "--cov-y", tmp_path / "y.csv"), ("--cov", tmp_path / "z.txt")):
        result = read(content, *options, "--method", "ISO")
        assert (round(result["slope"], 4), round(result["u_intercept"], 4)) == (1.0012, 2.0569)
    assert "Give one of 14×14" in read(content, "--cov", tmp_path / "x.csv")
    assert "Give one of 7×7" in read(content, "--cov-x", tmp_path / "z.txt")
    np.savetxt(tmp_path / "rho.txt", 0.2 * np.eye(5))
    assert round(read(text(), "--rho-matrix", tmp_path / "rho.txt")["slope"], 4) == 0.9844
    (tmp_path / "typo.csv").write_text("n/a,0.5\n0.5,1\n")
    assert 'row 1, column 1: "n/a"' in read("x,y\n1,2\n3,5\n", "--cov-y", tmp_path / "typo.csv")
    np.savetxt(tmp_path / "bad.txt", np.tri(7))
    assert "bad.txt), row 1, column 2: the matrix is not symmetric" in read(content, "--cov-y", tmp_path / "bad.txt")


def test_limits(read, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_CELLS", 20)
    assert "too large" in read(text())
    monkeypatch.setattr(sources, "MOST_FILE_BYTES", 5)
    assert "too large" in read("x,y\n1,2\n")
