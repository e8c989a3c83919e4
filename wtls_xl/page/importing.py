"""A file or a pasted table as the page's document, or as one of its grids."""

import base64
import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..calibration.job import Settings
from ..cells.grid import Odd, is_blank
from ..certificate.details import checked, load
from ..certificate.wording import FIELDS, STANDARD
from ..errors import Refusal
from ..files.finding.headers import Header
from ..files.finding.region import Region
from ..files.opening.sheet import Day, Percent
from ..files.options import ReadOptions
from ..files.questions import Doubts
from ..files.reading import columns
from ..files.reading.budget import budget_rows, budget_sheet, read_budget_sheet, read_standard_file
from ..files.reading.samples import read_samples
from ..files.reading.unused import other_lines
from ..files.tables import only_region, settling
from ..jobfile.cells import BUDGET, ENTRY_OF, NAMES, NOMINAL, RANGES, Cells, Rows, beside_readings, repeats_in
from ..jobfile.details import details_of
from ..jobfile.reading import job_of
from ..jobfile.writing import budget_cells, entries_of_fields, sample_cells, standard_cells
from .readings import Json, role_of

_Column = tuple[str, str, Sequence[Any]]  # its header, its role and its cells
#: The role of each column that stands beside a workbook's readings, where it is not the column's name.
_ROLE_OF = {"reference correction": "correction", "lower limit": "lower", "upper limit": "upper", "expected": ""}


def text_of(cell: Any) -> str:
    if isinstance(cell, Day | Odd):
        return columns.as_text(cell) or "#VALUE!"
    if isinstance(cell, bool):
        return "YES" if cell else "NO"
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    if isinstance(cell, Percent):
        return f"{100 * cell:.12g} %"
    return "" if is_blank(cell) else f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def grid_of(rows: Sequence[Sequence[Any]]) -> Json:
    texts = [list(map(text_of, row)) for row in rows]
    while texts and not any(texts[-1]):
        texts.pop()
    return {"rows": texts}


def readings_of(path: Path, options: ReadOptions, doubts: Doubts) -> tuple[Json, str]:
    """The table's cells as they stand, faults and all; and a note on what is left behind."""
    with settling(doubts):
        region = only_region(path, options, doubts)
    kept = [i for i, header in enumerate(region.headers) if header.text or any(map(text_of, region.column(i)))]
    own = [[_head(region.headers[i]), *columns.cells_of(region, i)] for i in kept]
    grid = grid_of(list(zip(*own, strict=True))) | {"roles": [], "answers": {}, "is_series": bool(region.described)}
    return grid, _left_behind(region)


def _head(header: Header) -> str:
    """With all that a second row has said."""
    if Header.read(header.text) == replace(header, taken_as=""):
        return header.text
    parts = (
        header.name,
        f"(k={header.k:g})" if header.k else "",
        header.sense,
        f"[{header.unit}]" if header.unit else "",
    )
    return " ".join(filter(None, parts))


def _left_behind(region: Region) -> str:
    count = len(other_lines(region))
    return (
        f"{count} of the file's {region.sheet.word}s have numbers outside this table, and are left out."
        if count
        else ""
    )


def budget_of(source: str, options: ReadOptions, doubts: Doubts, units: Sequence[str]) -> tuple[Json, str]:
    """One in our own columns comes as it stands. Any other is read, and put into them."""
    sheet = budget_sheet(source, options, doubts)
    rows = budget_rows(sheet)
    heads = [text_of(cell).casefold() for cell in rows[0]]
    if {"on", "shared"} <= set(heads) <= {*BUDGET, ""}:
        return grid_of([[row[heads.index(name)] if name in heads else None for name in BUDGET] for row in rows[1:]]), ""
    with settling(doubts):
        budget = read_budget_sheet(sheet, options, "", doubts, Settings(x_unit=units[0], y_unit=units[1]))
    said = [f"Its own figures follow from its cells: {budget.adds_up}."] if budget.adds_up else []
    return grid_of(budget_cells(budget.lines)[1:]), "\n".join(
        [*said, *(f"Warning: {one.text}." for one in budget.notes)]
    )


def standard_of(path: Path, options: ReadOptions) -> tuple[Json, str]:
    found = read_standard_file(str(path), options)
    return grid_of(standard_cells(found)[1:]), "\n".join(f"Warning: {one.text}." for one in found.notes)


def samples_of(path: Path, options: ReadOptions, unit: str) -> tuple[Json, str]:
    later = read_samples(str(path), options, unit)[0]
    return grid_of(sample_cells(later)), "\n".join(f"Warning: {one.text}." for one in later.notes)


