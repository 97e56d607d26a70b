"""The review of a drawing, from the command line and the API."""

import json
from xml.etree import ElementTree

import pytest

import opennest
from opennest.app.cli import main
from opennest.formats.parts import read_parts
from opennest.reports.export import export_job
from tests.formats.samples import box, dxf_bytes, svg_bytes, warns
from tests.formats.test_scale import dimensioned

SCRAP_BESIDE = svg_bytes('<g id="a&lt;b"><rect width="80" height="40"/><circle cx="-50" r="9"/></g>')


def test_inspect_lists_the_groups_and_writes_their_picture(tmp_path, monkeypatch, capsys):
    (tmp_path / "a.svg").write_bytes(SCRAP_BESIDE)
    (tmp_path / "b.dxf").write_bytes(dimensioned("200"))
    monkeypatch.chdir(tmp_path)
    inputs = ["a.svg", "b.dxf", "b.dxf:scale=2"]
    monkeypatch.setattr("sys.argv", ["opennest", "inspect", *inputs, "--review", ".", "--json"])
    with pytest.raises(SystemExit, match="0"):
        main()
    found = json.loads(capsys.readouterr().out)
    first, doubted, settled = found["drawings"]
    assert [(group["key"], group["role"], group["reason"], group["doubtful"]) for group in first["groups"]] == [
        ("a<b #000000 off-page", "ignore", "off the page", True),
        ("a<b #000000", "cut", "", False),
    ]
    assert (doubted["likely_scale"], settled["doubts"], found["parts"][2]["size"]) == (2, [], [200, 120])
    picture = ElementTree.parse(tmp_path / "a.svg.review.svg").getroot()
    assert "Left out: 1 line of 'a<b #000000 off-page' (off the page)" in "".join(picture.itertext())
    assert (tmp_path / "a.svg").read_bytes() == SCRAP_BESIDE


def test_a_groups_key_changes_its_role(tmp_path):
    (path := tmp_path / "a.svg").write_bytes(SCRAP_BESIDE)
    review = opennest.review(path)
    assert review.doubts == ("Left out: off the page",)
    layers = {review.groups[0].key: "cut"}
    assert len(opennest.read_parts(path, layers=layers)) == 2
    assert not opennest.review(path, layers=layers).doubts


@pytest.mark.parametrize("scale", [None, 2])
def test_one_line_is_picked_by_a_point_with_the_pieces_that_join_it(scale):
    def draw(space):
        box(space, 0, 0, 100, 60)
        space.add_circle((80, 30), 5)
        for line in box(space, 10, 10, 30, 20).explode():
            assert line.dxftype() == "LINE"

    imported = read_parts("a.dxf", dxf_bytes(draw), layers={"at 20,10": "mark", "at 50,50": "mark"}, scale=scale)
    shape = imported.parts[0].shape
    assert (len(shape.holes), len(shape.marks), shape.slits) == (1, 1, ())
    assert warns(imported, "it has no line at 50,50")


def test_an_export_warns_of_a_doubt_that_is_not_settled():
    imported = read_parts("b.dxf", dimensioned("200"))
    parts = (*imported.parts, opennest.built_in("disc"))
    sheet = opennest.Sheet(0, (opennest.Placement(0, 20, 20),))
    job = opennest.Job(parts, (opennest.Stock(300, 200),), sheets=(sheet,), sources=imported.sources)
    assert (
        "b.dxf may have been misread. Its scale is in doubt. Check it before you cut."
        in export_job(job, "dxf").warnings
    )
