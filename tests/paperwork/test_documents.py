"""Set-up sheets and labels, read back as text and as pictures."""

import json
import random
from dataclasses import replace
from itertools import combinations

import pytest
import zxingcpp

import opennest
from opennest import InputError, Job, Margins, Material, Operation, Placement, Sheet, Stock
from opennest.app.cli import main
from opennest.app.commands.library_view import rack_listing
from opennest.geometry.box import Box
from opennest.library.rack import Rack, RackEntry
from opennest.model.tool import Tool
from opennest.paperwork.label_stock import LABEL_STOCKS, label_stock
from opennest.paperwork.part_numbers import MIN_SIZE, place_numbers
from opennest.reports.export import export_job
from opennest.reports.export_options import ExportOptions
from tests.paperwork.reading import page_sizes, page_texts, rendered

NAMES = "Łącznik (A)", "Кронштейн"
PARTS = tuple(replace(opennest.built_in("rectangle", 3, width=127, height=50.8), name=name) for name in NAMES)
STEEL = Stock(600, 400, cost=777, material=Material("steel", 3.175), margins=Margins.all(5))
SHEETS = (
    Sheet(0, (Placement(1, 10, 100), Placement(0, 10, 10)), repeat=2, ordered_by_hand=True),
    Sheet(0),
    Sheet(0, (Placement(0, 10, 10),)),
)
JOB = Job(PARTS, (STEEL,), sheets=SHEETS, name="Gate 7")


def pdf(job, to, despite_errors=False, **options):
    (data,) = export_job(job, to, despite_errors=despite_errors, options=ExportOptions(**options)).files.values()
    return data


def codes(data, stock, page=0):
    """Returns what the code on each label of a page says, by the label's position, at a thermal printer's 203 dpi."""
    picture, found = rendered(data, page, 8), {}
    for position in range(stock.per_page):
        left, bottom, right, top = stock.box(position)
        label = picture.crop([round(8 * edge) for edge in (left, stock.page[1] - top, right, stock.page[1] - bottom)])
        if code := zxingcpp.read_barcode(label, formats=zxingcpp.BarcodeFormat.QRCode):
            found[position + 1] = code.text
    return found


def test_set_up_sheets_have_a_summary_and_a_page_for_each_layout_and_no_price():
    data = pdf(opennest.with_cut_offs(JOB), "pdf")
    summary, first, last = page_texts(data)
    assert "Sheet steel 3.17 mm 600 x 400 mm 3" in summary and "short of 1 part" in summary
    assert all(text in first for text in (*NAMES, "Cut 2 times", "sheet-1.nc", "Remnant: keep the piece of 4"))
    assert "sheet-3.nc" in last and NAMES[1] not in last
    assert "777" not in summary + first + last
    assert set(page_sizes(data)) == {(210, 297)} and data == pdf(opennest.with_cut_offs(JOB), "pdf")


def test_an_inch_job_is_in_inches_on_letter():
    data = pdf(replace(JOB, units="inch"), "pdf")
    assert set(page_sizes(data)) == {(215.9, 279.4)}
    assert "5 x 2 in" in page_texts(data)[1] and "1/8 in" in page_texts(data)[1]
    assert " mm" not in "".join(page_texts(data))


def test_a_routers_tools_are_listed_to_load():
    router = replace(opennest.machine("linuxcnc-router"), tools=(Tool(3, "Upcut", diameter=6),))
    job = replace(JOB, machine=router)
    assert "T3" in export_job(job, "gcode").files["sheet-1.ngc"].decode()
    assert "Load T3 Upcut, 6 mm." in page_texts(pdf(job, "pdf"))[1]


def test_a_layout_with_errors_says_so_on_paper():
    overlapping = replace(JOB, sheets=(Sheet(0, (Placement(0, 10, 10), Placement(1, 20, 20))),))
    assert all("Do not cut" in page for page in page_texts(pdf(overlapping, "pdf", despite_errors=True)))


@pytest.mark.parametrize("to", ["pdf", "labels"])
def test_a_letter_that_the_font_lacks_is_a_warning(to):
    assert any("U+677F" in warning for warning in export_job(replace(JOB, name="板"), to).warnings)


