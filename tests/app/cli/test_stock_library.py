"""`opennest stock`, `--library` and `--save-remnant`."""

import re
from pathlib import Path

import pytest

from opennest import read_stock
from opennest.app.cli import commands

MANUAL = (Path(__file__).parents[3] / "docs/stock-library.md").read_text("utf-8")
QUICK = "--work 0.01"
STRIP = "shape=rectangle:width=200:height=470:material=steel:thickness=3"
ADD = "stock add shop.json --sheet 1000x500:3:60:material=steel:thickness=3"


def on_rack(opennest):
    return {each["id"]: each["count"] for each in opennest("stock list shop.json --json").json["stock"]}


def test_the_next_job_is_cut_from_the_remnant_of_the_last(opennest):
    opennest(ADD)
    for name in "first", "second":
        assert opennest(f"nest {STRIP} --library shop.json {QUICK} -o {name}.opennest").status == 0
        opennest(f"nest {STRIP.replace('200', '150')} --library shop.json {QUICK} -o late.opennest")
        assert opennest(f"stock cut shop.json {name}.opennest").status == 0
    assert "nothing has changed" in opennest("stock cut shop.json second.opennest").out
    assert on_rack(opennest) == {"S1": 2, "R2": 1}
    for line in "check late.opennest", "export late.opennest --to gcode -o out":
        assert "R1 is no longer on the rack" in opennest(f"{line} --library shop.json").err
        assert "The rack may no longer have R1." in opennest(line).err
    refused = opennest("stock cut shop.json late.opennest")
    assert refused.status == 2 and "cut for 'second'" in refused.err
    assert opennest("stock undo shop.json --json").json["made"] == ["R2"]
    assert on_rack(opennest) == {"S1": 2, "R1": 1}


def test_fill_takes_a_remnant_unless_another_entry_is_named(opennest):
    opennest(f"{ADD} --remnant 420x480:material=steel:thickness=3")
    for option, width in ("", 420), ("--take s1", 1000):
        assert opennest(f"fill {STRIP} --library shop.json {option} {QUICK} --json").json["sheets"][0]["width"] == width


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("stock list none.json", "no stock library none.json"),
        ("stock add bracket.dxf --sheet 10x10", "bracket.dxf is damaged"),
        ("stock add shop.json --sheet 10x10 --roll 600:2", "not a count"),
        ("stock add shop.json --remnant 400x250:0", "a count of 1 or more"),
        ("stock change shop.json S1 count=9 colour=red", "'colour' is not one of"),
        ("stock picture shop.json S1 -o shop.json", "must end in .svg"),
        ("nest shape=disc:material=oak --library shop.json", "Nothing in shop.json"),
        ("nest shape=disc --sheet 900x600 --take S1", "needs --library"),
    ],
)
def test_bad_input_changes_nothing(opennest, line, cause):
    opennest(ADD)
    outcome = opennest(line)
    assert outcome.status == 2 and cause in outcome.err
    assert on_rack(opennest) == {"S1": 3}


def test_saving_remnants_keeps_the_unused_ones_and_adds_each_layouts_once(opennest):
    def cut(name, stock, disc="shape=disc:2:diameter=80:material=brass"):
        opennest(f"nest {disc} {stock} {QUICK} -o {name}.opennest")
        return export(name)

    def export(name):
        opennest(f"export {name}.opennest --to gcode --cut-off remnant --save-remnant rack.opennest -o out")
        return sorted((stock.material.name, stock.width * stock.height) for stock in read_stock("rack.opennest"))

    (steel,) = cut("steel", "--sheet 600x400", "shape=disc:2:diameter=80:material=steel")
    both = cut("first", "--sheet 600x400")
    assert len(both) == 2 and export("first") == both
    after = cut("second", "--remnant rack.opennest")
    assert after[1:] == [steel] and after[0] < both[0]
    assert export("second") == export("first") == after


def test_the_manuals_examples_run_and_it_names_every_command_and_option(opennest, capsys):
    for line in re.findall(r"^opennest (.*)", MANUAL, re.MULTILINE):
        assert opennest(f"{line} {QUICK}" if line.startswith("nest") else line).status == 0, line
    Path("shop.json").unlink()
    with pytest.warns(match="bracket.dxf"):
        exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "['R1']\n"
    for name, command in commands.rack.stock.commands.items():
        options = {word for option in command.params for word in option.opts if word[0] == "-"} - {"-v", "--verbose"}
        assert f"| `{name} " in MANUAL and all(f"`{option}" in MANUAL for option in options)


@pytest.mark.parametrize(
    ("other", "is_guess"),
    [("900x500:0:material=steel", True), ("9x9:material=MS", True), ("900x500:material=oak", False)],
)
def test_a_thickness_that_the_job_is_not_offered_still_makes_a_guess(opennest, other, is_guess):
    opennest(f"{ADD} --sheet {other}:thickness=6")
    done = opennest(f"nest shape=disc:material=steel --library shop.json {QUICK}")
    assert ("has no thickness, and the rack has more than one. It was put on S1, steel 3 mm." in done.err) == is_guess


def test_options_that_the_export_may_have_had_are_asked_after(opennest):
    opennest(ADD)
    opennest(f"nest {STRIP} --library shop.json {QUICK} -o job.opennest")
    first, second = opennest("stock cut shop.json job.opennest --json").json["warnings"]
    assert "--cut-off" in first and "--machine" in second
    line = "stock cut shop.json job.opennest --cut-off remnant --machine grbl-laser --shop-units inch"
    assert "undo that booking first" in opennest(line).out
    opennest("stock undo shop.json")
    done = opennest(line)
    assert not done.err and " in, steel" in done.out
