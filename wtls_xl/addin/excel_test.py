"""The Python side of the ribbon's Self-test (vba/SelfTest.bas): each step's scratch workbook, and the record.

The record is written here and not saved by Excel, which would put the user's name and folder into it.
"""

import io
import math
import os
import re
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..cells.grid import Odd, read_cell
from ..certificate.wording import FIELDS
from ..errors import Refusal
from ..files.archive import zipped
from ..files.output import write_files
from ..reference.datasets import PYROMETER
from ..sheets.book import Book
from ..sheets.formula import Expr
from ..templates.catalogue import TEMPLATES, filled
from ..templates.selftest import record_book, selftest_book
from .policies import summary
from .selftest import RECORDS, environment, record_path
from .sources import ADDIN_NAME

_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _points() -> bytes:
    book = Book("Self-test", values_only=True)
    rows = zip(PYROMETER.x, [PYROMETER.u_x] * 5, PYROMETER.y, PYROMETER.u_y, strict=True)
    book.page("Points", [10] * 4).fill("A1", [("x", "u(x)", "y", "u(y)"), *rows])
    return book.close()


def _moved() -> bytes:
    """A workbook as Excel saves it on a PC where the add-in is somewhere else."""
    book = Book("Self-test", values_only=True)
    page = book.page("Moved", [30])
    book.values_only = False  # formulas, but no request to enter them again
    book.name("selftest_result", page.put("A1", Expr("[1]!WTLS_VERSION()", "not repaired")))
    archive = zipfile.ZipFile(io.BytesIO(book.close()))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    link = '<externalReferences><externalReference r:id="rIdLink"/></externalReferences>'
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace("</sheets>", f"</sheets>{link}")
    relation = (
        f'<Relationship Id="rIdLink" Type="{_RELATIONSHIPS}/externalLink" Target="externalLinks/externalLink1.xml"/>'
    )
    parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(
        "</Relationships>", f"{relation}</Relationships>"
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
    override = f'<Override PartName="/xl/externalLinks/externalLink1.xml" ContentType="{kind}"/>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", f"{override}</Types>")
    parts["xl/externalLinks/externalLink1.xml"] = (
        '<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><externalBook '
        f'xmlns:r="{_RELATIONSHIPS}" r:id="rId1"><sheetNames><sheetName '
        'val="Sheet1"/></sheetNames><definedNames><definedName '
        'name="WTLS_VERSION"/></definedNames><sheetDataSet><sheetData '
        'sheetId="0"/></sheetDataSet></externalBook></externalLink>'
    )
    parts["xl/externalLinks/_rels/externalLink1.xml.rels"] = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{_RELATIONSHIPS}/externalLinkPath" Target="file:///C:\\moved\\{ADDIN_NAME}" '
        'TargetMode="External"/></Relationships>'
    )
    return zipped({name: text.encode() for name, text in parts.items()})


def _to_issue() -> bytes:
    return filled("thermometer", dict.fromkeys(FIELDS, "Self-test"))


#: Each step by the name that the VBA knows it by, with what makes its workbook.
STEPS: dict[str, Callable[[], bytes]] = {
    "reference cases": selftest_book,
    **{f"template {name}": build for name, build in TEMPLATES.items()},
    "link repair": _moved,
    "repair on opening": _moved,
    "Insert fit": _points,
    "phi chart": _points,
    "fit chart": _points,
    "certificate and PDF": _to_issue,
    "long array": _points,
    "saved link": _points,
    "function help": _points,
}
#: The steps on which no result depends, each with what it means to pass. The record has them as information.
INFORMATION = {
    "long array": "a function can return 70,001 rows.",
    "saved link": "Excel saves its link to the add-in as xlStartup, with no path, and follows it on reopening.",
    "function help": "Excel accepted the help of every function.",
}


@lru_cache(1)
def _saved(path: Path) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)


def require_as_saved(path: Path, sheet: str, cells: Sequence[Sequence[Any]]) -> None:
    """``cells`` start at A1. Text may have Excel's decimal mark."""
    for row in _saved(path)[sheet].iter_rows():
        for cell in row:
            found = next(iter(cells[cell.row - 1][cell.column - 1 :]), None) if cell.row <= len(cells) else None
            if not _agree(cell.value, found):
                raise Refusal(f"{sheet}!{cell.coordinate} gives {_shown(found)!r}, and was saved with {cell.value!r}.")


def _agree(saved: Any, found: Any) -> bool:
    if isinstance(saved, int | float):
        return isinstance(found, int | float) and math.isclose(saved, found, rel_tol=1e-6, abs_tol=1e-10)
    return str("" if found is None else found).replace(",", ".").split() == (saved or "").replace(",", ".").split()


def _shown(cell: Any) -> Any:
    """An error value arrives as a whole number."""
    return read.reason.split(". ")[0] if type(cell) is int and isinstance(read := read_cell(cell), Odd) else cell


def record(excel: str, outcomes: Sequence[str], figures: Sequence[Sequence[Any]]) -> tuple[str, Path]:
    """``outcomes`` has Excel's error for each step, or empty text. Gives the verdict and the file."""
    steps = dict(zip(STEPS, map(_anonymous, outcomes), strict=True))
    noted = {name: steps.pop(name) for name in INFORMATION}
    failed = [name for name, outcome in steps.items() if outcome]
    verdict = f"PASSED: all {len(figures)} figures agree with their references, and all {len(steps)} steps work."
    if doubts := [name for name, outcome in noted.items() if outcome]:
        verdict += f" The record has information, which affects no result, on: {', '.join(doubts)}."
    if failed:
        verdict = (
            f"FAILED at {len(failed)} of {len(steps)} steps: {', '.join(failed)}. The first: {steps[failed[0]][:400]}"
        )
    facts = environment() | {"Spreadsheet": excel, "Policies": summary(), "Verdict": verdict}
    for name, outcome in noted.items():
        facts[name] = f"Information: {outcome}" if outcome else f"PASSED: {INFORMATION[name]}"
    path = record_path(RECORDS, ".xlsx")
    write_files({path: record_book(facts, steps, [_shown(row[0]) for row in figures])})
    return verdict, path


def _anonymous(text: str) -> str:
    for private, name in (
        (tempfile.gettempdir(), "%TEMP%"),
        (str(Path.home()), "%USERPROFILE%"),
        (os.environ.get("USERNAME"), "%USERNAME%"),
    ):
        text = re.sub(rf"(?<!\w){re.escape(private)}(?!\w)", name, text, flags=re.IGNORECASE) if private else text
    return re.sub(r"(?i)(\\Users\\)[^\\]+", r"\1%USERNAME%", text)
