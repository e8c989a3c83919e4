"""Opening a file as sheets."""

from functools import partial
from pathlib import Path

from ...errors import Refusal
from ..options import ReadOptions
from .addresses import ADDRESS, Area, cropped
from .delimited import read_delimited
from .sheet import MOST_FILE_BYTES, Sheet, Stored, too_large
from .workbook import Sheets, is_workbook, open_workbook


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_FILE_BYTES:
            raise too_large()
        with path.open("rb") as stream:
            content = stream.read(MOST_FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise Refusal(f"the file cannot be read ({error.strerror}). Check its name and folder.") from None
    if len(content) > MOST_FILE_BYTES:
        raise too_large()
    return content


def open_sheets(path: Path, options: ReadOptions, wanted: str | None) -> Sheets:
    """Give the file's sheets, or what is ``wanted`` of them: SHEET by its name or number, A5:H20, or SHEET!A5:H20."""
    content, (name, address) = read_bytes(path), _without_address(wanted or "")
    if is_workbook(content):
        sheets = _named(open_workbook(content), name)
    else:
        sheets = {"": Stored(lambda: read_delimited(content, options.encoding, options.sep))}
    if not address:
        return sheets
    shown = {name: one for name, one in sheets.items() if len(sheets) == 1 or not one.hidden}
    if len(shown) > 1:
        raise Refusal(f"the cells {address} may be on any sheet. Name one of: {', '.join(shown)}.")
    return {name: Stored(partial(_read_area, one, Area.read(address))) for name, one in shown.items()}


def _read_area(stored: Stored, area: Area) -> Sheet:
    return cropped(stored.read(), area)


def _named(sheets: Sheets, wanted: str) -> Sheets:
    if not wanted:
        return sheets
    spellings = {str(number): name for number, name in enumerate(sheets, 1)}
    spellings |= {spelling.casefold(): name for name in sheets for spelling in (f"'{name}'", name)}
    if (name := spellings.get(wanted.casefold())) is None:
        raise Refusal(f'there is no sheet "{wanted}". Choose one of: {", ".join(sheets)}.')
    return {name: sheets[name]}


def _without_address(text: str) -> tuple[str, str]:
    """Give the text less any address at its end, and that address."""
    rest, _, last = text.rpartition("!")
    return (rest, last) if ADDRESS.fullmatch(last) else (text, "")


def split_source(source: str) -> tuple[Path, str | None]:
    """Give the file of FILE!SHEET!A5:H20, and what is wanted of it. The sheet and the cells may each be left out."""
    if Path(source).exists():
        return Path(source), None
    rest, address = _without_address(source)
    file, _, sheet = (rest, "", "") if Path(rest).exists() or "!" not in rest else rest.rpartition("!")
    return Path(file), "!".join(filter(None, (sheet, address))) or None
