"""Orders a sheet's cuts so that the fence moves seldom, and words them as steps for the person at the saw.

The pieces of one stage are worked together. Any trim comes first, since it needs no setting. Then comes a cut at the
present setting if one is due, and otherwise the widest. Like cuts that follow each other share a step.
"""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby, product
from string import ascii_uppercase
from typing import NamedTuple

from opennest.formats.wording import listed
from opennest.geometry.box import Box, Point
from opennest.geometry.tolerance import CONTACT
from opennest.model.banding import EDGES
from opennest.model.job import Job
from opennest.pointing import pointing
from opennest.sawing.cuts import SawnPiece, StageCut, extent, rip_axis
from opennest.sawing.sheets import division_of, has_grain, is_worth_keeping, saw_of
from opennest.sawing.tape import tape, tape_size

_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]
"""I and O would be taken for numbers."""


@dataclass(frozen=True)
class SawStep:
    """Describes one numbered step: a cut, or several like cuts."""

    number: int
    action: str
    """What to do, as a sentence."""
    setting: float | None
    """The size of the piece that is kept: the fence's setting, or where to mark. None for a trim."""
    setting_text: str
    moves_fence: bool
    """Whether the setting differs from the last one."""
    result: str
    """The pieces, parts and offcuts that come of it."""
    caution: str
    pieces: tuple[Box, ...]
    """Where on the sheet the pieces lay that it cuts."""
    lines: tuple[tuple[Point, Point], ...]
    """The blade's centre line in each cut, for drawing."""
    placements: tuple[int, ...]
    """The placements that it finishes."""


@dataclass(frozen=True)
class SawPlan:
    """Holds the steps that cut up one of a job's sheets."""

    sheet: int
    """The sheet's position in the job."""
    steps: tuple[SawStep, ...]
    pieces: dict[str, Box]
    """Where on the sheet each lettered piece lies."""
    offcuts: tuple[Box, ...]
    """The offcuts that are worth keeping."""
    sheet_warnings: tuple[str, ...]
    """What must be known of the sheet as a whole."""

    @property
    def warnings(self) -> list[str]:
        """Returns those, and each caution of the steps once."""
        cautions = dict.fromkeys(step.caution for step in self.steps if step.caution)
        numbers = {each: listed(str(step.number) for step in self.steps if step.caution == each) for each in cautions}
        return [*self.sheet_warnings, *(f"Sheet {self.sheet + 1}, step {at}: {each}" for each, at in numbers.items())]

    @property
    def cut_count(self) -> int:
        """Returns the number of passes of the blade."""
        return sum(len(step.lines) for step in self.steps)

    @property
    def part_order(self) -> list[int]:
        """Returns the placements in the order that they are finished."""
        return [placement for step in self.steps for placement in step.placements]


class _Pass(NamedTuple):
    piece: SawnPiece
    cut: StageCut
    is_trim: bool
    size: float
    """The setting, or for a trim what comes off."""


def plan_of(job: Job, index: int) -> SawPlan:
    """Returns the plan of one sheet of a job whose machine is a saw."""
    return _Planner(job, index).plan()


def plans_of(job: Job) -> list[SawPlan]:
    """Returns the plan of each sheet that has parts on it."""
    return [plan_of(job, index) for index, sheet in enumerate(job.sheets) if sheet.placements]


