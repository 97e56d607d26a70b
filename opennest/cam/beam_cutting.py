"""How a laser, plasma or waterjet cuts one loop.

A loop with no gaps is one cut: a lead-in, once round, perhaps an overcut, and a lead-out. A microtab ends that cut a
little short. Tabs and skipped spans break the loop into several cuts, each with its own pierce and leads.
"""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from opennest.cam.compensation import compensated
from opennest.cam.contour_plan import UNPLANNED_RAPID, ContourPlan, LoopRequest
from opennest.cam.kerf_offset import Loop
from opennest.cam.leads import FittedLead, LeadFitter
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.tabs import has_scrap_behind
from opennest.cam.toolpath import Cut, Move, MoveRole, Note, Tab
from opennest.geometry.measured_path import Span, distance_round, in_spans, outside_spans
from opennest.geometry.tolerance import SAME_POINT
from opennest.model.cut_chart import LeadIn, LeadOut, Leads
from opennest.pointing import pointing

_NO_LEADS = Leads(LeadIn("none"), LeadOut("none"))

_COMPENSATION_ENTRY_KERFS = 3
"""The length, in kerfs, of the line that is put before an arc lead-in. G41 and G42 need a line to switch on along."""


def plan_beam_loop(context: SheetContext, placed: PlacedPart, request: LoopRequest) -> ContourPlan:
    """Returns the cuts of one loop with their leads, and the tabs and notes that go with them."""
    return _BeamLoopPlanner(context, placed, request).plan()


