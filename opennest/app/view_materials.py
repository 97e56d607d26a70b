"""Builds what the page shows of materials: the order by material, and questions about parts that state too little."""

from __future__ import annotations

from typing import TYPE_CHECKING

from opennest.app.view_warnings import warning_view
from opennest.checks.guesses import material_questions
from opennest.costing.order import order_by_material
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.material import Material
from opennest.model.thickness import override_warning
from opennest.pointing import pointing

if TYPE_CHECKING:
    from opennest.app.guidance_messages import WarningView
    from opennest.app.messages import MaterialOrderView, MaterialQuestionView, MaterialView

_MAX_ANSWERS = 6
"""More buttons than this would push the parts list out of sight. The rest are typed."""


def order_views(job: Job) -> list[MaterialOrderView]:
    """Returns the order by material, or nothing for a job in one, which the totals already describe."""
    return [
        {"material": material_view(job, made_of), "placed": placed, "unplaced": left, "sheets": sheets, "cost": cost}
        for made_of, placed, left, sheets, cost in (order_by_material(job) if len(job.materials()) > 1 else [])
    ]


def question_views(job: Job) -> list[MaterialQuestionView]:
    """Returns the questions whose answers would leave no stock to be guessed."""
    return [
        {"parts": parts, "unstated": unstated, "answers": [material_view(job, each) for each in answers[:_MAX_ANSWERS]]}
        for parts, unstated, answers in material_questions(job)
    ]


def chart_warnings(job: Job) -> list[WarningView]:
    """Returns the warnings that the programs will carry about the cut chart, without planning any."""
    machine = machine_of(job)
    first_sheets: dict[Material, int] = {}
    for index, sheet in enumerate(job.sheets):
        if sheet.placements:
            first_sheets.setdefault(job.material_of(sheet), index)
    warnings = (
        pointing(warning, sheet=index)
        for material, index in first_sheets.items()
        for warning in (
            machine.row_warning(material, job.units),
            override_warning(machine.thickness, material.thickness, job.units),
        )
        if warning
    )
    return [warning_view(job, warning) for warning in dict.fromkeys(warnings)]


def material_view(job: Job, material: Material) -> MaterialView:
    """Returns a material as the page names it."""
    thickness_text = material.describe_thickness(job.units)
    return {"material": material.name, "thickness": material.thickness, "thickness_text": thickness_text}
