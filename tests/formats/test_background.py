"""What the SVG and PDF readers take for the paper of a page."""

import pytest

from opennest.formats.background import with_background_ignored
from opennest.formats.parts import read_parts
from opennest.formats.strokes import WHITE, Pen, Stroke
from opennest.geometry.box import Box
from opennest.geometry.path import Path


@pytest.mark.parametrize(
    ("outline", "is_paper"),
    [
        (Path.rectangle(Box(0, 0, 595, 841)), True),
        (Path.rectangle(Box(-50, -50, 700, 900)), True),
        (Path.rectangle(Box(10, 10, 585, 830)), False),
        (Path.through([(0, 0), (595, 0), (0, 842)]), False),
        (Path.through([(0, 0), (595, 0), (595, 842), (300, 500), (0, 842)]), False),
    ],
)
def test_only_a_white_rectangle_as_large_as_the_page_is_its_background(outline, is_paper):
    stroke = Stroke(Pen(colour=WHITE, style="filled"), [outline])
    (found,) = with_background_ignored([stroke], Box(0, 0, 595.28, 841.89), 0.99)
    assert (found.pen.role == "ignore") == is_paper


def test_a_white_part_on_a_page_that_is_cropped_closely_round_it_is_kept():
    drawing = b"""<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="200mm" viewBox="0 0 200 200">
    <rect x="0.5" y="0.5" width="199" height="199" fill="white"/><circle cx="50" cy="50" r="10"/></svg>"""
    (part,) = read_parts("a.svg", drawing).parts
    assert (part.shape.box.width, len(part.shape.holes)) == (pytest.approx(199), 1)
