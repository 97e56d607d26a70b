"""A DXF or SVG file as parts, with everything that the import view shows about it."""

import gc
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from opennest.errors import InputError
from opennest.formats.dxf.read import read_dxf
from opennest.formats.repair.assemble import assembled, closed_and_open, frame_of
from opennest.formats.repair.copies import Copies, grouped
from opennest.formats.repair.fit import fitted
from opennest.formats.repair.loops import Repairs, Trace
from opennest.formats.repair.report import open_ends, repair_warnings
from opennest.formats.roles import STOCK_LAYER, chosen_role, guessed_role, may_be_frame
from opennest.formats.scale import DRAWING_UNITS, in_millimetres, rough_box, size_doubt
from opennest.formats.sniff import kind_of
from opennest.formats.strokes import Pen, Strokes
from opennest.formats.wording import listed, places, quoted
from opennest.geometry.transform import Transform
from opennest.model.limits import LONGEST_LENGTH
from opennest.model.shape import Shape
from opennest.model.source import Role, Source

_LARGEST_IN_METRES = 20.0
"""Some libraries write "metres" into every DXF. A drawing of more units than this cannot mean it."""


@dataclass(frozen=True)
class Drawing:
    """In millimetres, where the file has it; only `shapes` are moved, each to the origin."""

    shapes: list[Shape]
    groups: list[Copies]
    """The copies of each shape."""
    traces: list[Trace]
    roles: dict[Pen, Role]
    repairs: Repairs
    unit: str
    mm_per_unit: float
    unit_in_doubt: bool
    warnings: list[str]

    def require_parts(self) -> None:
        if self.shapes:
            return
        if "cut" not in self.roles.values():
            raise InputError("none of its layers or colours is set to be cut.")
        ends = open_ends(self.repairs.stray_cuts)
        cause = f"There are open ends {places(ends)}; join them" if ends else "Check its units, or close the outline"
        raise InputError(f"it has no closed outline. {cause} in the drawing.")


def read_drawing(source: Source) -> Drawing:
    """It may have no parts, so that what it does have can still be shown."""
    collecting = gc.isenabled()
    gc.disable()  # Millions of small tuples are made and kept: the collector would go over them again and again.
    try:
        return _drawing(source.name, source.data, source.units, source.layers)
    except ArithmeticError:
        raise InputError("it holds a number that is too large or too small to compute with.") from None
    finally:
        if collecting:
            gc.enable()


@lru_cache(maxsize=4)
def _drawing(name: str, data: bytes, units: str, layers: tuple[tuple[str, Role], ...]) -> Drawing:
    read = _strokes(name, data)
    if not read.strokes:
        raise InputError(" ".join(["it has no lines or curves.", *(w[0].upper() + w[1:] for w in read.warnings)]))
    box = rough_box(read.strokes)
    unit, factor, doubt = read.unit, read.mm_per_unit, read.doubt
    if units:
        unit, factor, doubt = units, DRAWING_UNITS[units], ""
    elif unit == "m" and (across := max(box.width, box.height)) > _LARGEST_IN_METRES:
        unit, factor, doubt = "mm", 1.0, f"it says metres, but would be {across:,.0f} m across, so it was read in mm."
    paths = in_millimetres(read.strokes, box, factor)
    traces = [Trace(path, stroke.pen) for path, stroke in zip(paths, read.strokes, strict=True)]
    chosen = {pen: chosen_role(pen, layers) for pen in dict.fromkeys(trace.pen for trace in traces)}
    roles = {pen: role or guessed_role(pen) for pen, role in chosen.items()}
    groups, repairs = _parts(traces, roles, {pen for pen, role in chosen.items() if not role})
    shapes = [_at_origin(group.bodies[0].shape.with_paths(fitted)) for group in groups]
    size = (
        size_doubt([group.bodies[0].outline.box for group in groups], unit, stated=not doubt)
        if shapes and not units
        else ""
    )
    guessed = {pen: role for pen, role in roles.items() if not chosen[pen]}
    warnings = [doubt, size, *repair_warnings(repairs, groups), *read.warnings, *_guesses(guessed)]
    return Drawing(
        shapes, groups, traces, roles, repairs, unit, factor, bool(doubt or size), [w for w in warnings if w]
    )


@lru_cache(maxsize=2)
def _strokes(name: str, data: bytes) -> Strokes:
    if kind_of(name, data) == "dxf":
        return read_dxf(data)
    from opennest.formats.svg.read import read_svg  # Its libraries are slow to import.

    return read_svg(data)


def _parts(traces: list[Trace], roles: dict[Pen, Role], guessed: set[Pen]) -> tuple[list[Copies], Repairs]:
    """Changes the guessed roles that turn out to be wrong."""

    def attempt() -> tuple[list[Trace], list[Trace], Repairs]:
        repairs = Repairs()
        return *closed_and_open([trace for trace in traces if roles[trace.pen] == "cut"], repairs), repairs

    if "cut" not in roles.values() and guessed == set(roles):
        roles.update({pen: "cut" for pen in roles if pen.layer != STOCK_LAYER})
    loops, chains, repairs = attempt()
    frames = {pen for pen, count in Counter(loop.pen for loop in loops).items() if count == 1 and may_be_frame(pen)}
    if frames & guessed and (frame := frame_of(loops)) and frame.pen in frames & guessed:
        roles[frame.pen] = "ignore"
        loops, chains, repairs = attempt()
    bodies = assembled(loops, chains, [trace for trace in traces if roles[trace.pen] == "mark"], repairs)
    repairs.framed = len(bodies) > 1 and frame_of(loops) is not None
    return grouped(bodies), repairs


def _at_origin(shape: Shape) -> Shape:
    box = shape.box
    if max(box.width, box.height) > LONGEST_LENGTH:
        raise InputError(f"a part in it is more than {LONGEST_LENGTH / 1000:,.0f} m long; check its units.")
    return shape.transformed(Transform(0.0 - box.left, 0.0 - box.bottom))


def _guesses(roles: dict[Pen, Role]) -> Iterator[str]:
    for role, fate in (("mark", "marked, not cut"), ("ignore", "left out")):
        pens = [pen for pen in roles if roles[pen] == role and not (pen.role and pen.layer and not pen.style)]
        if names := dict.fromkeys(_named(pen) for pen in pens if pen.layer != STOCK_LAYER):
            yield f"{fate}: {listed(names)}."


def _named(pen: Pen) -> str:
    where = f"layer {quoted(pen.layer)}" if pen.layer else f"colour {pen.colour or 'black'}"
    return f"{pen.style} lines of {where}" if pen.style else where
