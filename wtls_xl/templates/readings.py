"""The sheets on which readings are typed: a row for each point. What is optional is folded away until it is used."""

from ..jobfile.cells import BESIDE_READINGS, LIMITS, Rows, is_empty, repeats_in
from ..jobfile.table import REPEATS
from ..sheets.book import Book, Page, Ref, padded

POINTS, SHOWN = 100, 20
_SHOWN_REPEATS = 5
_BESIDE = [10, 11, 16, 11, 11, 10, 10, 10, 10, 12]


def readings_page(book: Book, name: str, table: Rows) -> Page:
    count = repeats_in(table) if table else REPEATS
    return book.page(name, [5, 12, *[10.5] * count, *_BESIDE, 2, *[10.5] * count], landscape=True)


def shown_rows(table: Rows) -> int:
    """How many points' rows are not folded away."""
    used = max((index for index, row in enumerate(table) if not is_empty([row])), default=0)
    return min(max(SHOWN, used + 2), len(table) - 1)


def readings_block(page: Page, table: Rows) -> Ref:
    """Gives the block that WTLS_CERTIFICATE takes, with its row of directions."""
    rows = padded(table, (SHOWN if page.book.values_only else POINTS) + 1, 2 * REPEATS + len(BESIDE_READINGS) + 2)
    count, beside = repeats_in(rows), len(BESIDE_READINGS)
    numbers, paired = range(1, count + 1), count + beside + 2
    page.put((page.row, 0), "Readings: a row for each point", "section", count + 2)
    page.put((page.row, count + 2), "Optional", "section", beside)
    page.put((page.row, paired + 1), "Only if the reference is read with each reading", "section", count)
    page.row += 1
    page.heads("No.", "reference", *(f"reading {number}" for number in numbers), *BESIDE_READINGS, lines=2)
    page.fill((page.row - 1, paired + 1), [[f"reference {number}" for number in numbers]], "head")
    top = page.row
    page.fill((top, 0), [["direction, if any"], *([number] for number in range(1, len(rows)))], "note")
    ways = page.fill((top, 2), [rows[0][1 : count + 1]], "input right")
    page.validate(ways, "Choose up or down, or nothing.", ("up", "down"))
    for left, right in ((0, count + 1), (paired, paired + count)):
        page.validate(page.fill((top + 1, 1 + left), [row[left:right] for row in rows[1:]], "input"), "Enter a number.")
    own = dict.fromkeys(("function", "range", "label", "series"), "input left shrink @")
    own |= dict.fromkeys(LIMITS.values(), "input right @")  # as text, a typed 2 % stays one
    styles = [own.get(name, "input right") for name in BESIDE_READINGS]
    page.fill((top + 1, count + 2), [row[count + 1 : count + 1 + beside] for row in rows[1:]], styles)

    used = max((index for index in numbers if not is_empty([row[index : index + 1] for row in rows])), default=0)
    page.fold_columns(2 + max(used, _SHOWN_REPEATS), 2 + count)
    is_paired = not is_empty([row[paired:] for row in rows])
    page.fold_columns(paired + 1 + (max(used, _SHOWN_REPEATS) if is_paired else 0), paired + 1 + count)
    page.fold_rows(top + 1 + shown_rows(rows), top + len(rows))
    page.row = top + len(rows)
    page.paragraph(
        "The + in the margins opens more rows, more readings, and the block for references that are read with each "
        "reading. A blank function or range goes on with the one above. A tolerance is ±; the limits may be those of "
        "the error or of the indication. For an item that is set to its mark, type the mark as reading 1 and what the "
        "standard shows in the block of references. With tare, series names each reading's zero, as 1 or as 1; 2; 3.",
        span=count + 2 + beside,
    )
    return page.refer((top, 1), rows)
