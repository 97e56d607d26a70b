"""The text of a list that states no encoding: that of the code page in which it looks least odd."""

import re

from opennest.formats.sniff import text_of

_WESTERN = "äöüßéèêëàâçîïôùûáíóúñãõåæøœ"
_CENTRAL = "äöüßéáíóúôąćęłńśźżčďěňřšťůýžőűăâîşţđ"
_SIGNS = r"(?<![^\W\d])[\u00d7°½¼¾²³€£µ\u2018\u201c\u201e]|[\u201d\u2019\u2013\u2014\u00a0](?![a-z]{2})"


def _accents(letters: str) -> str:
    capitals = letters.replace("ß", "").upper()
    return rf"(?:(?<![a-z])[{capitals}]|(?<![^\x00-\x7f]{{3}})[{letters}])|{_SIGNS}"


# Each with what is usual in it. Of those that look equally usual, the first wins.
_CODE_PAGES = (
    ("cp1252", "Western European", _accents(_WESTERN)),
    ("mac_roman", "Macintosh", _accents(_WESTERN)),
    ("cp850", "MS-DOS", _accents(_WESTERN)),
    ("cp1250", "Central European", _accents(_CENTRAL)),
    ("cp1251", "Cyrillic", r"\b(?:[\u0400-\u042f]?[\u0430-\u045f]+|[\u0400-\u042f]+)\b|\u2116"),
    ("cp932", "Japanese", r"(?<![a-zA-Z])[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+"),
)
_SAMPLE = 100_000


def decoded(data: bytes) -> tuple[str, str]:
    """The text, and the name of its code page if that is a guess."""
    text, assumed = text_of(data)
    if not assumed:
        return text, ""
    sample = data[:_SAMPLE]
    unicode = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", unicode)) > unicode.count("\ufffd"):
        mixed = data.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", _as_western, mixed), "UTF-8 mixed with Western European"

    def oddness(page: tuple[str, str, str]) -> int:
        unusual = re.sub(page[2], "", sample.decode(page[0], "replace"))
        return len(re.findall(r"[^\x00-\x7f]", unusual))

    encoding, name, _ = min(_CODE_PAGES, key=oddness)
    return data.decode(encoding, "replace"), name


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")
