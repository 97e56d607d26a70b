"""Words what may be amiss with a job's operations, although its programs are sound."""

from collections.abc import Iterator

from opennest.checks.unset_depths import layers_without_depth
from opennest.formats.stated_operations import differing_layers
from opennest.formats.wording import listed, quoted
from opennest.machines.beam_settings import beam_settings
from opennest.machines.presets import machine_of
from opennest.model.cut_chart import ChartRow
from opennest.model.job import Job
from opennest.model.machine_schema import settings_of
from opennest.model.operation import Operation, operation_for
from opennest.pointing import pointing
from opennest.units import format_with_unit

_MAX_FEED_RATIO = 2.0
"""A cut at more than this many times the cut chart's feed would break a bit, or not go through."""

_MIN_LASER_FEED_RATIO = 0.1
"""A laser at under this share of the cut chart's feed may start a fire. Mistaking mm/s gives a sixtieth."""


def operation_warnings(job: Job) -> Iterator[str]:
    """Yields a warning for mirrored one-sided parts, files that disagree, unused depths and doubtful speeds."""
    placements = [placement for sheet in job.sheets for placement in sheet.placements]
    mirrored = (placement.part for placement in placements if placement.mirrored)
    if names := {quoted(job.parts[part].name): part for part in mirrored if job.parts[part].shape.is_one_sided}:
        yield pointing(
            f"Mirrored copies of {listed(names)} get their pockets, blind holes or fills on the other face. "
            "If that matters, turn mirroring off.",
            part=min(names.values()),
        )
    placed = {job.parts[placement.part].source for placement in placements}
    if layers := differing_layers(source for source in job.sources if source.name in placed):
        yield pointing(
            f"The files give different settings for the layers {listed(map(quoted, layers))}; the first file's hold.",
            control="operations",
        )
    offers = {layer: use for source in job.sources if source.name in placed for layer, use in source.offers}
    if offers and machine_of(job).process == "router":
        choices = listed(f"{quoted(layer)} to {use}" for layer, use in offers.items())
        warning = f"Some layers name a depth, but are only marked or are cut right through. To use it, set {choices}."
        yield pointing(warning, control="operations")
    if unset := [quoted(layer) for layer in layers_without_depth(job) if layer not in offers]:
        warning = (
            f"Some layers are named for pockets or blind holes, but are only marked or are cut right through: "
            f"{listed(unset)}. Set each to pocket or drill, with its depth."
        )
        yield pointing(warning, control="operations")
    yield from (pointing(warning, control="operations") for warning in _speed_warnings(job))


def too_slow(job: Job, row: ChartRow, operation: Operation) -> str:
    """Returns what is wrong with a laser's operation that is far slower than the cut chart, or else ""."""
    machine = machine_of(job)
    if machine.process != "laser" or not operation.feed:
        return ""
    usual = beam_settings(machine, row, Operation(operation.kind)).feed
    if operation.feed >= _MIN_LASER_FEED_RATIO * usual:
        return ""
    given, chart = (f"{format_with_unit(feed, job.units)}/min" for feed in (operation.feed, usual))
    return f"{given} may start a fire; the cut chart has {chart}. If you meant mm a second, type mm/s after the number."


def _speed_warnings(job: Job) -> Iterator[str]:
    """Yields a warning for each speed or step that looks as if it were set for another kind of machine."""
    machine, doubtful, slow = machine_of(job), dict[str, None](), dict[str, None]()
    foreign = {each.name for each in settings_of(Operation) if machine.process not in each.about.processes}
    for sheet in job.sheets if job.operations else ():
        row = machine.row_for(job.material_of(sheet))
        for shape in (job.parts[part].shape for part in sorted({each.part for each in sheet.placements})):
            for operation in dict.fromkeys(operation_for(job.operations, shape, k) for k in range(len(shape.contours))):
                if problem := too_slow(job, row, operation):
                    slow[f"The speed of {quoted(operation.name)}: {problem}"] = None
                # A drawn depth says nothing of the machine that the settings were chosen for.
                is_foreign = foreign.intersection(operation.settings) - {"depth"}
                is_cut = operation.kind == "cut" or machine.process == "router"
                is_fast = is_cut and (operation.feed or 0.0) > _MAX_FEED_RATIO * row.feed
                if is_fast or (is_foreign and operation.feed):
                    speeds = (f"{format_with_unit(feed or 0.0, job.units)}/min" for feed in (operation.feed, row.feed))
                    doubtful["{} runs at {}, where the cut chart has {}".format(quoted(operation.name), *speeds)] = None
    yield from slow
    if doubtful:
        yield f"Check that the operations' speeds are meant for this machine: {'; '.join(doubtful)}."
