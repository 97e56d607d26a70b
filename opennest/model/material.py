"""What a part or a sheet is made of."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from opennest.model.limits import require_length
from opennest.model.material_names import NameWords, covers, standard_words
from opennest.model.names import mend_names
from opennest.model.thickness import gauge_of, gauge_warning, nominal_thickness, parse_thickness, same_thickness
from opennest.model.thickness_in_names import split_thickness
from opennest.units import DisplayUnit, format_fraction, format_with_unit

__all__ = ["Material", "MaterialKey", "distinct", "gauge_warning", "parse_thickness", "with_plain_name"]

MaterialKey = tuple[str, float]


@dataclass(frozen=True)
class Material:
    """Names what a part or stock is made of, and its `thickness` in millimetres. Either may be left unstated.

    >>> Material("Steel", 3).agrees_with(Material("steel")), Material("steel", 3).agrees_with(Material("steel", 6))
    (True, False)
    """

    name: str = ""
    thickness: float | None = None

    def __post_init__(self) -> None:
        mend_names(self, "name")
        if self.thickness is not None:
            require_length("A thickness", self.thickness)

    @property
    def words(self) -> NameWords:
        """Returns the words of the name, each in its standard spelling."""
        return standard_words(self.name)

    @property
    def key(self) -> MaterialKey:
        """Returns a value that all spellings of this material share, to group and sort by. Unstated is "" or 0.

        >>> Material("ALU", 6.4).key == Material("Aluminum", 6.35).key == ("aluminium", 6.35)
        True
        """
        if not self.thickness:
            return " ".join(sorted(self.words)), 0.0
        return " ".join(sorted(with_plain_name(self).words)), nominal_thickness(self.thickness)

    def agrees_with(self, other: Material) -> bool:
        """Returns whether the two could be the same material.

        Whatever is left unstated agrees with anything, and "aluminium" agrees with "aluminium 5052". Between
        two different names, a thickness in either counts.

        >>> [Material("ply 18mm").agrees_with(Material("ply", thickness)) for thickness in (18, 12)]
        [True, False]
        """
        ours, theirs = self, other
        if self.words and other.words and self.words != other.words:
            ours, theirs = with_plain_name(self), with_plain_name(other)
            names = ours.words, theirs.words
            if all(names) and not (covers(*names) or covers(*reversed(names))):
                return False
        return ours.thickness is None or theirs.thickness is None or same_thickness(ours.thickness, theirs.thickness)

    def is_same_as(self, other: Material) -> bool:
        """Returns whether the two state the same, however they are spelled.

        >>> Material("MS", 3).is_same_as(Material("mild steel", 3)), Material("MS", 3).is_same_as(Material("MS"))
        (True, False)
        """
        states_as_much = self.key[0] == other.key[0] and (self.thickness is None) == (other.thickness is None)
        return states_as_much and self.agrees_with(other)

    def is_named_otherwise(self, other: Material) -> bool:
        """Returns whether both have a name, and those are not spellings of one."""
        if not (self.words and other.words) or self.words == other.words:
            return False
        return with_plain_name(self).words != with_plain_name(other).words

    def completed_by(self, other: Material) -> Material:
        """Returns this material, with whatever it leaves unstated taken from `other`."""
        return Material(self.name or other.name, self.thickness or other.thickness)

    def describe(self, unit: DisplayUnit = "mm") -> str:
        """Returns the name and thickness as people read them.

        >>> Material("steel", 3).describe(), Material("oak", 19.05).describe("inch")
        ('steel 3 mm', 'oak 3/4 in')
        """
        if with_plain_name(self) is not self:
            return self.name.strip()
        return f"{self.name} {self.describe_thickness(unit)}".strip()

    def describe_thickness(self, unit: DisplayUnit) -> str:
        """Returns the thickness with its unit. In inches it is a gauge or a fraction, where it is exactly one.

        >>> Material("steel", parse_thickness("16ga")).describe_thickness("inch")
        '16 ga'
        """
        if not self.thickness or unit == "mm":
            return format_with_unit(self.thickness) if self.thickness else ""
        gauge = gauge_of(self.thickness, self.name)
        return f"{gauge} ga" if gauge else format_fraction(self.thickness)


def with_plain_name(material: Material) -> Material:
    """Returns a material with the thickness in its name moved to `thickness`, unless that is another.

    >>> with_plain_name(Material("3mm mild steel"))
    Material(name='mild steel', thickness=3.0)
    """
    name, text = split_thickness(material.name)
    if not text:
        return material
    named = parse_thickness(text, name)
    thickness = material.thickness or named
    return Material(name, thickness) if same_thickness(thickness, named) else material


def distinct(materials: Iterable[Material]) -> list[Material]:
    """Returns each material once, in its first spelling.

    >>> [material.name for material in distinct([Material("ALU"), Material("oak"), Material("Aluminum")])]
    ['ALU', 'oak']
    """
    found: list[Material] = []
    by_name: dict[str, list[Material]] = {}
    for material in dict.fromkeys(materials):
        namesakes = by_name.setdefault(material.key[0], [])
        if not any(map(material.is_same_as, namesakes)):
            namesakes.append(material)
            found.append(material)
    return found
