"""Reads a thickness as a shop writes it, and says when two thicknesses are the same stock."""

import re

from opennest.errors import InputError
from opennest.model.material_names import kind_of, standard_words
from opennest.parsing import parse_length
from opennest.pointing import pointing
from opennest.units import MM_PER_INCH, DisplayUnit, format_with_unit

_MAX_DIFFERENCE = 0.051
"""Thicknesses further apart than this differ. It lets 1/4 in be typed as 6.3, 6.35 or 6.4 mm."""

_MAX_RELATIVE_DIFFERENCE = 0.025
"""Thin sheet comes in finer steps: 0.50 and 0.55 mm differ, while 16 gauge (1.519 mm) may be typed as 1.5."""

_QUARTER_INCH = MM_PER_INCH / 4

_GAUGE = re.compile(r"(?:#|no\.?|ga\.?|gauge) ?(\d{1,3})(?: ?(?:ga\.?|gauge))?|(\d{1,3})[ -]?(?:ga\.?|gauge|gage|g)")


def _table(first_gauge: int, ten_thousandths: str) -> dict[int, float]:
    """Returns the millimetres of each gauge, from thicknesses listed in ten-thousandths of an inch."""
    listed = enumerate(ten_thousandths.split(), first_gauge)
    return {gauge: round(int(each) * MM_PER_INCH / 10_000, 5) for gauge, each in listed}


_STEEL = _table(
    3, "2391 2242 2092 1943 1793 1644 1495 1345 1196 1046 897 747 673 598 538 478 418 359 329 299 269 239 209 179 164 "
    "149 135 120",
)  # fmt: skip
"""The Manufacturers' Standard Gauge."""

_GALVANISED = _table(
    8, "1681 1532 1382 1233 1084 934 785 710 635 575 516 456 396 366 336 306 276 247 217 202 187 172 157"
)
"""The Galvanized Sheet Gauge, which counts the zinc."""

_STAINLESS = _table(
    7, "1875 1719 1563 1406 1250 1094 938 781 703 625 563 500 438 375 344 313 281 250 219 188 172 156 141 125"
)
"""The United States Standard Gauge."""

_NON_FERROUS = _table(3, " ".join(str(round(50 * 92 ** ((36 - gauge) / 39))) for gauge in range(3, 31)))
"""The Brown & Sharpe gauge, which falls in 39 equal ratios from 0.46 in to 0.005 in at number 36."""

_TABLES = {
    "steel": _STEEL,
    "weathering": _STEEL,
    "galvanised": _GALVANISED,
    "stainless": _STAINLESS,
    "aluminium": _NON_FERROUS,
    "brass": _NON_FERROUS,
    "copper": _NON_FERROUS,
}


def parse_thickness(text: str, material_name: str = "", bare: str = "mm") -> float:
    """Returns a thickness in millimetres, from a gauge or any length. A number with no unit is in the unit `bare`.

    A gauge is read from the material's own table. For any other material it is read as sheet steel's, which is a
    guess: whoever takes the text from a user shows `gauge_warning` too.

    >>> parse_thickness("16ga", "mild steel"), parse_thickness("#16", "ALU"), parse_thickness('1/4"')
    (1.51892, 1.29032, 6.35)
    """
    gauge = gauge_number(text)
    if gauge is None:
        return parse_length(text, bare)
    table = _gauge_table(material_name) or _STEEL
    if gauge not in table:
        raise InputError(
            f"There is no {gauge} gauge in {material_name.strip() or 'sheet steel'}: gauges run from {min(table)} to "
            f"{max(table)}. Write the thickness like {'' if bare == 'inch' else '3mm or '}1/8in."
        )
    return table[gauge]


def gauge_number(text: str) -> int | None:
    """Returns the gauge that the text names, or None if it names none.

    >>> gauge_number("16 gauge"), gauge_number("16")
    (16, None)
    """
    match = _GAUGE.fullmatch(" ".join(text.casefold().split()))
    return int(match[1] or match[2]) if match else None


