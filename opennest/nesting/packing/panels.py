"""Packs one room for a saw: largest first, into the panel whose shorter side it fits best."""

from opennest.geometry.box import Box
from opennest.kernel.guillotine import read_reply, search_request
from opennest.kernel.no_fit import local_kernel
from opennest.model.layout import Placement
from opennest.nesting.angles import FIT_SLACK
from opennest.nesting.packing.kinds import Size, Wanted, settled
from opennest.nesting.packing.pacing import MICROSECOND, Work
from opennest.nesting.packing.plans import puzzle_of
from opennest.nesting.packing.room import Room
from opennest.nesting.packing.saw import cut_at, free_panels

_MOST_SEARCHED = 400
_SLICES, _SLICE_WORK = 20, 0.002
_LEAST_GAIN = 1e-9


def pack_panels(room: Room, wanted: Wanted) -> Work[list[Placement]]:
    """Copies of one part go down together, as whole columns."""
    panels, gap = (yield from free_panels(room)), room.spacing
    narrowest = min((min(size[:2]) for kind in wanted for size in kind.sizes), default=0.0) - FIT_SLACK
    placements: list[Placement] = []
    for kind, count in wanted.items():
        while count and panels:
            fitting = [(panel, size) for size in kind.sizes for panel in panels if size.fits(panel)]
            yield (2 + len(panels) + 4 * len(fitting)) * MICROSECOND
            if not fitting:
                break
            panel, size = min(fitting, key=lambda fit: _misfit(fit[0], fit[1], count, gap))
            columns, rows = _grid(panel, size, count, gap)
            for column in range(columns):
                left = panel.left + column * (size.width + gap)
                placements += [
                    kind.placed(size.pose, left, panel.bottom + k * (size.height + gap)) for k in range(rows)
                ]
                yield 3 * rows * MICROSECOND
            count -= columns * rows
            rest = _rest(panel, columns * (size.width + gap) - gap, rows * (size.height + gap) - gap, gap)
            panels.remove(panel)
            panels += [box for box in rest if min(box.width, box.height) >= narrowest]
    return placements


def pack_panels_by_search(room: Room, wanted: Wanted, seed: int) -> Work[list[Placement]]:
    """Lets the kernel improve on `pack_panels` for a moment. It leaves sheets alone where priorities differ."""
    first = yield from pack_panels(room, wanted)
    if not 0 < len(first) < min(_MOST_SEARCHED, sum(wanted.values())) or len({kind.priority for kind in wanted}) > 1:
        return first
    on_offer = {kind: min(count, int(room.box.area / kind.box_area) + 1) for kind, count in wanted.items()}
    puzzle, state = yield from puzzle_of([room], [first], on_offer)
    best = state
    for k in range(_SLICES):
        request = search_request(puzzle.problem, state, best.lost * (1 - _LEAST_GAIN), _SLICE_WORK, seed + k)
        state, work = read_reply(puzzle.problem, local_kernel().ask(request))
        best = min(best, state, key=lambda state: state.lost)
        yield work + 200 * MICROSECOND
    return (yield from puzzle.placements(best))[0]


def _grid(panel: Box, size: Size, count: int, gap: float) -> tuple[int, int]:
    rows = max(1, min(count, int((panel.height + gap + FIT_SLACK) / (size.height + gap))))
    return max(1, min(count // rows, int((panel.width + gap + FIT_SLACK) / (size.width + gap)))), rows


def _misfit(panel: Box, size: Size, count: int, gap: float) -> tuple[float, float]:
    columns, rows = _grid(panel, size, count, gap)
    spare = panel.width + gap - columns * (size.width + gap), panel.height + gap - rows * (size.height + gap)
    return settled(min(spare)), settled(max(spare))


def _rest(panel: Box, width: float, height: float, gap: float) -> list[Box]:
    """The two panels that are left round a block in the lower left; the larger is as large as it can be."""
    ends = panel.left + width, panel.bottom + height
    beside, above = (panel.width - width) * panel.height, (panel.height - height) * panel.width
    first = 0 if settled(beside - above) >= 0 else 1
    used, larger, _ = cut_at(panel, first, ends[first], gap)
    return [larger, cut_at(used, 1 - first, ends[1 - first], gap)[1]]
