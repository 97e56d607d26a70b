"""Long work on the page: it reports its progress, lets other calls in, can be stopped, and plans nothing twice."""

import gc
import io
import json
import zipfile
from dataclasses import replace

import pytest

from opennest.app import bridge
from opennest.app.cli import side_by_side
from opennest.app.commands import find_command, planned
from opennest.app.long_work import LONG_WORK
from opennest.machines.presets import preset
from opennest.model.layout import Sheet
from opennest.reports.export import export_job
from opennest.slices import watching
from tests.app.sessions import TWO_PLATES, run, session_with


class Line:
    """The page's end of a bridge to a job of two sheets, with the shortest slices."""

    def __init__(self):
        sheets = Sheet(0, TWO_PLATES), Sheet(0, TWO_PLATES[:1])
        self.session, self.messages = session_with(sheets=sheets, machine=preset("grbl-laser")), []
        self.bridge = bridge.Bridge(self.session, self.receive)

    def receive(self, text, blobs):
        self.messages.append(json.loads(text, object_hook=lambda it: blobs[it["\0bytes"]] if "\0bytes" in it else it))

    def call(self, call_id, command, /, **args):
        self.bridge.call(call_id, command, json.dumps(args), [])

    def of(self, kind, call_id):
        return [each for each in self.messages if each["kind"] == kind and each["call_id"] == call_id]

    def reply(self, call_id):
        while not self.of("reply", call_id):
            assert self.bridge.step() == 0, self.messages[-1]
        return self.of("reply", call_id)[0]["reply"]


@pytest.fixture
def line(monkeypatch):
    monkeypatch.setattr(bridge, "_SLICE_SECONDS", -1)
    monkeypatch.setattr(planned, "_summaries", {})
    yield Line()
    gc.enable()  # A test may leave a call unfinished.


@pytest.fixture
def sheets_planned(monkeypatch):
    sheets, making = [], planned.making_program
    monkeypatch.setattr(planned, "making_program", lambda *given: sheets.append(given[1]) or making(*given))
    return sheets


def test_each_long_command_exists():
    for name in LONG_WORK:
        assert callable(find_command(name))


def test_an_export_reports_rising_progress_and_gives_the_files_of_the_command_line(line):
    line.call(1, "exporting.files", to="gcode", despite_errors=True)
    archive = zipfile.ZipFile(io.BytesIO(line.reply(1)["data"]))
    shares = [each["share"] for each in line.of("progress", 1) if each["share"] is not None]
    assert len(shares) > 10
    assert shares == pytest.approx(sorted(shares))
    files = export_job(line.session.job, "gcode", despite_errors=True).files
    assert {name: archive.read(name) for name in archive.namelist()} == files


def test_the_collector_rests_between_slices_until_the_work_ends_or_is_stopped(line):
    for call_id, end in (1, lambda: line.call(3, bridge.STOP, call_id=1)), (2, lambda: line.reply(2)):
        line.call(call_id, "exporting.files", to="gcode", despite_errors=True)
        line.bridge.step()
        assert not gc.isenabled()
        end()
        assert gc.isenabled()


def test_an_edit_is_answered_during_an_export_which_then_holds_it(line):
    line.call(1, "exporting.files", to="gcode", despite_errors=True, sheet=0)
    for _ in range(5):
        line.bridge.step()
    line.call(2, "editing.move", sheet=0, placements=[0], dx=0, dy=7)
    assert (len(line.of("reply", 2)), len(line.of("reply", 1))) == (1, 0)
    assert line.reply(1)["data"] == export_job(line.session.job, "gcode", despite_errors=True).files["sheet-1.nc"]


@pytest.mark.parametrize(
    ("command", "args"),
    [
        ("exporting.files", {"to": "html", "despite_errors": True, "prices": True}),
        ("cutting.cost", {}),
        ("cutting.program", {"sheet": 1}),
        (
            "paperwork.document",
            {"to": "pdf", "first_label": 1, "despite_errors": True} | dict.fromkeys(("data", "paper", "labels")),
        ),
    ],
)
def test_stopped_work_leaves_the_job_as_it_was_and_can_be_asked_for_again(line, command, args):
    line.session.job = job = replace(line.session.job, name=command)
    line.call(1, command, **args)
    line.bridge.step()
    line.call(2, bridge.STOP, call_id=1)
    assert "Stopped" in line.of("refusal", 1)[0]["message"]
    assert line.session.job is job
    line.call(3, command, **args)
    line.reply(3)
    assert not line.of("reply", 1)


def test_a_refused_program_updates_the_steps_and_leads_to_its_fault(line):
    sheets, machine = line.session.job.sheets[:1], replace(preset("grbl-laser"), bed_width=242)
    line.session.job = replace(line.session.job, sheets=sheets, machine=machine)
    line.call(1, "exporting.files", to="gcode")
    while not line.of("refusal", 1):
        line.bridge.step()
    assert [link["target"] for link in line.of("refusal", 1)[0]["links"]] == ["toolpath", "setting"]
    (news,) = (each["event"] for each in line.messages if each["kind"] == "event")
    assert news["view"]["steps"][-1]["state"] == "error"


def test_only_the_sheet_asked_for_is_planned_and_no_sheet_twice(line, sheets_planned):
    session = line.session
    session.job = replace(session.job, name="once")
    run(session, "exporting.files", to="gcode", despite_errors=True, sheet=1)
    assert sheets_planned == [session.job.sheets[1]]
    run(session, "cutting.program", sheet=0)
    run(session, "exporting.files", to="gcode", despite_errors=True)
    assert sheets_planned == list(session.job.sheets[::-1])


def test_after_an_edit_the_page_is_sent_only_the_passages_that_it_lacks(line):
    before = run(line.session, "cutting.program", sheet=0)["program"]
    last = before["new_passages"][1]["starts"][-1]
    run(line.session, "cutting_edit.add_tab", sheet=0, at=last["at"], reach=2)
    after = run(line.session, "cutting.program", sheet=0, held=[id for id, _ in before["passages"]])["program"]
    assert after["passages"][0] == before["passages"][0]
    assert [each["id"] for each in after["new_passages"]] == [after["passages"][1][0]]


def test_sheets_made_side_by_side_are_the_same_and_report_progress(line, monkeypatch):
    monkeypatch.setattr(side_by_side, "_MIN_SEGMENTS", 0)
    monkeypatch.setattr(side_by_side.os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    job, shares = line.session.job, []
    with watching(shares.append):
        shared = export_job(job, "gcode", despite_errors=True, summaries_of=side_by_side.summaries_side_by_side)
    alone = export_job(job, "gcode", despite_errors=True)
    assert (shared.files, shared.programs.summaries()) == (alone.files, alone.programs.summaries())
    assert max(shares) == pytest.approx(1)
