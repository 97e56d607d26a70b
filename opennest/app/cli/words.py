"""The command line's compound words, such as `bracket.dxf:10:priority=2` and `2440x1220:5:80`."""

import math
import os
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from opennest.errors import InputError
from opennest.model.material import Material
from opennest.units import MM_PER_UNIT, parse_length

_FIELD = re.compile(r"[-+]?[\d.,]*|[a-z_-]+=.*", re.IGNORECASE | re.DOTALL)
_REPEATABLE = "at", "keep_out"
_SWITCH = {"on": True, "yes": True, "true": True, "off": False, "no": False, "false": False}


class Word(NamedTuple):
    head: str
    fields: dict[str, str]
    lists: dict[str, list[str]]
    """The values of the keys that may be repeated."""

    def require_keys(self, known: Sequence[str]) -> None:
        if unknown := {*self.fields, *self.lists} - set(known):
            raise InputError(f"'{min(unknown)}' is not one of {', '.join(known).replace('_', '-')}.")

    def material(self, before: Material) -> Material:
        thickness = parse_length(self.fields["thickness"]) if "thickness" in self.fields else before.thickness
        return Material(self.fields.get("material", before.name), thickness)


def split_word(text: str, positional: Sequence[str]) -> Word:
    """Fields are taken from the right, so that a path keeps a drive letter, and a file's name may hold a colon.

    >>> split_word("C:/parts/a.dxf:4:priority=2:at=0,0:at=90,0", ["quantity"])
    Word(head='C:/parts/a.dxf', fields={'quantity': '4', 'priority': '2'}, lists={'at': ['0,0', '90,0']})
    """
    head, pieces = text, list[str]()
    while ":" in head and not os.path.lexists(head) and _FIELD.fullmatch(head.rpartition(":")[2]):
        head, _, piece = head.rpartition(":")
        pieces.insert(0, piece)
    bare = [piece for piece in pieces if "=" not in piece]
    if len(bare) > len(positional):
        raise InputError(f"it has too many numbers; only {' and '.join(positional)} may follow.")
    fields = {key: piece for key, piece in zip(positional, bare, strict=False) if piece}
    lists: dict[str, list[str]] = {}
    for spelled, _, value in (piece.partition("=") for piece in pieces if "=" in piece):
        if (key := spelled.lower().replace("-", "_")) in _REPEATABLE:
            lists.setdefault(key, []).append(value.strip())
        elif key in fields:
            raise InputError(f"it gives the {key} twice.")
        else:
            fields[key] = value.strip()
    return Word(head, fields, lists)


def pairs(texts: Iterable[str]) -> dict[str, str]:
    found = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"'{text}' must be KEY=VALUE.")
        found[key.strip()] = value.strip()
    return found


def size(text: str) -> tuple[float, float]:
    """A unit after the height alone is the width's too.

    >>> size("2440x1220"), size("8 x 4ft")
    ((2440.0, 1220.0), (2438.4, 1219.2))
    """
    sides = re.split("[xX\u00d7*]", text)
    if len(sides) != 2:
        raise InputError("a size is written WIDTHxHEIGHT, like 2440x1220 or 8ftx4ft.")
    unit = re.sub(r"^[\d\s./+-]+", "", sides[1]).strip().lower()
    return parse_length(sides[0], unit if unit in MM_PER_UNIT else "mm"), parse_length(sides[1])


def whole_number(what: str, text: str) -> int:
    if not re.fullmatch(r"[-+]?\d{1,15}", text):
        raise InputError(f"the {what} must be a whole number, not '{text}'.")
    return int(text)


def number(what: str, text: str) -> float:
    value = float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text) else math.nan
    if not math.isfinite(value):
        raise InputError(f"the {what} must be a number like 12.5, not '{text}'.")
    return value


def switch(what: str, text: str) -> bool:
    if text.lower() not in _SWITCH:
        raise InputError(f"{what} must be on or off, not '{text}'.")
    return _SWITCH[text.lower()]
