"""One sheet, with what every check needs of it worked out once."""

from collections.abc import Sequence

from opennest.checks.contact import Pose, body_of
from opennest.checks.finding import Finding, Kind
from opennest.geometry.box import Box, Point
from opennest.model.job import Job
from opennest.units import format_with_unit


class PlacedSheet:
    def __init__(self, job: Job, index: int) -> None:
        self.job, self.index = job, index
        sheet = job.sheets[index]
        self.placements, self.stock, self.material = sheet.placements, job.stock[sheet.stock], job.material_of(sheet)
        self.boxes = [job.box_of(placement) for placement in sheet.placements]
        self.poses: list[Pose] = [(p.x, p.y, p.rotation_deg, p.mirrored) for p in sheet.placements]
        self.bodies = {part: body_of(job.parts[part].shape) for part in {p.part for p in sheet.placements}}

    def name(self, placement: int) -> str:
        return f"'{self.job.parts[self.placements[placement].part].name}'"

    def length(self, length: float) -> str:
        return format_with_unit(length, self.job.units)

    def finding(self, kind: Kind, message: str, placements: Sequence[int], at: Point | None = None) -> Finding:
        whole = Box(0, 0, *self.job.size_of(self.job.sheets[self.index])) if not placements else None
        box = whole or Box.joining(self.boxes[k] for k in placements)
        parts = tuple(self.placements[k].part for k in placements)
        return Finding(kind, message, self.index, tuple(placements), parts, at or box.centre, box)
