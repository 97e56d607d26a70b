"""Declares `opennest stock` and its commands, which keep the stock library."""

from typing import Any

import click

from opennest.app.cli.commands.options import (
    FILE,
    json_option,
    machine_options,
    paperwork_options,
    size_unit_options,
    verbose_option,
)
from opennest.app.cli.shop_units import shop_units_option

_library_file = click.argument("path", type=FILE, metavar="SHOP.json")


@click.group()
@verbose_option
def stock() -> None:
    """Keep the shop's rack of sheets, rolls and remnants in one file.

    \b
      opennest stock add shop.json --sheet 2440x1220:5:80:material=steel:thickness=3
      opennest nest bracket.dxf:20:material=steel:thickness=3 --library shop.json -o job.opennest
      opennest stock cut shop.json job.opennest
    """


@stock.command(epilog="Each may be repeated, and may end in :material=, :thickness=, :name=, :margin= or :keep-out=.")
@_library_file
@click.option("--sheet", "sheets", multiple=True, metavar="WxH[:COUNT[:COST]]", help="With no count, never run out.")
@click.option("--roll", "rolls", multiple=True, metavar="HEIGHT[:length=L]", help="A roll; may end :cost=C/m or C/ft.")
@click.option("--remnant", "remnants", multiple=True, metavar="FILE|WxH[:COUNT[:COST]]", help="Drawn, or a rectangle.")
@click.option("--units", metavar="mm|inch|cm|m|ft|px|px90|pt", help="Read a remnant's drawing in this unit.")
@size_unit_options
@json_option
@verbose_option
def add(**options: Any) -> None:
    """Put stock on the rack. The file is made if need be."""
    from opennest.app.cli.library import add_entries

    add_entries(**options)


@stock.command("list")
@_library_file
@click.option("--material", metavar="NAME", help="List only this material.")
@click.option("--thickness", metavar="L", help="List only this thickness.")
@size_unit_options
@json_option
@verbose_option
def list_entries(**options: Any) -> None:
    """List what is on the rack, and the latest bookings."""
    from opennest.app.cli.library import show_rack

    show_rack(**options)


@stock.command()
@_library_file
@click.argument("code")
@size_unit_options
@json_option
@verbose_option
def find(**options: Any) -> None:
    """Show the remnant that a label's code names."""
    from opennest.app.cli.library import find_entry

    find_entry(**options)


@stock.command()
@_library_file
@click.argument("entry_ids", nargs=-1, metavar="[ID]...")
@click.option("-o", "--output", type=FILE, default="remnant-labels.pdf", metavar="FILE.pdf", help="The file to write.")
@paperwork_options
@size_unit_options
@verbose_option
def labels(**options: Any) -> None:
    """Write labels for these entries, or for every remnant."""
    from opennest.app.cli.library import print_labels

    print_labels(**options)


@stock.command()
@_library_file
@click.argument("job_path", type=FILE, metavar="JOB")
@machine_options
@click.option("--cut-off", "cut_offs", multiple=True, metavar="remnant|L", help="As it was given to export.")
@click.option("--by-hand", multiple=True, metavar="[SHEET:]EDIT", help="As it was given to export.")
@click.option("--again", is_flag=True, help="Book a layout that is booked already, as it was cut once more.")
@shop_units_option
@json_option
@verbose_option
def cut(**options: Any) -> None:
    """Mark a job as cut: take its sheets off the rack, and put its remnants on."""
    from opennest.app.cli.library import mark_job_cut

    mark_job_cut(**options)


@stock.command()
@_library_file
@click.argument("booking", type=int, required=False)
@shop_units_option
@json_option
@verbose_option
def undo(**options: Any) -> None:
    """Take back the booking with this number, or else the latest."""
    from opennest.app.cli.library import undo_cut

    undo_cut(**options)


@stock.command(epilog="KEY is count, cost, material, thickness, name, width, height, or a roll's length.")
@_library_file
@click.argument("entry_id", metavar="ID")
@click.argument("changes", nargs=-1, required=True, metavar="KEY=VALUE...")
@size_unit_options
@json_option
@verbose_option
def change(**options: Any) -> None:
    """Correct an entry, such as with: S1 count=4"""
    from opennest.app.cli.library import change_fields

    change_fields(**options)


@stock.command()
@_library_file
@click.argument("entry_ids", nargs=-1, required=True, metavar="ID...")
@verbose_option
def remove(**options: Any) -> None:
    """Take entries off the rack."""
    from opennest.app.cli.library import remove_entries

    remove_entries(**options)


@stock.command()
@_library_file
@click.argument("entry_id", metavar="ID")
@click.option("-o", "--output", type=FILE, metavar="FILE.svg", help="The file to write.  [default: ID.svg]")
@size_unit_options
@verbose_option
def picture(**options: Any) -> None:
    """Draw a remnant, with its name and size."""
    from opennest.app.cli.library import write_picture

    write_picture(**options)
