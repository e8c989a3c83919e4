"""Later readings to turn into values: a row for each sample, with its replicates side by side."""

from dataclasses import replace

import numpy as np

from ...calibration import units
from ...calibration.findings import Finding
from ...calibration.job import Later, Places
from ...cells.grid import label_of
from ...cells.samples import later_of
from ...cells.words import key
from ...core.arrays import Array
from ...errors import Refusal, naming
from ..finding import vocabulary
from ..finding.blocks import is_label, is_number
from ..finding.headers import Form, Header
from ..finding.region import Region, carried, find_region, set_aside
from ..finding.repeats import stem
from ..opening.sheet import Percent, Sheet, cell_at
from ..opening.sources import open_sheets, split_source
from ..options import ReadOptions
from ..questions import Doubts, col
from ..roles.forms import conversions
from ..roles.record import Roles
from . import columns, unused
from .points import converted


def read_samples(source: str, options: ReadOptions, unit: str) -> tuple[Later, str]:
    """``unit`` is that of the calibration's readings. A column of uncertainties, if any, is that of each mean. Also
    gives in words what was taken."""
    path, wanted = split_source(source)
    options, doubts = ReadOptions(decimal=options.decimal, encoding=options.encoding, ignore=options.ignore), Doubts()
    with naming(source):
        sheets = [
            sheet
            for one in open_sheets(path, options, wanted).values()
            if (wanted or not one.hidden) and (sheet := one.read()).rows
        ]
        if len(sheets) > 1:
            raise Refusal(f"several sheets hold something. Name the samples' sheet, as {path.name}!{sheets[-1].name}.")
        if sheets and _is_one_column(sheets[0], "," if path.suffix == ".tsv" else options.decimal):
            sheets = [one.read() for one in open_sheets(path, replace(options, sep="tab"), wanted).values()]
        region = find_region(_with_its_header(sheets[0]), options, doubts, least=1) if sheets else None
        if region is None and sheets and len(rows := sheets[0].rows) == 2 and any(map(is_number, rows[1])):
            headers = [Header.read(cell_at(rows[0], i)) for i in range(max(map(len, rows)))]  # over one named sample
            region = Region(sheets[0], headers, rows[1:], sheets[0].lines[1:], sheets[0].lines[0], set(), [])
        if region is None:
            raise Refusal("no readings were found. Give a row for each sample, with its replicates side by side.")
        set_aside(region, options)
        later, taken = _read(region, options, unit, doubts)
        if doubts.questions:  # but for --ignore, the options that would answer it are the data file's
            question = doubts.questions[0]
            is_of_a_column = any("ignore" in answer for answer in question.answers.values())
            remedy = (
                "If that column is not needed, name it with --ignore."
                if is_of_a_column
                else "Make the file itself say so."
            )
            raise Refusal(f"{question.text} {remedy}")
        return later._replace(places=later.places._replace(source=source)), taken


def _is_one_column(sheet: Sheet, decimal: str | None) -> bool:
    """Whether rows such as 50,1 have a decimal comma. A single column has no separator that would tell."""
    rows = [row for row in sheet.rows if is_number(row[0])]
    cells = [cell for row in rows for cell in row]
    if sheet.separator != "," or max(map(len, rows), default=0) != 2 or any("." in cell for cell in cells):
        return False
    if not all(map(is_number, cells)):
        return False
    if decimal or sheet.rows[0] is not rows[0]:
        return decimal == "," if decimal else len(sheet.rows[sheet.rows.index(rows[0]) - 1]) == 1
    both = next(",".join(row) for row in rows if len(row) == 2)
    raise Refusal(f'"{both}" may be one reading with a decimal comma, or two. Put a header above each column.')


