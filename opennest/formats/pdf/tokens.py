"""Splits a content stream into operators and their operands. A font's CMap and PostScript art have that syntax too."""

import re
from collections.abc import Iterator
from typing import Any

from opennest.errors import InputError
from opennest.formats.limits import MAX_DEPTH, require_at_most
from opennest.formats.wording import quoted

Operands = list[Any]
"""Floats, names as text with their slash, strings as bytes, and lists. A dictionary is a list of keys and values."""

_TOKEN = re.compile(
    rb"""([-+.\d\s\0]*+(?:(?<=\d)e[-+]\d[-+.\d\s\0]*+)*+)
    (?: ([^\s\0()<>\[\]{}/%]+) | (/[^\s\0()<>\[\]{}/%]*) | (<<|[\[{]) | (>>|[\]}]) | <([\s\da-fA-F]*)> | (\()
      | %[^\r\n]* | (.) | \Z )""",
    re.VERBOSE | re.DOTALL,
)
"""Matches a run of numbers and the one token after it. Most of a drawing is numbers, and a run is quick to convert."""

_OPERATOR, _NAME, _OPENING, _CLOSING, _HEX, _STRING, _STRAY = range(2, 9)
"""The groups of `_TOKEN`."""

_KEYWORDS = {b"true": True, b"false": False, b"null": None}
_STRING_MARK = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|(\r\n|.))", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}
_IMAGE_END = re.compile(rb"EI(?:\s*\Z|\s+(?:Q\s*\Z|[\w/.+-][\s -~]{0,9}\Z|[\w/.+%-][\s -~]{10}))")
"""Matches the end of an inline image: its keyword, and then an operation, which its data is unlikely to be."""


class BrokenSyntaxError(InputError):
    """Says in a bare clause what is broken. The reader that catches it adds the kind of file, and what to do."""


def operations(data: bytes) -> Iterator[tuple[bytes, Operands]]:
    r"""Yields each operator with its operands, or raises BrokenSyntaxError where the syntax is broken.

    >>> list(operations(rb"1 -.5 m /F#31 [(a\)) 2 <62>] x"))
    [(b'm', [1.0, -0.5]), (b'x', ['/F1', [b'a)', 2.0, b'b']])]
    """
    operands: Operands = []
    enclosing: list[Operands] = []
    position = 0
    while position < len(data) and (token := _TOKEN.match(data, position)):
        position, kind = token.end(), token.lastindex
        try:
            operands += map(float, token[1].replace(b"\0", b" ").split())
        except ValueError:
            raise BrokenSyntaxError(f"it has {quoted(token[1].strip().decode())} for a number") from None
        if kind == _OPERATOR:
            word = token[_OPERATOR]
            if enclosing or word in _KEYWORDS:
                operands.append(_KEYWORDS.get(word))
                continue
            if word == b"ID":
                position = _end_of_image(data, position)
            yield word, operands
            operands = []
        elif kind == _NAME:
            operands.append(_name(token[_NAME]))
        elif kind == _OPENING:
            require_at_most(len(enclosing), MAX_DEPTH, "levels of lists within lists")
            enclosing.append(operands)
            operands = []
        elif kind == _CLOSING and enclosing:
            enclosing[-1].append(operands)
            operands = enclosing.pop()
        elif kind == _HEX:
            digits = b"".join(token[_HEX].split()).decode()
            operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
        elif kind == _STRING:
            string, position = _string_from(data, position)
            operands.append(string)
        elif kind in (_CLOSING, _STRAY):
            raise BrokenSyntaxError(f"it has a stray {quoted(token[kind].decode('latin-1'))}")
    if enclosing:
        raise BrokenSyntaxError("a list in it never ends")


def _name(token: bytes) -> str:
    """Decodes a name, in which #20 stands for a space."""
    plain = re.sub(rb"#([\da-fA-F]{2})", lambda code: bytes([int(code[1], 16)]), token)
    try:
        return plain.decode()
    except UnicodeDecodeError:
        return plain.decode("latin-1")


def _string_from(data: bytes, start: int) -> tuple[bytes, int]:
    """Returns the string whose opening bracket lies just before `start`, and the position after it."""
    depth = 1
    for mark in _STRING_MARK.finditer(data, start):
        depth += (mark[0] == b"(") - (mark[0] == b")")
        if not depth:
            return _ESCAPE.sub(_unescaped, data[start : mark.start()]), mark.end()
    raise BrokenSyntaxError("a text in it never ends")


def _unescaped(escape: re.Match[bytes]) -> bytes:
    return bytes([int(escape[1], 8) % 256]) if escape[1] else _ESCAPED.get(escape[2], escape[2])


def _end_of_image(data: bytes, start: int) -> int:
    if not (end := _IMAGE_END.search(data, start)):
        raise BrokenSyntaxError("a picture in it never ends")
    return end.start() + len(b"EI")
