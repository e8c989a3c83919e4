"""The sheet of a certificate workbook on which later readings are turned into values."""

from ..jobfile.cells import BESIDE_SAMPLES, Rows
from ..jobfile.writing import REPLICATES
from ..sheets.book import Book, Ref, padded
from ..sheets.formula import quantity
from .certificate.workbook import Certificate

ROWS = 20


def samples_sheet(book: Book, given: Rows) -> Ref:
    """Gives the block of names, uncertainties, replicates, dilutions, ranges and zeros."""
    rows = padded(given, ROWS, 2 + REPLICATES + len(BESIDE_SAMPLES))
    width = len(rows[0]) - 2 - len(BESIDE_SAMPLES)
    page = book.page("Samples", [16, 10, *[10] * width, 9, 9, 11, 10, 2, 12, 10, 10, 28], landscape=True)
    page.title(
        "Later readings to values",
        "Optional: a row for each sample, with its replicates side by side. Leave u empty, and a reading is taken "
        "to be as uncertain as the calibration's own. The value is multiplied by any dilution factor. With tare, give "
        "each its zero. What stands here is printed on the certificate.",
    )
    readings = (f"reading {number}" for number in range(1, width + 1))
    page.heads("Sample", "u(mean)", *readings, *BESIDE_SAMPLES, labelled=True, lines=2)
    styles = ["input left @", *["input"] * (width + 2), "input right @", "input left @", "input"]
    block = page.fill((page.row, 0), rows, styles)
    page.validate(block.part(0, 1, len(rows), width + 2), "Enter a number.")
    return block


def show_values(block: Ref, certificate: Certificate, x_unit: Ref) -> None:
    page, left, values = block.page, block.width + 1, certificate.parts("values", block.height)
    page.fill((block.top - 1, left), [[*(quantity(name, x_unit) for name in ("value", "u", "U")), None]], "head")
    shown = page.mirror((block.top, left), values, ["ruled bold", "ruled", "ruled", "note indent"])
    page.follow_each_row(shown.part(0, 0, block.height, 3), shown.column(2))
