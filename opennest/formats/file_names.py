"""Picks up a quantity, a material and a thickness from a file's name, such as `bracket_S235_3mm_x4.dxf`.

A name is full of numbers that mean something else, so each pattern asks for a marker, and looks at the words round it.
A name that gives two different values for one thing gives none.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import TypeVar

from opennest.errors import InputError
from opennest.formats.wording import listed, printable, quoted
from opennest.model.from_name import FromName
from opennest.model.job import Job
from opennest.model.limits import require_count
from opennest.model.material import Material
from opennest.model.material_names import kind_of, standard_words
from opennest.model.part import Part
from opennest.model.thickness import gauge_of, parse_thickness
from opennest.units import MM_PER_INCH, DisplayUnit, format_with_unit

_Value = TypeVar("_Value")

_START, _END = r"(?<![^\W_])(?<!\d[.,])", r"(?![^\W_])(?![.,]\d)"
"""These match the ends of a word. An underscore parts words, but a decimal mark does not."""

_COUNT = r"([1-9]\d{0,3}|0[1-9]|00[1-9])"
_NAMED_COUNTS = (
    rf"{_START}(?:qty|quantity|qnty|anzahl|anz|menge|qt[eé]|qt[aà]|qtd|cant|cantidad|aantal|antal)"
    rf"[ _.=-]{{0,2}}{_COUNT}x?{_END}(?![ _-]?(?:mm|ga){_END})",
    rf"{_START}{_COUNT}[ _-]?(?:pcs?|pces?|pieces?|stk|stck|st(?:ü|ue?)ck|stuks|szt|pz|pzas|uds|kpl){_END}",
    rf"{_START}{_COUNT}[ _-]?off{_END}(?![ _-]?(?:set|cut|cent))|{_START}{_COUNT}(?:qty|st|ks|ea){_END}(?<!1st)",
)
_TIMES = (
    # "100 x50" and "4x 10" are sizes, but "4x 3mm" is a quantity and a thickness.
    rf"{_START}(?<!\d )(?<!mm )[x\u00d7]{_COUNT}{_END}(?![ _-]?(?:mm|cm|in){_END}| ?x ?\d|[ _-]y\d)",
    rf"{_START}{_COUNT}[x\u00d7]{_END}(?! \d+(?![\d.,]|mm)|[ _-](?:scale|zoom|m\d+{_END}))",
    rf" (?<!\d )(?<!mm )[x\u00d7] {_COUNT}$",
)

_NUMBER = r"\d{1,3}(?:[.,p]\d{1,4})?|(?<![\w.])\.\d{1,4}"
_THICKNESS = re.compile(
    rf"{_START}(?:(?P<marked>(?:t|thk|th|s(?==)|ep|pl)[=]?|(?:thk|thickness|dicke)[ _=-]?)?"
    rf"(?P<number>0[-_]\d{{1,4}}(?= ?(?:mm|in))|\d[-_](?:2|4|8|16|32)(?= ?in)|\d{{1,2}}-(?:16|32)(?= ?in)|{_NUMBER})"
    rf"(?:[ _-]?(?P<unit>mm|ga|gauge|inch)| ?(?P<inch>in|\"))?(?P<thick>[ _-]?(?:thk|thick))?){_END}"
)
_FEATURES = (
    r"holes?|bores?|dia|diam|diameter|radius|rad|od|id|slots?|pitch|spacing|gap|offset|kerf|wide|width|long|length|"
    r"high|height|tall|deep|fans?|rods?|shaft|bearings?|bolts?|screws?|nuts?|tubes?|pipes?|dowels?|bit|endmill|tool|"
    r"lens|grid|square|circle|wheel|motor|magnets?|loch|bohrung|trou|agujero|foro|[drø\u2300]"
)
_FEATURE_AFTER = re.compile(rf"[ _-]?(?:{_FEATURES}){_END}|[ _-]?[x\u00d7][ _-]?[\d.]+[ _-]?(?:mm|in|x)| x \d")
_FEATURE_BEFORE = re.compile(
    rf"(?:{_START}(?:holes?|bore|dia|diam|diameter|radius|od|id|slot|pitch|spacing|gap|offset|kerf|width|length|height|"
    rf"[drø])|\u2300|(?:\d|mm)[ _-][x\u00d7])[ _=-]?$"
)
_SHEET_STEPS_MM = frozenset((14, 15, 16, 18, 19, 20, 21, 22, 24, 25, 30))
"""The usual thicknesses over `_MAX_ANY_THICKNESS`. Any other length in a name is likelier a size of the part."""

_MIN_THICKNESS, _MAX_ANY_THICKNESS, _MAX_MARKED_THICKNESS = 0.3, 13.0, 60.0

_WORD = re.compile(r"1\.4\d{3}|[^\W_]+")
_SHORT_MATERIALS = frozenset(
    ("alu", "mdf", "hdf", "osb", "ply", "pvc", "pom", "rvs", "v2a", "v4a", "a36", "304", "316")
)
_SHORT_BESIDE_A_THICKNESS = frozenset(("ss", "ms", "al", "abs", "304", "316"))
"""These mean too many other things to be taken for a material in a name that gives no thickness."""

_NO_MATERIALS = frozenset(("tool", "spring", "composite", "foam", "carton", "titan", "rame"))
"""These are names of materials, but in a file's name they more often say what the part is for."""

