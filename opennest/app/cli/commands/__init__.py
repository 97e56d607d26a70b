"""Gathers every command under `opennest`. The commands' docstrings are their `--help` text."""

import click

from opennest.app.cli.commands import exports, fronts, layout, machine_setup, rack
from opennest.app.cli.commands.options import verbose_option


@click.group(
    commands=[
        layout.inspect,
        layout.nest,
        layout.fill,
        exports.check,
        exports.settle,
        exports.export,
        exports.saw_plan,
        exports.quote_settings,
        rack.stock,
        machine_setup.machines,
        machine_setup.kerf_test,
        machine_setup.power_test,
        fronts.serve,
        fronts.site,
        fronts.mcp,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="opennest")
@verbose_option
def opennest() -> None:
    """Nesting and CAM for laser, plasma, waterjet and router.

    \b
      opennest nest bracket.dxf:20 lid.svg:4 --sheet 900x600 -o job.opennest
      opennest export job.opennest --to gcode --machine grbl-laser -o programs

    The exit status is 0 when done, 1 when something is unplaced or in error, and 2 for bad input.
    """
