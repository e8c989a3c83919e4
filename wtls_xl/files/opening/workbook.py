"""Workbooks (.xlsx, .xlsm, .xls, .ods), told apart by their content. Nothing in them is run or recalculated."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...errors import Refusal
from .opendocument import read_ods
from .sheet import MOST_FILE_BYTES, Sheet, Stored, format_kind, too_large, unsaved

Sheets = dict[str, Stored]

_MERGE = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>")
_FORMULA = re.compile(  # a cell's attributes, its formula, and the value saved with it
    _CELL.pattern + rb"\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>)\s*(?:<(?:\w+:)?(v|is)\b[^>]*>([^<]*))?"
)
_ADDRESS, _STYLE = re.compile(rb'\br="([A-Z]+\d+)"'), re.compile(rb'\bs="(\d+)"')
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def open_workbook(content: bytes) -> Sheets:
    if content.startswith(_COMPOUND) and "EncryptedPackage".encode("utf-16-le") in content:
        raise Refusal(
            "the workbook is encrypted, by a password or a sensitivity label, and only Excel can read it. Save it "
            "without the password, or with a label that does not encrypt."
        )
    sheets = _readable(partial(_open_xls if content.startswith(_COMPOUND) else _open_zip, content))
    return {name: one._replace(read=partial(_readable, one.read)) for name, one in sheets.items()}


def _readable(read: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            return read()
    except Refusal:
        raise
    except Exception as error:  # the libraries raise all kinds on a damaged file
        raise Refusal(
            f"the workbook is damaged, has a password, or is of an unknown kind ({type(error).__name__}). "
            "Save it again as .xlsx, without a password."
        ) from error


def _open_zip(content: bytes) -> Sheets:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(part.file_size for part in archive.infolist())  # zipfile reads no more than is declared
    if unpacked > MOST_FILE_BYTES:
        raise too_large()
    if unpacked > max(10 * 2**20, 100 * len(content)):
        raise Refusal("the workbook unpacks to over 100 times its size. Save the calibration table in a new file.")
    if "content.xml" in archive.namelist():
        return {
            sheet.name: Stored(partial(lambda done: done, sheet)) for sheet in read_ods(archive.open("content.xml"))
        }
    return _open_xlsx(content, archive)


def _open_xlsx(content: bytes, archive: zipfile.ZipFile) -> Sheets:
    """One pass of openpyxl gives the values. What it does not say of them is looked up in the sheet's XML."""
    import openpyxl
    from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    book._date_formats = book._timedelta_formats = set()  # numbers stay as stored, whatever their format
    formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
    kinds = {
        b"%d" % i: kind
        for i, style in enumerate(book._cell_styles)
        if (kind := format_kind(formats.get(style.numFmtId, "")))
    }
    # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on loading.
    uncalculated = any(
        b'fullCalcOnLoad="1"' in archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")
    )

    def changes(xml: bytes) -> Iterator[tuple[str, Callable[[Any], Any]]]:
        """The cells that are not just their value: formulas with none saved, dates and percentages."""
        formulas = _FORMULA.findall(xml) if _HAS_FORMULA.search(xml) else []
        is_zeroed = uncalculated and all(value in (b"", b"0") for *_, value in formulas)
        for attributes, tag, value in formulas:
            is_text = tag == b"is" or b't="str"' in attributes
            if (is_zeroed if value == b"0" else not value and not is_text) and (address := _ADDRESS.search(attributes)):
                yield address[1].decode(), partial(lambda name, _: unsaved(name), address[1].decode())
        for attributes in _CELL.findall(xml) if any(b's="%s"' % style in xml for style in kinds) else ():
            style, address = _STYLE.search(attributes), _ADDRESS.search(attributes)
            if style and address and style[1] in kinds:
                yield address[1].decode(), partial(_styled, kinds[style[1]])

    def read(name: str) -> Sheet:
        source, sheet = book[name], Sheet(name)
        source.reset_dimensions()  # the declared size may be wrong
        with source._get_source() as stream:
            xml = stream.read()
        by_line = defaultdict(list)
        for address, change in changes(xml):
            line, column = coordinate_to_tuple(address)
            by_line[line].append((column - 1, change))
        for line, cells in enumerate(source.iter_rows(values_only=True), 1):
            row = list(cells)
            for column, change in by_line.get(line, ()):
                row[column] = change(row[column])
            sheet.add(line, row)
        for merged in _MERGE.findall(xml) if b"mergeCell" in xml else ():
            left, top, _, bottom = range_boundaries(merged.decode())
            sheet.merges.append((top, bottom, left - 1))
        return sheet

    return {one.title: Stored(partial(read, one.title), one.sheet_state != "visible") for one in book.worksheets}


def _styled(kind: type[float] | None, value: Any) -> Any:
    return kind(value) if kind and type(value) in (int, float) else value


def _open_xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    kinds = [format_kind(getattr(book.format_map.get(one.format_key), "format_str", "") or "") for one in book.xf_list]

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return _styled(kinds[cell.xf_index], cell.value)

    def read(name: str) -> Sheet:
        source, sheet = book.sheet_by_name(name), Sheet(name)
        for index in range(source.nrows):
            sheet.add(index + 1, [value(cell) for cell in source.row(index)])
        sheet.merges = [(top + 1, bottom, left) for top, bottom, left, _ in source.merged_cells]
        return sheet

    return {
        name: Stored(partial(read, name), bool(hidden))
        for name, hidden in zip(book.sheet_names(), book._sheet_visibility, strict=True)
    }
