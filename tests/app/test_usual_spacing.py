"""The page's spacing follows the kerf of the job's materials, unless the user has set a narrower one."""

import pytest

from opennest.app.session import Session
from opennest.machines.presets import preset
from opennest.model.material import Material
from opennest.model.settings import NestSettings
from opennest.model.stock import Stock
from tests.app.sessions import finding_kinds, run, session_with


def on_plasma(spacing=None):
    session = session_with(stock=(Stock(400, 300, material=Material("steel", 3)),), settings=NestSettings(spacing=2))
    run(session, "cutting_machine.choose", name="qtplasmac")
    assert session.job.settings.spacing == 2.8
    if spacing:
        session = session_with(stock=session.job.stock, machine=session.job.machine, settings=NestSettings(spacing))
    return session


@pytest.mark.parametrize(("command", "which"), [
    ("stock.edit", {"stock": 0}), ("materials.edit", {"material": {"material": "steel", "thickness": 3}}),
])  # fmt: skip
def test_a_thicker_plate_widens_the_spacing_in_one_step_of_undo(command, which):
    session = on_plasma()
    reply = run(session, command, **which, field="thickness", text="10")
    assert (session.job.settings.spacing, "spacing to 3.6 mm" in reply["notice"]) == (3.6, True)
    session.undo()
    assert (session.job.settings.spacing, session.job.stock[0].material.thickness) == (2.8, 3)


@pytest.mark.parametrize(("own", "after"), [(1.5, 1.5), (3, 3.6), (8, 8)])
def test_a_spacing_of_ones_own_is_only_widened_to_stay_usual(own, after):
    session = on_plasma(own)
    run(session, "stock.edit", stock=0, field="thickness", text="10")
    assert session.job.settings.spacing == after


def test_a_measured_kerf_takes_the_spacing_along():
    session = on_plasma()
    run(session, "machine_setup.measure", width="49.5")
    assert session.job.settings.spacing == pytest.approx(3.8)


@pytest.mark.parametrize("command", ["set_units", "open_example"])
def test_a_change_of_units_leaves_a_layout_valid_and_the_next_job_round(command):
    session = Session()
    run(session, command, units="inch")
    assert finding_kinds(session) == []
    run(session, "new_job")
    assert (session.job.settings.spacing, session.job.machine) == (3.175, preset("grbl-laser", "inch"))
    assert run(session, "cutting_machine.summary", sheet=0)["is_preset"]
    run(session, "set_units", units="mm")
    assert (session.job.settings.spacing, session.job.machine) == (2, preset("grbl-laser"))