class _BeamLoopPlanner:
    """Plans one loop, and gathers its tabs and notes on the way."""

    def __init__(self, context: SheetContext, placed: PlacedPart, request: LoopRequest) -> None:
        self.context, self.placed, self.request = context, placed, request
        self.loop, self.centre_line = request.loop, request.loop.centre_line
        self.leads = self._leads_from_settings()
        has_tabs = bool(request.tabs) or self.leads.lead_out.kind == "microtab"
        self.fitter = LeadFitter(context, placed, request.loop, has_tabs=has_tabs)

        plasma = context.machine.plasma
        self.is_small_plasma_hole = (
            context.machine.process == "plasma" and self.loop.kind == "hole" and self.loop.size <= plasma.small_hole
        )
        self.feed = context.row.feed * (plasma.small_hole_feed_percent / 100 if self.is_small_plasma_hole else 1)

        self.tab_rules = rules = context.machine.tab
        half_gap = (rules.width + context.kerf) / 2
        self.tab_spans = [(along - half_gap, along + half_gap) for along in request.tabs]
        # A breaker tab is nicked at its start, which makes it narrower and moves its middle on.
        self.notch = min(rules.notch_depth, rules.width / 2) if rules.kind == "breaker" else 0.0
        middles = (self.centre_line.point_at(along + self.notch / 2) for along in request.tabs)
        self.tabs = [Tab(0, self.loop.contour, at, rules.width - self.notch, rules.kind) for at in middles]
        self.notes: list[Note] = []

    def plan(self) -> ContourPlan:
        gaps = [*self.request.skips, *self._common_spans_to_skip()]
        # A machine tab is no gap in the program: the cut runs on, and the controller leaves the tab.
        if self.tab_rules.kind != "machine":
            gaps += self.tab_spans
        if gaps:
            cuts = [self._cut_span(span, is_first=k == 0) for k, span in enumerate(self._spans_between(gaps))]
        else:
            cuts = [self._cut_whole_loop()]
        return ContourPlan([cuts], tuple(self.tabs), tuple(self.notes))

    def _common_spans_to_skip(self) -> list[Span]:
        """Returns the spans that a neighbour has cut, but for those that a plasma has no scrap to pierce after."""
        context, length, already_cut = self.context, self.centre_line.length, list(self.request.already_cut)
        if not (already_cut and context.pierce_clearance) or context.machine.plasma.edge_start:
            return already_cut
        remaining = outside_spans(already_cut, length)
        if not remaining:
            return already_cut
        skipped = []
        for low, high in outside_spans(remaining, length):
            if self.fitter.can_pierce_for(self.leads.lead_in, high):
                skipped.append((low, high))
            else:
                message = pointing(
                    f"A common line of '{self.placed.part.name}' is cut twice, since there is no scrap to pierce in "
                    "after it. Turn on plasma.edge_start to start in the kerf instead.",
                    "plasma.edge_start",
                )
                at = self.centre_line.point_at((low + high) / 2)
                self.notes.append(Note("common-line", message, at, 0, self.loop.contour))
        return skipped

    def _leads_from_settings(self) -> Leads:
        """Returns the leads that the material's row gives to this kind of loop."""
        row, machine = self.context.row, self.context.machine
        if not machine.leads:
            return _NO_LEADS
        if self.loop.kind == "outline":
            leads = row.outline
        elif self.loop.circle and row.round_hole:
            leads = row.round_hole
        else:
            leads = row.hole
        if machine.compensation == "controller" and leads.lead_in.kind == "arc" and row.kerf:
            length = _COMPENSATION_ENTRY_KERFS * row.kerf
            return replace(leads, lead_in=replace(leads.lead_in, kind="line-arc", sweep_deg=90, length=length))
        return leads

    def _cut_whole_loop(self) -> Cut:
        """Returns the one cut of a loop that has no gaps."""
        length, lead_out = self.centre_line.length, self.leads.lead_out
        starts = list(self.request.starts)
        if self.tab_spans:
            off_tabs = [along for along in starts if not in_spans(along, self.tab_spans, length)]
            starts = off_tabs or [self.tab_spans[0][1]]
        if lead_out.kind == "microtab" and lead_out.gap + self.context.kerf < length / 2:
            return self._cut_with_microtab(starts, lead_out.gap)
        anywhere = not (self.request.start_by_hand or self.tab_spans)
        lead_in = self.fitter.fit_lead_in(self.leads.lead_in, starts, anywhere=anywhere)
        end, overcut = lead_in.along + length, self._overcut_length()
        moves = self._cutting_moves(lead_in.along, end) + self._moves(end, end + overcut, "overcut")
        if self.is_small_plasma_hole and overcut:
            # A plasma's overcut lets the arc die on the path, so no lead-out follows it.
            return self._assemble_cut(lead_in, moves)
        return self._assemble_cut(lead_in, moves, self.fitter.fit_lead_out(lead_out, end + overcut))

    def _overcut_length(self) -> float:
        """Returns how far the cut runs on past its start: the most that any setting asks for, up to one lap."""
        if self.tab_spans:
            return 0.0  # It could run over a machine tab.
        overcut = 0.0
        if self.leads.lead_out.kind == "overcut":
            overcut = self.leads.lead_out.length
        if self.leads.lead_in.kind == "clean-hole":
            overcut = max(overcut, self.context.kerf)
        if self.is_small_plasma_hole:
            overcut = max(overcut, self.context.machine.plasma.overcut)
        return min(overcut, self.centre_line.length)

    def _cut_with_microtab(self, starts: list[float], width: float) -> Cut:
        """Returns a cut that stops `width` short of its start. It starts where that tab has scrap to hold on to."""
        gap, contour = width + self.context.kerf, self.loop.contour
        supported = [
            along for along in starts if has_scrap_behind(self.context, self.placed, self.loop, along - gap / 2, gap)
        ]
        lead_in = self.fitter.fit_lead_in(_lead_in_after_tab(self.leads.lead_in), supported or starts)
        end = lead_in.along + self.centre_line.length
        tab = Tab(0, contour, self.centre_line.point_at(end - gap / 2), width, "microtab")
        self.tabs.append(tab)
        if not supported:
            message = pointing(
                f"A microtab of '{self.placed.part.name}' holds little: there is next to no scrap behind it. "
                "Nest again with more spacing.",
                control="spacing",
            )
            self.notes.append(Note("tab", message, tab.at, 0, contour))
        return self._assemble_cut(lead_in, self._cutting_moves(lead_in.along, end - gap))

    def _spans_between(self, gaps: list[Span]) -> list[Span]:
        """Returns the spans that the gaps leave to be cut, in the order of cutting.

        The first is the one that begins nearest to the best start, since starting at a gap saves a pierce. A start that
        was set by hand is kept exactly, and splits its span. The span that supports the part comes last.
        """
        line, best_start, cut_last = self.centre_line, self.request.starts[0], self.request.cut_last
        spans = outside_spans(gaps, line.length)
        if self.request.start_by_hand:
            for low, high in [span for span in spans if in_spans(best_start, [span], line.length)]:
                split = low + (best_start - low) % line.length
                spans[spans.index((low, high))] = low, split
                spans.append((split, high))
        target = line.point_at(best_start)
        begin = min((low for low, _ in spans), key=lambda low: math.dist(target, line.point_at(low)), default=0.0)

        def cutting_order(span: Span) -> tuple[bool, float]:
            is_last = cut_last is not None and in_spans(cut_last, [span], line.length)
            return is_last, (span[0] - begin) % line.length

        return sorted(spans, key=cutting_order)

    def _cut_span(self, span: Span, *, is_first: bool) -> Cut:
        """Returns the cut of one span between gaps, with leads that suit the tab at either end, if there is one."""
        low, high = span
        after_tab = any(self._is_same_place(low, end) for _, end in self.tab_spans)
        before_tab = any(self._is_same_place(high, start) for start, _ in self.tab_spans)
        moves = self._cutting_moves(low, high)
        if self.notch and before_tab:
            moves += self._moves(high, high + self.notch, "notch")
            high += self.notch
        lead_in = self._lead_in_at_tab(is_first=is_first) if after_tab else self.leads.lead_in
        lead_out = self._lead_out_at_tab() if before_tab else self.leads.lead_out
        return self._assemble_cut(
            self.fitter.fit_lead_in(lead_in, [low]), moves, self.fitter.fit_lead_out(lead_out, high)
        )

    def _lead_in_at_tab(self, *, is_first: bool) -> LeadIn:
        """Returns the lead-in of a cut that starts just after a tab. The loop's first cut always keeps one."""
        rules = self.tab_rules
        if self.notch:
            # A breaker's leads lean away from it, which leaves a wedge whose neck is at the part's edge.
            return LeadIn("line", rules.notch_lead, rules.notch_angle_deg)
        return _lead_in_after_tab(self.leads.lead_in) if rules.lead_in or is_first else _NO_LEADS.lead_in

    def _lead_out_at_tab(self) -> LeadOut:
        """Returns the lead-out of a cut that ends just before a tab. It is a line that does not lean over the tab."""
        rules = self.tab_rules
        if self.notch:
            return LeadOut("line", rules.notch_lead, 180 - rules.notch_angle_deg)
        if rules.lead_out and self.context.machine.leads:
            return replace(self.leads.lead_out, kind="line", angle_deg=max(self.leads.lead_out.angle_deg, 90))
        return _NO_LEADS.lead_out

    def _is_same_place(self, a: float, b: float) -> bool:
        return distance_round(a, b, self.centre_line.length) < SAME_POINT

    def _cutting_moves(self, low: float, high: float) -> list[Move]:
        """Returns the moves from one place on the loop to another. Those over a machine tab have the role "tab"."""
        if self.tab_rules.kind != "machine":
            return self._moves(low, high, "cut")
        length = self.centre_line.length
        tab_ends = (low + (end - low) % length for span in self.tab_spans for end in span)
        moves = []
        for start, end in pairwise([low, *sorted(along for along in tab_ends if along < high), high]):
            moves += self._moves(start, end, "tab" if in_spans((start + end) / 2, self.tab_spans, length) else "cut")
        return moves

    def _moves(self, low: float, high: float, role: MoveRole) -> list[Move]:
        return list(_moves_between(self.loop, low, high, role, self.feed))

    def _assemble_cut(self, lead_in: FittedLead, on_loop: list[Move], lead_out: FittedLead | None = None) -> Cut:
        """Joins the leads to the moves on the loop, and works out the path for G41 or G42 if the machine uses them.

        It notes each lead that had to change, and a cut that the controller could not compensate.
        """
        name, contour = self.placed.part.name, self.loop.contour
        moves = [Move(segment, "lead-in", self.feed) for segment in lead_in.segments] + on_loop
        if lead_out:
            moves += [Move(segment, "lead-out", self.feed) for segment in lead_out.segments]
        for word, lead in (("lead-in", lead_in), ("lead-out", lead_out)):
            if lead and lead.change:
                message = f"A {word} of '{name}' {lead.change}."
                self.notes.append(Note("lead", message, self.centre_line.point_at(lead.along), 0, contour))
        programmed = None
        if self.context.machine.compensation == "controller" and self.context.kerf:
            programmed = compensated(moves, self.context.kerf / 2, self.loop.scrap_side)
            if not programmed:
                message = f"A cut of '{name}' is too tight for G41/G42, so the program itself allows for its kerf."
                self.notes.append(Note("compensation", message, moves[0].segment.start, 0, contour))
        return Cut(self.loop.kind, None, contour, tuple(moves), UNPLANNED_RAPID, self.is_small_plasma_hole, programmed)


@lru_cache(maxsize=512)
def _moves_between(loop: Loop, low: float, high: float, role: MoveRole, feed: float) -> tuple[Move, ...]:
    """Returns the moves along a span of a loop. Many copies of a part start at the same place, and so share them."""
    return tuple([Move(segment, role, feed) for segment in loop.centre_line.between(low, high)])


def _lead_in_after_tab(lead: LeadIn) -> LeadIn:
    """Returns the lead-in as a line that does not lean back over the tab, where it would cut the tab off the scrap."""
    if lead.kind == "none":
        return lead
    length = lead.radius if lead.kind == "arc" else lead.length
    return LeadIn("line", length, min(lead.angle_deg, 90) if lead.kind == "line" else 90)
