"""Too high a power, too large a sheet and a setting that does nothing each get a message."""

import pytest

from opennest.machines.misfits import job_misfits, setting_misfits
from opennest.machines.presets import machine_from_toml, preset, preset_names
from opennest.model.job import Job
from opennest.model.layout import Placement
from opennest.model.stock import Stock
from tests.posts.jobs import DISC, job_of, machine, program


def test_no_built_in_machine_has_any():
    assert [message for each in map(preset, preset_names()) for message in setting_misfits(each, each.rows)] == []


@pytest.mark.parametrize("version", [1, 2])
def test_a_version_1_machine_gains_no_maximum(version):
    laser = machine_from_toml(f"version = {version}\nbased_on = 'grbl-laser'\nrows = [{{ power = 8000 }}]")
    assert bool(setting_misfits(laser, laser.rows)) == (version == 2)


@pytest.mark.parametrize(("name", "key", "value", "words"), [
    ("grbl-laser", "power", "1500", "The power of 1500 is above the machine's maximum of 1000"),
    ("grbl-router", "max_power", "12000", "The spindle speed of 18000 is above the machine's maximum of 12000"),
    ("grbl-laser", "dogbones", "on", "dogbones does nothing on this machine: it is not for a laser"),
    ("grbl-laser", "touch_off", "on", "touch_off does nothing"),
    ("grbl-laser", "tab.height", "3", "tab.height does nothing"),
    ("grbl-router", "plasma.overcut", "1", "plasma.overcut does nothing"),
    ("grbl-router", "hole.lead_in.length", "9", "hole.lead_in.length does nothing"),
    ("grbl-laser", "cut_height", "2", "cut_height does nothing on this machine: its post-processor does not write it"),
    ("qtplasmac", "power", "45", "power does nothing"),
    ("qtplasmac", "touch_off", "on", "the controller probes by itself"),
    ("firecontrol", "amps", "65", "amps does nothing"),
    ("firecontrol", "plasma.marker", "scribe", "no codes for that marker"),
    ("mach3-plasma", "probe.switch_travel", "3", "probe.switch_travel does nothing on this machine: touch_off is off"),
])  # fmt: skip
def test_a_setting_that_does_not_fit_is_noted_once(name, key, value, words):
    made = program(job_of([DISC], [Placement(0, 50, 50)]), name, **{key: value})
    assert (sum(words in note.message for note in made.notes), made.faults) == (1, ())


def test_a_sheet_larger_than_the_bed_is_a_note_until_the_head_leaves_the_bed():
    near, far = (
        program(job_of([DISC], [Placement(0, x, 50)]), "grbl-laser", bed_width="400", bed_height="500")
        for x in (50, 450)
    )
    message = (
        "The sheet of 500 x 300 mm is larger than the bed, on which the head travels 400 mm along X. "
        "It would fit with its width and height swapped."
    )
    assert (message in [note.message for note in near.notes], near.faults) == (True, ())
    assert [fault.message for fault in far.faults] == [f"{message} The head leaves the bed."]


def test_stock_is_held_against_the_bed_before_it_is_nested():
    laser = machine("grbl-laser", bed_width="2438", bed_height="4ft")
    assert job_misfits(Job(stock=[Stock(2438.4, 1219.2), Stock(None, 1000)]), laser) == []
    assert job_misfits(Job(stock=[Stock(None, 1500)]), laser) == [
        "The roll of 1500 mm is larger than the bed, on which the head travels 1219.2 mm along Y."
    ]


def test_a_lasers_feed_that_was_meant_for_a_second_is_warned_of():
    slow, meant = (machine("grbl-laser", feed=feed) for feed in ("6", "6 mm/s"))
    assert ["may start a fire" in message for message in setting_misfits(slow, slow.rows)] == [True]
    assert setting_misfits(meant, meant.rows) == []