def _read(region: Region, options: ReadOptions, unit: str, doubts: Doubts) -> tuple[Later, str]:
    headers = region.headers
    kinds = map(_kind_of, headers)
    further = {kind: index for index, kind in enumerate(kinds) if kind and index not in region.apart}
    if "u_dilution" in further and headers[further["u_dilution"]].text.startswith("U"):
        raise Refusal("give the standard uncertainty, headed with a small u.", region.describe(further["u_dilution"]))
    indices, forms, aside = _columns(region, set(further.values()))
    numeric = [*indices, *forms, *(index for kind, index in further.items() if kind != "range")]
    grids = columns.read_numbers({col(i): columns.cells_of(region, i) for i in numeric}, region.sheet, options, doubts)
    columns.require_numbers(region, {i: grids[col(i)] for i in numeric})
    own = next((headers[i].unit for i in indices if headers[i].unit), unit)
    factor = units.ratio(own, unit) if unit else 1.0
    if factor is None or any(headers[i].unit not in ("", own) for i in indices) or (own != unit and "°" in own + unit):
        raise Refusal(f'the readings are in "{own}", and those of the calibration in "{unit}". Give them in one unit.')
    block = factor * np.hstack([grids[col(i)].values for i in indices])
    given = {kind: grids[col(index)].values[:, 0] for kind, index in further.items() if kind != "range"}
    if "zero" in further:
        given["zero"] = given["zero"] * _to_the_unit(region, further["zero"], own) * factor
    if "u_dilution" in further:
        given["u_dilution"] = _of_the_dilution(region, further["u_dilution"], given)
    taken = [", ".join(map(region.describe, indices))]
    for index, form in forms.items():
        if len(indices) > 1 and form.word not in ("u", "uc", "se", "sem"):
            continue  # the replicates' own standard deviation, which is worked out here
        conversion = conversions(region, Roles({"y": indices[0], "uy": index}, forms={"uy": form}), doubts)["uy"]
        given["u"] = factor * converted(grids[col(index)], conversion, grids[col(indices[0])]).values[:, 0]
        taken += [f"with u from {region.describe(index)}", *conversion.words]
    taken += [f"{kind.replace('_', ' of ')} from {region.describe(index)}" for kind, index in further.items()]
    named = (i for i in range(indices[0]) if i in aside or is_label(cell_at(region.rows[0], i)))
    label = next((index for index in named if index not in further.values()), None)
    names, ranges = (
        [""] * len(block) if index is None else list(map(columns.as_text, region.column(index)))
        for index in (label, further.get("range"))
    )
    places = Places("samples", "", region.sheet.word, region.lines)
    later = later_of(block, names, carried(ranges), given, places)
    if key((last := later.samples[-1]).name) in vocabulary.SUMMARIES:
        raise places.refusal(
            f'"{last.name}" looks like a total or a mean, not a sample. Remove it, or rename it.', last.row
        )
    used = {*numeric, *further.values(), *([] if label is None else [label])}
    unused.account_for_the_rest(region, used, (indices[0], indices[0]), options, doubts)
    return later._replace(notes=[Finding("read", f"samples: {text}") for text in doubts.warnings]), ", ".join(taken)


def _kind_of(header: Header) -> str | None:
    known = vocabulary.SAMPLE_COLUMNS
    if kind := known.get(key(header.text)) or known.get(key(header.name)):
        return kind
    is_an_uncertainty = header.loose_form or header.said or header.words[:1] == ["u"]
    return "u_dilution" if is_an_uncertainty and any(known.get(word) == "dilution" for word in header.words) else None


def _to_the_unit(region: Region, index: int, unit: str) -> float:
    own = region.headers[index].unit
    factor = units.ratio(own, unit) if own and unit else 1.0
    if factor is None or (own and unit and own != unit and "°" in own + unit):
        raise Refusal(f'it is in "{own}", and the readings in "{unit}". Give them in one unit.', region.describe(index))
    return factor


def _of_the_dilution(region: Region, index: int, given: dict[str, Array]) -> Array:
    """Give the dilution factors' standard uncertainties, which the header or the cells may state in per cent."""
    header, values = region.headers[index], given["u_dilution"]
    if header.k not in (None, 1):
        raise Refusal("give the standard uncertainty, with no coverage factor.", region.describe(index))
    is_a_fraction = np.array([isinstance(cell, Percent) for cell in columns.cells_of(region, index)])
    share = units.fraction(header.unit) or (0.01 if "%" in header.text else 1.0 if header.sense == "relative" else None)
    factors = np.nan_to_num(given.get("dilution", np.ones(len(values))), nan=1.0)
    return values * np.where(is_a_fraction, factors, 1.0 if share is None else share * factors)


def _columns(region: Region, further: set[int]) -> tuple[list[int], dict[int, Form], list[int]]:
    """Those of the replicates, those of uncertainties, and the other ones of numbers."""
    headers, skipped = region.headers, region.apart | further
    numeric = [i for i in range(len(headers)) if region.count(i) and i not in skipped and not region.holds_dates(i)]
    subjects = {"", *vocabulary.ROLES, *(key(header.name) for header in headers)}
    forms = {i: form for i in numeric[1:] if (form := headers[i].uncertainty_of(subjects) or headers[i].loose_form)}
    aside = [i for i in numeric if headers[i].other and not headers[i].name[-1:].isdigit() and len(numeric) > 1]
    indices = [i for i in numeric if i not in forms and i not in aside]
    if len(numbered := [i for i in indices if headers[i].name[-1:].isdigit()]) > 1:  # then no other is one of them
        aside, indices = sorted({*aside, *indices} - set(numbered)), numbered
    if len(indices) > 1 and region.counts_up(indices[0]) and len(region.rows) > 2:
        aside.insert(0, indices.pop(0))
    if not indices or len(forms) > 1 or len({stem(headers[i]) for i in indices}) > 1:
        listing = ", ".join(map(region.describe, numeric))
        reason = f"it is not clear which of {listing} are readings. Keep only a name, the replicates and perhaps u."
        raise Refusal(reason)
    return indices, forms, aside


def _with_its_header(sheet: Sheet) -> Sheet:
    """Replicates may be headed 1, 2, 3."""
    first = sheet.rows[0] if sheet.rows else []
    if (
        len(first) > 2
        and is_label(first[0])
        and list(map(label_of, first[1:])) == [str(n) for n in range(1, len(first))]
    ):
        sheet.rows[0] = [first[0], *(f"reading {number}" for number in range(1, len(first)))]
    return sheet