def gauge_warning(text: str, material_name: str = "") -> str | None:
    """Returns the warning for a gauge whose table had to be guessed, or None if the thickness is certain.

    >>> gauge_warning("16ga")
    'The thickness 16 gauge was read as sheet steel, 1.52 mm, because no material is stated. Other metals differ.'
    """
    gauge = gauge_number(text)
    if gauge in _NON_FERROUS and kind_of(standard_words(material_name)) == {"copper"}:
        read_as = format_with_unit(_NON_FERROUS[gauge])
        return f"The thickness {gauge} gauge was read as {read_as}, but some mills sell copper by a thicker gauge."
    if gauge not in _STEEL or _gauge_table(material_name):
        return None
    why = f"'{material_name.strip()}' has no gauge table" if material_name.strip() else "no material is stated"
    read_as = format_with_unit(_STEEL[gauge])
    return f"The thickness {gauge} gauge was read as sheet steel, {read_as}, because {why}. Other metals differ."


def gauge_of(thickness: float, material_name: str) -> int | None:
    """Returns the gauge that `parse_thickness` turns into exactly this thickness, if there is one.

    >>> gauge_of(parse_thickness("11ga", "steel"), "steel"), gauge_of(3, "steel")
    (11, None)
    """
    table = _gauge_table(material_name) or _STEEL
    return next((gauge for gauge, listed in table.items() if listed == round(thickness, 5)), None)


def regauged(thickness: float, old_name: str, new_name: str) -> tuple[int, float] | None:
    """Returns a gauge that had to be read as steel's, and its thickness in a material that is now named.

    It returns None if the thickness was no such guess, or stays the same.

    >>> regauged(parse_thickness("16ga"), "", "aluminium"), regauged(1.5, "", "aluminium")
    ((16, 1.29032), None)
    """
    gauge, table = gauge_of(thickness, old_name), _gauge_table(new_name)
    if gauge is None or _gauge_table(old_name) or not table or table is _STEEL or gauge not in table:
        return None
    return gauge, table[gauge]


def steel_gauge_warning(thickness: float, material_name: str) -> str | None:
    """Returns a warning if a machine's thickness is a gauge of sheet steel, and the material may be another."""
    gauge = gauge_of(thickness, "steel")
    if gauge is None or _gauge_table(material_name) is _STEEL:
        return None
    length = format_with_unit(thickness)
    return f"The machine's thickness of {length} is {gauge} gauge in sheet steel. Other metals differ."


def override_warning(set_thickness: float | None, stated: float | None, unit: DisplayUnit) -> str | None:
    """Returns a warning if a machine is set to cut another thickness than the sheet states."""
    if not (set_thickness and stated) or same_thickness(set_thickness, stated):
        return None
    cut_as, really = (format_with_unit(length, unit) for length in (set_thickness, stated))
    message = (
        f"The sheet is {really} thick, but is cut as {cut_as}, because that is the machine's own thickness setting."
    )
    return pointing(f"{message} Clear that to go by the sheet.", "thickness")


def same_thickness(first: float, second: float) -> bool:
    """Returns whether two thicknesses are one stock, typed in two ways.

    >>> same_thickness(6.35, 6.4), same_thickness(0.5, 0.55), same_thickness(3, 3.175)
    (True, False, False)
    """
    return _is_close(first, second) or nominal_thickness(first) == nominal_thickness(second)


def nominal_thickness(thickness: float) -> float:
    """Returns one figure for the usual ways of typing a thickness, to group by.

    >>> {nominal_thickness(typed) for typed in (6.3, 6.35, 6.4)}, nominal_thickness(3.175), nominal_thickness(0.55)
    ({6.35}, 3.2, 0.55)
    """
    # An odd number of quarter inches lies halfway between two tenths of a millimetre, and is typed as either.
    quarters = round(round(thickness / _QUARTER_INCH) * _QUARTER_INCH, 2)
    candidates = quarters, round(thickness, 1), round(thickness, 2)
    return next((float(each) for each in candidates if _is_close(each, thickness)), thickness)


def _is_close(first: float, second: float) -> bool:
    return abs(first - second) <= min(_MAX_DIFFERENCE, _MAX_RELATIVE_DIFFERENCE * max(first, second))


def _gauge_table(material_name: str) -> dict[int, float] | None:
    kinds = list(kind_of(standard_words(material_name)))
    return _TABLES.get(kinds[0]) if len(kinds) == 1 else None
