"""CSV, TSV and text columns: finding the encoding and the separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ...cells.text import clean, read_number
from ...errors import Refusal
from .dates import is_date
from .sheet import Sheet

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
_MARKED = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Numbers are the same in all of these. They differ in the symbols of the headers, by which one is chosen.
_CODE_PAGES = ("cp1252", "cp1253", "cp850", "mac_roman", "cp932", "gbk", "cp949")
_SYMBOLS = re.compile(r"°[CF]|℃|(?<![^\W\d])(?:[µμ][A-Za-z]|[kMm]?Ω|ρ(?:_?xy)?|σ_?[xy]?)(?![^\W\d])")
# A run of spaces ends a column, but not inside quotes or before a unit such as "/ °C", "[°C]" or "(k = 2)".
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: ?/ ?\S+| \[[^\]]*\]| \([^)]*\))*)')


def read_delimited(content: bytes, encoding: str | None, separator: str | None) -> Sheet:
    text, guessed = decode(content, encoding)
    if "\0" in text:
        raise Refusal("this is neither text nor a workbook. Save it as CSV or .xlsx, or name its --encoding.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = SEPARATORS.get(separator or "", separator) or (declared[1] if declared else _find_separator(text))
    if len(separator) != 1 or separator in '"\r\n':
        raise Refusal(f"give one character or one of {', '.join(SEPARATORS)}.", "--sep")
    sheet = Sheet(separator=separator, guessed_encoding=guessed)
    if separator == " ":
        sheet.raw = dict(enumerate(islice(io.StringIO(text, newline=""), 2000), 1))
    quoted = '"' in text
    for line, row in _split(text, separator):
        if quoted:
            _check_quotes(row, line, separator)
            row = [cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell for cell in row]
        sheet.add(line, row)
    return sheet


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the code page if one had to be guessed."""
    encoding = encoding or next((name for mark, name in _MARKED if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), ""
    except LookupError:
        raise Refusal(f'"{encoding}" is not known. Use a name such as utf-8 or cp1250.', "--encoding") from None
    except UnicodeError:
        if encoding:
            raise Refusal(f"the file is not valid {encoding}. Save it again, or name its --encoding.") from None
    page = max(_CODE_PAGES, key=lambda name: len(_SYMBOLS.findall(content[:20000].decode(name, "replace"))))
    return content.decode(page, "replace"), page


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""
    lines = io.StringIO(text, newline="")
    if separator == " ":
        for number, line in enumerate(lines, 1):
            yield number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(re.sub(r"^\s*#\s+", "#", line))]
        return
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise Refusal(
            "a cell is far too long; a quotation mark may be left open. Close it.", f"line {number}"
        ) from None


def _numbers(cells: list[str]) -> list[str]:
    return [cell for cell in cells if read_number(clean(cell)) or is_date(cell)]


def _find_separator(text: str) -> str:
    """The one that leaves the most digits in cells that are numbers. Remarks hold spaces too, so those come last."""
    digits = {}
    for separator in SEPARATORS.values():
        rows = (row for _, row in islice(_split(text[:100_000], separator), 500))
        if separator == " ":
            rows = (row for row in rows if not any(cell.count(",") > 2 and not _numbers([cell]) for cell in row))
        digits[separator] = [sum(map(str.isdigit, "".join(found))) for found in map(_numbers, rows) if len(found) > 1]
    if not any(digits.values()):  # one number to a row at most
        return max(
            "\t;,", key=lambda separator: sum(map(len, _numbers(re.split(f"[{separator}\r\n]", text[:100_000]))))
        )
    if any(2 * len(digits[one]) > len(digits[" "]) or _parts_every_line(text, one) for one in "\t;|"):
        del digits[" "]
    return max(digits, key=lambda separator: sum(digits[separator]) / (1.5 if separator == " " else 1))


def _parts_every_line(text: str, separator: str) -> bool:
    """Whether nearly every line has this separator between two cells, and spaces never part two numbers in a cell."""
    rows = [row for _, row in islice(_split(text[:100_000], separator), 500) if any(row)]
    parted = [row for row in rows if sum(map(bool, row)) > 1]
    cells = (cell.split() for row in parted for cell in row)
    return len(parted) > 0.8 * len(rows) and not any(len(words) > 1 and _numbers(words) == words for words in cells)


def _check_quotes(row: list[str], line: int, separator: str) -> None:
    for cell in row:
        if any(len(_numbers(inner.split(separator))) > 1 for inner in cell.splitlines()[1:]):
            raise Refusal("a quotation mark is left open and swallows the next lines. Close it.", f"line {line}")
