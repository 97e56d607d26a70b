"""From one sheet's layout to its toolpath."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from opennest.cam import common_lines
from opennest.cam.cut_offs import cut_off_lines
from opennest.cam.order import part_order, start_corner, with_firsts
from opennest.cam.part import PartPlan, PartPlanner, line_work
from opennest.cam.rapids import Step, plan_rapids
from opennest.cam.site import Site
from opennest.cam.toolpath import Note, Tab, Toolpath
from opennest.cam.tour import shortened
from opennest.geometry.box import Box, Point
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.material import Material


def plan_sheet(job: Job, sheet: Sheet, machine: Machine) -> Toolpath:
    """The cut, at its full width, enters no part. Whatever had to give way for that is in the notes."""
    site = Site(job, sheet, machine)
    planner, corner = PartPlanner(site), start_corner(site.box, machine.quadrant)
    shared = common_lines.shared_spans(site) if machine.common_lines and not site.is_router else {}
    order = list(range(len(site.copies)))
    if not sheet.ordered_by_hand:
        order = part_order([copy.box for copy in site.copies], site.box, corner, machine.order)
    plans = _plan_parts(planner, order, corner, shared)
    if machine.order.kind == "least-travel" and not sheet.ordered_by_hand:
        plans = _on_pierces(planner, plans, corner, shared)

    layers = zip_longest(*(plan.layers for plan in plans.values()), fillvalue=())
    steps = [step for layer in layers for part in layer for step in part]
    tabs = [tab for plan in plans.values() for tab in plan.tabs]
    notes = [*_material_notes(site), *planner.notes, *(note for plan in plans.values() for note in plan.notes)]
    if sheet.ordered_by_hand and list(plans) != order:
        notes.append(Note("order", "The order set by hand was changed, so that no part comes loose before it is cut."))
    steps += _cut_offs(site, sheet, tabs, steps[-1].cut.end if steps else corner, notes)
    cuts = (replace(step.cut, rapid=rapid) for step, rapid in zip(steps, plan_rapids(site, steps), strict=True))
    return Toolpath(tuple(cuts), site.row, site.thickness, tuple(tabs), tuple(notes))


def _plan_parts(
    planner: PartPlanner, order: Sequence[int], head: Point, shared: common_lines.Shared
) -> dict[int, PartPlan]:
    """Each from where the last one ended; a part comes before whatever holds it."""
    site = planner.site
    holds = common_lines.holds(site, shared, order) if shared else {}
    pairs = [(outer.index, inner.index) for inner, holders in site.holders.items() for outer, _ in holders]
    pairs += [(hold.holder, index) for index, hold in holds.items() if hold.holder is not None]
    firsts: dict[int, list[int]] = {}
    for holder, index in pairs:
        firsts.setdefault(holder, []).append(index)
    order = with_firsts(order, firsts)
    skips = common_lines.already_cut(site, shared, order)
    plans = {}
    for index, following in zip_longest(order, order[1:]):
        onward = head if following is None else site.copies[following].box.centre
        anchor = holds[index].anchor if index in holds else None
        plans[index] = plan = planner.plan(site.copies[index], head, onward, skips.get(index, []), anchor)
        head = plan.layers[0][-1].cut.end if plan.layers[0] else head
    return plans


def _on_pierces(
    planner: PartPlanner, plans: dict[int, PartPlan], corner: Point, shared: common_lines.Shared
) -> dict[int, PartPlan]:
    """The order shortened again, now that it is known where each part is really begun and left."""
    if not all(plan.layers[0] for plan in plans.values()):
        return plans
    passes = (plans[index].layers[0] for index in range(len(plans)))
    order = shortened([Box.around((p[0].cut.start, p[-1].cut.end)).centre for p in passes], corner, list(plans))
    if order == list(plans):
        return plans
    return min(plans, _plan_parts(planner, order, corner, shared), key=_travel)


def _travel(plans: dict[int, PartPlan]) -> float:
    cuts = (step.cut for plan in plans.values() for step in plan.layers[0])
    return sum(math.dist(a.end, b.start) for a, b in pairwise(cuts))


def _cut_offs(site: Site, sheet: Sheet, tabs: list[Tab], head: Point, notes: list[Note]) -> list[Step]:
    """The shortest first: a long one is likelier to part the sheet, after which nothing lies where it did."""
    steps = []
    for cut_off in sorted(sheet.cut_offs, key=lambda cut_off: round(math.dist(cut_off.start, cut_off.end))):
        if math.dist(head, cut_off.end) < math.dist(head, cut_off.start):
            cut_off = replace(cut_off, start=cut_off.end, end=cut_off.start)
        lines = cut_off_lines(site, cut_off, tabs)
        if not lines:
            notes.append(Note("cut-off", "A cut-off crosses no scrap, and is not cut.", cut_off.start))
        for line in lines:
            steps += [Step(cut) for layer in line_work(site, line, "cut-off", None).layers for cut in layer]
            head = steps[-1].cut.end
    if steps and site.is_router:
        notes.append(Note("cut-off", "Cut-offs have no tabs: hold down the stock on both sides of each.", head))
    return steps


def _material_notes(site: Site) -> list[Note]:
    machine, notes = site.machine, []
    if site.is_router and not (machine.thickness or site.material.thickness):
        guess = Material("", site.thickness).describe(site.units)
        notes.append(Note("material", f"The stock has no thickness, so it is cut as if it were {guess} thick."))
    if machine.suits(site.material):
        return notes
    wanted, used = replace(site.material, thickness=site.thickness).describe(site.units), site.row.describe(site.units)
    return [*notes, Note("material", f"The machine has no settings for {wanted}; those for {used} are used.")]
