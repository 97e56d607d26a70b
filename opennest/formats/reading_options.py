"""The user's choices of how files are read, which pass as one value from each front to the readers."""

from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath
from typing import TypedDict, Unpack

from opennest.formats.cut_list.columns import checked_columns
from opennest.formats.roles import checked_roles
from opennest.formats.scale import checked_scale, unit_named
from opennest.model.lettering import FontFile
from opennest.model.source import Source
from opennest.units import DisplayUnit


class ReadingOptions(TypedDict, total=False):
    """How to read a file. Whatever is left out is as the file says."""

    units: str | None
    """The unit to read it in, in place of its own."""
    layers: Mapping[str, str] | None
    """The use, such as "pocket:6", of each of these layers or "#rrggbb" colours."""
    shop_units: DisplayUnit
    """The unit of a file that states none."""
    scale: float | None
    """What the size of drawings is multiplied by."""
    fonts: Sequence[FontFile]
    """The user's own, for the text of a drawing that names them."""
    columns: Mapping[str, str] | None
    """The field of each of these headings of a cut list."""
    from_names: bool
    """Whether to take what the names of drawings say."""


def source_of(name: str, data: bytes, **options: Unpack[ReadingOptions]) -> Source:
    """Checks the user's choices, and bundles them with the file."""
    units = options.get("units")
    return Source(
        file_name(name),
        bytes(data),
        unit_named(units) if units else "",
        checked_roles(options.get("layers")),
        shop_units=options.get("shop_units", "mm"),
        scale=checked_scale(options.get("scale")),
        columns=checked_columns(options.get("columns")),
        fonts=tuple(options.get("fonts", ())),
    )


def file_name(path: str) -> str:
    """Returns a path without its folders, whichever way its slashes lean."""
    return PureWindowsPath(path).name or path
