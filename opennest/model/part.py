"""One kind of part in an order."""

from dataclasses import dataclass, field

from opennest.model.limits import require_count
from opennest.model.material import Material
from opennest.model.rotations import Rotations
from opennest.model.shape import Shape


@dataclass(frozen=True)
class Part:
    name: str
    shape: Shape = field(repr=False)
    quantity: int = 1
    """0 makes the part a filler: it takes whatever room is left on sheets that are used anyway."""
    priority: int = 0
    """When stock runs short, higher priorities are placed first."""
    rotations: Rotations | None = None
    """The part's own angles, for grain; None follows the job."""
    mirror: bool | None = None
    """Whether the part may be mirrored; None follows the job."""
    material: Material = field(default_factory=Material)
    finger_joints: bool = False
    """A router relieves the inside corners of such a part, whatever the machine's setting."""
    source: str = ""
    """The name of the job's source file that this part came from; empty if there is none."""

    def __post_init__(self) -> None:
        require_count(f"The quantity of '{self.name}'", self.quantity)
