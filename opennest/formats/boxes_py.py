"""Knows the habits of the box generator Boxes.py: its colours, its ruler, and the kerf that it draws into its parts."""

import re
from dataclasses import replace

from opennest.formats.strokes import RawDrawing
from opennest.model.source import Role
from opennest.units import format_length

_SIGNATURE = re.compile(r"Created with Boxes\.py", re.IGNORECASE)
_COLOUR_ROLES: dict[str, Role] = {"#0000ff": "cut", "#00ff00": "mark", "#00ffff": "mark", "#ff0000": "ignore"}

_NUMBER = r"(\d{1,6}(?:\.\d{0,9})?|\.\d{1,9})"
_RULER_LABEL = re.compile(rf"{_NUMBER}mm, burn:{_NUMBER}mm")
_BURN_OPTION = re.compile(rf"\bburn[= ]{_NUMBER}")
_DEFAULT_BURN = 0.1
"""How far, in millimetres, Boxes.py moves each edge into the scrap unless it is told otherwise."""


def colour_roles(opening: str) -> dict[str, Role]:
    """Returns the fixed meanings of colours, if the opening of a file's text says that Boxes.py wrote it."""
    return _COLOUR_ROLES if _SIGNATURE.search(opening) else {}


def with_boxes_py_warnings(raw: RawDrawing, opening: str = "") -> RawDrawing:
    """Returns a drawing with a warning of Boxes.py's ruler, and a doubt if its parts already allow for a kerf.

    The ruler's label outlasts a trip through another program. The file's opening speaks for a drawing with no ruler.
    """
    label = next(filter(None, (_RULER_LABEL.fullmatch(text.string.strip()) for text in raw.texts)), None)
    warnings, doubts = list(raw.warnings), list(raw.doubts)
    if label:
        burn, length = float(label[2]), format_length(float(label[1]))
        warnings.append(f"the labelled bar of {length} mm is Boxes.py's ruler. Set its quantity to 0 to leave it out.")
    elif _SIGNATURE.search(opening):
        burn = float(option[1]) if (option := _BURN_OPTION.search(opening)) else _DEFAULT_BURN
    else:
        return raw
    if burn:
        doubts.append("Boxes.py has already allowed for the kerf")
        warnings.insert(
            0,
            f"Boxes.py drew it for a kerf of {format_length(2 * burn)} mm. The machine's kerf is added to that, so the "
            "joints will be too tight. Make the drawing again with burn 0, or set the machine's kerf to 0.",
        )
    return replace(raw, warnings=warnings, doubts=doubts)
