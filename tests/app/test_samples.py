"""The sample jobs of the empty page."""

import pytest

import opennest
from opennest.app.samples import SAMPLES
from opennest.app.session import Session
from tests.app.sessions import run, session_with


@pytest.mark.parametrize("units", ["mm", "inch"])
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_sample_nests_and_exports_with_nothing_to_mend(kind, units):
    session = Session(opennest.nest(SAMPLES[kind](units), work=0.2, workers=1).job)
    view = run(session, "view")["view"]
    assert (view["findings"], view["chart_warnings"], view["units"]) == ([], [], units)
    assert [step["state"] for step in view["steps"]] == ["done"] * 4 + ["todo"]
    download = run(session, "exporting.files", to="pdf" if kind == "saw" else "gcode")
    assert download["data"]
    # A router's operator must be told which tools to load.
    assert [each for each in download["warnings"] if not each["message"].startswith("This sheet takes T2 drill")] == []


def test_undo_brings_back_the_job_and_machine_from_before_a_sample():
    session = session_with()
    before = session.job
    run(session, "guide.open_sample", kind="router", units="mm")
    assert {mark.operation for part in session.job.parts for mark in part.shape.marks} == {"pocket", "drill"}
    run(session, "undo")
    assert session.job is before