def test_numbers_of_crowded_parts_are_legible_and_apart():
    chance = random.Random(3)
    parts = tuple(opennest.built_in("rectangle", width=chance.uniform(5, 60), height=20) for _ in range(150))
    sheet = Sheet(0, tuple(Placement(k, k % 15 * 65, k // 15 * 25) for k in range(150)))
    numbers, left_out = place_numbers(Job(parts, (STEEL,)), sheet, (0.1, 0, 0, 0.1, 0, 0), Box(0, 0, 100, 25))
    assert len(numbers) + len(left_out) == 150 and len(numbers) > 50
    assert all(number.style.size >= MIN_SIZE for number in numbers)
    assert not any(a.box.meets(b.box) for a, b in combinations(numbers, 2))


def test_parts_too_small_for_their_numbers_are_enlarged():
    sheet = Sheet(0, tuple(Placement(0, 10 + k % 6 * 25, 10 + k // 6 * 25) for k in range(36)))
    job = Job((opennest.built_in("rectangle", 36, width=20, height=20),), (Stock(3000, 1500),), sheets=(sheet,))
    text = "".join(page_texts(pdf(job, "pdf")))
    assert text.count("Enlarged: x from 0 mm to 1000 mm") == 1 and "No room" not in text


def test_labels_follow_the_cuts_through_every_repeat_from_the_first_free_label():
    data = pdf(JOB, "labels", first_label=19)
    assert codes(data, LABEL_STOCKS["L7160"]) == {
        19: "Gate 7;1.1;1;Кронштейн",
        20: "Gate 7;1.1;2;Łącznik (A)",
        21: "Gate 7;1.2;1;Кронштейн",
    }
    assert codes(data, LABEL_STOCKS["L7160"], 1) == {1: "Gate 7;1.2;2;Łącznik (A)", 2: "Gate 7;3;1;Łącznik (A)"}
    assert page_texts(data)[0].startswith("Кронштейн\n127 x 50.8 mm\nsteel 3.17 mm\nGate 7\nSheet 1.1, 1/2, no. 2")


@pytest.mark.parametrize("text", [*LABEL_STOCKS, "29x62", "36x19", "70x37:3x8", "50x25:3x9:5x2"])
def test_the_longest_code_scans_on_every_stock(text):
    job = replace(JOB, name="Ж" * 90, parts=(replace(PARTS[0], name="Ω" * 300), PARTS[1]), sheets=SHEETS[2:])
    stock, data = label_stock(text, "a4"), pdf(job, "labels", labels=text)
    assert page_sizes(data) == [pytest.approx(stock.page, abs=0.1)]
    assert codes(data, stock) == {1: f"{'Ж' * 10};1;1;{'Ω' * 20}"}


@pytest.mark.parametrize(
    ("code", "left", "top"),
    [("L7160", 7.25, 15.15), ("L7165", 4.65, 13.1), ("5160", 4.76, 12.7), ("5162", 3.97, 21.17)],
)
def test_the_first_label_is_where_the_sheet_has_it(code, left, top):
    stock = LABEL_STOCKS[code]
    assert (stock.box(0).left, stock.page[1] - stock.box(0).top) == pytest.approx((left, top), abs=0.05)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"labels": "L9"}, "one of L7160"),
        ({"labels": "10x10"}, "from 36 x 19"),
        ({"labels": "100x50:3x3"}, "do not fit on A4"),
        ({"first_label": 22}, "from 1 to 21"),
        ({"first_label": 0}, "first label"),
        ({"paper": "a3"}, "a4 or letter"),
    ],
)
def test_bad_options_are_explained(options, cause):
    with pytest.raises(InputError, match=cause):
        pdf(JOB, "labels", **options)


@pytest.mark.filterwarnings("ignore:The cut chart")
def test_paperwork_of_another_layout_is_moved_aside(tmp_path):
    for to in ("pdf", "labels", "svg"):
        opennest.export(JOB, to, tmp_path)
    assert not (tmp_path / "superseded").exists()
    with pytest.warns(UserWarning, match="labels.pdf, setup-sheets.pdf"):
        opennest.export(replace(JOB, sheets=SHEETS[:1]), "svg", tmp_path)


def test_too_many_labels_are_refused():
    with pytest.raises(InputError, match="limit is 20,000"):
        pdf(replace(JOB, sheets=(replace(SHEETS[0], repeat=10_001),)), "labels", despite_errors=True)


def test_a_remnants_label_finds_it_on_the_rack(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    job, library = opennest.with_cut_offs(replace(JOB, sheets=SHEETS[2:])), opennest.StockLibrary("shop.json")
    library.add(STEEL)
    with pytest.warns(UserWarning, match="no labels yet"):
        opennest.export(job, "labels", "out", library="shop.json")
    (remnant,) = library.mark_cut(job).remnants
    opennest.save(job, "job.opennest")

    def run(line):
        monkeypatch.setattr("sys.argv", ["opennest", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, capsys.readouterr().out

    run("export job.opennest --to labels --labels 5160 --first-label 4 --library shop.json -o out")
    assert codes((tmp_path / "out/labels.pdf").read_bytes(), LABEL_STOCKS["5160"])[5] == remnant.id
    run("stock labels shop.json --labels 62x29mm -o rack.pdf")
    (code,) = codes((tmp_path / "rack.pdf").read_bytes(), LABEL_STOCKS["62x29mm"]).values()
    assert json.loads(run(f"stock find shop.json {code} --json")[1])["stock"][0]["width"] == remnant.stock.width
    library.remove(code)
    assert run(f"stock find shop.json {code}")[0] == 2


def test_the_label_of_a_remnant_that_has_gone_finds_no_other_on_the_page():
    rack = Rack((RackEntry("R12", Stock(500, 300, count=1)),), last_remnant=12)
    assert [rack_listing(rack, code, 0, "mm")["found"] for code in ("R12", "R1")] == [1, 0]


@pytest.mark.parametrize(
    ("name", "settings", "units", "said"),
    [
        ("qtplasmac", {"feed": "55in/min", "amps": 45, "volts": 120}, "inch", "Cut at 55 in/min, 45 A, 120 V."),
        (
            "grbl-laser",
            {"feed": 480, "power": 800, "max_power": 1000, "passes": 3},
            "mm",
            "480 mm/min, 80% power, 3 pa",
        ),
        ("grbl-router", {"feed": "70in/min", "power": 16000}, "inch", "at 70 in/min and 16,000 rpm."),
    ],
)
def test_a_layouts_page_gives_its_feed_and_power(name, settings, units, said):
    job = replace(JOB, machine=opennest.machine(name, settings), units=units)
    assert said in page_texts(pdf(job, "pdf"))[1]
    assert "762 mm/min" in page_texts(pdf(replace(job, units="mm", operations=(Operation(feed=762),)), "pdf"))[1]
