"""The options with which `inspect`, `nest` and `fill` read their inputs."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

from opennest.app.cli.arguments import parse_key_values
from opennest.errors import InputError, naming
from opennest.formats.cut_list.columns import checked_columns
from opennest.formats.k_factors import KFactors, checked_k_factors
from opennest.formats.reading_options import ReadingOptions
from opennest.formats.roles import checked_roles
from opennest.parsing import parse_number
from opennest.units import DisplayUnit


@dataclass(frozen=True)
class InputOptions:
    """The options as they were typed. None means that an option was not given."""

    units: str | None
    scale: str | None
    layers: tuple[str, ...]
    fonts: tuple[Path, ...]
    k_factors: tuple[str, ...]
    columns: tuple[str, ...]
    from_names: bool
    parts: tuple[str, ...]
    show_in: DisplayUnit | None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> Self:
        """Takes these options out of all those of a command."""
        return cls(**{field.name: options.pop(field.name) for field in fields(cls)})

    def checked(self) -> ReadingOptions:
        """Returns what applies to every file, or raises InputError for an option that is mistyped."""
        with naming("--layer"):
            layers = dict(checked_roles(parse_key_values(self.layers)))
        with naming("--column"):
            typed = (text.rpartition("=") for text in self.columns)
            columns = dict(checked_columns({heading: field for heading, _, field in typed}))
            if "" in columns:
                raise InputError("it must be HEADING=FIELD.")
        return {"units": self.units, "layers": layers, "columns": columns, "from_names": self.from_names}

    def checked_k_factors(self) -> KFactors:
        """Returns the K-factors, or raises InputError for one that is mistyped."""
        with naming("--k-factor"):
            typed = (text.rpartition("=") for text in self.k_factors)
            return checked_k_factors({name: parse_number(value, "the K-factor") for name, _, value in typed})
