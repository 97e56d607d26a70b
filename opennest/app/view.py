"""Builds the view: all that the page draws of a job. `messages.ViewUpdate` says what each field means.

A sheet may hold thousands of parts, so an update leaves out what the page already has, and `web/state/view.ts` puts
the whole view together again.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import chain, count, repeat
from typing import TYPE_CHECKING

from opennest.app.view_findings import LiveFindings
from opennest.app.view_materials import chart_warnings, order_views, question_views
from opennest.app.view_paths import region_path_data, shape_view
from opennest.app.view_steps import advice_for, step_views
from opennest.checks.finding import Finding, Level
from opennest.costing.withheld import priced_if_sound
from opennest.formats.k_factors import doubts_of
from opennest.geometry.box import Box, Point
from opennest.model.job import Job
from opennest.model.layout import Placement, sheets_used
from opennest.model.part import Part
from opennest.model.settings import NestSettings
from opennest.model.shape import Shape
from opennest.nesting.unplaced import unplaced
from opennest.reports.svg_paths import path_data

if TYPE_CHECKING:
    from opennest.model.source import Source
from opennest.app.messages import (
    DoubtsView,
    FindingView,
    PartView,
    PlacementView,
    SessionState,
    SettingsView,
    SheetUpdate,
    SheetView,
    StockView,
    TotalsView,
    ViewUpdate,
)

MAX_FINDINGS_LISTED = 200
"""A heap of parts gives thousands of findings, and the page would be slow to list them all."""
_MIN_OFFCUT_SHARE = 0.05
"""An unused end narrower than this share of its sheet is scrap, and is not shown as an offcut."""
_BOX_DECIMALS = 4
"""The page shows no finer lengths than this, and shorter numbers are quicker to send."""


class ViewUpdater:
    """Remembers what the page has, so that each shape is sent once, and of the sheets only what changes."""

    def __init__(self, valid_job: Job) -> None:
        """Starts from a job that is known to have no findings."""
        self.findings = LiveFindings(valid_job)
        self._new_shape_keys = count()
        self._revisions = count()
        self._sent: tuple[Job, SessionState] | None = None
        self._sent_sheets: list[SheetView] = []
        self._sent_shape_keys: dict[Shape, int] = {}

    def reset(self) -> None:
        """Forgets what the page has, so that the next update is a whole view."""
        self._sent, self._sent_sheets, self._sent_shape_keys = None, [], {}

    def update(self, job: Job, state: SessionState) -> ViewUpdate | None:
        """Returns the update that brings the page to this job and state, or None if it is there already."""
        if self._sent and self._sent[0] is job and self._sent[1] == state:
            return None
        # Nesting yields only valid layouts, and needs the time more.
        findings = [] if state["nesting"] else self.findings.check(job)
        shapes = dict.fromkeys(_part_shapes(job))
        new_keys = {shape: next(self._new_shape_keys) for shape in shapes if shape not in self._sent_shape_keys}
        shape_keys = {shape: new_keys[shape] if shape in new_keys else self._sent_shape_keys[shape] for shape in shapes}
        sheets = [self._sheet_view(job, index) for index in range(len(job.sheets))]
        view: ViewUpdate = {
            **state,
            "revision": next(self._revisions),
            "name": job.name,
            "units": job.units,
            "is_sawn": job.is_sawn,
            "parts": _part_views(job, shape_keys, explain_unplaced=not state["nesting"]),
            "stock": [_stock_view(job, index) for index in range(len(job.stock))],
            "materials": _material_names(job),
            "order": order_views(priced_if_sound(job, findings)),
            "chart_warnings": chart_warnings(job),
            "questions": question_views(job),
            "settings": _settings_view(job.settings),
            "sheets": list(map(_sheet_update, sheets, chain(self._sent_sheets, repeat(None)))),
            "shapes": {key: shape_view(shape) for shape, key in new_keys.items()},
            "findings": [_finding_view(job, finding) for finding in findings[:MAX_FINDINGS_LISTED]],
            "levels": _worst_levels(job, findings),
            "totals": _totals_view(job, findings, sheets),
            "steps": [],
        }
        view["steps"] = step_views(job, view)
        self._sent, self._sent_sheets, self._sent_shape_keys = (job, state), sheets, shape_keys
        return view

    def _sheet_view(self, job: Job, index: int) -> SheetView:
        """Returns the view of a sheet, reusing that of the last update for whatever an edit has not touched."""
        sheet = job.sheets[index]
        known: dict[int, PlacementView] = {}
        before = self._sent[0] if self._sent else None
        if before is not None and index < len(self._sent_sheets) and _part_shapes(before) == _part_shapes(job):
            sent = self._sent_sheets[index]
            if before.sheets[index] is sheet and _sheet_context(before) == _sheet_context(job):
                return sent
            # An edit keeps the placements that it does not touch as the same objects.
            known = dict(zip(map(id, before.sheets[index].placements), sent["placements"], strict=True))
        width, height = job.size_of(sheet)
        return {
            "stock": sheet.stock,
            "width": width,
            "height": height,
            "material": job.material_of(sheet).describe(job.units),
            "repeat": sheet.repeat,
            "utilisation": job.utilisation(sheet) if width > 0 else 0.0,
            "placements": [known.get(id(placed)) or placement_view(job, placed) for placed in sheet.placements],
            "saw_cuts": _saw_cuts(job, index),
        }


def _saw_cuts(job: Job, index: int) -> list[tuple[Point, Point, int]]:
    if not (job.is_sawn and job.sheets[index].placements):
        return []
    from opennest.sawing.plan import plan_of  # The page starts sooner without it.

    return [(start, end, step.number) for step in plan_of(job, index).steps for start, end in step.lines]


def placement_view(job: Job, placement: Placement) -> PlacementView:
    """Returns what the page needs to draw and select a placement."""
    return {
        "part": placement.part,
        "x": placement.x,
        "y": placement.y,
        "rotation": placement.rotation_deg,
        "mirrored": placement.mirrored,
        "pin": placement.transform.apply(_inner_point(job.parts[placement.part].shape)) if placement.pinned else None,
        "box": Box(*[round(side, _BOX_DECIMALS) for side in job.box_of(placement)]),
    }


@lru_cache(maxsize=1024)
def _inner_point(shape: Shape) -> Point:
    return shape.region.inner_point()


def _part_shapes(job: Job) -> list[Shape]:
    return [part.shape for part in job.parts]


def _sheet_context(job: Job) -> tuple[object, ...]:
    """Returns all that a sheet's view depends on, besides the sheet and the shapes."""
    return job.stock, job.units, job.is_sawn and job.machine, [part.material for part in job.parts]


