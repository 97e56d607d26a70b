"""`opennest kerf-test`."""

from collections.abc import Sequence
from pathlib import Path

import click

from opennest.app.api.disk import write_files
from opennest.app.cli.machine import with_machine
from opennest.app.cli.output import print_line, print_warning
from opennest.app.cli.shop_units import in_shop_units
from opennest.edits.kerf_test import kerf_test, with_measured_kerf
from opennest.errors import InputError, naming
from opennest.machines.presets import machine_of, machine_to_toml
from opennest.model.job import Job
from opennest.model.material import Material
from opennest.model.thickness import parse_thickness
from opennest.parsing import parse_length
from opennest.reports.export import export_job
from opennest.units import DisplayUnit, format_size, format_with_unit


def run_kerf_test(
    name: str,
    changes: Sequence[str],
    material: str,
    thickness: str | None,
    show_in: DisplayUnit | None,
    output: Path | None,
    measured: str | None,
) -> None:
    """Writes the test's program into `output`, or prints the machine as TOML with the kerf that was `measured`."""
    if (output is None) == (measured is None):
        raise InputError("Give -o DIR to write the test cut, and afterwards --measured WIDTH to correct the kerf.")
    with naming("--thickness"):
        stock = Material(material, None if thickness is None else parse_thickness(thickness, material))
    test = kerf_test(machine_of(with_machine(in_shop_units(Job()), name, changes)), stock, show_in or "mm")
    if output is None:
        with naming(f"--measured {measured}"):
            machine = with_measured_kerf(test, parse_length(measured or ""))
        # TOML is UTF-8, whatever the console's own encoding is.
        click.echo(machine_to_toml(machine, test.units).encode(), nl=False)
        return
    result = export_job(test, "gcode")
    (program,) = result.programs.values()
    path = output / f"kerf-test.{program.extension}"
    write_files({path: program.text.encode()})
    for warning in result.warnings:
        print_warning(warning)
    piece = format_size(*test.size_of(test.sheets[0]), test.units)
    side = format_with_unit(test.parts[0].shape.box.width, test.units)
    print_line(f"Wrote {path}. It cuts a square of {side} from a piece of {piece}.")
    print_line("Measure the square, and repeat this command with --measured WIDTH in place of -o.")