class _Planner:
    def __init__(self, job: Job, index: int) -> None:
        self.job, self.index, self.sheet = job, index, job.sheets[index]
        self.rules, self.division = saw_of(job).saw, division_of(job, self.sheet)
        self.whole = self.division.pieces[0]
        self.new_letters = ("".join(word) for size in count(1) for word in product(_LETTERS, repeat=size))
        self.letters = {self.whole: next(self.new_letters)}
        self.offcuts: list[Box] = []
        self.fence = ""

    def plan(self) -> SawPlan:
        def likeness(each: _Pass) -> tuple[object, ...]:
            is_alone = not (each.is_trim or each.cut.freed)
            return each.cut.axis, round(each.size, 3), None if each.is_trim else each.piece, is_alone and id(each.cut)

        runs = (list(run) for _, run in groupby(self._passes(), likeness))
        steps = tuple(self._step(number, run) for number, run in enumerate(runs, 1))
        pieces = {letter: piece.box for piece, letter in self.letters.items()}
        return SawPlan(self.index, steps, pieces, tuple(self.offcuts), tuple(self._warnings()))

    def _passes(self) -> Iterator[_Pass]:
        setting = 0.0
        for _, stage in groupby(self.division.pieces, lambda piece: piece.turns):
            waiting = [deque(self._pass(piece, cut) for cut in piece.cuts) for piece in stage]
            while waiting := [queue for queue in waiting if queue]:
                if trims := [queue for queue in waiting if queue[0].is_trim]:
                    yield from (queue.popleft() for queue in trims)
                    continue
                if all(abs(queue[0].size - setting) > CONTACT for queue in waiting):
                    setting = max(queue[0].size for queue in waiting)
                for queue in waiting:
                    while queue and not queue[0].is_trim and abs(queue[0].size - setting) <= CONTACT:
                        yield queue.popleft()

    def _pass(self, piece: SawnPiece, cut: StageCut) -> _Pass:
        if cut.freed:
            return _Pass(piece, cut, False, extent(cut.near, cut.axis))
        # If what is left is at its final size, that size is measured, since a trim is only as true as the sheet.
        if cut.last or is_worth_keeping(self.job, self.sheet, cut.near):
            return _Pass(piece, cut, False, extent(cut.far, cut.axis))
        return _Pass(piece, cut, True, cut.far[cut.axis] - cut.before[cut.axis])

    def _step(self, number: int, run: list[_Pass]) -> SawStep:
        first, size = run[0], tape(run[0].size, self.job.units)
        cuts = [each.cut for each in run]
        made = [piece for cut in cuts for piece in (cut.freed, cut.last) if piece]
        moves_fence = not first.is_trim and size != self.fence
        self.fence = size if moves_fence else self.fence
        return SawStep(
            number,
            self._action(run, size),
            None if first.is_trim else round(first.size, 6),
            "" if first.is_trim else size,
            moves_fence,
            "" if first.is_trim else self._result(cuts),
            self._caution(run),
            tuple(cut.before for cut in (cuts if first.is_trim else cuts[:1])),
            tuple(cut.line for cut in cuts),
            tuple(piece.members[0] for piece in made if self._is_blank(piece)),
        )

    def _action(self, run: list[_Pass], size: str) -> str:
        piece, cut, is_trim, _ = run[0]
        verb = "Rip" if cut.axis == rip_axis(self.whole.box) else "Crosscut"
        edge = EDGES[cut.axis if cut.freed or is_trim else cut.axis + 2]
        if is_trim:
            return f"{verb} {_joined([self.letters[each.piece] for each in run])}: trim {size} off the {edge} edge."
        times = {1: "", 2: " twice"}.get(len(run), f" {len(run)} times")
        if self.rules.kind == "track":
            anew = ", afresh for each cut" if times else ""
            return f"{verb} {self.letters[piece]}{times}: mark {size} from the {edge} edge{anew}."
        return f"{verb} {self.letters[piece]}{times} at {size}, {edge} edge to the fence."

    def _result(self, cuts: list[StageCut]) -> str:
        """Returns what a step makes, and gives letters to its pieces."""
        last, sentences = cuts[-1], []
        measured = [cut.freed for cut in cuts if cut.freed] or ([last.last] if last.last else [])
        if measured:
            names = Counter(map(self._name, measured))
            sentences.append(f"Gives {_joined([name if n == 1 else f'{n} x {name}' for name, n in names.items()])}.")
        if last.freed and last.last:
            sentences.append(f"The rest is {self._name(last.last)}.")
        if last.spare and is_worth_keeping(self.job, self.sheet, last.spare):
            self.offcuts.append(last.spare)
            sentences.append(f"Keep the offcut, {tape_size(last.spare.width, last.spare.height, self.job.units)}.")
        return " ".join(sentences)

    def _name(self, piece: SawnPiece) -> str:
        if self._is_blank(piece):
            part = self.sheet.placements[piece.members[0]].part
            return f"#{part + 1} {self.job.parts[part].name}"
        self.letters[piece] = next(self.new_letters)
        return self.letters[piece]

    @staticmethod
    def _is_blank(piece: SawnPiece) -> bool:
        return not piece.cuts and len(piece.members) == 1

    def _caution(self, run: list[_Pass]) -> str:
        rules, sentences = self.rules, []
        if not run[0].is_trim and run[0].size < rules.min_strip - CONTACT:
            help_it = "lay a board of the same thickness beside it" if rules.kind == "track" else "use a push stick"
            sentences.append(f"The strip is narrower than is safe: {help_it}.")
        if rules.track_length and max(each.cut.length for each in run) > rules.track_length + CONTACT:
            sentences.append(f"The cut is longer than the {'track' if rules.kind == 'track' else 'saw travels'}.")
        return " ".join(sentences)

    def _warnings(self) -> Iterator[str]:
        job, name = self.job, f"sheet {self.index + 1}"
        if self.division.stuck:
            yield pointing(
                f"The plan of {name} is not complete, since no straight cut separates some of its parts. Nest again.",
                control="nest",
            )
        if job.stock[self.sheet.stock].outline:
            yield f"The stock of {name} is no rectangle. Mark out the rectangle round it, and measure from that."
        if not rip_axis(self.whole.box) and any(has_grain(job, job.parts[p.part]) for p in self.sheet.placements):
            yield pointing(
                f"The grain of {name} is taken to run along its shorter side. If not, swap its width and height.",
                control="stock-details",
            )


def _joined(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
