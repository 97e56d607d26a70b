"""The five steps of a job: how each stands, and where it leads."""

from dataclasses import replace
from typing import get_args

import pytest

from opennest.app.view_steps import ADVICE
from opennest.checks.finding import FindingKind
from opennest.machines.presets import preset
from opennest.model.layout import Placement
from opennest.model.material import Material
from tests.app.sessions import PLATE, RING, STOCK, TWO_PLATES, run, session_with

PARTS, STOCK_STEP, MACHINE, NEST, CUT = range(5)
PLYWOOD = replace(STOCK, material=Material("plywood", 3))
SOUND = {"parts": (replace(PLATE, quantity=2),), "stock": (PLYWOOD,)}


def steps(session):
    return [(step["state"], step["target"], step["index"]) for step in run(session, "view")["view"]["steps"]]


def states(session):
    return [state for state, _, _ in steps(session)]


def stock_of(*material):
    return {"stock": (replace(STOCK, material=Material(*material)),)}


def test_the_last_step_is_done_from_the_download_until_the_job_changes():
    session = session_with(*TWO_PLATES, **SOUND)
    assert states(session) == ["done"] * 4 + ["todo"]
    assert run(session, "exporting.files", to="gcode")["view"]["steps"][CUT]["state"] == "done"
    run(session, "editing.move", sheet=0, placements=[1], dx=1, dy=0)
    assert steps(session)[CUT] == ("todo", "download", 0)
    run(session, "undo")
    assert states(session) == ["done"] * 5


@pytest.mark.parametrize(
    ("placements", "changes", "step", "expected"),
    [
        ((), {"parts": ()}, PARTS, ("todo", "add-parts", 0)),
        ((), {"parts": (replace(PLATE, quantity=0, may_fill=False),)}, PARTS, ("todo", "part", 0)),
        (
            (),
            {"parts": (replace(PLATE, material=Material("oak", 3)), RING)},
            PARTS,
            ("warning", "part", 1),
        ),
        ((), {"stock": ()}, STOCK_STEP, ("todo", "add-stock", 0)),
        ((), {"parts": (PLATE, RING), "stock": (replace(PLYWOOD, height=90),)}, STOCK_STEP, ("error", "part", 1)),
        ((), stock_of(), STOCK_STEP, ("todo", "stock-material", 0)),
        (TWO_PLATES, stock_of(), STOCK_STEP, ("warning", "stock-material", 0)),
        (TWO_PLATES, stock_of("plywood"), STOCK_STEP, ("warning", "stock-thickness", 0)),
        ((), stock_of("plywood", 12), MACHINE, ("warning", "cut-chart", 2)),
        (
            TWO_PLATES,
            {"machine": replace(preset("grbl-laser"), bed_width=350)},
            MACHINE,
            ("warning", "stock-details", 0),
        ),
        ((), {}, NEST, ("todo", "nest", 0)),
        (TWO_PLATES[:1], {}, NEST, ("warning", "nest", 0)),
        ((Placement(0, 10, 10), Placement(0, 72, 10)), {}, NEST, ("warning", "finding", 0)),
        ((Placement(0, 10, 10), Placement(0, 20, 10)), {}, NEST, ("error", "finding", 0)),
        ((Placement(0, 10, 10), Placement(0, 20, 10)), {}, CUT, ("todo", "nest", 0)),
    ],
)
def test_a_step_leads_to_what_it_lacks(placements, changes, step, expected):
    assert steps(session_with(*placements, **{**SOUND, **changes}))[step] == expected


def test_every_kind_of_finding_has_advice_or_gives_its_own():
    assert set(get_args(FindingKind)) - set(ADVICE) == {"pierce", "kit", "saw"}
    findings = run(session_with(Placement(0, 10, 10), Placement(0, 20, 10)), "view")["view"]["findings"]
    assert findings[0]["advice"] == "Drag them apart, or press Nest."
