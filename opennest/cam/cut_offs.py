"""Cut-offs: straight cuts that sever a remnant or chop the skeleton. Also the stock that they leave."""

import math
from collections.abc import Sequence
from dataclasses import replace

from opennest.cam.gouge_avoidance import outside_regions
from opennest.cam.sheet_context import SheetContext
from opennest.cam.toolpath import Tab
from opennest.errors import InputError
from opennest.geometry.box import Box
from opennest.geometry.offset import offset_left
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.tolerance import CURVE_FIT, FLATTENING, SAME_POINT
from opennest.geometry.transform import Transform
from opennest.model.job import Job
from opennest.model.layout import CutOff, Sheet
from opennest.model.limits import require_length
from opennest.model.machine import Machine
from opennest.model.stock import Stock
from opennest.units import MM_PER_INCH

MIN_REMNANT = 50.0
"""A remnant must be at least this wide, both ways, to be worth keeping."""

_INCH_REMNANT_STEP = MM_PER_INCH / 8
"""An inch shop's remnant is a whole number of these wide, so that its size can be read off a tape."""
_MAX_CUT_OFFS = 500
"""A grid of more cuts than this comes from a mistyped distance, and would take long to plan."""


def remnant_cut_off(job: Job, sheet: Sheet, machine: Machine) -> CutOff | None:
    """Returns the cut past the last part, across or along the sheet, that leaves the larger remnant.

    A cut that crosses a keep-out zone is chosen only if the other will not do either. Returns None if neither leaves
    a remnant that is worth keeping, and for a roll or an empty sheet.
    """
    if not sheet.placements or job.stock[sheet.stock].is_roll:
        return None
    width, height = job.size_of(sheet)
    used = Box.joining(map(job.box_of, sheet.placements))
    kerf = machine.cut_width(job.material_of(sheet))
    past_parts = max(job.settings.spacing, 2 * kerf) + kerf / 2
    x, y = used.right + past_parts, used.top + past_parts
    if job.shop_units == "inch":
        x, y = (side - _in_inch_steps(side - at - kerf / 2) - kerf / 2 for side, at in ((width, x), (height, y)))
    choices = [
        ((width - x) * height, width - x, CutOff((x, 0.0), (x, height))),
        ((height - y) * width, height - y, CutOff((0.0, y), (width, y))),
    ]
    wide_enough = [(area, cut) for area, breadth, cut in choices if breadth - kerf / 2 >= MIN_REMNANT]
    blocked = blocked_cut_offs(job, replace(sheet, cut_offs=tuple(cut for _, cut in wide_enough)), machine)
    return max(wide_enough, key=lambda choice: (choice[1] not in blocked, choice[0]))[1] if wide_enough else None


def _in_inch_steps(length: float) -> float:
    return math.floor(round(length / _INCH_REMNANT_STEP, 6)) * _INCH_REMNANT_STEP


def blocked_cut_offs(job: Job, sheet: Sheet, machine: Machine) -> list[CutOff]:
    """Returns those of the sheet's cut-offs that cannot be made from end to end, as they cross a keep-out zone."""
    zones = _uncuttable(job.stock[sheet.stock], machine.cut_width(job.material_of(sheet)))
    cuts = (cut for cut in sheet.cut_offs if cut.start != cut.end)
    return [cut for cut in cuts if zones.intersects(Region.lines([[cut.start, cut.end]]))]


def skeleton_cut_offs(job: Job, sheet: Sheet, every: float) -> tuple[CutOff, ...]:
    """Returns an even grid of cuts whose pieces are at most `every` long.

    The grid covers the whole sheet, unless one of the sheet's cut-offs already severs a remnant. Then it stops there.
    """
    require_length("The distance between skeleton cuts", every)
    width, height = job.size_of(sheet)
    used = Box.joining(map(job.box_of, sheet.placements)) if sheet.placements else Box(0, 0, width, height)
    for cut in sheet.cut_offs:
        (x0, y0), (x1, y1) = cut.start, cut.end
        if x0 == x1 and x0 >= used.right:
            width = min(width, x0)
        if y0 == y1 and y0 >= used.top:
            height = min(height, y0)
    columns, rows = math.ceil(width / every), math.ceil(height / every)
    if columns + rows > _MAX_CUT_OFFS:
        raise InputError(
            f"Skeleton cuts every {every:g} mm would number more than {_MAX_CUT_OFFS}. Set them farther apart."
        )
    vertical = (CutOff((width * k / columns, 0.0), (width * k / columns, height)) for k in range(1, columns))
    horizontal = (CutOff((0.0, height * k / rows), (width, height * k / rows)) for k in range(1, rows))
    return *vertical, *horizontal


