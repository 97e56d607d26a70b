"""The parts and the sheets of a job, as two tables in one CSV."""

import csv
import io
import unicodedata
from collections import Counter

from opennest.formats.wording import printable
from opennest.model.job import Job
from opennest.model.material import Material
from opennest.units import MM_PER_INCH, format_length


def summary_csv(job: Job) -> str:
    unit, per_unit = ("mm", 1.0) if job.units == "mm" else ("in", MM_PER_INCH)
    common = [f"Size X ({unit})", f"Size Y ({unit})", "Material", f"Thickness ({unit})"]

    def described(width: float, height: float, material: Material) -> list[str]:
        thickness = format_length(material.thickness, job.units) if material.thickness else ""
        return [format_length(width, job.units), format_length(height, job.units), _as_text(material.name), thickness]

    text = io.StringIO()
    table, placed = csv.writer(text), job.placed_counts()
    counts = [Counter(placement.part for placement in sheet.placements) for sheet in job.sheets]
    table.writerow(["Part", *common, f"Area (sq {unit})", "Ordered", "Placed", "Unplaced", "On sheets"])
    for index, part in enumerate(job.parts):
        sheets = [f"{count[index]} on sheet {number}" for number, count in enumerate(counts, start=1) if count[index]]
        size, area = (
            described(part.shape.box.width, part.shape.box.height, part.material),
            part.shape.area / per_unit**2,
        )
        numbers = part.quantity, placed[index], max(0, part.quantity - placed[index])
        table.writerow([_as_text(part.name), *size, f"{area:.2f}", *numbers, " + ".join(sheets)])
    table.writerows([[], ["Sheet", *common, "Stock", "Repeat", "Parts on each", "Utilisation (%)", "Cost of each"]])
    for number, sheet in enumerate(job.sheets, start=1):
        size, cost = described(*job.size_of(sheet), job.material_of(sheet)), job.cost_of(sheet)
        figures = sheet.repeat, len(sheet.placements), f"{100 * job.utilisation(sheet):.1f}"
        table.writerow(
            [number, *size, _as_text(job.stock[sheet.stock].name), *figures, "" if cost is None else f"{cost:.2f}"]
        )
    return text.getvalue()


def _as_text(name: str) -> str:
    """A spreadsheet runs a cell that starts with = + - or @. Where it splits at semicolons, one can start a cell.

    >>> _as_text("=1+1"), _as_text("a;@b"), _as_text("a-b")
    ("'=1+1", "a;'@b", 'a-b')
    """

    def guarded(cell: str) -> str:
        return "'" * unicodedata.normalize("NFKC", cell).lstrip(' "').startswith(("=", "+", "-", "@")) + cell

    return ";".join(map(guarded, printable(name).split(";")))