def _entries(given: Mapping[str, Any]) -> dict[str, str]:
    """The fixed point and the nominal characteristic have one box each."""
    texts = {key: text_of(value) for key, value in given.items()}
    x1, y1, x2, y2, x, y = (texts.pop(key, "") for key in (*NOMINAL, "through_x", "through_y"))
    texts |= {"nominal": f"{x1}={y1}; {x2}={y2}" if y1 + x2 + y2 else x1, "through": f"{x}; {y}" if x + y else ""}
    return {
        key: text
        for key, text in texts.items()
        if (text and not key.startswith(("own_", "standard_"))) or key == "own_sheet"
    }


def details_in(path: Path, stem: str) -> tuple[Json, str]:
    """The parts of a document that a details file gives."""
    entries = load(path)
    logo = entries.pop("logo", "") or entries.get("letterhead")
    is_letterhead = bool(entries.pop("letterhead", ""))
    found = checked(entries, path.parent)
    tables = {key: found.pop(key) for key in ("wording", "fields", "ranges", "standards") if key in found}
    given = {ENTRY_OF.get(key, key): text_of(value).replace("{file}", stem) for key, value in found.items()}
    parts: Json = {name: grid_of(list(tables[name].items())) for name in ("wording", "fields") if name in tables}
    parts |= {"standards": grid_of(tables["standards"])} if "standards" in tables else {}
    if "ranges" in tables:
        rows = [entries_of_fields(own) | {"range": name} for name, own in tables["ranges"].items()]
        parts["ranges"] = grid_of([[row.get(key) for key in RANGES] for row in rows])
    given |= {"letterhead": "YES"} if is_letterhead else {}
    return parts | {"entries": given}, f"It names the picture {logo}: choose that with the button Logo." if logo else ""


def document_of(cells: Cells, logo: bytes | None) -> Json:
    """Of a workbook's cells, in any format."""
    names = {key: text_of(cells.entries.get(key)) for key in NAMES}
    entries = {key: value for key, value in cells.entries.items() if key not in NAMES}
    details = details_of(cells)
    entries |= {ENTRY_OF[key]: details.fields.get(key) for key in FIELDS}
    ranges, units = _ranges_and_units(cells)
    budget = [
        [dict(zip(map(_own_name, cells.budget[0]), row, strict=True)).get(name) for name in BUDGET]
        for row in cells.budget[1:]
    ]
    readings, found = (
        (_of_points(cells.data, names), _of_points([[[row[i]] for row in cells.found] for i in range(5)], names))
        if cells.data
        else (_of_readings(rows, cells.format, names, units) for rows in (cells.table, cells.found))
    )
    return {
        "entries": _entries(entries),
        "readings": readings,
        "found": found,
        "budget": grid_of(budget),
        "standard": grid_of(cells.standard[1:]),
        "samples": grid_of(cells.whole_samples),
        "ranges": grid_of(ranges),
        "fields": grid_of(list(details.own_fields.items())),
        "standards": grid_of([row[: len(STANDARD)] for row in details.standards]),
        "wording": grid_of(list(details.wording.items())),
        "logo": base64.b64encode(logo).decode() if logo else "",
    }


def _own_name(head: Any) -> str:
    if (text := text_of(head)) and text not in BUDGET:
        raise Refusal(f'its sheet Budget has a column "{text}", which the page has not. Put its own header back.')
    return text


def _ranges_and_units(cells: Cells) -> tuple[Rows, dict[int, tuple[str, str]]]:
    """The ranges' units go beside the readings of their rows, if the job can be read."""
    if not any(row[1] or row[2] for row in cells.ranges):
        return cells.ranges, {}
    try:
        job = job_of(cells)
    except Refusal:
        return cells.ranges, {}
    units: dict[int, tuple[str, str]] = {}
    for one in job.ranges:
        own = one.own.get("x_unit", job.settings.x_unit), one.own.get("y_unit", job.settings.y_unit)
        units |= {
            id(block[row + 1]): own
            for block, given in ((cells.table, one.left), (cells.found, one.found))
            if given
            for row in given.rows
        }
    return [[row[0], None, None, *row[3:]] for row in cells.ranges if any(row[3:])], units


