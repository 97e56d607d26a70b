"""Says what the operator can do about each kind of fault."""

from opennest.pointing import pointer_of, pointing, reworded
from opennest.verify.moves import Fault, FaultKind

_WRONG_CODE = pointing("Check the post-processor and its codes, or choose a built-in machine.", "post")
_ADVICE: dict[FaultKind, str] = {
    "code": _WRONG_CODE,
    "arc": _WRONG_CODE,
    "compensation": pointing("Let OpenNest offset the kerf, not the controller.", "compensation"),
    "gouge": pointing("Move the parts apart, or nest again with more spacing.", control="spacing"),
    "missed": pointing("If parts are crowded there, nest again with more spacing.", control="spacing"),
    "dropped": pointing("Check the tabs, and any order that was set by hand.", "tabs"),
    "bed": pointing("Use a smaller sheet or a wider margin, or correct the size of the bed.", "bed_width"),
    "rapid": _WRONG_CODE,
    "depth": pointing("Check the stock's thickness, and the depths of the operations.", control="stock-thickness"),
    "height": pointing("Check the touch-off, and the heights for this material.", "touch_off"),
    "tool": pointing("Check the tools, and how they are changed.", control="operations"),
}


def with_advice(fault: Fault, words: str) -> str:
    """Returns words about a fault, followed by what to do. A fault that points to its own cure says that itself."""
    own, advice = pointer_of(fault.message), _ADVICE[fault.kind]
    return reworded(fault.message, words) if own.setting or own.control else reworded(advice, f"{words} {advice}")
