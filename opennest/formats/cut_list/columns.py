"""Which column holds what, from a row of headings in any common spelling."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from opennest.units import MM_PER_UNIT

# Without accents, in lower case. Where two columns could hold a field, the earlier spelling wins.
_SPELLINGS = {
    "name": "name, part name, part, label, item name, description, desc, bezeichnung, benennung, teil, bauteil, nom, "
    "designation, nombre, descripcion, nome, naam, omschrijving, nazwa, panel, component, title, part number, part no, "
    "item, piece, reference, ref, id, наименование, название, деталь",
    "length": "length, len, l, lange, laenge, longueur, largo, longitud, lunghezza, lengte, langd, dlugosc, "
    "comprimento, delka, длина",
    "width": "width, w, wid, breite, b, largeur, ancho, anchura, larghezza, breedte, bredd, szerokosc, largura, "
    "sirka, ширина",
    "height": "height, h, ht, hohe, hoehe, hauteur, alto, altura, altezza, hoogte, hojd, wysokosc, высота",
    "x": "x",
    "y": "y",
    "depth": "depth, tiefe, profondeur",
    "size": "size, dimensions, dimension, dims, abmessung, abmessungen, masse, l x w, lxw, w x h, wxh",
    "quantity": "quantity, qty, qnty, quant, qt, q, count, pcs, pieces, copies, amount, number of parts, no off, off, "
    "anzahl, anz, stuck, stueck, stuckzahl, stk, menge, quantite, qte, cantidad, cant, quantita, aantal, antal, ilosc, "
    "quantidade, pocet, количество, кол во",
    "material": "material, material name, mat, werkstoff, materiau, matiere, materiale, materiaal, stock, species, "
    "материал",
    "thickness": "thickness, thick, thk, t, material thickness, dicke, starke, staerke, materialstarke, epaisseur, "
    "espesor, grosor, spessore, dikte, tjocklek, grubosc, gauge, толщина",
    "grain": "grain, grain direction, maserung, faserrichtung, fil, sens du fil, veta, venatura, nerf",
    "rotate": "rotate, can rotate, allow rotation, rotatable, rotation, drehbar",
    "enabled": "enabled, include, active",
    "priority": "priority, prio, prioritat, prioritaet, priorite, prioridad, priorita",
    "file": "file, file name, filename, drawing, drawing file, dxf, dxf file, svg, svg file, path, datei, dateiname, "
    "zeichnung, fichier, archivo",
    "unit": "unit, units, einheit, unite, unidad",
}
_FIELDS = {
    spelling: (field, rank) for field, words in _SPELLINGS.items() for rank, spelling in enumerate(words.split(", "))
}
_FILLERS = frozenset(("part", "cut", "cutting", "finished", "finish", "panel", "overall", "required", "req", "in"))
_COUNTING = frozenset(("quantity", "qty", "pcs", "pieces", "copies", "anzahl", "menge", "quantite", "cantidad"))
_LOOSE = 1000
"""The rank of a heading that only has a word for a quantity in it."""
_AXES = {"x": "width", "y": "height"}
_UNITS = {**{word: word for word in MM_PER_UNIT}, "zoll": "inch", "\u043c\u043c": "mm"}
_SIDES = ("length", "width", "height", "depth")
_LONGEST_HEADING = 80


class Columns(NamedTuple):
    positions: dict[str, int]
    units: dict[str, str]
    """What the headings state."""
    unused: list[str]
    doubled: list[str]
    """Headings of sizes or quantities that another column has too."""

    @property
    def sides(self) -> list[str]:
        """The fields of the size along x, along y and, if there is a third, through the sheet."""
        return [field for field in _SIDES if field in self.positions]

    def cell(self, cells: Sequence[str], field: str) -> str:
        position = self.positions.get(field, len(cells))
        return cells[position] if position < len(cells) else ""

    @property
    def describe_parts(self) -> bool:
        return len(self.sides) > 1 or "size" in self.positions or "file" in self.positions


def columns_of(headings: Sequence[str]) -> Columns:
    found, ranks = Columns({}, {}, [], []), dict[str, int]()
    meanings = [_field_of(heading) for heading in headings]
    by_axes = sum(field in _SIDES for field, _, _ in meanings) < 2
    for position, (heading, (field, rank, unit)) in enumerate(zip(headings, meanings, strict=True)):
        field = _AXES[field] * by_axes if field in _AXES else field
        if field in ranks:
            if field in (*_SIDES, "size", "quantity") and (rank == _LOOSE) == (ranks[field] == _LOOSE):
                found.doubled.append(heading)
            if rank >= ranks[field]:
                field = ""
            else:
                found.unused.append(headings[found.positions[field]])
        if field:
            found.positions[field], found.units[field], ranks[field] = position, unit, rank
        elif heading:
            found.unused.append(heading)
    return found


def plain_words(text: str) -> list[str]:
    """
    >>> plain_words("Länge_(mm)"), plain_words("partName")
    (['lange', 'mm'], ['part', 'name'])
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:_LONGEST_HEADING]).casefold().replace("\u0142", "l")
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.findall(r'[^\W_]+|"', bare)


def unit_in(words: Sequence[str]) -> str:
    """The unit that these words end with, if any."""
    return _UNITS.get(words[-1], "") if words else ""


def _field_of(heading: str) -> tuple[str, int, str]:
    words = plain_words(re.sub(r"(?<=\w) ?#", " no", heading))
    if unit := unit_in(words[1:]):
        words.pop()
    for spelled in (words, [word for word in words if word not in _FILLERS], plain_words(heading.partition("(")[0])):
        if known := _FIELDS.get(" ".join(spelled)) or _FIELDS.get("".join(spelled)):
            return *known, unit
    return ("quantity", _LOOSE, "") if _COUNTING.intersection(words) and len(words) < 5 else ("", 0, "")
