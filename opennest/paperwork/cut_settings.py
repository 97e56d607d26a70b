"""Words the feeds, powers and currents of a sheet's program, for its operator to check against the machine."""

from collections.abc import Iterator, Sequence

from opennest.machines.beam_settings import beam_settings, full_power
from opennest.machines.tooling import row_with_tool
from opennest.model.cut_chart import ChartRow
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.operation import Operation, operation_for
from opennest.model.tool import Tool
from opennest.units import MM_PER_INCH, DisplayUnit, format_with_unit


def setting_steps(job: Job, sheet: Sheet, machine: Machine, tools: Sequence[Tool]) -> list[str]:
    """Returns a sentence for each tool to load, and for each different way in which the sheet is cut or marked."""
    row, units = machine.row_for(job.material_of(sheet)), job.units
    shapes = (job.parts[part].shape for part in sorted({placement.part for placement in sheet.placements}))
    drawn = dict.fromkeys(operation_for(job.operations, s, k) for s in shapes for k in range(len(s.contours)))
    operations = [each for each in drawn if machine.marks or each.kind != "mark"]
    if machine.process == "router":
        return list(dict.fromkeys(_router_steps(row, tools, operations, units)))
    kinds = ("cut", "mark", "fill") if machine.process == "laser" else ("cut",)
    return list(dict.fromkeys(_beam_step(machine, row, each, units) for each in operations if each.kind in kinds))


def _router_steps(
    row: ChartRow, tools: Sequence[Tool], operations: Sequence[Operation], units: DisplayUnit
) -> Iterator[str]:
    for tool in tools:
        own = row_with_tool(row, tool)
        feed = own.plunge_feed if tool.kind == "drill" else own.feed
        feed = (own.mark_feed or feed) if tool.kind == "v-bit" else feed
        load = f"Load {tool.title}, {format_with_unit(tool.diameter, units)}."
        yield f"{load} It runs at {_feed(feed, units)} and {own.power:,.0f} rpm."
    if not tools:
        yield f"Cut at {_feed(row.feed, units)} and {row.power:,.0f} rpm."
    for operation in operations:
        if operation.feed:
            yield f"The operation '{operation.name}' has its own feed, {_feed(operation.feed, units)}."


def _beam_step(machine: Machine, row: ChartRow, operation: Operation, units: DisplayUnit) -> str:
    beam = beam_settings(machine, row, operation)
    figures = [_feed(beam.feed, units)]
    if machine.process == "laser":
        figures.append(f"{100 * beam.power / full_power(machine):.3g}% power")
        figures += [f"{beam.passes} passes"] * (beam.passes > 1) + ["air on"] * beam.air
    if machine.process == "plasma":
        figures += (f"{value:g} {unit}" for value, unit in ((row.amps, "A"), (row.volts, "V")) if value)
    return f"{(operation.kind or 'cut').capitalize()} at {', '.join(figures)}."


def _feed(mm_per_minute: float, units: DisplayUnit) -> str:
    return f"{mm_per_minute:,.0f} mm/min" if units == "mm" else f"{round(mm_per_minute / MM_PER_INCH, 1):g} in/min"
