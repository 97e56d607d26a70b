"""Is this layout safe to cut, and is it what was ordered? Every check is against the true outlines."""

from collections import Counter
from collections.abc import Iterable, Iterator

from opennest.checks.finding import Finding, errors_first
from opennest.checks.gaps import gap_findings
from opennest.checks.placed import PlacedSheet
from opennest.checks.stock import stock_findings
from opennest.model.job import Job


def check_layout(job: Job) -> list[Finding]:
    """Every finding on every sheet, errors first."""
    findings = [finding for index in range(len(job.sheets)) for finding in check_sheet(job, index)]
    return errors_first([*findings, *check_counts(job)])


def check_sheet(job: Job, sheet_index: int, only: Iterable[int] | None = None) -> list[Finding]:
    """The findings on one sheet, errors first; with `only`, those that name one of these placements.

    What takes all sheets to see is left to `check_counts`.
    """
    sheet = PlacedSheet(job, sheet_index)
    chosen = range(len(sheet.placements)) if only is None else sorted(set(only))
    return errors_first([*stock_findings(sheet, chosen), *gap_findings(sheet, chosen), *_rules(sheet, chosen)])


def check_counts(job: Job) -> list[Finding]:
    """More parts than were ordered, and more sheets than there are. Each is shown on the last sheet concerned."""
    findings = []
    for index, placed in sorted(job.placed_counts().items()):
        part = job.parts[index]
        if placed > part.quantity > 0:
            last = max(k for k, sheet in enumerate(job.sheets) if any(p.part == index for p in sheet.placements))
            sheet = PlacedSheet(job, last)
            copies = [k for k, placement in enumerate(sheet.placements) if placement.part == index]
            message = f"{placed} of '{part.name}' are placed, but {part.quantity} ordered."
            findings.append(sheet.finding("quantity", message, copies[part.quantity - placed :]))
    used: Counter[int] = Counter()
    last_of_stock = {}
    for index, layout in enumerate(job.sheets):
        if layout.placements:
            used[layout.stock] += layout.repeat
            last_of_stock[layout.stock] = index
    for index, count in sorted(used.items()):
        in_stock = job.stock[index].count
        if in_stock is not None and count > in_stock:
            sheet = PlacedSheet(job, last_of_stock[index])
            findings.append(
                sheet.finding("stock-count", f"The job takes {count} of this stock, but has {in_stock}.", [])
            )
    return findings


def _rules(sheet: PlacedSheet, chosen: Iterable[int]) -> Iterator[Finding]:
    job = sheet.job
    suits = {index: job.parts[index].material.agrees_with(sheet.material) for index in sheet.bodies}
    for k in chosen:
        placement = sheet.placements[k]
        part = job.parts[placement.part]
        if not suits[placement.part]:
            wanted, found = part.material.describe(job.units), sheet.material.describe(job.units)
            yield sheet.finding("material", f"'{part.name}' is to be {wanted}, but the sheet is {found}.", [k])
        if not (rotations := job.rotations_of(part)).allows(placement.rotation_deg):
            turned = f"'{part.name}' is turned {placement.rotation_deg % 360:g}\u00b0"
            yield sheet.finding("grain", f"{turned}, which its rotations ({rotations}) do not allow.", [k])
        if placement.mirrored and not job.may_mirror(part):
            yield sheet.finding("mirrored", f"'{part.name}' is mirrored, which its settings do not allow.", [k])
        if placement.stale:
            yield sheet.finding("stale", f"'{part.name}' or its stock has changed size since it was placed.", [k])