def _material_names(job: Job) -> list[str]:
    names = {part.material.name for part in job.parts} | {stock.material.name for stock in job.stock}
    names.update(row.material for row in (job.machine.rows if job.machine else ()))
    return sorted(names - {""})


def _sheet_update(sheet: SheetView, sent: SheetView | None) -> SheetUpdate | None:
    """Returns the sheet with None for each placement that is as it was sent, or None if the whole sheet is."""
    if sheet == sent:
        return None
    pairs = zip(sheet["placements"], chain(sent["placements"] if sent else (), repeat(None)), strict=False)
    return {**sheet, "placements": [None if now is before or now == before else now for now, before in pairs]}


def _part_views(job: Job, shape_keys: dict[Shape, int], explain_unplaced: bool) -> list[PartView]:
    placed = job.placed_counts()
    reasons = {}
    if explain_unplaced and job.stock:
        reasons = {left.part: left.reason for left in unplaced(job) if not left.fits}
    doubted = {source.name: source for source in job.sources if source.doubts}
    return [
        {
            "name": part.name,
            "shape": shape_keys[part.shape],
            "quantity": part.quantity,
            "is_filler": part.is_filler,
            "placed": placed[index],
            "priority": part.priority,
            "rotations": str(part.rotations or ""),
            "mirror": part.mirror,
            "material": part.material.name,
            "thickness": part.material.thickness,
            "thickness_text": part.material.describe_thickness(job.units),
            "has_stock": any(stock.material.agrees_with(part.material) for stock in job.stock),
            "finger_joints": part.finger_joints,
            "kit": part.kit,
            "kit_sets": part.kit_sets,
            "source": part.source,
            "doubts": doubts_view(doubted[part.source], part) if part.source in doubted else None,
            "from_name": _from_name(part, job),
            "unplaced_reason": reasons.get(index, ""),
            "banded_edges": list(part.banding.bands) if part.banding else [],
            "band_allowance": part.banding.allowance if part.banding else (0.0, 0.0),
        }
        for index, part in enumerate(job.parts)
    ]


