"""Parts against each other: overlap, the width of the cut, and the spacing."""

from collections.abc import Iterator, Sequence

from opennest.checks.contact import contact
from opennest.checks.finding import Finding
from opennest.checks.placed import PlacedSheet
from opennest.geometry.box import Box
from opennest.geometry.region import box_index
from opennest.geometry.tolerance import CONTACT

_ENOUGH_FINDINGS = 8
"""A pair is passed over when both parts have this many findings as grave, or a heap of parts would give millions."""

_FEW_PARTS = 8
"""Up to this many parts find their neighbours sooner by looking at every box than by building an index."""


def gap_findings(sheet: PlacedSheet, chosen: Sequence[int]) -> Iterator[Finding]:
    job, boxes, poses = sheet.job, sheet.boxes, sheet.poses
    cut_width = job.machine.cut_width(sheet.material) if job.machine else 0.0
    has_common_lines = bool(job.machine and job.machine.common_lines and job.machine.process != "router")
    gap = max(job.settings.spacing, cut_width)
    bodies = [sheet.bodies[placement.part] for placement in sheet.placements]
    errors, findings = [0] * len(boxes), [0] * len(boxes)
    for i, j in _neighbours(boxes, chosen, max(0.0, gap - CONTACT)):
        if findings[i] >= _ENOUGH_FINDINGS <= findings[j] and (
            errors[i] >= _ENOUGH_FINDINGS <= errors[j] or not boxes[i].grown(cut_width).meets(boxes[j])
        ):
            continue
        found = contact(bodies[i], poses[i], bodies[j], poses[j], gap)
        if found is None or (has_common_lines and not found.overlaps and abs(found.gap - cut_width) <= 2 * CONTACT):
            continue
        pair = f"{sheet.name(i)} and {sheet.name(j)}"
        apart = f"{pair} are {sheet.length(found.gap)} apart"
        if found.overlaps:
            finding = sheet.finding("overlap", f"{pair} overlap.", [i, j], found.at)
        elif found.gap < cut_width - CONTACT:
            finding = sheet.finding(
                "kerf", f"{apart}, but the cut is {sheet.length(cut_width)} wide.", [i, j], found.at
            )
        else:
            finding = sheet.finding("spacing", f"{apart}; the spacing is {sheet.length(gap)}.", [i, j], found.at)
        for k in i, j:
            findings[k] += 1
            errors[k] += finding.level == "error"
        yield finding


def _neighbours(boxes: Sequence[Box], chosen: Sequence[int], reach: float) -> Iterator[tuple[int, int]]:
    """Each pair with a chosen part whose boxes are within reach, once, the lower position first."""

    def scan(box: Box) -> list[int]:
        return [k for k, other in enumerate(boxes) if box.meets(other)]

    near = scan if len(chosen) <= _FEW_PARTS else box_index(boxes)
    is_chosen = set(chosen)
    for i in chosen:
        for j in near(boxes[i].grown(reach)):
            if j > i:
                yield i, j
            elif j not in is_chosen:
                yield j, i
