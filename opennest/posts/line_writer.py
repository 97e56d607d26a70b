"""Writes single lines in one dialect: moves, comments, and the lines of its templates."""

from collections.abc import Sequence
from dataclasses import asdict

from opennest.cam.memory import SheetMemory
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.toolpath import Cut, Move, MoveRole
from opennest.geometry.box import Point
from opennest.geometry.segments import Arc
from opennest.geometry.transform import Matrix
from opennest.machines.dialect import Dialect
from opennest.model.cut_chart import ChartRow
from opennest.model.machine import Machine
from opennest.posts.formatting import (
    equidistant_centre,
    format_number,
    format_numbers,
)
from opennest.posts.opensbp import move_in_opensbp
from opennest.posts.templates import fill_template, placeholder_values
from opennest.posts.written_path import WrittenPath, written_path
from opennest.units import MM_PER_INCH

_COMMENT_FORMS = {"brackets": "({})", "semicolon": "; {}", "apostrophe": "'{}"}
_LINE_NUMBER_LIMIT = 100_000
"""Line numbers start again here, so that an N word never has more than five digits."""
_UNNUMBERED_STARTS = "%(;O/"
"""Tape marks, comments, program numbers and block deletes must start their line, so they get no N word."""


class LineWriter:
    """Collects a program's lines, and follows the controller's modal state so that no word is repeated needlessly."""

    def __init__(self, row: ChartRow, machine: Machine, dialect: Dialect, origin: Point, memory: SheetMemory) -> None:
        self.row, self.machine, self.dialect, self.origin = row, machine, dialect, origin
        self.mm_per_unit = 1.0 if machine.units == "mm" else MM_PER_INCH
        self.decimals = dialect.decimals_mm if machine.units == "mm" else dialect.decimals_inch
        self.use_placeholders(placeholder_values(row, machine, dialect))
        self.resolution: float = self.mm_per_unit / 10**self.decimals
        """The millimetres in a number's last digit."""
        self._paths_by_id: dict[tuple[int, float], tuple[Sequence[Move], WrittenPath]] = {}
        self._paths_by_ends: dict[tuple[object, ...], list[tuple[Sequence[Move], WrittenPath]]] = memory.table("paths")

        self.lines: list[str] = []
        self.line_cuts: list[Cut | None] = []
        self.line_roles: list[MoveRole | None] = []
        self.current_cut: Cut | None = None

        self.position: tuple[str, str] | None = None
        """The last X and Y as they were written, or None if it is not known where the head stands."""
        self.z = 0.0
        self.feed: float | None = row.feed if dialect.write.speed else None
        """The feed that is in force, or None if it is not known."""
        self.next_move_prefix = ""
        """The G41 or G42 words that must share a line with the next move."""
        self.is_marking = False
        """Whether a plasma has been changed to its scribe or its low current."""

    def text(self) -> str:
        """Joins the lines, with the dialect's line numbers and line ends."""
        lines = self.lines
        if step := self.dialect.line_numbers:
            lines = [
                line if line[0] in _UNNUMBERED_STARTS else f"N{count * step % _LINE_NUMBER_LIMIT} {line}"
                for count, line in enumerate(lines, 1)
            ]
        line_end = "\n" if self.dialect.line_end == "lf" else "\r\n"
        return line_end.join(lines) + line_end

    def use_placeholders(self, values: dict[str, str]) -> None:
        """Fills the templates with these values from now on."""
        self.placeholders = values
        self.event_lines = self._filled_templates()
        self._by_power: dict[float | None, tuple[dict[str, str], dict[str, list[str]]]] = {}
        """The placeholders and the templates' lines, for each power that has been used."""
        self._by_power[None] = self.placeholders, self.event_lines

    def set_power(self, power: float | None) -> None:
        """Fills the templates with this S word from now on, for cuts and marks alike. None is the row's power."""
        if power is not None and power not in self._by_power:
            self.placeholders = self.placeholders | dict.fromkeys(("power", "mark_power"), format_number(power, 2))
            self._by_power[power] = self.placeholders, self._filled_templates()
        self.placeholders, self.event_lines = self._by_power[power]

    def write_comment(self, text: str) -> None:
        """Writes a comment without the dialect's forbidden characters, unless the dialect has no comments."""
        if self.dialect.comments != "none":
            text = text.translate(dict.fromkeys(map(ord, self.dialect.forbidden)))
            self.write_line(_COMMENT_FORMS[self.dialect.comments].format(text))

    def write_event(self, event: str) -> None:
        """Writes the lines of one of the dialect's templates."""
        lines, template = self.event_lines[event], getattr(self.dialect.write, event)
        if self.position and ("{x}" in template or "{y}" in template):
            x, y = self.position
            lines = fill_template(template, self.placeholders | {"x": x, "y": y})
        for line in lines:
            self.write_line(line)
            if "F" in line and not self.dialect.write.speed:
                # The template may have changed the feed, so the next move must state its own.
                self.feed = None

    def write_line(self, line: str, role: MoveRole | None = None) -> None:
        self.lines.append(line)
        self.line_cuts.append(self.current_cut)
        self.line_roles.append(role)

    def write_move(self, gcode: str, role: MoveRole | None = None) -> None:
        self.write_line(move_in_opensbp(gcode) if self.dialect.language == "opensbp" else gcode, role)

    def write_rapid(self, point: Point) -> None:
        """Writes a G0 to a point on the sheet."""
        (left, bottom), unit = self._zero(), self.mm_per_unit
        self.position = self.words_for(((point[0] - left) / unit, (point[1] - bottom) / unit))
        feed_word = self.set_feed(self.machine.rapid_speed) if self.dialect.feed_on_rapids else ""
        self.write_move(f"G0 X{self.position[0]} Y{self.position[1]}{feed_word}")

    def write_fill_moves(self, moves: PlacedMoves) -> None:
        """Writes a fill's lines with the power on each, so that the head never waits for the beam."""
        lit, path = self.placeholders["mark_power"], self.prepared(moves.shared, self.z)
        for move, x, y in zip(path.moves, *self._coordinates(path.ends, moves.matrix), strict=True):
            if (x, y) != self.position:
                self.position, power = (x, y), lit if move.role == "cut" else "0"
                self.write_line(f"G1 X{x} Y{y} S{power}{self.set_feed(move.feed)}", move.role)

    def write_path(self, moves: PlacedMoves) -> None:
        """Writes a G1, G2 or G3 line for each move, unless rounding leaves nothing of it."""
        path, power_word = self.prepared(moves.shared, self.z), ""
        xs, ys = self._coordinates(path.ends, moves.matrix)
        if self.dialect.power_on_moves:
            is_mark = self.current_cut is not None and self.current_cut.kind == "mark"
            power_word = f" S{self.placeholders['mark_power' if is_mark else 'power']}"
        index = 0
        while index < len(xs):
            is_written = self._write_feed_move(path.moves[index], (xs[index], ys[index]), moves.matrix, power_word)
            first, index = index + 1, path.plain_until[index] if is_written else index + 1
            if first < index:
                # Nearly every line of a program is written here.
                lines = [f"G1 X{x} Y{y}{power_word}" for x, y in zip(xs[first:index], ys[first:index], strict=True)]
                self.lines += map(move_in_opensbp, lines) if self.dialect.language == "opensbp" else lines
                self.line_cuts += [self.current_cut] * len(lines)
                self.line_roles += path.roles[first:index]
                self.position = xs[index - 1], ys[index - 1]

    def prepared(self, moves: Sequence[Move], z_from: float) -> WrittenPath:
        """Returns moves as they are written. Equal moves, as those of copies are, give the very same object."""
        if not (known := self._paths_by_id.get((id(moves), z_from))):
            alike = self._paths_by_ends.setdefault((len(moves), z_from, *moves[:1], *moves[-1:]), [])
            path = next((path for others, path in alike if others == moves), None)
            if path is None:
                path = written_path(moves, z_from, self.dialect, self.resolution)
                alike.append((moves, path))
            # The moves are kept with their path, so that no others can get their id.
            known = self._paths_by_id[id(moves), z_from] = moves, path
        return known[1]

    def shifted_into_program(self, xs: list[float], ys: list[float], to: Point) -> tuple[list[float], list[float]]:
        """Returns the X and Y, not yet rounded, of points that are measured from the place `to` on the sheet."""
        (e, f), (left, bottom), unit = to, self._zero(), self.mm_per_unit
        if (unit, left, bottom) == (1, 0, 0):
            return [x + e for x in xs], [y + f for y in ys]
        return [(x + e - left) / unit for x in xs], [(y + f - bottom) / unit for y in ys]

    def _in_program(self, points: list[Point], to_sheet: Matrix) -> tuple[list[float], list[float]]:
        """Returns the X and the Y of each of a part's points on one copy, not yet rounded."""
        a, b, c, d, e, f = to_sheet
        xs, ys = [a * x + c * y for x, y in points], [b * x + d * y for x, y in points]
        return self.shifted_into_program(xs, ys, (e, f))

    def _coordinates(self, points: list[Point], to_sheet: Matrix) -> tuple[list[str], list[str]]:
        """Returns the X and the Y of each of a part's points on one copy, as they are written."""
        xs, ys = self._in_program(points, to_sheet)
        texts = format_numbers(xs + ys, self.decimals, self.dialect.always_point)
        return texts[: len(points)], texts[len(points) :]

    def _write_feed_move(self, move: Move, end: tuple[str, str], to_sheet: Matrix, power_word: str) -> bool:
        """Writes one move with all the words that it needs, and returns whether rounding left anything to write."""
        segment, role, feed, z, _ = move
        words = f" X{end[0]} Y{end[1]}" if end != self.position else ""
        if z != self.z:
            words += f" Z{self.format_length(z)}"
        elif not words:
            return False
        code = "G1"
        if type(segment) is Arc:
            (x,), (y,) = self._in_program([segment.centre], to_sheet)
            i, j = self.centre_words((x, y), self.rounded_position(), (float(end[0]), float(end[1])))
            code, words = "G3" if segment.sweep > 0 else "G2", f"{words} I{self._format(i)} J{self._format(j)}"
        self.write_move(f"{self.next_move_prefix}{code}{words}{power_word}{self.set_feed(feed)}", role)
        self.position, self.z, self.next_move_prefix = end, z, ""
        return True

    def centre_words(self, centre: Point, start: Point, end: Point) -> Point:
        """Returns the I and J of an arc whose ends have been rounded. All are in the program's coordinates."""
        i, j = equidistant_centre(start, end, centre)
        return (i - start[0], j - start[1]) if self.dialect.arcs == "relative" else (i, j)

    def words_for(self, point: Point) -> tuple[str, str]:
        """Returns the X and Y of a point in the program's coordinates, as they are written."""
        return self._format(point[0]), self._format(point[1])

    def rounded_position(self) -> Point:
        """Returns the last point that was written, in the program's units."""
        assert self.position
        return float(self.position[0]), float(self.position[1])

    def set_feed(self, feed: float) -> str:
        """Returns the F word that the next move needs, if any. A dialect's `speed` lines are written in its place."""
        if feed == self.feed:
            return ""
        self.feed = feed
        if not self.dialect.write.speed:
            return f" F{self._format_feed(feed)}"
        percent = format_number(100 * feed / self.row.feed, 1)
        per_second = format_number(feed / self.mm_per_unit / 60, 4)
        values = self.placeholders | {"feed": self._format_feed(feed), "feed_per_s": per_second, "percent": percent}
        for line in fill_template(self.dialect.write.speed, values):
            self.write_line(line)
        return ""

    def format_length(self, millimetres: float) -> str:
        return self._format(millimetres / self.mm_per_unit)

    def _filled_templates(self) -> dict[str, list[str]]:
        return {event: fill_template(text, self.placeholders) for event, text in asdict(self.dialect.write).items()}

    def _zero(self) -> Point:
        """Returns where on the sheet the beam is at X0 Y0, or the scribe while it marks."""
        if not self.is_marking:
            return self.origin
        dx, dy = self.machine.scribe_offset
        return self.origin[0] + dx, self.origin[1] + dy

    def _format(self, value: float) -> str:
        return format_number(value, self.decimals, self.dialect.always_point)

    def _format_feed(self, feed: float) -> str:
        return format_number(feed / self.mm_per_unit, 2, self.dialect.always_point)
