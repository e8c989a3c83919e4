"""The commands and their options."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from ..core.equations.named import NAMES
from ..errors import Refusal
from ..files.options import line_range


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"wtls-xl: {message}. See {self.prog} --help.\n")


class _Joined(argparse.Action):
    """An option that may be given again, to add to its list."""

    def __call__(self, _: object, namespace: argparse.Namespace, text: object, option: str | None = None) -> None:
        setattr(namespace, self.dest, ",".join(filter(None, (getattr(namespace, self.dest), str(text)))))


def parser() -> argparse.ArgumentParser:
    root = _Parser(prog="wtls-xl", description="Calibration lines when both x and y are uncertain.", allow_abbrev=False)
    root.add_argument("--version", action="version", version=f"wtls_xl {__version__}")
    commands = root.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: str, summary: str, writes: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run)
        if writes:
            sub.add_argument("--force", action="store_true", help="replace output files that exist")
        return sub

    fit = command("fit", "fit:run", "fit a line or a curve to a data file and report it")
    fit.add_argument(
        "file", type=Path, metavar="FILE", help="a job's workbook; or a table: CSV, text, .xlsx, .xls or .ods"
    )
    fit.add_argument("--json", action="store_true", help="print one JSON object instead of the report")
    fit.add_argument("--out", type=Path, metavar="BOOK.xlsx", help="write a calibration workbook with live formulas")
    fit.add_argument("--values-only", action="store_true", help="with --out: no formulas, so it opens anywhere")
    _fitting_options(fit)

    certificate = command("certificate", "certificate:run", "write a certificate for each data file")
    certificate.add_argument("files", type=Path, nargs="+", metavar="FILE", help="data files, as for fit")
    certificate.add_argument(
        "--out", type=Path, required=True, metavar="CERTIFICATE", help="a .pdf or an .xlsx; for several files a folder"
    )
    certificate.add_argument("--pdf", action="store_true", help="write the PDF too, beside the workbook")
    _fitting_options(certificate)

    for name, run, summary in (
        ("templates", "addin:templates", "write the template workbooks"),
        ("addin", "addin:build", "build wtls_xl.xlam"),
    ):
        command(name, run, summary).add_argument("--out", type=Path, required=True, metavar="FOLDER")

    release = command("release", "release:run", "download Python and Pyodide; build the kit, the page and templates")
    release.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="for those and their checksums")
    for option, metavar, what in (
        ("--cache", "FOLDER", "a folder for the downloads alone (default: wtls_xl-downloads in your cache folder)"),
        ("--python", "EMBEDDABLE.zip", "python.org's embeddable package, instead of downloading it"),
        ("--pyodide", "FOLDER", "Pyodide's release, unpacked, instead of downloading it"),
        ("--wheels", "FOLDER", "the kit's wheels, instead of fetching them with pip"),
        ("--addin", "SIGNED.xlam", "this version's add-in, signed by you"),
    ):
        release.add_argument(option, type=Path, metavar=metavar, help=what)
    release.add_argument(
        "--python-version", metavar="3.N", help="the Python to download for the kit (default: the newest)"
    )

    kit = command("kit", "addin:kit", "build the zip that installs on a Windows PC with no Python")
    kit.add_argument(
        "--python", type=Path, required=True, metavar="EMBEDDABLE.zip", help="python.org's embeddable package"
    )
    kit.add_argument("--out", type=Path, required=True, metavar="KIT.zip")
    kit.add_argument("--wheels", type=Path, metavar="FOLDER", help="take the wheels from here and download nothing")
    kit.add_argument("--addin", type=Path, metavar="SIGNED.xlam", help="this version's add-in, signed by you")
    kit.add_argument("--page", type=Path, metavar="PAGE.html", help="the offline page, to go into the kit")
    page = command("page", "addin:page", "build the offline page, for a Mac or a PC where nothing can be installed")
    page.add_argument("--pyodide", type=Path, required=True, metavar="FOLDER", help="Pyodide's release, unpacked")
    page.add_argument("--out", type=Path, default=Path("wtls_xl.html"), metavar="PAGE.html")
    install = command("install", "addin:install", "register the add-in with Excel for this user", writes=False)
    install.add_argument(
        "--into", type=Path, metavar="FOLDER", help="copy the kit here for all users, each of whom then registers it"
    )
    uninstall = command("uninstall", "addin:uninstall", "remove what install added", writes=False)
    uninstall.add_argument(
        "--from", dest="shared", type=Path, metavar="FOLDER", help="remove what install --into put there"
    )
    selftest = command(
        "selftest", "addin:selftest", "run the reference cases and write a validation record", writes=False
    )
    selftest.add_argument("--out", type=Path, default=Path(), metavar="FOLDER", help="for the record (default: here)")
    return root


def _fitting_options(command: Any) -> None:
    command.add_argument(
        "--plot", type=Path, metavar="PICTURE.png", help="draw the errors, the fit, the residuals and phi(a)"
    )
    command.add_argument(
        "--details", type=Path, metavar="DETAILS.toml", help="the tolerance, the laboratory, the customer and so on"
    )
    command.set_defaults(is_asked=False)
    command.add_argument(
        "--strict", action="store_true", help="write nothing, and exit with 1, while there is a warning"
    )
    group = command.add_argument_group("the calibration")
    group.add_argument(
        "--budget",
        metavar="FILE[!SHEET][!A5:H20]",
        help="the data file holds raw readings, and this their budget; none for Type A alone",
    )
    group.add_argument(
        "--budget-columns",
        action=_Joined,
        metavar="ROLES",
        help="what the budget's columns hold, whatever their headers, as value=col2,divisor=col4",
    )
    group.add_argument(
        "--on-reference", metavar="LINES", help="for a budget with no column on: those on the reference, as 1,2 or none"
    )
    group.add_argument("--unshared", metavar="LINES", help="likewise, with no column shared: those new at each point")
    group.add_argument(
        "--reference",
        metavar="FILE[!SHEET]",
        help="the reference standard's certificate: value, correction or error, U, k",
    )
    group.add_argument("--tare", action="store_const", const="yes", help="subtract each series' zero")
    group.add_argument(
        "--nominal",
        metavar="X=Y,X=Y",
        help="the nominal characteristic, such as 0=4,10=20; or pt100, pt500, pt1000 or thermocouple:K",
    )
    group.add_argument("--degree", metavar="N", help="of the polynomial (default 1)")
    group.add_argument(
        "--model", metavar="TEXT", help=f"instead of a degree: {NAMES}; a formula with its starts; or none for no curve"
    )
    group.add_argument("--table", metavar="FROM:TO:STEP", help="the curve at these references, with its slope and U")
    group.add_argument("--through", metavar="X,Y", help="a point that the curve must pass through")
    group.add_argument(
        "--samples", metavar="FILE[!SHEET]", help="later readings to turn into values, replicates side by side"
    )
    group.add_argument("--as-found", metavar="FILE[!SHEET]", help="the same measurements before an adjustment")
    group = command.add_argument_group("conventions")
    group.add_argument("--method", help="GUM (default) or ISO")
    group.add_argument("--scale", help="NONE (default), BIRGE or MAX")
    group.add_argument(
        "--coverage",
        metavar="P_OR_K",
        help="for the results: a probability (default 0.95; with a budget 0.9545) or a factor k",
    )
    group = command.add_argument_group("reading the file", "A COLUMN is a header, or col1, col2, ... by position.")
    for name, what in (("x", "the reference values"), ("y", "the readings")):
        group.add_argument(f"--{name}", metavar="COLUMN", help=f"{what}; for raw readings also several, as col2,col3")
        group.add_argument(f"--u{name}", metavar="U", help=f"u({name}): a COLUMN, one number for all points, or none")
        group.add_argument(f"--w{name}", metavar="W", help=f"instead, the weights 1/u^2 of {name}")
        group.add_argument(f"--var-{name}", metavar="V", help=f"instead, the variances u^2 of {name}")
        group.add_argument(
            f"--matrix-{name}",
            metavar="COLUMN",
            help=f"the first column of the correlations or covariances between the points' {name}, or none",
        )
    group.add_argument("--rho", metavar="R", help="the correlation of x and y: a COLUMN, one number, or none")
    group.add_argument(
        "--k", metavar="K", help="the coverage factor of the file's U columns: one number, a COLUMN, or none"
    )
    group.add_argument(
        "--n", metavar="N", help="each y is the mean of N readings, and u(y) their s: a number, a COLUMN, or none"
    )
    for name, what in (
        ("cov-x", "the n x n covariance of x"),
        ("cov-y", "the n x n covariance of y"),
        ("rho-matrix", "the n x n correlations of x (rows) and y (columns)"),
        ("cov", "the whole 2n x 2n covariance, all x first"),
    ):
        group.add_argument(f"--{name}", metavar="FILE[!SHEET]", help=what)
    group.add_argument(
        "--ignore",
        action=_Joined,
        metavar="COLUMNS",
        help="these columns, or lines of the budget, are not needed: no warning names them",
    )
    group.add_argument("--sheet", help="the workbook's sheet, by name or number")
    group.add_argument("--cells", metavar="B4:C9", help="the table's cells, with its header; col1 is the first of them")
    group.add_argument("--layout", choices=["columns", "rows"], help="whether each quantity has a column or a row")
    group.add_argument("--lines", type=_line_range, metavar="FIRST-LAST", help="the lines or rows that hold the points")
    group.add_argument("--rows", metavar="COLUMN=TEXT", help="only the rows that have this text in that column")
    group.add_argument("--sep", help="the separator: a character, or tab, semicolon, comma, bar, space")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help='the decimal mark: "." or ","')
    group.add_argument("--encoding", help="the text's encoding, such as cp1250")
    group.add_argument("--dates", choices=["dmy", "mdy"], help="whether the day or the month comes first")
    group.add_argument("--unconfirmed", action="store_true", help="these options are a guess: say so in a warning")


def _line_range(text: str) -> tuple[int, int]:
    try:
        return line_range(text)
    except Refusal as refusal:
        raise argparse.ArgumentTypeError(refusal.reason.rstrip(".")) from None


def with_negative_values(words: list[str]) -> list[str]:
    """argparse would take the value in ``--nominal -50=4,150=20`` for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--nominal", "--through", "--table", "--model") and re.match(r"-[\w.(]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