def doubts_view(source: Source, part: Part | None = None) -> DoubtsView | None:
    """Returns the doubts about a file, or those that bear on one of its parts, if there are any."""
    reasons = doubts_of(part, source) if part else list(source.doubts)
    return {"reasons": reasons, "likely_scale": source.likely_scale} if reasons else None


def _stock_view(job: Job, index: int) -> StockView:
    stock = job.stock[index]
    margins = stock.margins
    return {
        "name": stock.name,
        "width": stock.width,
        "height": stock.height,
        "count": stock.count,
        "used": sheets_used(job.sheets, index),
        "cost": stock.cost,
        "margins": (margins.left, margins.bottom, margins.right, margins.top),
        "material": stock.material.name,
        "thickness": stock.material.thickness,
        "thickness_text": stock.material.describe_thickness(job.units),
        "outline": path_data([stock.outline]) if stock.outline else "",
        "usable": region_path_data(stock.usable) if stock.outline else "",
        "keep_outs": [{"path": path_data([zone]), "box": zone.box} for zone in stock.keep_outs],
        "cut_width": job.machine.cut_width(stock.material) if job.machine else 0.0,
    }


def _settings_view(settings: NestSettings) -> SettingsView:
    return {
        "spacing": settings.spacing,
        "rotations": str(settings.rotations),
        "mirror": settings.mirror,
        "part_in_hole": settings.part_in_hole,
        "engine": settings.engine,
        "seconds": settings.seconds,
        "seed": settings.seed,
        "layout_cost": settings.layout_cost,
    }


def _finding_view(job: Job, finding: Finding) -> FindingView:
    return {
        "kind": finding.kind,
        "level": finding.level,
        "message": finding.message,
        "advice": advice_for(job, finding),
        "sheet": finding.sheet,
        "placements": list(finding.placements),
        "at": finding.at,
        "box": finding.box,
    }


def _worst_levels(job: Job, findings: list[Finding]) -> list[dict[int, Level]]:
    """Returns, for each sheet, the level of the worst finding of each placement that has one."""
    levels: list[dict[int, Level]] = [{} for _ in job.sheets]
    # Errors come first in the list, so going backwards lets them overwrite warnings.
    for finding in reversed(findings):
        levels[finding.sheet].update(dict.fromkeys(finding.placements, finding.level))
    return levels


def _totals_view(job: Job, findings: list[Finding], sheets: list[SheetView]) -> TotalsView:
    costs = [cost * sheet.repeat for sheet in job.sheets if (cost := job.cost_of(sheet)) is not None]
    levels = Counter(finding.level for finding in findings)
    return {
        "utilisation": job.utilisation() if any(job.area_of(sheet) > 0 for sheet in job.sheets) else 0.0,
        "sheets": sum(sheet.repeat for sheet in job.sheets),
        "offcut": _offcut_size(job, sheets[-1]) if sheets else None,
        "cost": sum(costs) if costs and len(costs) == len(job.sheets) and not levels["error"] else None,
        "errors": levels["error"],
        "warnings": levels["warning"],
    }


def _offcut_size(job: Job, sheet: SheetView) -> tuple[float, float] | None:
    """Returns the size of the end of the sheet that no part reaches, if that is a rectangle worth keeping.

    On a saw it is the largest offcut of the plan.
    """
    stock = job.stock[sheet["stock"]]
    if job.is_sawn and sheet["placements"]:
        from opennest.sawing.sheets import offcuts_of  # The page starts sooner without it.

        return next(((box.width, box.height) for box in offcuts_of(job, job.sheets[-1])), None)
    if stock.width is None or stock.outline or not sheet["placements"]:
        return None
    width = stock.width - stock.margins.right - max(placed["box"].right for placed in sheet["placements"])
    return (width, stock.height) if width >= _MIN_OFFCUT_SHARE * stock.width else None


def _from_name(part: Part, job: Job) -> str:
    if part.from_name is None:
        return ""
    from opennest.formats.file_names import taken_in_words  # The page starts sooner without it.

    return taken_in_words(part, job.units)