_WOODS = frozenset(("birch", "oak", "poplar", "beech", "pine"))


def read_name(path: str) -> FromName:
    """Returns what a file's name says. A material or thickness that it lacks may come from the folders in `path`.

    >>> read_name("3mm/bracket_S235_x4.dxf")
    FromName(quantity=4, drawn=1, material='S235', thickness=3.0)
    """
    file = PureWindowsPath(path)
    names = [file.stem, *reversed(file.parent.parts)]
    lower = [name.lower() for name in names]
    has_thickness = any(any(_thicknesses(name, "")) for name in lower)
    material = next(filter(None, (_material(name, has_thickness) for name in names)), "")
    thickness = next(filter(None, (_only(_thicknesses(name, material)) for name in lower)), None)
    return FromName(_quantity(lower[0]), 1, material, thickness)


def with_name_read(part: Part, path: str, *, takes_quantity: bool = True) -> Part:
    """Gives a part what its file's name says, except for a material or thickness that it has already."""
    found, own = read_name(path), part.material
    quantity = part.quantity * found.quantity if found.quantity and takes_quantity else None
    require_count("the quantity", quantity or 0)
    thickness = None if own.thickness else _in_gauges_of(own.name, found)
    taken = FromName(quantity, part.quantity if quantity else 1, "" if own.name else found.material, thickness)
    if taken == FromName():
        return part
    material = own.completed_by(Material(taken.material, thickness))
    return replace(part, quantity=quantity or part.quantity, material=material, from_name=taken)


def still_from_name(part: Part) -> FromName:
    """Returns those of the name's values that the part still has."""
    taken = part.from_name or FromName()
    has_quantity = taken.quantity == part.quantity
    return FromName(
        taken.quantity if has_quantity else None,
        taken.drawn if has_quantity else 1,
        taken.material if taken.material == part.material.name else "",
        taken.thickness if taken.thickness == part.material.thickness else None,
    )


def without_name_quantity(part: Part) -> Part:
    """Returns the part with the quantity that its file draws, in place of any that its name gave."""
    taken = still_from_name(part)
    if not taken.quantity:
        return part
    rest = replace(taken, quantity=None, drawn=1)
    return replace(part, quantity=taken.drawn, from_name=None if rest == FromName() else rest)


def without_name_read(part: Part) -> Part:
    """Takes back all that a part still has from its file's name."""
    taken, own = still_from_name(part), part.material
    material = Material("" if taken.material else own.name, None if taken.thickness else own.thickness)
    return replace(without_name_quantity(part), material=material, from_name=None)


def without_names_dividing(job: Job) -> tuple[Job, tuple[str, ...]]:
    """Takes back the names' materials, with a warning, if they alone would divide an order whose stock states none.

    Such stock is one plate for the whole order, and a guess must not make the order take more of it.
    """
    stated = [stock.material for stock in job.stock] + [without_name_read(part).material for part in job.parts]
    is_stated = any(material != Material() for material in stated)
    materials = dict.fromkeys(part.material.describe(job.units) for part in job.parts)
    if is_stated or len(materials) < 2:
        return job, ()
    parts = []
    for part in job.parts:
        rest = replace(still_from_name(part), material="", thickness=None)
        parts.append(replace(part, material=Material(), from_name=None if rest == FromName() else rest))
    warning = (
        f"File names give some parts a material or thickness ({listed(filter(None, materials))}), but the stock states "
        "none, so all parts share its sheets. To keep them apart, give each its own --sheet, with :thickness=."
    )
    return replace(job, parts=tuple(parts)), (warning,)


def with_gauge_of(part: Part, material_name: str) -> Part:
    """Reads a gauge in the part's file name again, for a material that the user gives."""
    taken = still_from_name(part)
    if not taken.thickness:
        return part
    thickness = _in_gauges_of(material_name, replace(taken, material=part.material.name))
    material = replace(part.material, thickness=thickness)
    return replace(part, material=material, from_name=replace(taken, thickness=thickness))


