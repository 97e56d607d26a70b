"""How a laser, plasma or waterjet cuts one loop."""

import math
from dataclasses import replace
from itertools import pairwise

from opennest.cam.compensation import compensated
from opennest.cam.leads import Lead, LeadFitter
from opennest.cam.site import Copy, Site
from opennest.cam.tabs import is_firm
from opennest.cam.task import UNPLANNED, Task, Work
from opennest.cam.toolpath import Cut, Move, Note, Role, Tab
from opennest.geometry.tolerance import SAME_POINT
from opennest.geometry.walk import Span, in_spans, outside_spans
from opennest.model.machine_row import LeadIn, LeadOut, Leads

_NO_LEADS = Leads(LeadIn("none"), LeadOut("none"))


class BeamLoop:
    def __init__(self, site: Site, copy: Copy, task: Task) -> None:
        self.site, self.copy, self.task, self.name = site, copy, task, copy.part.name
        self.loop, self.walk, self.rules = task.loop, task.loop.walk, site.machine.tab
        self.fitter = LeadFitter(site, copy, task.loop)
        plasma = site.machine.plasma
        self.small = (
            site.machine.process == "plasma" and self.loop.kind == "hole" and self.loop.size <= plasma.small_hole
        )
        self.feed = site.row.feed * (plasma.small_hole_feed_percent / 100 if self.small else 1)
        self.leads = self._leads()
        half = (self.rules.width + site.width) / 2
        self.tab_spans = [(along - half, along + half) for along in task.tabs]
        self.notch = min(self.rules.notch_depth, self.rules.width / 2) if self.rules.kind == "breaker" else 0.0
        self.tabs = [
            Tab(
                0,
                self.loop.contour,
                self.walk.point_at(along + self.notch / 2),
                self.rules.width - self.notch,
                self.rules.kind,
            )
            for along in task.tabs
        ]
        self.notes: list[Note] = []

    def work(self) -> Work:
        gaps = [*self.task.skips, *(self.tab_spans if self.rules.kind != "machine" else ())]
        cuts = [self._stretch(span, index) for index, span in enumerate(self._spans(gaps))] if gaps else [self._whole()]
        return Work([cuts], tuple(self.tabs), tuple(self.notes))

    def _leads(self) -> Leads:
        row, machine = self.site.row, self.site.machine
        if not machine.leads:
            return _NO_LEADS
        leads = row.outline if self.loop.kind == "outline" else (self.loop.circle and row.round_hole) or row.hole
        if machine.compensation == "controller" and leads.lead_in.kind == "arc" and row.kerf:
            # Controllers switch compensation on along a straight move.
            return replace(leads, lead_in=replace(leads.lead_in, kind="line-arc", sweep_deg=90, length=3 * row.kerf))
        return leads

    def _whole(self) -> Cut:
        length, out = self.walk.length, self.leads.lead_out
        places = [along for along in self.task.places if not in_spans(along, self.tab_spans, length)]
        places = places or [self.tab_spans[0][1]]
        if out.kind == "microtab" and out.gap + self.site.width < length / 2:
            return self._stopping_short(places, out.gap)
        entry = self.fitter.lead_in(self.leads.lead_in, places)
        end = entry.along + length
        overcuts = (
            out.length * (out.kind == "overcut"),
            self.site.width * (self.leads.lead_in.kind == "clean-hole"),
            self.site.machine.plasma.overcut * self.small,
        )
        over = 0.0 if self.tab_spans else min(max(overcuts), length)
        moves = self._follow(entry.along, end) + self._along(end, end + over, "overcut")
        # A plasma's overcut lets the arc die on the path, so nothing follows it.
        return self._cut(entry, moves, None if self.small and over else self.fitter.lead_out(out, end + over))

    def _stopping_short(self, places: list[float], width: float) -> Cut:
        gap, contour = width + self.site.width, self.loop.contour
        firm = [along for along in places if is_firm(self.site, self.copy, self.loop, along - gap / 2, gap)]
        entry = self.fitter.lead_in(_sparing_tab_behind(self.leads.lead_in), firm or places)
        end = entry.along + self.walk.length
        self.tabs.append(tab := Tab(0, contour, self.walk.point_at(end - gap / 2), width, "microtab"))
        if not firm:
            message = f"A microtab of '{self.name}' holds little: there is next to no scrap behind it."
            self.notes.append(Note("tab", message, tab.at, 0, contour))
        return self._cut(entry, self._follow(entry.along, end - gap))

    def _spans(self, gaps: list[Span]) -> list[Span]:
        """What is left to cut, from the best start round; a pierce is saved by starting at a gap."""
        length, first = self.walk.length, self.task.places[0]
        spans = outside_spans(gaps, length)
        if self.task.by_hand:
            for low, high in [span for span in spans if in_spans(first, [span], length)]:
                middle = low + (first - low) % length
                spans[spans.index((low, high))] = low, middle
                spans.append((middle, high))
        head = self.walk.point_at(first)
        begin = min((low for low, _ in spans), key=lambda low: math.dist(head, self.walk.point_at(low)), default=0.0)
        anchor = self.task.anchor

        def turn(span: Span) -> tuple[bool, float]:
            return anchor is not None and in_spans(anchor, [span], length), (span[0] - begin) % length

        return sorted(spans, key=turn)

    def _stretch(self, span: Span, index: int) -> Cut:
        (low, high), rules = span, self.rules
        after_tab = self._is_among(low, [end for _, end in self.tab_spans])
        before_tab = self._is_among(high, [start for start, _ in self.tab_spans])
        way_in = self.leads.lead_in if rules.lead_in or not (after_tab and index) else _NO_LEADS.lead_in
        way_out = self.leads.lead_out if rules.lead_out or not before_tab else _NO_LEADS.lead_out
        if after_tab:
            way_in = _sparing_tab_behind(way_in)
        if before_tab and rules.lead_out and self.site.machine.leads:
            way_out = replace(way_out, kind="line", angle_deg=max(way_out.angle_deg, 90))
        moves = self._follow(low, high)
        # A breaker's leads lean away from it, which leaves a wedge whose neck is at the part's edge.
        if self.notch and after_tab:
            way_in = LeadIn("line", rules.notch_lead, rules.notch_angle_deg)
        if self.notch and before_tab:
            way_out = LeadOut("line", rules.notch_lead, 180 - rules.notch_angle_deg)
            moves += self._along(high, high + self.notch, "notch")
            high += self.notch
        return self._cut(self.fitter.lead_in(way_in, [low]), moves, self.fitter.lead_out(way_out, high))

    def _is_among(self, along: float, places: list[float]) -> bool:
        return any(abs(math.remainder(along - place, self.walk.length)) < SAME_POINT for place in places)

    def _follow(self, low: float, high: float) -> list[Move]:
        length = self.walk.length
        if self.rules.kind != "machine":
            return self._along(low, high, "cut")
        edges = (low + (edge - low) % length for span in self.tab_spans for edge in span)
        moves = []
        for start, end in pairwise([low, *sorted(edge for edge in edges if edge < high), high]):
            moves += self._along(start, end, "tab" if in_spans((start + end) / 2, self.tab_spans, length) else "cut")
        return moves

    def _along(self, low: float, high: float, role: Role) -> list[Move]:
        return [Move(piece, role, self.feed) for piece in self.walk.between(low, high)]

    def _cut(self, entry: Lead, on_loop: list[Move], leaving: Lead | None = None) -> Cut:
        moves = [Move(piece, "lead-in", self.feed) for piece in entry.pieces] + on_loop
        moves += [Move(piece, "lead-out", self.feed) for piece in (leaving.pieces if leaving else ())]
        for word, lead in (("lead-in", entry), ("lead-out", leaving)):
            if lead and lead.change:
                message = f"A {word} of '{self.name}' {lead.change}."
                self.notes.append(Note("lead", message, self.walk.point_at(lead.along), 0, self.loop.contour))
        programmed = None
        if self.site.machine.compensation == "controller" and self.site.width:
            programmed = compensated(moves, self.site.width / 2, self.loop.scrap)
            if not programmed:
                message = f"A cut of '{self.name}' is too tight for G41/G42, so its kerf is in the geometry."
                self.notes.append(Note("compensation", message, moves[0].segment.start, 0, self.loop.contour))
        return Cut(self.loop.kind, None, self.loop.contour, tuple(moves), UNPLANNED, self.small, programmed)


def _sparing_tab_behind(lead: LeadIn) -> LeadIn:
    """A lead that came in from behind would cut the tab off the scrap, so it becomes a square line."""
    if lead.kind == "none":
        return lead
    length = lead.radius if lead.kind == "arc" else lead.length
    return LeadIn("line", length, min(lead.angle_deg, 90) if lead.kind == "line" else 90)
