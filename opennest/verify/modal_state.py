"""The state that a controller keeps from line to line, and what each code does to it."""

import math
from collections.abc import Iterable
from operator import attrgetter

from opennest.geometry.box import Point
from opennest.geometry.segments import Line
from opennest.machines.dialect import Dialect
from opennest.model.cut_chart import ChartRow
from opennest.model.machine import Machine
from opennest.pointing import pointing
from opennest.units import MM_PER_INCH
from opennest.verify.blocks import BadLineError, BlockReader
from opennest.verify.cutter_compensation import apply_compensation
from opennest.verify.moves import Action, Fault, FaultKind, ReadMove
from opennest.verify.stretches import Stretch, moves_in
from opennest.verify.torch_height import HeadHeight

_NOT_STATE = {
    "dialect", "machine", "row", "origin", "reader", "stretches", "faults", "line_index", "height", "position"
}  # fmt: skip
"""Every other attribute of the controller, and of its head's height, is state that one line leaves to the next."""

_MM_PER_UNIT = {"G20": MM_PER_INCH, "G70": MM_PER_INCH, "G21": 1.0, "G71": 1.0}
_COMPENSATION_SIDES = {"G40": 0, "G41": 1, "G41.1": 1, "G42": -1, "G42.1": -1}
_MOTION_MODES = {"G0": 0, "G1": 1, "G2": 2, "G3": 3}
_ASSUMED_MODES = "G17", "G90", "G94"
"""The XY plane, absolute coordinates and feed per minute are taken for granted, so these codes change nothing."""


State = tuple[tuple[object, ...], ...]
"""All that the lines so far have left to the next, apart from the head's X and Y."""


