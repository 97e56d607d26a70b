"""Declares the commands that show a machine, and write its test cuts."""

from typing import Any

import click

from opennest.app.cli.commands.options import FILE, set_option, size_unit_options, verbose_option
from opennest.app.cli.shop_units import shop_units_option


@click.command()
@click.argument("name", required=False, metavar="[NAME|FILE.toml]")
@set_option
@shop_units_option
@verbose_option
def machines(**options: Any) -> None:
    """List the built-in machines, or print one as TOML to edit."""
    from opennest.app.cli.cutting import show_machines

    show_machines(**options)


@click.command("kerf-test")
@click.argument("name", metavar="NAME|FILE.toml")
@set_option
@click.option("--material", default="", metavar="NAME", help="What the test is cut from.")
@click.option("--thickness", metavar="L", help="Its thickness or gauge.")
@size_unit_options
@click.option("-o", "--output", type=FILE, metavar="DIR", help="Write the test's program here.")
@click.option("--measured", metavar="L", help="The square's width: print the machine with its kerf corrected.")
@verbose_option
def kerf_test(**options: Any) -> None:
    """Write a test cut, and then correct the machine's kerf from its measurement."""
    from opennest.app.cli.kerf_test import run_kerf_test

    run_kerf_test(**options)


@click.command("power-test")
@click.argument("name", metavar="NAME|FILE.toml")
@set_option
@click.option("--material", default="", metavar="NAME", help="What the card is made of.")
@click.option("--thickness", metavar="L", help="Its thickness or gauge.")
@size_unit_options
@click.option("--kind", type=click.Choice(["cut", "fill"]), default="cut", help="Cut the squares out, or fill them.")
@click.option("--speeds", default="", metavar="N,N,...", help="In mm a minute, or in inches in an inch shop.")
@click.option("--powers", default="", metavar="N,N,...", help="In percent of full power.")
@click.option("-o", "--output", type=FILE, required=True, metavar="DIR", help="Write the card's program here.")
@verbose_option
def power_test(**options: Any) -> None:
    """Write a laser's test card of speed against power."""
    from opennest.app.cli.power_test import run_power_test

    run_power_test(**options)
