"""The saw plan from the command line, the exports, MCP and the page's commands."""

import io
import json
from dataclasses import replace

import pytest
from pypdf import PdfReader

import opennest
from opennest import Band, Banding, Job, Placement, QuoteSettings, Sheet, Stock
from opennest.app.cli import run
from opennest.app.mcp.saw_tools import SawTools
from opennest.app.mcp.tools import JobTools
from opennest.app.session import Session
from opennest.reports.export import export_job
from tests.sawing.test_plan import board, saw

pytestmark = pytest.mark.filterwarnings("ignore::opennest.OpenNestWarning")

DOOR = opennest.with_banding(board("<b>door", 600, 400), Banding(top=Band("oak", 2)))
SHEET = Sheet(0, [Placement(1, 613.2, 10), Placement(0, 10, 10)])
JOB = Job([DOOR, board("shelf", 300, 398)], [Stock(1000, 450, cost=40)], sheets=[SHEET], machine=saw())


def text_of(job, to):
    (data,) = export_job(job, to).files.values()
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split())


def test_the_pdf_has_the_steps_both_sizes_and_the_banding():
    text = text_of(JOB, "pdf")
    for words in ("Rip A at 398 mm", "Gives #1 <b>door", "600 x 398 mm", "600 x 400 mm", "top: oak 2 mm", "0.60 m"):
        assert words in text
    assert "rounded" not in text


def test_an_inch_plan_has_fractions_and_says_how_they_are_rounded():
    text = text_of(replace(JOB, units="inch"), "pdf")
    assert "~23 5/8 in" in text
    assert "nearest 1/32 in" in text


def test_labels_come_in_the_saws_order_and_name_the_banding():
    text = text_of(JOB, "labels")
    assert text.index("door") < text.index("Finished 600 x 400 mm") < text.index("top: oak 2 mm") < text.index("shelf")


def test_only_a_saws_shared_page_has_a_plan():
    page = export_job(JOB, "html").files["layout.html"].decode()
    assert "Gives #1 &lt;b&gt;door" in page
    assert "Download G-code" not in page
    on_laser = opennest.nest(
        replace(JOB, sheets=(), machine=None, settings=opennest.NestSettings(engine="guillotine")), work=0.01
    ).job
    assert on_laser.sheets[0].saw_cuts
    assert 'class="saw-' not in export_job(on_laser, "html").files["layout.html"].decode()


def test_a_quote_counts_the_plans_cuts():
    totals = [opennest.quote(JOB, QuoteSettings(per_saw_cut=rate, markup=0)).total for rate in (0, 2)]
    assert totals[1] - totals[0] == 2 * opennest.saw_plan(JOB)[0].cut_count == 10


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    opennest.save(JOB, "job.opennest")
    assert run(["saw-plan", "job.opennest", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["sheets"][0]["steps"][1]["setting"] == 398
    for line in ("export job.opennest --to gcode -o out", "kerf-test panel-saw -o out", "power-test track-saw -o out"):
        assert run(line.split()) == 2
        assert "saw plan" in capsys.readouterr().err
    assert run(["saw-plan", "job.opennest", "--machine", "grbl-laser"]) == 2
    assert run(["saw-plan", "job.opennest", "--set", "kerf=5"]) == 1
    capsys.readouterr()
    run(["machines", "track-saw"])
    (tmp_path / "mine.toml").write_text(capsys.readouterr().out)
    assert opennest.machine("mine.toml") == saw("track-saw")


def test_mcp():
    tools = JobTools(lambda: False)
    tools.job = JOB
    assert SawTools(tools).saw_plan()["banding"][0]["length"] == 600
    assert SawTools(tools).set_banding(2, all_edges="1mm", top="none")["cut_size"] == "298 x 397 mm"


def test_the_rack_gets_the_plans_offcuts(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    opennest.save(replace(JOB, stock=[Stock(1500, 450)]), "job.opennest")
    run(["stock", "add", "shop.json", "--sheet", "1500x450:1"])
    assert run(["stock", "cut", "shop.json", "job.opennest"]) == 0
    printed = "".join(capsys.readouterr())
    assert "leaves R1 (583.6 x 450 mm" in printed
    assert "cut-off" not in printed


def test_the_page_shows_the_plans_offcut_and_a_parts_bands():
    job = replace(JOB, stock=[Stock(1500, 450, margins=opennest.Margins.all(10))])
    view = Session(job).handle("view", {})["view"]
    largest = max(opennest.saw_plan(job)[0].offcuts, key=lambda box: box.area)
    assert view["totals"]["offcut"] == (largest.width, largest.height)
    assert [(part["banded_edges"], part["band_allowance"]) for part in view["parts"]] == [
        (["top"], (0, 2)),
        ([], (0, 0)),
    ]


def test_a_routers_set_up_sheets_have_the_banding_and_z0():
    sheet = Sheet(0, [Placement(0, 30, 30)])
    stock = Stock(1000, 500, material=opennest.Material("MDF", 6))
    text = text_of(replace(JOB, machine=opennest.machine("grbl-router"), stock=[stock], sheets=[sheet]), "pdf")
    for words in ("Band top: oak 2 mm. Finished 600 x 400 mm", "0.60 m", "Heavy edges", "Set Z0 on the top"):
        assert words in text


def test_the_stock_to_pull_counts_two_spellings_of_a_material_together():
    parts = [
        replace(part, material=opennest.Material(name, 18))
        for part, name in zip(JOB.parts, ("Oak ply", "oak ply"), strict=True)
    ]
    job = replace(JOB, parts=parts, sheets=[Sheet(0, [Placement(part, 10, 10)]) for part in (0, 1)])
    assert "Oak ply 18 mm 1000 x 450 mm 2" in text_of(job, "pdf")
