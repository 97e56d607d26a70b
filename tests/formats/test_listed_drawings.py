"""What a cut list's row does to the drawing that it names."""

import pytest

from opennest.app.cli import run
from opennest.formats.bands import with_banding
from opennest.formats.corrections import with_corrections
from opennest.formats.parts import read_parts
from opennest.model.banding import Band, Banding
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.stock import Stock


def side(width, height):
    return f"""<svg xmlns="http://www.w3.org/2000/svg" width="800mm" height="800mm" viewBox="0 0 800 800">
    <g fill="none" stroke="#000000"><rect width="{width}" height="{height}"/></g>
    <circle cx="37" cy="200" r="2.5" fill="none" stroke="#ff00ff"/></svg>""".encode()


def read(row, drawing, **options):
    text = f"name,length,width,grain,front edge,material,file\n{row}"
    return read_parts("list.csv", text.encode(), open_named=lambda _: drawing, layers={"#ff00ff": "cut"}, **options)


@pytest.mark.parametrize("drawn", [(720, 560), (560, 720)])
@pytest.mark.parametrize(("grain", "along_x"), [("length", 720), ("width", 560)])
def test_the_grain_follows_the_row_however_the_part_is_drawn(drawn, grain, along_x):
    found = read(f"Side,720,560,{grain},,,side.svg", side(*drawn))
    (part,) = found.parts
    assert {round(part.shape.turned_box(angle).width) for angle in part.rotations.angles_deg} == {along_x}
    assert not found.warnings


def test_a_row_that_forbids_rotation_keeps_an_upright_drawing_as_drawn_and_says_so():
    found = read_parts("a.csv", b"file,length,width,rotate\nside.svg,720,560,no", open_named=lambda _: side(560, 720))
    assert str(found.parts[0].rotations) == "half" and "may not be rotated" in found.warnings[0]


def test_a_size_that_turns_the_grain_but_is_not_the_drawings_gets_a_warning():
    assert "for 500 x 200 mm" in read("Side,500,200,length,,,side.svg", side(560, 720)).warnings[0]
    assert not read("Side,500,200,,,,side.svg", side(560, 720)).warnings


def test_the_front_edge_of_an_upright_drawing_is_along_its_length():
    (part,) = read("Side,720,560,,oak 1mm,,side.svg", side(560, 720)).parts
    assert part.banding == Banding(left=Band("oak 1mm", 1))


def test_the_grain_of_an_upright_drawing_with_no_size_gets_a_warning():
    assert "along its shorter side" in read("Side,,,length,,,side.svg", side(560, 720)).warnings[0]
    assert not read("Side,,,length,,,side.svg", side(720, 560)).warnings
    assert not read("Side,,,,,,side.svg", side(560, 720)).warnings


def test_a_row_has_a_material_if_its_drawing_gives_one():
    rows = "Back,700,500,,,MDF,\nSide,,,,,,{}.svg"
    for name, is_warned in (("side", True), ("side_birch ply_18mm", False)):
        warnings = read(rows.format(name), side(720, 560), from_names=True).warnings
        assert any("may go on any sheet: row 3" in warning for warning in warnings) == is_warned


def test_changing_a_layer_changes_neither_the_size_of_a_banded_drawing_nor_its_place():
    found = read("Side,720,560,,oak 1mm,,side.svg", side(720, 560))
    assert "must be drawn at the size to cut" in found.warnings[0]
    job = Job(found.parts, (Stock(2440, 1220),), sheets=(Sheet(0, (Placement(0, 30, 30),)),), sources=found.sources)
    job = with_corrections(job, "side.svg", layers={"#ff00ff": "drill:12"})
    (part,) = job.parts
    assert (part.shape.marks[0].depth, part.shape.box.height) == (12, pytest.approx(560))
    assert part.banding == found.parts[0].banding and not job.sheets[0].placements[0].stale


@pytest.mark.parametrize(("band", "height"), [(None, 561), (Band("oak", 2), 559)])
def test_a_listed_drawing_with_other_bands_still_follows_its_layers(band, height):
    found = read("Side,720,560,,oak 1mm,,side.svg", side(720, 560))
    job = Job((with_banding(found.parts[0], Banding(bottom=band)),), sources=found.sources)
    (part,) = with_corrections(job, "side.svg", layers={"#ff00ff": "drill:12"}).parts
    assert (part.shape.marks[0].depth, part.shape.box.height) == (12, pytest.approx(height))


def test_the_command_line_warns_of_a_drawing_that_is_ordered_twice(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "side.svg").write_bytes(side(720, 560))
    (tmp_path / "list.csv").write_text("name,quantity,file\nSide,2,side.svg")
    for inputs, is_warned in (("list.csv side.svg", True), ("side.svg list.csv", True), ("side.svg side.svg", False)):
        run(["inspect", *inputs.split()])
        assert ("again as an input" in capsys.readouterr().err) == is_warned
