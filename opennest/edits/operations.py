"""Lists a job's operations, and changes their settings, their order and what they do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import get_args

from opennest.errors import InputError
from opennest.formats.wording import listed, quoted
from opennest.machines.settings import with_group_settings
from opennest.model.job import Job
from opennest.model.lettering import TYPED_LAYER
from opennest.model.line_use import LineUse
from opennest.model.operation import Operation, OperationKind, operation_for, rank_of
from opennest.model.shape import Contour

_KEY_ALIASES = {"speed": "feed", "power": "power_percent", "angle": "angle_deg", "interval": "line_interval"}


def drawn_operations(job: Job) -> list[Operation]:
    """Returns each kind, layer, colour and drawn depth that the parts have, without settings, in the order of cutting.

    The cuts come last, since they free the parts.
    """
    shapes = {part.shape: None for part in job.parts if not part.is_left_out}
    found = {operation_for((), shape, k): None for shape in shapes for k in range(len(shape.contours))}
    return sorted(found, key=lambda each: (each.kind == "cut", rank_of(job.operations, each)))


def operation_named(job: Job, name: str) -> Operation:
    """Returns the operation, without settings, that a layer, a "#rrggbb" colour, a kind or "*" stands for."""
    name, drawn = name.strip(), drawn_operations(job)
    candidates = [Operation()] if name == "*" else [Operation(colour=name), Operation(layer=name)]
    candidates += [Operation(kind) for kind in get_args(OperationKind) if kind == name.lower()]
    for candidate in candidates:
        if name and any(map(candidate.covers, drawn)):
            return candidate
    names = dict.fromkeys(quoted(each.name) for each in drawn)
    raise InputError(
        f"No part has the layer, colour or operation {quoted(name)}. There are: {listed(names) or 'none'}."
    )


def with_operation_settings(job: Job, which: Operation, settings: Mapping[str, object], bare: str = "mm") -> Job:
    """Returns the job with some settings changed for the contours of `which`. The order of cutting stays.

    A value may be typed text, with a length in the unit `bare` unless it states one. None or "" clears a setting.
    """
    changes = {_KEY_ALIASES.get(name := key.strip().lower().replace("-", "_"), name): v for key, v in settings.items()}
    if selectors := changes.keys() & {"kind", "layer", "colour"}:
        raise InputError(f"An operation has no setting '{min(selectors)}'. What a layer is used for is set with it.")
    which = _selector(which)
    operations = _listed_in_order(job, drawn_operations(job))
    if which not in map(_selector, operations):
        operations.append(which)
    # A setting for many contours also replaces what was set for some of them.
    changed = (with_group_settings(each, changes, bare) if which.covers(each) else each for each in operations)
    return replace(job, operations=tuple(changed))


def with_operation_order(job: Job, first: Sequence[Operation]) -> Job:
    """Returns the job with these operations done first, in this order."""

    def place(operation: Operation) -> int:
        return next((k for k, each in enumerate(first) if each.covers(operation)), len(first))

    return replace(job, operations=tuple(_listed_in_order(job, sorted(drawn_operations(job), key=place))))


def with_use(job: Job, drawn: Operation, use: LineUse) -> Job:
    """Returns the job with the contours of one of its `drawn_operations` put to another use.

    Their drawings are read again. Parts that have none can change only between the uses that part nothing.
    """
    from opennest.formats.corrections import with_corrections
    from opennest.formats.drawing import read_drawing
    from opennest.formats.parts import is_drawing
    from opennest.formats.roles import use_of

    before, was = job, LineUse(drawn.kind or "cut", drawn.depth)
    for source in filter(is_drawing, job.sources):
        roles = read_drawing(source).roles
        pens = (pen for pen in roles if (pen.layer, pen.colour) == (drawn.layer, drawn.colour))
        if layers := {pen.key: str(use) for pen in pens if use_of(pen, roles[pen], source.layers) == was}:
            job = with_corrections(job, source.name, layers=layers)
    if was.role == "mark" == use.role and use.kind != "drill":

        def changed(mark: Contour) -> Contour:
            is_meant = (mark.layer, mark.colour) == (drawn.layer, drawn.colour)
            if not is_meant or mark.use != was:
                return mark
            return (
                mark
                if use.kind == "fill" and not mark.path.closed
                else replace(mark, operation=use.operation, depth=use.depth)
            )

        parts = (
            part
            if part.source
            else replace(part, shape=replace(part.shape, marks=tuple(map(changed, part.shape.marks))))
            for part in job.parts
        )
        job = replace(job, parts=tuple(parts))
    if job == before and use != was:
        if drawn.layer == TYPED_LAYER and any(part.lettering for part in job.parts):
            raise InputError(
                "Typed text is engraved along its lines or cut through; choose which under Lettering. "
                "To fill letters, put them in the drawing as outlines."
            )
        raise InputError(f"{quoted(drawn.name)} does not come from a drawing of this job, so it cannot be {use.kind}.")
    # A depth among the settings would hide the one that was just given.
    kept = (replace(each, depth=None) if _selector(each) == _selector(drawn) else each for each in job.operations)
    return replace(job, operations=tuple(kept))


def with_offers_taken(job: Job) -> Job:
    """Returns the job with each layer that names a pocket or a drilling depth read as that operation."""
    from opennest.formats.corrections import with_corrections

    for source in job.sources:
        if source.offers:
            job = with_corrections(job, source.name, layers=dict(source.offers))
    return job


def _listed_in_order(job: Job, drawn: Sequence[Operation]) -> list[Operation]:
    """Returns the job's operations with one for each of `drawn` at their head, so that those alone give the order."""
    own = {_selector(each): each for each in job.operations}
    head = dict.fromkeys(map(_selector, drawn))
    return [own.get(each, each) for each in head] + [each for selector, each in own.items() if selector not in head]


def _selector(operation: Operation) -> Operation:
    return Operation(operation.kind, operation.layer, operation.colour)
