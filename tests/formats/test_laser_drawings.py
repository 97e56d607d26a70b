"""Drawings as laser users make them: from Boxes.py, and with red to cut, blue to score and black to fill."""

import pytest

from opennest.app.session import Session
from opennest.checks.operations import operation_warnings
from opennest.errors import InputError
from opennest.formats.parts import read_parts
from opennest.model.job import Job
from tests.app.sessions import TWO_PLATES, session_with
from tests.formats.samples import only_shape, read_svg, svg_bytes, warns

WALL = '<rect x="5" y="30" width="80" height="50"/><rect x="20" y="40" width="6" height="3" stroke="#00f"/>'
LID = (
    '<rect x="5" y="5" width="100" height="80" stroke="red"/><path d="M80 20V60" stroke="blue"/>'
    '<rect x="10" y="10" width="60" height="60" stroke="blue"/>'
)
ARTWORK = '<path d="M20 20H50L35 45Z" fill="black" stroke="none"/>'


def ruler(burn):
    label = f'<text x="20" y="12" font-size="6" fill="red" stroke="none">100.0mm, burn:{burn}mm</text>'
    return f'<rect x="5" y="5" width="100" height="10"/>{label}'


def signature(options=""):
    return f"<!-- Created with Boxes.py\nCommand line: boxes ABox {options} -->"


@pytest.mark.parametrize(
    ("head", "kerf"),
    [
        (signature() + ruler("0.10"), "0.2"),
        (ruler("0.08"), "0.16"),
        (signature("reference=0"), "0.2"),
        (signature("burn=0.15"), "0.3"),
        (signature() + ruler("0.00"), None),
        (signature("burn=0"), None),
        ("", None),
    ],
)
def test_a_kerf_that_boxes_py_drew_into_the_parts_is_a_doubt(head, kerf):
    imported = read_svg(head + WALL)
    assert ("Boxes.py has already allowed for the kerf" in imported.sources[0].doubts) == bool(kerf)
    assert warns(imported, f"for a kerf of {kerf} mm" if kerf else "for a kerf") == bool(kerf)
    assert warns(imported, "Boxes.py's ruler") == ("<text" in head)


def test_a_choice_that_takes_away_the_holes_of_a_boxes_py_drawing_is_warned_of():
    assert not warns(read_svg(signature() + WALL), "not cut, as you chose")
    assert warns(read_svg(signature() + WALL, layers={"#0000ff": "mark"}), "not cut, as you chose")


@pytest.mark.parametrize(("head", "holes"), [(signature(), 1), ("", 0)])
def test_a_remembered_score_colour_spares_the_holes_of_boxes_py(head, holes):
    session, files = Session(Job()), [{"name": "wall.svg", "data": svg_bytes(head + WALL)}]
    session.handle("importing.add_files", {"files": files, "remembered": {"#0000ff": "mark"}})
    assert len(session.job.parts[0].shape.holes) == holes


@pytest.mark.parametrize("layers", [{}, {"filled": "fill"}])
def test_a_colour_that_borders_engraving_is_scored_in_doubt(layers):
    imported = read_svg(LID + ARTWORK, layers=layers)
    shape = only_shape(imported)
    assert (len(shape.holes), len(shape.slits), len(shape.marks)) == (0, 0, 3)
    assert list(imported.sources[0].doubts) == ["Marked: a colour that draws a border round engraving"]
    assert warns(imported, "Only their edges are marked") == (not layers)


@pytest.mark.parametrize(("body", "layers"), [(LID, {}), (LID + ARTWORK, {"#0000ff": "cut"})])
def test_it_stays_a_cut_with_no_engraving_in_it_or_by_choice(body, layers):
    assert len(only_shape(read_svg(body, layers=layers)).holes) == 1


def test_the_table_of_operations_tells_the_colours_of_one_layer_apart():
    layered = read_parts("lid.svg", svg_bytes(f'<g id="Lid">{LID}{ARTWORK}</g>'))
    job = Job((*layered.parts, *read_svg(WALL).parts))
    names = [row["name"] for row in Session(job).handle("operations.table", {})["rows"]]
    assert sorted(names) == ["Black", "Blue", "Lid, black", "Lid, blue", "Lid, red"]


@pytest.mark.parametrize(("speed", "is_slow"), [("6", True), ("6mm/s", False), ("150", False), ("", False)])
def test_a_speed_in_millimetres_a_second_without_its_unit_is_warned_of(speed, is_slow):
    session = session_with(*TWO_PLATES)
    session.handle("operations.change", {"row": 0, "key": "feed", "text": speed})
    assert ("may start a fire" in session.handle("operations.table", {})["rows"][0]["problem"]) == is_slow
    assert any("may start a fire" in warning for warning in operation_warnings(session.job)) == is_slow


def test_typed_text_that_cannot_be_filled_says_what_to_do():
    session = Session(Job())
    session.handle("importing.add_files", {"files": [{"name": "wall.svg", "data": svg_bytes(WALL)}]})
    form = {"text": "Tea", "cut": False} | dict.fromkeys(("height", "x", "y", "angle", "font"), "")
    session.handle("lettering.put", {"part": 0, "position": 0, "form": form})
    with pytest.raises(InputError, match="put them in the drawing as outlines"):
        session.handle("operations.use", {"row": 0, "kind": "fill"})