class ModalState:
    """A simulated controller's modes, and the moves and faults of the lines that it has run."""

    def __init__(self, dialect: Dialect, machine: Machine, row: ChartRow, origin: Point) -> None:
        self.dialect, self.machine, self.row, self.origin = dialect, machine, row, origin
        self.reader = BlockReader(dialect)
        self.stretches: list[Stretch] = []
        self.faults: list[Fault] = []
        self.line_index = 0
        self.has_ended = False
        self.rescalings = 0
        """How many codes have set the units, or the way in which an arc's centre is given."""

        self.checks_heights = machine.process == "plasma" and bool(dialect.read.probe_down)
        """Whether the dialect explains its probing well enough for the torch's true height to be known."""

        self.position, self.height = origin, HeadHeight(machine, row)
        self.mm_per_unit: float | None = None
        if dialect.units == "unstated":
            self.mm_per_unit = 1.0 if machine.units == "mm" else MM_PER_INCH
        self.motion_mode: int | None = None
        """The number of the G0, G1, G2 or G3 that is in force."""
        self.has_absolute_centres = dialect.arcs == "absolute"
        self.feed, self.feed_override = 0.0, 1.0
        self.power: float | None = None
        self.beam: Action = "dry"
        """What a feed move does now. It is dry while the beam or spindle is off."""
        self.is_lifted = dialect.lifts_itself
        """Whether a code has lifted the head. A lift by a Z word shows in `height` instead."""
        self.has_height_control = self.has_air = False
        self.torch_is_disabled = False
        """Whether the torch is kept dark although it is switched on, as for an overcut."""
        self.has_mark_library = False
        """Whether the controller has the row's material for marks loaded, and not the one for cuts. An operator who
        has turned the current down at a pause has done the same."""
        self.prompted_current = ""

        self.pending_wait_s = 0.0
        """The seconds of waiting that the next move will carry."""
        self.pierce_is_pending = False
        """Whether the beam has come on since it last moved."""
        self.kerf_offset = 0.0
        """How far G41 or G42 puts the beam to the left of the programmed path. It is 0 under G40."""
        self.first_offset_stretch = 0
        """The position in `stretches` at which that offset began."""
        self._state_names = [[name for name in vars(each) if name not in _NOT_STATE] for each in (self, self.height)]
        self._own_state, self._height_state = (attrgetter(*names) for names in self._state_names)

    def state(self) -> State:
        return self._own_state(self), self._height_state(self.height)

    def restore(self, state: State, position: Point) -> None:
        self.position = position
        for holder, names, values in zip((self, self.height), self._state_names, state, strict=True):
            vars(holder).update(zip(names, values, strict=True))

    def take_stretches(self) -> list[Stretch]:
        """Returns the moves that have been made since they were last taken."""
        stretches, self.stretches, self.first_offset_stretch = self.stretches, [], 0
        return stretches

    def add_fault(self, kind: FaultKind, message: str) -> None:
        """Records a fault at the present line and position."""
        self.faults.append(Fault(kind, message, self.position, self.line_index))

    def end_program(self) -> None:
        """Ends the program, and records a fault if that leaves the beam or spindle on."""
        self.has_ended = True
        if self.beam != "dry":
            self.add_fault("code", "The program ends with the beam or spindle on.")

    def set_compensation(self, side: int, radius: float) -> None:
        """Switches kerf compensation to the left (1), to the right (-1) or off (0).

        Each corner depends on the move after it, so the moves are shifted all together when compensation ends.
        """
        if self.kerf_offset:
            if side:
                raise BadLineError("Kerf compensation is already on.")
            first, inches = self.first_offset_stretch, self.mm_per_unit == MM_PER_INCH
            moves, faults = apply_compensation(moves_in(self.stretches[first:]), self.kerf_offset, inches)
            self.stretches[first:] = map(Stretch, moves)
            self.faults += faults
        self.kerf_offset, self.first_offset_stretch = side * radius, len(self.stretches)

    def run_code(self, code: str, words: dict[str, float]) -> None:
        """Applies a code's standard effect, and then the dialect's. A word that it uses up is taken out of `words`."""
        meanings = self.reader.meanings_of(code, words)
        if "refused" in meanings:
            raise BadLineError(f"{code} must never be sent to this controller.")
        if code in _MOTION_MODES:
            self.motion_mode = _MOTION_MODES[code]
        elif code in _MM_PER_UNIT:
            self.mm_per_unit = _MM_PER_UNIT[code]
            self.rescalings += 1
        elif code in _COMPENSATION_SIDES and (code == "G40" or self.dialect.write.kerf_left):
            # G41.1 states a diameter in D, and G41 may state a radius in P. Otherwise the controller's table has it.
            stated = words.get("D", math.nan) / 2 if "." in code else words.get("P", math.nan)
            radius = self.row.kerf / 2 if math.isnan(stated) else stated * self.unit()
            self.set_compensation(_COMPENSATION_SIDES[code], radius)
        elif code == "G4":
            dwell = max(0.0, words.pop("P", words.pop("X", 0.0)))
            self.pending_wait_s += dwell / 1000 if self.dialect.dwell == "ms" else dwell
        elif code in ("G90.1", "G91.1"):
            self.has_absolute_centres = code == "G90.1"
            self.rescalings += 1
        elif code in ("M2", "M30"):
            self.end_program()
        elif code == "G91":
            raise BadLineError("Incremental moves (G91) cannot be checked.")
        elif not meanings and code not in _ASSUMED_MODES:
            raise BadLineError(f"The post-processor does not say what {code} means; list it under [read].")
        for meaning in meanings:
            self._apply_meaning(meaning, words)

    def _apply_meaning(self, meaning: str, words: dict[str, float]) -> None:
        """Does what one key of the dialect's `[read]` table stands for."""
        if meaning in ("cut_on", "mark_on"):
            self._switch_on("cut" if meaning == "cut_on" and not self.has_mark_library else "mark")
        elif meaning == "off":
            self.beam = "dry"
            if self.dialect.lifts_itself:
                self._lift_head()
        elif meaning == "pause" and self.prompted_current:
            self.has_mark_library = self.prompted_current == "marking"
        elif meaning == "head_up":
            self._lift_head()
        elif meaning == "retract":
            if "X" in words or "Y" in words:
                raise BadLineError("A move of X or Y in the machine's own coordinates cannot be checked.")
            # The top of the machine's travel is not known, but it is no lower than the safe height.
            if words.pop("Z", None) is not None:
                self.height.move_to(self.machine.rapids.safe_height - self.height.offset)
        elif meaning == "speed":
            # Q0 cancels the override.
            self.feed_override = words.get("Q", 0.0) / 100 or 1.0
        elif meaning in ("probe", "probe_down", "probe_up", "set_z"):
            self._probe(meaning, words)
        elif meaning in ("height_control_on", "height_control_off"):
            self.has_height_control = meaning == "height_control_on"
        elif meaning in ("air_on", "air_off"):
            self.has_air = meaning == "air_on"
        elif meaning in ("torch_disable", "torch_enable"):
            self.torch_is_disabled = meaning == "torch_disable"
        elif meaning == "library":
            for_cuts, for_marks = (
                int(name) if name.isdecimal() else None for name in (self.row.library, self.row.mark_library)
            )
            self.has_mark_library = words.get("P", math.nan) == for_marks != for_cuts

    def _switch_on(self, action: Action) -> None:
        """Switches the beam or spindle on, and checks the height at which a torch fires."""
        if self.beam == "dry":
            self.pierce_is_pending = True
            if self.checks_heights and action == "cut":
                self.add_height_faults(self.height.pierce_problems(self.position))
                if self.has_height_control:
                    self.add_height_faults(["The torch pierces with height control on."])
        self.beam, self.is_lifted = action, False

    def _probe(self, meaning: str, words: dict[str, float]) -> None:
        """Runs one step of a touch-off. It uses up the Z word, which is then no ordinary move."""
        if "X" in words or "Y" in words:
            raise BadLineError("A probe that moves or sets X or Y cannot be checked.")
        height, z = self.height, words.pop("Z", math.nan) * self.unit()
        if meaning == "probe":
            height.zero_on_stock()
        elif math.isnan(z):
            raise BadLineError("This step of the touch-off has no Z.")
        elif meaning == "set_z":
            height.set_program_z(z)
        elif meaning == "probe_up":
            if not height.is_on_plate or z + height.offset <= height.z:
                self.add_height_faults(["The probe backs off without having touched, or not upwards."])
        else:
            feed = words["F"] * self.unit() if words.get("F", 0.0) > 0 else self.feed
            if feed <= 0 or self.beam != "dry":
                raise BadLineError("A probe needs a feed, and the torch off.")
            z_from = height.of_tip if height.is_known else self.machine.rapids.safe_height
            if not height.probe_down(z, self.position):
                self.add_height_faults(
                    [pointing("The probe stops before its switch trips. Make probe.depth greater.", "probe.depth")]
                )
            wait_s = self.pending_wait_s + 60 * self.machine.probe.switch_travel / feed
            on_the_spot = Line(self.position, self.position)
            move = ReadMove(self.line_index, "dry", on_the_spot, z_from, 0.0, feed, False, wait_s, False)
            self.stretches.append(Stretch(move))
            self.pending_wait_s = 0.0
        if meaning in ("probe_down", "probe_up"):
            self.motion_mode = None

    def add_height_faults(self, messages: Iterable[str]) -> None:
        """Records each of these faults only once, since one wrong template repeats it at every pierce."""
        for message in messages:
            if all(fault.message != message for fault in self.faults):
                self.add_fault("height", message)

    def _lift_head(self) -> None:
        if not self.is_lifted:
            self.is_lifted = True
            self.pending_wait_s += self.machine.rapids.lift_s

    def unit(self) -> float:
        """Returns the millimetres in the program's unit. If none is stated yet, it records a fault and assumes mm."""
        if self.mm_per_unit is None:
            self.mm_per_unit = 1.0
            self.add_fault("code", "The program moves before it states its units.")
        return self.mm_per_unit
