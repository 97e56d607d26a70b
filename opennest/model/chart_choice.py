"""Chooses the row of a cut chart for a material and thickness, and says how that row falls short."""

from collections.abc import Sequence
from enum import IntEnum

from opennest.model.cut_chart import ChartRow
from opennest.model.material import Material
from opennest.model.material_names import NameWords, covers, is_steel, kind_of, standard_words
from opennest.model.thickness import same_thickness
from opennest.pointing import pointing
from opennest.units import DisplayUnit, format_with_unit

_NEAR_THICKNESS = 0.1
"""A row within this share of the thickness is the nearest, as 6 mm is to 1/4 in. Past that a thicker row is safer,
since a thinner one may not cut through."""


class _NameFit(IntEnum):
    """How well a row's material suits a named one, best first."""

    SAME_KIND = 0
    OTHER_STEEL = 1
    ANY_MATERIAL = 2
    OTHER = 3


def best_row(rows: Sequence[ChartRow], material: Material) -> ChartRow:
    """Returns the row that suits a material best. `Machine.row_for` gives the rules."""
    words = material.words

    def rank(row: ChartRow) -> tuple[float, ...]:
        name, grade = standard_words(row.material), standard_words(row.grade)
        grade_rank = -len(grade) if grade <= words else 1
        by_thickness = _thickness_rank(row.thickness, material.thickness)
        is_meant = _takes_in(name, words)
        # For a material with no name, every row is as good as any other.
        fit = _name_fit(name, words) if words else 0
        # Of two rows for the same stock, such as 1.5 mm and 16 gauge, the nearer wins.
        gap = abs(row.thickness - material.thickness) if row.thickness and material.thickness else 0
        return fit, *by_thickness, not is_meant, grade_rank > 0, -len(name) * is_meant, grade_rank, gap

    return min(rows, key=rank)


def is_meant_for(rows: Sequence[ChartRow], row: ChartRow, material: Material) -> bool:
    """Returns whether the row is for all that the material states."""
    return _suits_name(rows, row, material.words) and _suits_thickness(row, material)


def row_warning(rows: Sequence[ChartRow], material: Material, unit: DisplayUnit) -> str | None:
    """Returns the warning that the best row is only a guess for this material, or None if it fits."""
    row = best_row(rows, material)
    unstated = {
        "material": not material.words and any(each.material for each in rows),
        "thickness": not material.thickness
        and any(each.thickness for each in _rows_to_choose_from(rows, row, material)),
    }
    unlisted = {
        "material": not _suits_name(rows, row, material.words),
        "thickness": not _suits_thickness(row, material),
    }
    reasons = []
    if facts := [fact for fact, applies in unstated.items() if applies]:
        reasons.append(f"the stock states no {' or '.join(facts)}")
    if facts := [fact for fact, applies in unlisted.items() if applies]:
        subject = material.describe(unit) if unlisted["thickness"] else material.name
        joint = " of " if facts == ["thickness"] and material.name else " "
        reasons.append(f"the cut chart has no row for the {' and '.join(facts)}{joint}{subject}")
    if not reasons:
        return None
    used = row.describe(unit)
    if unlisted["thickness"] and row.thickness and material.thickness:
        gap = abs(row.thickness - material.thickness)
        way = "thicker" if row.thickness > material.thickness else "thinner"
        used += f", which is {format_with_unit(gap, unit)} ({gap / material.thickness:.0%}) {way}"
    why = " and ".join(reasons)
    message = f"{why[0].upper()}{why[1:]}, so the feed and kerf are from the row for {used}."
    if any(unstated.values()):
        return pointing(message, control="stock-material" if unstated["material"] else "stock-thickness")
    return pointing(f"{message} Try them on scrap, or add a row of your own.", control="cut-chart")


def _rows_to_choose_from(rows: Sequence[ChartRow], row: ChartRow, material: Material) -> list[ChartRow]:
    """Returns the rows among which a thickness would have decided."""
    if not material.words:
        return list(rows)
    fit = _name_fit(standard_words(row.material), material.words)
    return [each for each in rows if _name_fit(standard_words(each.material), material.words) == fit]


def _suits_name(rows: Sequence[ChartRow], row: ChartRow, words: NameWords) -> bool:
    if not words:
        return True
    if not row.material:
        # Where a chart tells materials apart, its row for any material is only a guess at one that has a name.
        return not any(other.material for other in rows)
    return _takes_in(standard_words(row.material), words) and standard_words(row.grade) <= words


def _suits_thickness(row: ChartRow, material: Material) -> bool:
    return not (row.thickness and material.thickness) or same_thickness(row.thickness, material.thickness)


def _takes_in(row_name: NameWords, words: NameWords) -> bool:
    """Returns whether a row's name takes in a material's, as both "birch" and "plywood" do "birch plywood"."""
    return covers(row_name, words) if kind_of(row_name) else row_name <= words


def _name_fit(row_name: NameWords, words: NameWords) -> _NameFit:
    if not row_name:
        return _NameFit.ANY_MATERIAL
    if _takes_in(row_name, words) or (kind_of(words) and kind_of(row_name) == kind_of(words)):
        return _NameFit.SAME_KIND
    return _NameFit.OTHER_STEEL if is_steel(row_name) and is_steel(words) else _NameFit.OTHER


def _thickness_rank(listed: float | None, actual: float | None) -> tuple[int, float]:
    """Ranks a row's thickness: the same, then unstated, then a near one, then the next thicker, then the thickest."""
    if listed is None or actual is None:
        return int(listed != actual), 0.0
    if same_thickness(listed, actual):
        return 0, 0.0
    gap = abs(listed - actual)
    return 2 if gap <= _NEAR_THICKNESS * actual else 3 if listed > actual else 4, gap
