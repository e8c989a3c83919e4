"""The sheets Details and Wording: what a laboratory types into a certificate besides its measurements."""

from typing import NamedTuple

from ...certificate.wording import CHOICES, FIELDS, TERMS, WORDING
from ...jobfile.cells import ENTRY_OF, OWN_FIELDS, STANDARDS, Cells
from ...sheets.book import Book, Ref
from ...sheets.formula import IF, TRIM, Expr, join

# These cells, and those of sizes, are text: Excel would turn a typed 2 % into 0.02.
_AS_TYPED = ("specification", "decimal_mark", "accent", "budget_point", "table", "replaces", "reason")


class Entered(NamedTuple):
    shown: dict[str, Expr]  # what the certificate shows for each field
    cells: Ref  # all entries
    entries: dict[str, Ref]
    labels: Ref  # of the fields, which may be reworded
    missing: Ref  # the labels of the required fields that are empty


def details_sheet(book: Book, cells: Cells) -> Entered:
    page = book.page("Details", [36, 62, 10])
    page.title(
        "Details of the certificate",
        "Fill in the yellow cells, and the measurements on their sheets. Then choose WTLS > Issue certificate. The "
        "labels here and the sheet Wording can be reworded; those that you leave follow the language.",
    )
    top, labels, shown, gaps, entries = page.row, {}, {}, [], {}
    for key, field in FIELDS.items():
        labels[key] = page.put((page.row, 0), cells.wording.get(key) or field.label)
        style = "input left wrap " + ("date" if field.is_date else "@")
        entries[ENTRY_OF[key]] = cell = page.put((page.row, 1), cells.entries.get(ENTRY_OF[key]), style)
        empty = TRIM(cell).equals("")
        shown[key] = IF(empty, join("[", labels[key], "]") if field.required else "", cell)
        if field.required:
            page.put((page.row, 2), "required", "note indent")
            gaps.append(IF(empty, join(labels[key], "; "), ""))
        page.row += 1
    for key, label in TERMS.items():
        page.put((page.row, 0), label)
        style = "input left wrap" + (
            " @" if key in _AS_TYPED or key.startswith(("tolerance", "cmc", "guard_band")) else ""
        )
        entries[key] = page.put((page.row, 1), cells.entries.get(key), style)
        page.row += 1
    for key, choices in CHOICES.items():
        page.validate(entries[key], f"Choose {', '.join(choices)}.", choices)
    page.paragraph(
        "The tolerance is ± the sum of its three parts, and the CMC the sum of its two. A value is in the unit of the "
        "indication unless you write another after it, such as 4 µm. You may also type a whole specification, such as "
        "0.2 % of reading + 0.02 % of range + 2 digits. The span is that of the nominal characteristic. "
        "With no tolerance there is no conformity statement."
    )
    page.section("Still missing")
    whole = page.refer((top, 1), [[cell.value] for cell in entries.values()])
    every_label = page.refer((top, 0), [[label.value] for label in labels.values()])
    return Entered(shown, whole, entries, every_label, page.paragraph(TRIM(join(*gaps)), "", lines=3))


def standards_sheet(book: Book, cells: Cells) -> tuple[list[Ref], dict[str, Ref]]:
    """Gives the blocks of the laboratory's own fields and of the standards, and their cells by key."""
    page, blocks, entries = book.page("Standards", [34, 30, 22, 13]), [], dict[str, Ref]()
    page.title("Standards used, and your own fields", "Optional. Both are printed on the certificate's first page.")
    for heading, heads, keys in (
        ("Measurement standards used", ("standard", "serial number", "its certificate", "valid until"), STANDARDS),
        ("Your own fields, such as an order number", ("label", "text"), OWN_FIELDS),
    ):
        page.section(heading)
        page.fill((page.row, 0), [heads], "head left")
        styles = [f"input left {'date' if key.endswith('until') else '@'}" for key in keys[0]]
        blocks.append(page.fill((page.row + 1, 0), [[cells.entries.get(key) for key in row] for row in keys], styles))
        entries |= {key: blocks[-1][i, j] for i, row in enumerate(keys) for j, key in enumerate(row)}
        page.row += len(keys) + 1
    return blocks[::-1], entries


def wording_sheet(book: Book, cells: Cells) -> tuple[dict[str, Ref], Ref]:
    """Gives each text's cell, and the table of keys and texts."""
    page = book.page("Wording", [24, 90])
    page.title(
        "Wording of the certificate",
        "Change or translate the yellow cells; those that you leave follow the language on the sheet Details. "
        "Keep the words in braces, which are filled in, and the keys on the "
        "left.",
    )
    page.sheet.fit_to_pages(1, 0)
    top, words = page.row, {}
    for key, text in WORDING.items():
        page.put((page.row, 0), key, "note top")
        words[key] = page.paragraph(cells.wording.get(key, text) or " ", "input @", left=1)
    return words, page.refer((top, 0), [[key, cell.value] for key, cell in words.items()])