def _titled(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _as_a_grid(found: Sequence[_Column], is_series: bool) -> Json:
    """From each column's header, role and cells. Those with no cell are left out."""
    kept = [one for one in found if any(map(text_of, one[2]))] or found[:2]
    grid = grid_of(list(zip(*([head, *own] for head, _, own in kept), strict=True)))
    return grid | {"roles": [role for _, role, _ in kept], "answers": {}, "is_series": is_series}


def _of_points(data: Sequence[Rows], names: Mapping[str, str]) -> Json:
    count = len(data[0])
    heads = (
        _titled(names["x_name"] or "x", names["x_unit"]),
        "u(x)",
        _titled(names["y_name"] or "y", names["y_unit"]),
        "u(y)",
        "ρ",
    )
    found, matrices = [], []
    for head, role, block in zip(heads, ("x", "ux", "y", "uy", "rho"), data, strict=True):
        if not block or len(block[0]) == 1:
            found.append((head, role, [row[0] for row in block] or [None] * count))
        elif role != "rho":
            matrices += [(f"cov {role[-1]} {i + 1}", "", [row[i] for row in block]) for i in range(len(block[0]))]
        elif any(cell for row in block for cell in row):
            raise Refusal(
                "it has a matrix of correlations between x and y, which only Excel and the command line take."
            )
    return _as_a_grid([found[0], *sorted(found[1:], key=lambda one: one[1] != "y"), *matrices], False)


def _used(block: Rows) -> list[int]:
    return [index for index in range(len(block[0])) if any(text_of(row[index]) for row in block)] or [0]


def _repeats(name: str, unit: str, block: Rows, directions: list[str]) -> list[_Column]:
    """Give each column that is in use, with its direction and its number in the header."""
    used, found = _used(block), list[_Column]()
    for index in used:
        way = directions[index]
        number = sum(directions[other] == way for other in used if other <= index)
        head = name if len(used) == 1 and not way else " ".join(filter(None, (name, way, str(number))))
        found.append((_titled(head, unit), way or "y", [row[index] for row in block]))
    return found


def _needs_numbers(rows: Rows, set_points: list[Any]) -> bool:
    """Whether some rows would be taken for repeats of one point, unless the points are numbered."""
    references = [text_of(row[0]) for row in rows if any(map(text_of, row))]
    return len(set(references)) < len(references) or any(map(text_of, set_points))


def _of_readings(table: Rows, format: int, names: Mapping[str, str], units: Mapping[int, tuple[str, str]]) -> Json:
    """Each of its rows is a point."""
    if len(table) < 2:
        return _as_a_grid([("reference", "x", []), ("reading 1", "y", [])], False)
    (ways, *rows), count = table, repeats_in(table, format)
    x_unit, y_unit = ("", "") if units else (names["x_unit"], names["y_unit"])
    x_name, y_name = names["x_name"] or "reference", names["y_name"] or "reading"
    y_name = "reading" if y_name == "y" or role_of(y_name) != "y" else y_name
    is_paired = [any(map(text_of, row[-count:])) for row in rows]
    y = [row[1 : count + 1] for row in rows]
    x = [
        row[-count:] if paired else [row[0] if text_of(cell) else None for cell in own]
        for row, own, paired in zip(rows, y, is_paired, strict=True)
    ]
    directions = [text_of(way).casefold() for way in ways[1 : count + 1]]
    is_indication_set = len(_used(y)) == 1 < len(_used(x))
    found: list[_Column] = [(_titled(x_name, x_unit), "x", [row[0] for row in rows])]
    if any(is_paired):
        own = _repeats(x_name, x_unit, x, directions if is_indication_set else [""] * count)
        found = [(head, "x", cells) for head, _, cells in own]
    found += _repeats(y_name, y_unit, y, [""] * count if is_indication_set else directions)
    beside = {name: [row[1 + count + i] for row in rows] for i, name in enumerate(beside_readings(format))}
    typed = zip(beside.get("set point", [None] * len(rows)), rows, is_paired, strict=True)
    beside["set point"] = [row[0] if paired and is_blank(own) else own for own, row, paired in typed]
    if _needs_numbers(rows, beside["set point"]):
        numbers = [number if any(map(text_of, row)) else None for number, row in enumerate(rows, 1)]
        found.append(("point", "point", numbers))
    unit_of = {"set point": x_unit, "expected": y_unit}
    found += [(_titled(name, unit_of.get(name, "")), _ROLE_OF.get(name, name), own) for name, own in beside.items()]
    for axis, name in enumerate(("reference unit", "reading unit")):
        found.append((name, "", [units.get(id(row), ("", ""))[axis] for row in rows]))
    return _as_a_grid(found, True)