def remnant_stock(job: Job, sheet: Sheet, machine: Machine, openings: Sequence[Path] | None = None) -> list[Stock]:
    """Returns the remnants that the sheet's cut-offs leave, largest first, each with its lower left at the origin.

    A piece that parts were cut from is skeleton, unless the sheet has no cut-offs: then it is all that there is, and
    comes back with those parts as keep-out zones. `openings` are closed paths to keep out instead of the parts. A
    cut-off severs nothing where it crosses a keep-out zone. A remnant's cost is its share, by area, of the sheet's.
    """
    if machine.process == "saw":
        from opennest.sawing.sheets import offcut_stock

        return offcut_stock(replace(job, machine=machine), sheet)
    context, stock, sheet_cost = SheetContext(job, sheet, machine), job.stock[sheet.stock], job.cost_of(sheet)
    whole = Region.inside(stock.outline or Path.rectangle(context.box))
    cut_offs = [[cut.start, cut.end] for cut in sheet.cut_offs if cut.start != cut.end]
    kerfs = Region.lines(cut_offs).grown(max(context.kerf / 2, CURVE_FIT)) if cut_offs else Region.union([])
    kerfs = kerfs.difference(_uncuttable(stock, context.kerf))
    part_loops = [placed.offset.outline.path.transformed(placed.to_sheet) for placed in context.parts]
    cut_out = Region.union(Region.inside(path) for path in part_loops)
    if openings is None:
        openings = [] if cut_offs else [_outer_edge_of_kerf(path, context.kerf) for path in part_loops]
    remnants = []
    for polygon in whole.difference(kerfs).polygons():
        piece = Region.polygon(polygon.outline)
        is_skeleton = bool(cut_offs) and piece.intersects(cut_out)
        if is_skeleton or piece.grown(CURVE_FIT - MIN_REMNANT / 2).is_empty:
            continue
        zones = [zone for zone in (*stock.keep_outs, *openings) if piece.intersects(Region.inside(zone))]
        # A stretch of a cut-off that reaches no edge leaves a slit in the piece.
        zones += map(Path.through, polygon.holes)
        area = piece.area if cut_offs else piece.area - cut_out.area
        box, to_origin = piece.box, Transform(-piece.box.left, -piece.box.bottom)
        is_rectangle = box.area - piece.area < CURVE_FIT * piece.length
        remnant = replace(
            stock,
            width=box.width,
            height=box.height,
            count=sheet.repeat,
            cost=None if sheet_cost is None else round(sheet_cost * area / whole.area, 2),
            material=context.material,
            outline=None if is_rectangle else Path.through(polygon.outline).transformed(to_origin),
            keep_outs=tuple(zone.transformed(to_origin) for zone in zones),
            name=f"Remnant of {stock.name}" if stock.name else "Remnant",
            rack_id="",
        )
        remnants.append((piece.area, remnant))
    return [remnant for _, remnant in sorted(remnants, key=lambda entry: -entry[0])]


def cut_off_lines(context: SheetContext, cut_off: CutOff, tabs: Sequence[Tab]) -> list[Path]:
    """Returns the stretches of a cut-off that are really cut.

    They lie on the stock, and half a kerf clear of keep-out zones and of all that is inside a part's outline loop. They
    also keep away from tabs, so as to leave the scrap that those hold on to.
    """
    if math.dist(cut_off.start, cut_off.end) < SAME_POINT:
        return []
    line = Path.through([cut_off.start, cut_off.end], closed=False)
    stock = Region.inside(context.stock.outline or Path.rectangle(context.box))
    off_stock = Region.polygon(line.box.grown(1).corners).difference(stock.grown(SAME_POINT, join="mitre"))

    centre_line, clearance = Region.along([line]), context.kerf / 2 + 2 * FLATTENING
    obstacles = [Region.inside(zone) for zone in context.stock.keep_outs]
    for placed in context.neighbours(None, line.box.grown(2 * clearance)):
        obstacles.append(placed.offset.outline.inside.transformed(placed.to_sheet))
    forbidden = [off_stock, *(region.grown(clearance) for region in obstacles if centre_line.within(clearance, region))]
    for tab in tabs:
        tab_clearance = tab.width + 2 * context.kerf
        if line.box.grown(tab_clearance).holds(Box(*tab.at, *tab.at)):
            forbidden.append(Region.point(tab.at).grown(tab_clearance))
    return [stretch for stretch in outside_regions(line, forbidden) if stretch.length > max(context.kerf, CURVE_FIT)]


def _uncuttable(stock: Stock, kerf: float) -> Region:
    """Returns where the centre of a cut-off may not go, because the cut would touch one of the stock's zones."""
    return Region.union(Region.inside(zone) for zone in stock.keep_outs).grown(kerf / 2 + 2 * FLATTENING)


def _outer_edge_of_kerf(loop: Path, kerf: float) -> Path:
    """Returns the edge of the opening that an outline loop leaves in the sheet."""
    return min(offset_left(loop.oriented(clockwise=True), kerf / 2), key=lambda path: path.area)
