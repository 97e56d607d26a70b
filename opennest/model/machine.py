"""A cutting machine and its settings."""

from dataclasses import dataclass

from opennest.model.material import Material


@dataclass(frozen=True)
class Machine:
    name: str
    kerf: float

    def cut_width(self, material: Material) -> float:
        """The kerf, or a router's tool diameter."""
        return self.kerf
