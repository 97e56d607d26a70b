"""A sheet as SVG at true size: one user unit is a millimetre, and there are no transforms, fills or style sheets."""

import math

from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.reports.sheet_lines import sheet_lines

_HAIRLINE = 0.1
_DIGITS = 5


def sheet_svg(job: Job, sheet: Sheet) -> str:
    import svgwrite

    width, height = job.size_of(sheet)
    size = _number(width), _number(height)
    drawing = svgwrite.Drawing(size=[f"{side}mm" for side in size], viewBox=f"0 0 {' '.join(size)}", debug=False)
    drawing["xmlns:inkscape"] = "http://www.inkscape.org/namespaces/inkscape"
    layers: dict[str, svgwrite.container.Group] = {}
    for contour, role in sheet_lines(job, sheet):
        name = "".join(letter if letter.isprintable() else "_" for letter in contour.layer)
        if name not in layers:
            labels = {"inkscape:groupmode": "layer", "inkscape:label": name}
            layers[name] = drawing.add(drawing.g(id=name if name.isalpha() else f"layer{len(layers)}", **labels))
        look = {"fill": "none", "stroke": contour.colour or "#000000", "stroke-width": _HAIRLINE, "data-role": role}
        layers[name].add(drawing.path(_path_data(contour.path, height), **look))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{drawing.tostring()}\n'.replace("><", ">\n<")


def _path_data(path: Path, height: float) -> str:
    def place(point: Point) -> str:
        return f"{_number(point[0])} {_number(height - point[1])}"

    words = [f"M{place(path.start)}"]
    for piece in path.segments:
        if isinstance(piece, Arc):
            # SVG finds an arc's centre from its ends and radius, which is unsteady near half a turn.
            count, radius = math.ceil(abs(piece.sweep) / math.radians(121)), _number(piece.radius)
            arc = f"A{radius} {radius} 0 0 {int(piece.sweep < 0)} "
            words += [arc + place(piece.point_at(k / count)) for k in range(1, count + 1)]
        else:
            words.append(f"L{place(piece.end)}")
    return "".join(words) + "Z" * path.closed


def _number(value: float) -> str:
    return f"{round(value, _DIGITS) + 0.0:.{_DIGITS}f}".rstrip("0").rstrip(".")
