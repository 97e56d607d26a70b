"""The price of a material by area or by weight, which stock with no cost of its own takes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from opennest.errors import InputError
from opennest.model.limits import MAX_COST
from opennest.model.material import Material, with_plain_name
from opennest.model.material_names import covers, kind_of
from opennest.parsing import parse_number
from opennest.units import MM_PER_INCH

PriceUnit = Literal["m2", "ft2", "kg", "lb"]

_SQUARE_MM = {"m2": 1e6, "ft2": (12 * MM_PER_INCH) ** 2}
_GRAMS = {"kg": 1000.0, "lb": 453.59237}
_CUBIC_MM_PER_CUBIC_CM = 1000
_MAX_DENSITY = 25
"""No sheet is denser than this many g/cm3, so a larger figure was meant in kg/m3."""

_UNIT_SPELLINGS: dict[PriceUnit, str] = {
    "m2": "m2 m\u00b2 m^2 sqm",
    "ft2": "ft2 ft\u00b2 ft^2 sqft sf",
    "kg": "kg kilo",
    "lb": "lb lbs pound",
}

_DENSITIES = {
    **dict.fromkeys(("steel", "galvanised", "weathering", "tool", "spring", "hardox"), 7.85),
    "stainless": 7.9,
    "aluminium": 2.7,
    "brass": 8.5,
    "copper": 8.96,
    "bronze": 8.8,
    "titanium": 4.5,
    "acrylic": 1.19,
    "polycarbonate": 1.2,
    "acetal": 1.41,
    "hdpe": 0.95,
}
"""The usual density of each kind of material that has one, in g/cm3. Wood and boards vary too much."""


@dataclass(frozen=True)
class MaterialPrice:
    """Gives the price of a material: an `amount` for each square metre, square foot, kilogram or pound.

    A price whose material has no thickness serves every thickness.

    >>> MaterialPrice(Material("steel"), 2, "kg").of_area(1000 * 1000, Material("steel", 10))
    157.0
    """

    material: Material
    amount: float
    per: PriceUnit = "m2"
    density: float | None = None
    """The density in g/cm3, for a price by weight. None takes the usual one of the material's kind."""

    def __post_init__(self) -> None:
        if not 0 <= self.amount <= MAX_COST:
            raise InputError(f"A price must be from 0 to {MAX_COST:,.0f}, not {self.amount:g}.")
        if self.per not in _UNIT_SPELLINGS:
            raise InputError(f"A price is per {', '.join(_UNIT_SPELLINGS)}; not per '{self.per}'.")
        if self.density is not None and not 0 < self.density <= _MAX_DENSITY:
            raise InputError(f"A density is in g/cm3, such as 7.85 for steel; it cannot be {self.density:g}.")
        if self.per in _GRAMS and not self._density:
            what = f"'{self.material.name}'" if self.material.name else "a material with no name"
            raise InputError(f"A price by weight needs the density of {what}. Give that, or a price by area.")

    def of_area(self, area: float, material: Material) -> float | None:
        """Returns the price of an area in square millimetres, or None if that takes a thickness which is not stated."""
        if self.per in _SQUARE_MM:
            return self.amount * area / _SQUARE_MM[self.per]
        if not (material.thickness and self._density):
            return None
        return self.amount * area * material.thickness / _CUBIC_MM_PER_CUBIC_CM * self._density / _GRAMS[self.per]

    def describe(self) -> str:
        """Returns the price as `parse_price` reads it, such as "1.2/kg"."""
        return f"{self.amount:.12g}/{self.per}"

    @property
    def _density(self) -> float | None:
        kinds = list(kind_of(self.material.words))
        return self.density or (_DENSITIES.get(kinds[0]) if len(kinds) == 1 else None)


def parse_price(text: str, material: Material, density: float | None = None) -> MaterialPrice:
    """Returns the price of a material from typed text. The unit is never guessed.

    >>> parse_price("$4,50 per sq ft", Material("oak")).describe()
    '4.5/ft2'
    """
    amount, _, typed_unit = text.casefold().replace("per", "/").partition("/")
    spelling = re.sub(r"[\s.]", "", typed_unit)
    for unit, spellings in _UNIT_SPELLINGS.items():
        if spelling in spellings.split():
            return MaterialPrice(material, parse_number(amount.strip(" $\u20ac\u00a3"), "The price"), unit, density)
    raise InputError("A price says what it is for. Write it like 25/m2, 2.30/ft2, 1.20/kg or 0.55/lb.")


def price_for(prices: Iterable[MaterialPrice], material: Material) -> MaterialPrice | None:
    """Returns the most specific price that serves a material. That of "steel" also serves "mild steel"."""

    plain = with_plain_name(material)

    def serves(priced: Material) -> bool:
        has_name = not priced.words or any(covers(priced.words, each.words) for each in (material, plain))
        return has_name and priced.agrees_with(material) and bool(material.thickness or not priced.thickness)

    serving = (price for price in prices if serves(price.material))
    return max(serving, key=lambda price: (len(price.material.words), bool(price.material.thickness)), default=None)
