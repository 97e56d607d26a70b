"""Finds the thickness in the name of a material, such as "3mm mild steel"."""

import re
from functools import lru_cache

from opennest.errors import InputError
from opennest.model.thickness import parse_thickness

_THICKNESS = re.compile(
    r"""(?<![^\W_])(?<![./])(?<!\d,)(?<!\d[x\u00d7*]\ )(?<!\d\ [x\u00d7*]\ )(?<![\u00d7*])
    (?:(?:t|s|thk)\ ?=\ ?)?
    (?P<length>
        (?:\d{1,3}(?:[.,]\d{1,4})?|\.\d{1,4})[ -]?(?:mm|cm|ga(?:uge)?|inch|in|")
        | (?:[12][ -])?(?:(?P<top>\d{1,2})/(?P<bottom>2|4|8|16|32|64)|[\u00bc-\u00be\u215b-\u215e])
          (?:[ -]?(?:inch|in|"))?
    )
    \.?(?:\ ?(?:thk|thick)\.?)?(?![^\W_]|/\d|"|\ ?[x\u00d7*]\ ?\d)""",
    re.IGNORECASE | re.VERBOSE,
)
"""Matches a length with its unit, or a fraction of an inch, but no side of a size. A bare number may be a grade."""

_OF_ANOTHER_THING = re.compile(
    r"[ -]*(?:hard|sawn|edge|edging|band|banding|veneer|holes?|pitch|mesh|wide|long)\b"
    r"|(?<=\d)[ -]*sheet\b|(?<= in) (?:stock|\d)",
    re.IGNORECASE,
)
"""Matches the words after a figure that make it no thickness, as in "1/2 hard", "2mm edge" or "grade 2 in stock"."""

_MAX_CACHED_NAMES = 4096

_MAX_THICKNESS = 60.0
"""A longer length in a material's name is likelier the width of a board."""


@lru_cache(maxsize=_MAX_CACHED_NAMES)
def split_thickness(whole: str) -> tuple[str, str]:
    """Returns a material's name, and the text of the thickness that was in it. That is "" unless there is just one.

    >>> split_thickness('1/4" A36'), split_thickness("Birch ply (18 mm)"), split_thickness("18/8 stainless")
    (('A36', '1/4"'), ('Birch ply', '18 mm'), ('18/8 stainless', ''))
    """
    text = re.sub("[\u201d\u2033]|''", '"', whole)
    found = [
        match for match in _THICKNESS.finditer(text) if not match["top"] or int(match["top"]) < int(match["bottom"])
    ]
    if len(found) != 1 or _OF_ANOTHER_THING.match(text, found[0].end()):
        return whole, ""
    (match,) = found
    length = re.sub("-(?=[a-z])", " ", match["length"].lower().replace(",", "."))
    length = length if re.search('[a-z"]', length) else f"{length} in"
    rest = re.sub(r"\(\s*\)|\[\s*\]", "", f"{text[: match.start()].rstrip(' ,;_-')} {text[match.end() :]}")
    name = re.sub(" (?=[,;)])", "", " ".join(rest.split())).strip(" ,;:_-")
    try:
        is_thickness = 0 < parse_thickness(length, name) <= _MAX_THICKNESS
    except InputError:
        is_thickness = False
    return (name, length) if is_thickness else (whole, "")
