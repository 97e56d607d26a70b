"""One setting makes every command work in inches, and the released ones keep their meaning."""

import json
from pathlib import Path

import pytest

from opennest import load
from opennest.machines.dialect import dialect_of
from opennest.machines.presets import preset_names
from tests.formats.samples import box, dxf_bytes

NEST = "nest shape=disc:2:diameter=4in:material=steel:thickness=1/4in --sheet 24x12in --work 0.01 -o job.opennest"


def program(opennest, options=""):
    (file,) = opennest(f"export job.opennest --to gcode -o out --json {options}").json["files"]
    return Path(file).read_text()


@pytest.mark.parametrize("machine", preset_names())
def test_every_machine_writes_inches_with_round_gaps(opennest, machine):
    assert opennest(f"{NEST} --shop-units inch --machine {machine}").status == 0
    job, text = load("job.opennest"), program(opennest)
    # A controller that cannot be told its units, or may not read inches, keeps its own.
    follows_job = dialect_of(job.machine).units == "stated"
    assert ("G20" in text or "IF %(25)=1" in text, "G21" in text and follows_job) == (follows_job, False)
    for gap in job.settings.spacing, job.stock[0].margins.left:
        assert gap / 25.4 * 16 == pytest.approx(round(gap / 25.4 * 16))


def test_the_environment_sets_it_for_files_reports_and_feeds(opennest, monkeypatch):
    monkeypatch.setenv("OPENNEST_SHOP_UNITS", "inch")
    Path("plate.dxf").write_bytes(dxf_bytes(lambda space: box(space, 0, 0, 4, 2), units=0))
    Path("metric.dxf").write_bytes(dxf_bytes(lambda space: box(space, 0, 0, 40, 20), units=4))
    Path("list.csv").write_text("name,length,width\nshelf,12,6")
    found = opennest("inspect plate.dxf metric.dxf list.csv --json").json
    assert [part["size"][0] for part in found["parts"]] == pytest.approx([101.6, 40, 304.8])
    assert [warning.count("read in inches") for warning in found["warnings"]] == [1, 1]
    summary = opennest(NEST).out
    assert "24 x 12 in" in summary
    assert "steel 1/4 in" in summary
    assert " mm" not in summary
    assert "F100" in program(opennest, "--set feed=100in/min")
    for to, name, words in ("csv", "summary.csv", "Size X (in)"), ("html", "layout.html", "24 x 12 in"):
        opennest(f"export job.opennest --to {to} -o out")
        assert words in Path("out", name).read_text("utf-8")
    opennest("export job.opennest --to dxf -o out")
    assert b"$INSUNITS\n 70\n1\n" in Path("out/sheet-1.dxf").read_bytes()
    assert opennest("inspect out/sheet-1.dxf --json").json["parts"][0]["size"][0] == pytest.approx(101.6)


def test_a_machine_that_is_set_to_millimetres_keeps_them(opennest):
    opennest(f"{NEST} --shop-units inch")
    assert "G21" in program(opennest, "--set units=mm")
    for options, code in ("", "G20"), ("--set units=mm", "G21"):
        Path("mine.toml").write_text(opennest(f"machines grbl-laser {options}").out)
        assert code in program(opennest, "--machine mine.toml")


def test_a_shops_own_dialect_is_not_switched_unasked(opennest):
    opennest(f"{NEST} --shop-units inch")
    Path("own.toml").write_text("version = 1\nname = 'own'\ndialect = '''version = 1\nbased_on = 'grbl'\n'''")
    assert "program is in millimetres" in opennest("export job.opennest --to gcode --machine own.toml -o out").err
    assert "G21" in program(opennest, "--machine own.toml")


def test_show_in_and_version_1_inches_change_no_program(opennest):
    opennest(NEST)
    metric, saved = program(opennest), json.loads(Path("job.opennest").read_text())
    opennest(f"{NEST} --show-in inch")
    assert program(opennest) == metric
    Path("job.opennest").write_text(json.dumps(saved | {"version": 1, "units": "inch"}))
    assert program(opennest) == program(opennest, "--machine grbl-laser") == metric
    assert "G20" in program(opennest, "--shop-units inch")


@pytest.mark.parametrize(
    "options",
    ["--spacing 1/4", "--margin 1/4", "--set kerf=1/4", "--part *:thickness=1/4", "--keep-out 1/4,0,9x9", "--roll 1/4"],
)
def test_a_bare_fraction_is_millimetres_with_a_warning(opennest, options):
    done = opennest(f"nest shape=disc --sheet 300x200 --work 0.01 --json {options}")
    warning = "'1/4' has no unit, so it was read as 0.25 mm. For inches, write 1/4in."
    assert done.err.count(warning) == done.json["warnings"].count(warning) == 1


def test_only_an_inch_shop_is_warned_of_a_bare_number(opennest):
    line = "nest shape=disc:diameter=1/2in --sheet 48x96\u00bdin --spacing 3 --margin 0 --work 0.01 --json"
    assert opennest(line).json["warnings"] == []
    found = opennest(f"{line} --shop-units inch").json
    assert found["warnings"] == ["'3' has no unit, so it was read as 3 mm. For inches, write 3in."]
    assert (found["sheets"][0]["width"], found["sheets"][0]["height"]) == (1219.2, 2451.1)


def test_the_stock_library_follows_the_shops_units(opennest, monkeypatch):
    monkeypatch.setenv("OPENNEST_SHOP_UNITS", "inch")
    assert "96 x 48 in" in opennest("stock add shop.json --sheet 96x48in:2").out
    assert "96 x 48 in" in opennest("stock list shop.json").out
    opennest("nest shape=disc --library shop.json --work 0.01 -o job.opennest")
    assert load("job.opennest").stock[0].margins.left == 6.35


@pytest.mark.parametrize(
    "line", ["export j.opennest --to gcode -o out", "check j.opennest", "nest j.opennest --work 0.01"]
)
def test_a_saved_inch_job_warns_of_a_bare_number(opennest, line):
    opennest("nest shape=disc --sheet 24x12in --shop-units inch --work 0.01 -o j.opennest")
    assert "'100' has no unit" in opennest(f"{line} --set feed=100").err
    assert "has no unit" not in opennest(f"{line} --set feed=100in").err


def test_built_in_machines_have_round_inch_figures(opennest, monkeypatch):
    monkeypatch.setenv("OPENNEST_SHOP_UNITS", "inch")
    assert 'pierce_height = "0.15 in"' in opennest("machines firecontrol").out
    opennest(f"{NEST} --machine qtplasmac")
    assert "(o=0, kw=0.064, ph=0.15, pd=0.6, ch=0.06, fr=55, ca=45, cv=131)" in program(opennest)
    measured = opennest("kerf-test qtplasmac --material steel --thickness 1/4in --measured 1.985in")
    assert 'kerf = "0.079 in"' in measured.out


def test_check_warns_of_a_sheet_that_is_larger_than_the_bed(opennest):
    opennest(f"{NEST} --shop-units inch --machine qtplasmac")
    assert "larger than the bed" not in opennest("check job.opennest --set bed_width=24in").err
    assert "24 x 12 in is larger than the bed" in opennest("check job.opennest --set bed_width=12in").err
