"""A small job for each kind of machine, with its stock and machine chosen so that it nests and exports cleanly."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from opennest.app.example import example_job
from opennest.edits.defaults import usual_margin, usual_spacing
from opennest.formats.shapes import built_in_part
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.machines.presets import preset
from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.model.material import Material
from opennest.model.part import Part
from opennest.model.rotations import HALF
from opennest.model.settings import NestSettings
from opennest.model.shape import Contour, Shape
from opennest.model.stock import Margins, Stock
from opennest.model.tool import Tool
from opennest.units import MM_PER_INCH, DisplayUnit

_GROOVE_DEPTH = 6.0
_GROOVE_WIDTH = 6.5
"""It takes a back of 6 mm or 1/4 in, and is a little wider than the end mill."""
_PIN_DIAMETER, _PIN_DEPTH, _PIN_PITCH = 5.0, 12.0, 32.0


def _laser_box(units: DisplayUnit) -> Job:
    """Returns two open boxes with finger joints, and engraved coasters to go in them."""
    thickness = 3.0

    def board(name: str, quantity: int, width: float, height: float, **edges: str) -> Part:
        sizes = {"width": width, "height": height, "depth": thickness, "finger": 12.0}
        return replace(built_in_part("board", {**sizes, **edges}, quantity), name=name)

    rings = tuple(Contour(Path.circle((0, 0), radius), "ENGRAVE") for radius in (38, 34, 12))
    parts = [
        board("Box base", 2, 110, 110, left="slots", right="slots", top="slots", bottom="slots"),
        board("Box front", 4, 110, 45, left="fingers", right="fingers", bottom="fingers"),
        board("Box side", 4, 110, 45, left="slots", right="slots", bottom="fingers"),
        Part("Coaster", Shape(Contour(Path.circle((0, 0), 45)), marks=rings), 8),
    ]
    stock = _stock(units, (600, 400), (24, 16), Material("plywood", thickness))
    return _job(
        "Coaster boxes",
        parts,
        stock,
        preset("grbl-laser", units),
        units,
        spacing=3.0 if units == "mm" else MM_PER_INCH / 8,
    )


def _plasma_brackets(units: DisplayUnit) -> Job:
    """Returns steel brackets and flanges, with no hole too small for a torch."""
    drawn = {part.name: part for part in example_job().parts}
    bracket = Shape.of(drawn["Bracket"].shape.outline.path, [Path.circle(at, 8) for at in ((17, 80), (110, 17))])
    flange = built_in_part("flange", {"diameter": 180, "bore": 80, "bolt_circle": 135, "bolt_hole": 18}, 4)
    parts = [Part("Bracket", bracket, 12), replace(drawn["Gusset"], quantity=12), replace(flange, name="Flange")]
    stock = _stock(units, (1000, 500), (48, 24), Material("steel", 6.0 if units == "mm" else MM_PER_INCH / 4))
    return _job(
        "Steel brackets",
        parts,
        stock,
        preset("qtplasmac", units),
        units,
        spacing=12.0 if units == "mm" else MM_PER_INCH / 2,
    )


def _router_cabinet(units: DisplayUnit) -> Job:
    """Returns a wall cabinet with a groove for its back, and holes for shelf pins."""
    material = _board_material(units)
    height, depth, inner_width = 600.0, 300.0, 464.0

    def panel(name: str, quantity: int, length: float, groove_y: float, pins: Sequence[Contour] = ()) -> Part:
        groove = Path.rectangle(Box(0, groove_y, length, groove_y + _GROOVE_WIDTH))
        marks = Contour(groove, "GROOVE", operation="pocket", depth=_GROOVE_DEPTH), *pins
        return Part(name, Shape(Contour(Path.rectangle(Box(0, 0, length, depth))), marks=marks), quantity)

    # The rows of holes are centred on the height, so one side serves for both hands.
    pins = [
        Contour(Path.circle((x, y), _PIN_DIAMETER / 2), "SHELF_PINS", operation="drill", depth=_PIN_DEPTH)
        for y in (37.0, 245.0)
        for x in (height / 2 + step * _PIN_PITCH for step in range(-4, 5))
    ]
    parts = [
        panel("Side", 2, height, 280, pins),
        panel("Top and bottom", 2, inner_width, 280),
        _board("Shelf", 2, inner_width - 2, 270),
        _board("Door", 2, height - 4, 247),
    ]
    tools = Tool(1, diameter=6), Tool(2, kind="drill", diameter=_PIN_DIAMETER, spindle_speed=6000)
    machine = replace(preset("linuxcnc-router"), tools=tools)
    stock = _stock(units, (2440, 1220), (96, 48), material)
    return _job("Wall cabinet", [replace(part, rotations=HALF) for part in parts], stock, machine, units)


def _saw_bookcases(units: DisplayUnit) -> Job:
    """Returns the boards of two bookcases, with the grain along each."""
    boards = [("Side", 4, 1800, 72, 280, 11), ("Shelf", 10, 760, 30, 280, 11), ("Plinth", 4, 760, 30, 80, 3)]
    parts = [
        _board(name, quantity, *((length, width) if units == "mm" else (long * MM_PER_INCH, wide * MM_PER_INCH)))
        for name, quantity, length, long, width, wide in boards
    ]
    stock = _stock(units, (2440, 1220), (96, 48), _board_material(units))
    return _job("Two bookcases", [replace(part, rotations=HALF) for part in parts], stock, preset("panel-saw"), units)


def _board(name: str, quantity: int, length: float, width: float) -> Part:
    return Part(name, Shape.of(Path.rectangle(Box(0, 0, length, width))), quantity)


def _board_material(units: DisplayUnit) -> Material:
    return Material("plywood", 18.0 if units == "mm" else 0.75 * MM_PER_INCH)


def _stock(units: DisplayUnit, in_mm: tuple[float, float], in_inches: tuple[float, float], material: Material) -> Stock:
    """Returns a sheet of the size that a shop with these units would buy."""
    width, height = in_mm if units == "mm" else (side * MM_PER_INCH for side in in_inches)
    return Stock(width, height, material=material)


def _job(
    name: str, parts: Sequence[Part], stock: Stock, machine: Machine, units: DisplayUnit, spacing: float = 0
) -> Job:
    """Returns a job with the spacing and margins that its machine calls for.

    A wider `spacing` leaves room for every lead-in, so that none has to be changed to fit.
    """
    job = Job(tuple(parts), (stock,), machine=machine, name=name, units=units)
    stock = replace(stock, margins=Margins.all(max(spacing, usual_margin(job))))
    return replace(job, stock=(stock,), settings=NestSettings(spacing=max(spacing, usual_spacing(job))))


SAMPLES: dict[str, Callable[[DisplayUnit], Job]] = {
    "laser": _laser_box,
    "plasma": _plasma_brackets,
    "router": _router_cabinet,
    "saw": _saw_bookcases,
}
"""What makes each sample, in the shop's units."""
