"""From a file to its one table, read as points or as raw readings."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import Refusal, naming
from .finding.budgets import holds_a_budget
from .finding.headed import headed_tables
from .finding.layouts import upright, with_levels_in_headers
from .finding.region import Region, find_region, other_tables, position
from .opening.addresses import Area, cropped
from .opening.sheet import Sheet
from .opening.sources import open_sheets
from .options import ReadOptions
from .questions import Answer, Doubts, Unsettled
from .reading.points import Read, read_points
from .reading.series import Series, read_series
from .roles.series import holds_series


class _Found(NamedTuple):
    """A sheet's table, with the questions that finding it has raised."""

    region: Region
    doubts: Doubts


@contextmanager
def settling(doubts: Doubts) -> Iterator[None]:
    """Ends in one refusal with all the questions, if there are any."""
    try:
        yield
    except Unsettled:
        raise Unsettled(doubts) from None
    except Refusal as fault:
        raise Unsettled(doubts, fault) if doubts.questions else fault from None
    if doubts.questions:
        raise Unsettled(doubts)


def read_file(
    path: Path, options: ReadOptions, doubts: Doubts, has_budget: bool, through: tuple[float, float] | None = None
) -> Read | Series:
    with naming(path), settling(doubts):
        region = only_region(path, options, doubts)
        with naming(f'sheet "{region.sheet.name}"' if region.sheet.name else ""):
            return read_region(region, options, doubts, has_budget, str(path), through)


def read_region(
    region: Region, options: ReadOptions, doubts: Doubts, is_raw: bool, source: str, through: tuple[float, float] | None
) -> Read | Series:
    if is_raw or holds_series(region, options):
        return read_series(region, options, doubts, source)
    return read_points(region, options, doubts, through)


def only_region(path: Path, options: ReadOptions, doubts: Doubts) -> Region:
    """Find the one table of a file, or ask which is meant. Hidden sheets are read only if no other holds a table."""
    if options.cells:
        with naming("--cells", is_file=False):
            Area.read(options.cells)
    sheets = open_sheets(path, options, "!".join(filter(None, (options.sheet, options.cells))))
    is_empty = True
    for hidden in (False, True):
        read = [one.read() for one in sheets.values() if one.hidden == hidden]
        is_empty = is_empty and not any(sheet.rows for sheet in read)
        if found := _likeliest(_table_of_each(read, options, has_others=len(sheets) > 1), options):
            return _chosen(found, options, doubts)
    if is_empty:
        raise Refusal("the file is empty. Give a table with a header such as x, u(x), y, u(y).")
    where = f" in lines {options.lines[0]} to {options.lines[1]}" if options.lines else ""
    raise Refusal(
        f"no rows with two numbers were found{where}. Give a table with x and y columns, or check --sep. "
        "A cell must hold one number alone: put units into the headers, and uncertainties into columns of their own."
    )


def _table_of_each(sheets: list[Sheet], options: ReadOptions, has_others: bool) -> list[_Found]:
    """A sheet with a fault, or with a budget, is passed over if another has a table."""
    found, faults = list[_Found](), []
    for sheet in sheets:
        own = Doubts()
        try:
            region = _table_of(sheet, options, own)
        except Refusal as fault:
            faults.append(fault)
            continue
        if region and not (has_others and holds_a_budget(sheet)):
            found.append(_Found(region, own))
    if faults and not found:
        raise faults[0]
    return found


def _table_of(sheet: Sheet, options: ReadOptions, doubts: Doubts) -> Region | None:
    if not (options.x or options.y or options.lines or options.layout) and (region := with_levels_in_headers(sheet)):
        return region
    region = find_region(upright(sheet, options), options, own := Doubts())
    names = [one for one in (options.x, options.y) if one and not position(one.split(",")[0])]
    if names and not (region and region.names(options)):
        named = [table for table in headed_tables(sheet) if all(table.has(one.split(",")[0]) for one in names)]
        if len(named) == 1:
            return find_region(cropped(sheet, named[0].area, keeps_columns=True), options, doubts)
    doubts.questions += own.questions
    return region


def _likeliest(found: list[_Found], options: ReadOptions) -> list[_Found]:
    """Give the tables whose headers name x and y, if any does, and the longest first."""
    named = [one for one in found if one.region.names(options)]
    long_enough = [one for one in found if len(one.region.rows) > 1]
    return sorted(named or long_enough or found, key=lambda one: -len(one.region.rows))


def _chosen(found: list[_Found], options: ReadOptions, doubts: Doubts) -> Region:
    region, own = found[0]
    if len(found) > 1:
        answers: dict[str, Answer] = {}
        for one, _ in found:
            sheet: Answer = {"sheet": one.sheet.name}
            answers[f"{one.sheet.name} {one.title}"] = sheet
            answers |= {
                f"{one.sheet.name}, {text}": sheet | cells for text, cells in other_tables(one, options).items()
            }
        doubts.ask(
            f"Several sheets hold a table ({', '.join(one.region.sheet.name for one in found)}). Which is meant?",
            answers,
        )
        raise Unsettled(doubts)
    doubts.questions += own.questions
    return region
