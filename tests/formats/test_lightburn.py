"""LightBurn projects, read and written. The projects here are made up, in the form that LightBurn saves."""

import math
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from opennest import InputError, Job, Placement, Sheet, Stock, built_in
from opennest.app.api.operations import operations_of, with_operations
from opennest.formats.inputs import with_parts
from opennest.formats.parts import read_parts
from opennest.machines.presets import preset
from opennest.reports.sheet_lightburn import lightburn_files

PLATE = '<Shape Type="Rect" CutIndex="0" W="100" H="60" Cr="0"><XForm>1 0 0 1 50 30</XForm></Shape>'
TRIANGLE = "<VertList>V0 0c0x1c1x1V12 0c0x1c1x1V0 6c0x1c1x1</VertList><PrimList>LineClosed</PrimList>"


def layer(index, mode="Cut", **values):
    settings = "".join(f'<{key} Value="{value}"/>' for key, value in {"index": index, **values}.items())
    return f'<CutSetting type="{mode}">{settings}</CutSetting>'


def read(content, root=""):
    return read_parts(
        "a.lbrn2", f'<?xml version="1.0"?>\n<LightBurnProject {root}>{content}</LightBurnProject>'.encode()
    )


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        ('<Shape Type="Rect" W="40" H="20" Cr="5"/>', 700 + 25 * math.pi),
        ('<Shape Type="Rect" W="40" H="20" Cr="99"/>', 400 + 100 * math.pi),
        ('<Shape Type="Ellipse" Rx="30" Ry="10"><XForm>0 2 -1 0 5 5</XForm></Shape>', 600 * math.pi),
        ('<Shape Type="Polygon" Rx="20" Ry="20" N="4"/>', 800),
        (
            '<Shape Type="Path"><VertList>V0 0c0y30c1x1V40 0Sc0x1c1x40c1y3e1</VertList>'
            "<PrimList>B0 1L1 0</PrimList></Shape>",
            720,
        ),
        (
            '<Shape Type="Path"><V vx="0" vy="0" c0y="30"/><V vx="40" c1x="40" c1y="30"/>'
            '<P T="B" p0="0" p1="1"/><P T="L" p0="1" p1="0"/></Shape>',
            720,
        ),
    ],
)
def test_each_kind_of_shape(shape, area):
    assert read(shape).parts[0].shape.area == pytest.approx(area, rel=2e-3)


def test_groups_move_their_shapes_but_not_a_texts_saved_outline():
    group = f"""<Shape Type="Group"><XForm>2 0 0 2 10 10</XForm><Children>
        <Shape Type="Path" VertID="3" PrimID="1"><XForm>1 0 0 1 0 0</XForm>{TRIANGLE}</Shape>
        <Shape Type="Path" VertID="3" PrimID="1"><XForm>1 0 0 1 20 0</XForm></Shape>
        <Shape Type="Text" Str="A"><BackupPath Type="Path"><XForm>1 0 0 1 20 40</XForm>{TRIANGLE}</BackupPath>
        <XForm>.5 0 0 .5 5 15</XForm></Shape></Children></Shape>"""
    boxes = sorted(tuple(hole.path.box) for hole in read(PLATE + group).parts[0].shape.holes)
    assert boxes == [(10, 10, 34, 22), (20, 40, 32, 46), (50, 10, 74, 22)]


def test_a_project_from_a_machine_with_its_home_at_the_back_is_not_mirrored():
    hole = '<Shape Type="Ellipse" Rx="4" Ry="4"><XForm>1 0 0 1 10 20</XForm></Shape>'
    assert read(PLATE + hole, 'MirrorY="True"').parts[0].shape.holes[0].path.box.centre == pytest.approx((10, 40))


def test_layers_become_operations():
    layers = layer(0, speed=10, maxPower=90, numPasses=2, priority=3) + layer(2, speed=100, maxPower=20, priority=0)
    layers += layer(1, "Scan", name="Logo", speed=200, maxPower=30, interval=0.2, priority=1) + layer(3, doOutput=0)
    shapes = "".join(
        f'<Shape Type="Path" CutIndex="{index}"><XForm>1 0 0 1 {5 + 20 * k} 9</XForm>{TRIANGLE}</Shape>'
        for k, index in enumerate((1, 2, 3, 30))
    )
    imported = read(f'{layers}{PLATE}{shapes}<Shape Type="Bitmap"/>')
    assert [(each.kind, each.layer, each.settings) for each in operations_of(with_parts(Job(), imported))] == [
        ("mark", "C02", {"feed": 6000, "power_percent": 20, "passes": 1}),
        ("fill", "Logo", {"feed": 12000, "power_percent": 30, "passes": 1, "line_interval": 0.2}),
        ("cut", "C00", {"feed": 600, "power_percent": 90, "passes": 2}),
    ]
    assert all(words in " ".join(imported.warnings) for words in ("Bitmap", "output is off: 'C03'", "marks: 'C02'"))


@pytest.mark.parametrize(
    "shape",
    [
        '<Shape Type="Rect" W="nan" H="2"/>',
        '<Shape Type="Path" VertID="9"/>',
        '<Shape Type="Path"><VertList>V0 0V1 1</VertList><PrimList>L0 7</PrimList></Shape>',
        '<Shape Type="Rect" W="1" H="2"><XForm>1 0</XForm></Shape>',
        "<Shape",
    ],
)
def test_damage_is_named(shape):
    with pytest.raises(InputError, match=r"a\.lbrn2: it is a damaged LightBurn project"):
        read(PLATE + shape)


def test_a_sheet_is_written_with_its_settings_and_the_part_in_a_hole_first():
    parts = built_in("ring", diameter=120, bore=80), built_in("rectangle", width=30, height=20)
    job = Job(parts, (Stock(300, 200),), sheets=(Sheet(0, (Placement(0, 10, 10), Placement(1, 55, 60))),))
    job = with_operations(job, {"cut": {"speed": "8mm/s", "power": 70, "passes": 3, "air": "on"}})
    ((_, data),) = lightburn_files(job, [])
    project = ElementTree.fromstring(data)
    inner, outer, _ = ({each.tag: each.get("Value") for each in cut} for cut in project.iter("CutSetting"))
    assert [outer[key] for key in ("speed", "maxPower", "numPasses", "runBlower")] == ["8", "70", "3", "1"]
    assert float(outer["kerf"]) == preset("grbl-laser").rows[0].kerf / 2
    notes = project.find("Notes")
    assert notes.get("ShowOnLoad") == "1" and "on 'grbl-laser'. On another laser" in notes.get("Notes")
    shapes = [(each.get("CutIndex"), each.get("Rx")) for each in project.iter("Shape")]
    assert shapes == [(inner["index"], None), (outer["index"], "40"), (outer["index"], "60"), ("30", None)]
    areas = sorted(part.shape.area for part in read_parts("a.lbrn2", data).parts)
    assert areas == pytest.approx([600, 2000 * math.pi])
    with pytest.raises(InputError, match="from a laser"):
        next(lightburn_files(replace(job, machine=preset("grbl-router")), []))