def taken_in_words(part: Part, unit: DisplayUnit = "mm") -> str:
    """Says what a part still has from its file's name, or returns ""."""
    taken, words = still_from_name(part), []
    if taken.quantity:
        words.append(f"quantity {taken.quantity // max(taken.drawn, 1)}")
    if taken.material:
        words.append(f"material {taken.material}")
    if taken.thickness:
        gauge = gauge_of(taken.thickness, part.material.name)
        as_gauge = f" ({gauge} gauge in {part.material.name or 'sheet steel'})" if gauge else ""
        words.append(f"thickness {format_with_unit(taken.thickness, unit)}{as_gauge}")
    return ", ".join(words)


def name_warnings(parts: Iterable[Part], how_to_stop: str, unit: DisplayUnit = "mm") -> tuple[str, ...]:
    """Returns one warning for each file whose name gave its parts something. `how_to_stop` names an option."""
    taken = dict.fromkeys((part.source, words) for part in parts if (words := taken_in_words(part, unit)))
    return tuple(
        f"{printable(source)}: took {words} from its name. If that is wrong, give your own, or use {how_to_stop}."
        for source, words in taken
    )


def unplaced_warnings(job: Job, how_to_stop: str) -> tuple[str, ...]:
    """Returns the warning for a nest that left parts unplaced, if a guess from a file's name may be the cause."""
    guesses = [f"{quoted(part.name)} ({words})" for part in job.parts if (words := taken_in_words(part, job.units))]
    placed = job.placed_counts()
    if not guesses or all(placed[k] >= part.quantity for k, part in enumerate(job.parts)):
        return ()
    return (
        f"Parts may be unplaced only because of what was taken from file names: {listed(guesses)}. A part goes only "
        f"on stock of its material and thickness, and shares a sheet only with its like. "
        f"To nest without them, use {how_to_stop}.",
    )


def _only(values: Iterable[_Value]) -> _Value | None:
    found = set(values)
    return found.pop() if len(found) == 1 else None


def _quantity(name: str) -> int | None:
    """Returns the quantity. One with a word for it, such as "qty", counts before one with only an x."""
    for patterns in (_NAMED_COUNTS[:1], _NAMED_COUNTS[1:], _TIMES):
        matches = (match for pattern in patterns for match in re.finditer(pattern, name))
        if counts := [int(next(filter(None, match.groups()))) for match in matches]:
            return _only(counts)
    return None


def _thicknesses(name: str, material: str) -> Iterator[float]:
    """Yields each length in a name that is written as a thickness, and could be one."""
    for match in _THICKNESS.finditer(name):
        number, unit = match["number"], match["unit"] or match["inch"] or ""
        is_marked, before = bool(match["marked"] or match["thick"]), name[: match.start()]
        is_feature = _FEATURE_BEFORE.search(before) or _FEATURE_AFTER.match(name, match.end())
        is_temper = match["marked"] == "t" and not unit and re.search(r"[267]\d{3}[ _-]?$", before)  # As in 6061-T6.
        is_number = re.match(r"0\d", number) or (match["marked"] == "pl" and not unit)
        if not (is_marked or unit) or (is_feature and not is_marked) or is_temper or is_number:
            continue
        number = re.sub(
            "[-_]", "/", re.sub("^0[-_]|(?<=^0)[,p]", lambda mark: "0." if len(mark[0]) > 1 else ".", number)
        )
        try:
            thickness = parse_thickness(f"{re.sub('[,p]', '.', number)} {unit}".strip(), material)
        except InputError:
            continue
        is_usual = thickness <= _MAX_ANY_THICKNESS or thickness in _SHEET_STEPS_MM
        is_usual |= unit in ("in", "inch", '"') and thickness < MM_PER_INCH
        if _MIN_THICKNESS <= thickness <= _MAX_MARKED_THICKNESS and (is_usual or is_marked):
            yield thickness


def _material(name: str, has_thickness: bool) -> str:
    """Returns the words of a name that are a material, as they are written."""
    words, kinds = [], 0
    for word in _WORD.findall(name):
        lower, standard = word.lower(), standard_words(word)
        if lower in _SHORT_BESIDE_A_THICKNESS or (word.isdigit() and len(word) == 4):
            is_kind = has_thickness and bool(kind_of(standard)) and (len(word) < 4 or word[0] in "567")
        else:
            is_kind = (
                bool(kind_of(standard)) and lower not in _NO_MATERIALS and (len(word) > 3 or lower in _SHORT_MATERIALS)
            )
        if is_kind or standard <= _WOODS or lower == "mild":
            words.append(word)
            kinds += is_kind or (has_thickness and lower != "mild")
    whole = " ".join(dict.fromkeys(words))
    return whole if kinds and len(kind_of(standard_words(whole))) < 2 else ""


def _in_gauges_of(material_name: str, found: FromName) -> float | None:
    """Returns the thickness that was found. If it is a gauge, it is read again for this material."""
    if material_name and found.thickness and (gauge := gauge_of(found.thickness, found.material)):
        with suppress(InputError):
            return parse_thickness(f"{gauge} ga", material_name)
    return found.thickness
