"""Decides which lines of a drawing are cut, marked or ignored, and assembles the parts from them.

1. Guess each pen's role from its layer's name and its style. If that leaves nothing to cut, cut the likeliest pens.
2. Assemble the parts, and tell engraved fills from fills that are cut.
3. Run each finder of annotations. What it finds is moved to a pen with a style of its own, such as "frame", so that the
   user can give it another role. The parts are assembled again whenever the roles change.

A role that the user chose always holds.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence

from opennest.formats.annotations import (
    callouts,
    dimensions,
    drafting,
    holes,
    lines,
    notes,
    outlined_text,
    scores,
    sheets,
    views,
)
from opennest.formats.annotations.depths import guesses_by_depth
from opennest.formats.annotations.survey import Caption, FoundLines, Survey
from opennest.formats.guesses import Guess, plain_guess
from opennest.formats.repair.assemble import assemble_parts, find_loops
from opennest.formats.repair.drawn_parts import DrawnPart
from opennest.formats.repair.polyline import Polyline
from opennest.formats.repair.repairs import Repairs
from opennest.formats.repair.worked_lines import attach_worked_lines
from opennest.formats.roles import NEVER_CUT_STYLES, STOCK_LAYER, chosen_role, guessed_role, role_of_layer, use_of
from opennest.formats.strokes import WHITE, Pen
from opennest.formats.wording import listed, quoted
from opennest.geometry.path import Path
from opennest.model.shape import DRILL_POINT
from opennest.model.source import Role

_log = logging.getLogger(__name__)

_Finder = Callable[[Survey], Iterable[FoundLines]]

_FINDERS: tuple[_Finder, ...] = (
    # These go first, since what is drawn round the parts turns outlines into holes.
    sheets.find_title_block,
    drafting.find_sheet_fills,
    sheets.find_named_sheets,
    dimensions.find_annotation_blocks,
    scores.find_scored_lines,
    notes.find_note_boxes,
    callouts.find_dotted_dimensions,
    callouts.find_finish_symbols,
    dimensions.find_dimensions,
    callouts.find_hole_callouts,
    holes.find_centre_lines,
    holes.find_pitch_circles,
    sheets.find_plain_sheets,
    holes.find_threads,
    drafting.find_thin_lines,
    drafting.find_stroked_text,
    drafting.find_loose_dashes,
    lines.find_construction_lines,
    dimensions.find_figures,
    outlined_text.find_outlined_text,
    drafting.find_boxed_fills,
    notes.find_tables,
    holes.find_countersinks,
    callouts.find_titled_views,
    drafting.find_pictorial_views,
    views.find_views,
    callouts.find_noted_depths,
    lines.find_holes_of_damaged_outlines,
    lines.find_dashed_bends,
    lines.find_dividers,
    lines.find_slits,
)

_OUTCOMES = {"mark": "marked, not cut", "ignore": "left out"}

_ONLY_EDGES = " Only their edges are marked; to engrave their areas, set 'filled' to fill."

_PERHAPS_ENGRAVED = Guess("holes in a colour of their own, or perhaps engraving", "cut", True)


class Classification:
    """The roles and the parts of one drawing. Building it changes the pens of the polylines that are annotations."""

    roles: dict[Pen, Role]
    """The role of each pen, in the order in which the drawing first uses them."""
    guesses: dict[Pen, Guess]
    """Why each pen that is not plainly cut was given its role."""
    parts: list[DrawnPart]
    repairs: Repairs
    """What the last assembly of the parts had to repair."""

    def __init__(
        self,
        polylines: Sequence[Polyline],
        choices: Sequence[tuple[str, str]],
        captions: Sequence[Caption] = (),
        page_breaks: Sequence[float] = (),
    ) -> None:
        self._polylines, self._choices, self._captions = polylines, choices, captions
        self._page_breaks = page_breaks
        self._found: dict[Pen, str] = {}
        """The warning for each pen that a finder made, where the user has chosen no role for it."""

        self.roles = {pen: chosen_role(pen, choices) or guessed_role(pen) for pen in self._pens_in_use()}
        by_depth = guesses_by_depth(polylines, self.roles)
        self.guesses = {pen: guess for pen, guess in by_depth.items() if self._is_guessed(pen)}
        self.roles.update({pen: guess.role for pen, guess in self.guesses.items()})
        if "cut" not in self.roles.values() and all(map(self._is_guessed, self.roles)):
            self._cut_the_likeliest_pens()
        self._assemble_and_find_engraving()
        for finder in _FINDERS:
            self._apply([finding for survey in self._surveys for finding in finder(survey) if finding.lines])
        self.roles = {pen: self.roles[pen] for pen in self._pens_in_use()}
        uncut = ((pen, role) for pen, role in self.roles.items() if role != "cut" and self._is_guessed(pen))
        guesses = {pen: plain_guess(pen, role) for pen, role in uncut} | self.guesses
        guesses |= dict.fromkeys(self._third_pens() - guesses.keys(), _PERHAPS_ENGRAVED)
        self.guesses = {pen: guess for pen, guess in guesses.items() if pen in self.roles}

    def warnings(self) -> Iterator[str]:
        """Yields a warning for each guess that could spoil a part."""
        yield from filter(None, dict.fromkeys(self._found.values()))
        guessed = {pen: role for pen, role in self.roles.items() if self._is_guessed(pen) and pen not in self._found}
        for role, outcome in _OUTCOMES.items():
            pens = [pen for pen in guessed if guessed[pen] == role and _is_worth_a_warning(pen)]
            if names := dict.fromkeys(map(_describe, pens)):
                is_artwork = role == "mark" and any(pen.style == "filled" and not pen.use for pen in pens)
                yield f"{outcome}: {listed(names)}.{_ONLY_EDGES * is_artwork}"
        # A colour that means engraving in one drawing of a job may be the holes of another.
        if overruled := [pen for pen, role in self.roles.items() if pen.role == "cut" and role != "cut"]:
            names = dict.fromkeys(map(_describe, overruled))
            yield f"not cut, as you chose, though the file has them as cuts or holes: {listed(names)}."
        if deep := [pen for pen in guessed if guessed[pen] == "cut" and role_of_layer(pen.layer) == "mark"]:
            yield f"cut through, since the parts need it: {listed(dict.fromkeys(map(_describe, deep)))}."
        if colours := self._colours_only_within_parts():
            yield f"lines in {listed(colours)} are cut through. If they are engraving, set them to mark."

    def _assemble(self) -> None:
        """Repairs the lines afresh with their present roles, and makes the parts."""
        self.repairs = Repairs()
        self._loops, self._chains = find_loops(self._with_role("cut"), self.repairs)
        marks, worked = self._marks_and_worked_lines()
        self.parts = assemble_parts(self._loops, self._chains, marks, self.repairs)
        if worked:
            attach_worked_lines(self.parts, worked, self.repairs)
        self._take_survey()

    def _marks_and_worked_lines(self) -> tuple[list[Polyline], list[Polyline]]:
        """Returns the plain marks, and the lines of fills, pockets and drilling, which then carry their use."""
        uses = {pen: use_of(pen, role, self._choices) for pen, role in self.roles.items() if role == "mark"}
        marks, worked = [], []
        for line in self._with_role("mark"):
            use = uses[line.pen]
            if line.pen.style == "point":
                centre = Path.circle(line.box.centre, DRILL_POINT / 2)
                worked += [Polyline(centre, line.pen._replace(use=use))] * (use.kind == "drill")
            elif use.operation:
                worked.append(Polyline(line.path, line.pen._replace(use=use)))
            else:
                marks.append(line)
        return marks, worked

    def _take_survey(self) -> None:
        cuts = [cut for cut in self._with_role("cut") if not cut.pen.role and cut.pen.style in ("", "filled")]
        ignored = self._with_role("ignore")
        titles = {pen for pen, guess in self.guesses.items() if guess.reason == sheets.TITLE_BLOCK.reason}
        marks, title_lines = self._with_role("mark"), [line for line in ignored if line.pen in titles]
        survey = Survey(
            cuts, ignored, self._loops, self._chains, self.parts, self.repairs, self._captions, marks, title_lines
        )
        self._surveys = survey.by_page(self._page_breaks)

    def _cut_the_likeliest_pens(self) -> None:
        """Sets some pens to cut: unprinted layers, or hatches, or what would be marked, or what would be left out."""
        pens = [pen for pen in self.roles if pen.layer != STOCK_LAYER and pen.style not in NEVER_CUT_STYLES]
        unplotted = [pen for pen in pens if pen.style == "unplotted"]
        hatches = [pen for pen in pens if pen.style == "hatch" and self.roles[pen] == "ignore"]
        marks = [pen for pen in pens if self.roles[pen] == "mark"]
        self.roles.update(dict.fromkeys(unplotted or hatches or marks or pens, "cut"))

    def _assemble_and_find_engraving(self) -> None:
        """Assembles the parts from the lines alone, and then adds the fills that turn out not to be engraving.

        Laser users draw cuts as lines and engraving as fills. In a drawing of fills only, the fills are the parts.
        """
        cut_pens = [pen for pen, role in self.roles.items() if role == "cut"]
        fills: dict[Pen, list[Polyline]] = {}
        if any(pen.style != "filled" for pen in cut_pens):
            fills = {
                pen: []
                for pen in cut_pens
                if pen.style == "filled" and pen.colour != WHITE and self._is_cut_by_default(pen)
            }
        self.roles.update(dict.fromkeys(fills, "mark"))
        self._assemble()
        if not fills:
            return
        for polyline in self._polylines:
            if polyline.pen in fills:
                fills[polyline.pen].append(polyline)
        if cut_after_all := [pen for pen, shapes in fills.items() if not lines.is_engraving(shapes, self.parts)]:
            self.roles.update(dict.fromkeys(cut_after_all, "cut"))
            self._assemble()

    def _apply(self, findings: list[FoundLines]) -> None:
        """Moves the lines of one finder's findings to their pens, unless that guess would leave no part at all."""
        if not findings:
            return
        pens_before = {line: line.pen for finding in findings for line in finding.lines}
        roles, guesses, found, had_parts = self.roles.copy(), self.guesses.copy(), self._found.copy(), bool(self.parts)
        for finding in findings:
            self._restyle(finding, pens_before)
        changed = {line.pen for line, pen in pens_before.items() if self.roles[line.pen] != roles[pen]}
        if not changed:
            self._take_survey()
            return
        self._assemble()
        if had_parts and not self.parts and all(self._is_guessed(pen) and pen.style != "orphan" for pen in changed):
            for line, pen in pens_before.items():
                line.pen = pen
            self.roles, self.guesses, self._found = roles, guesses, found
            self._assemble()

    def _restyle(self, finding: FoundLines, pens_before: dict[Polyline, Pen]) -> None:
        """Moves the lines of a finding to pens of its style, and guesses a role for those pens."""
        guess, new_pens = finding.guess, dict[Pen, Pen]()
        for old in {pens_before[line] for line in finding.lines}:
            pen = old._replace(style=finding.style or old.style)
            earlier = self.guesses.get(pen, guess)
            if earlier.role != guess.role:
                continue  # All the lines of a pen have one role, so the earlier guess stands.
            new_pens[old] = pen
            # A choice for dashed lines, or for fills, still holds for those of them that turn out to be something more.
            choice = chosen_role(pen, self._choices) or chosen_role(
                old, [c for c in self._choices if c[0] == old.style]
            )
            self.roles[pen] = choice or guess.role
            self.guesses[pen] = guess._replace(is_doubtful=not choice and (guess.is_doubtful or earlier.is_doubtful))
            self._found[pen] = "" if choice else _warning(finding, pen)
        for line in finding.lines:
            line.pen = new_pens.get(line.pen, line.pen)
        _log.debug("annotations: %d lines are %s, guessed role %s", len(finding.lines), guess.reason, guess.role)

    def _colours_only_within_parts(self) -> list[str]:
        """Returns the colours that are cut by default, and that holes or slits have but no outline has."""
        outline_colours = {part.outline.pen.colour for part in self.parts}
        inner_pens = {line.pen for part in self.parts for line in (*part.holes, *part.slits)}
        unsure = (pen for pen in inner_pens if pen.colour not in outline_colours and self._is_cut_by_default(pen))
        return sorted({pen.colour or "black" for pen in unsure} - {WHITE})

    def _third_pens(self) -> set[Pen]:
        """Returns the pens of holes in a colour that no outline has, where other holes do have an outline's colour.

        There the colour does not merely tell holes from outlines, so it may mean something else.
        """
        colours = set(self._colours_only_within_parts())
        holes = {hole.pen for part in self.parts for hole in part.holes}
        # Another layer has another colour as a matter of course.
        layers = {part.outline.pen.layer for part in self.parts}
        odd = {pen for pen in holes if (pen.colour or "black") in colours and pen.layer in layers}
        odd = set(filter(self._is_cut_by_default, odd))
        return odd if {pen.colour for pen in holes} & {part.outline.pen.colour for part in self.parts} else set()

    def _pens_in_use(self) -> list[Pen]:
        return list(dict.fromkeys(polyline.pen for polyline in self._polylines))

    def _with_role(self, role: Role) -> list[Polyline]:
        pens = {pen for pen in self.roles if self.roles[pen] == role}
        return [polyline for polyline in self._polylines if polyline.pen in pens] if pens else []

    def _is_guessed(self, pen: Pen) -> bool:
        """Tells whether the user has chosen no role for the pen."""
        return not chosen_role(pen, self._choices)

    def _is_cut_by_default(self, pen: Pen) -> bool:
        """Tells whether nothing gives a cutting pen its role: not the user, nor the file, nor the layer's name."""
        return self._is_guessed(pen) and not pen.role and not role_of_layer(pen.layer)


def _warning(finding: FoundLines, pen: Pen) -> str:
    """Returns the warning for a finding, which says how to undo the guess."""
    guess = finding.guess
    if guess.role == "cut":
        return finding.question
    if not finding.style:
        return f"{_OUTCOMES[guess.role]}: {_describe(pen)}."
    other = "mark" if finding.style == "edge-to-edge" else "ignore" if finding.style == "bend" else "cut"
    return f"{_OUTCOMES[guess.role]}: {guess.reason}. If that is wrong, set {quoted(finding.style)} to {other}."


def _is_worth_a_warning(pen: Pen) -> bool:
    """Tells whether the user should hear that a pen is not cut. OpenNest's own sheet files state their roles."""
    is_stated = pen.role and pen.layer and not pen.style
    return not is_stated and pen.layer != STOCK_LAYER and pen.style != "damaged"


def _describe(pen: Pen) -> str:
    """Names a pen in a warning, as in "dashed lines of layer 'A'"."""
    where = f"layer {quoted(pen.layer)}" if pen.layer else f"colour {pen.colour or 'black'}"
    return f"{pen.style} {'shapes' if pen.style in ('filled', 'solid') else 'lines'} of {where}" if pen.style else where
