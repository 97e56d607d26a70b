"""Declares the commands that check a nested job, and make programs and papers from it."""

from typing import Any

import click

from opennest.app.cli.commands.options import (
    FILE,
    combined,
    json_option,
    machine_options,
    operation_option,
    paperwork_options,
    verbose_option,
)
from opennest.app.cli.shop_units import shop_units_option

_compare_with_rack = click.option(
    "--library", type=FILE, metavar="SHOP.json", help="Warn if the rack no longer has the job's stock."
)
_quoting = combined(
    click.option("--markup", metavar="PERCENT", help="With --to quote: added to the cost of material and cutting."),
    click.option("--quote", "quote_fields", multiple=True, metavar="KEY=VALUE", help="Such as customer or quantities."),
    click.option("--extra", "extras", multiple=True, metavar="NAME:PRICE[:per=part]", help="Another charge to quote."),
    click.option(
        "--quote-settings",
        type=FILE,
        envvar="OPENNEST_QUOTE_SETTINGS",
        metavar="FILE.toml",
        help="The shop's letterhead and usual charges.",
    ),
    click.option("--shop-copy", is_flag=True, help="Also write the quote with its costs and mark-up."),
)


@click.command()
@click.argument("path", type=FILE, metavar="JOB")
@machine_options
@_compare_with_rack
@shop_units_option
@json_option
@verbose_option
def check(**options: Any) -> int:
    """Say whether a job's layout is safe to cut, and complete."""
    from opennest.app.cli.cutting import check_job

    return check_job(**options)


@click.command()
@click.argument("path", type=FILE, metavar="JOB")
@click.option(
    "--to",
    required=True,
    type=click.Choice(["gcode", "dxf", "svg", "lbrn2", "html", "csv", "pdf", "labels", "quote"], case_sensitive=False),
)
@click.option("-o", "--output", "folder", required=True, type=FILE, metavar="DIR", help="The folder to write to.")
@machine_options
@shop_units_option
@operation_option
@click.option("--toolpath", is_flag=True, help="With --to svg: draw leads, pierces, tabs and rapids.")
@click.option(
    "--by-hand",
    multiple=True,
    metavar="[SHEET:]EDIT",
    help="start=X,Y, tab=X,Y, no-tab=X,Y, order=N,N,... or cut-off=X,Y,X,Y.",
)
@click.option(
    "--cut-off", "cut_offs", multiple=True, metavar="remnant|L", help="Sever the remnant, or chop scrap every L."
)
@click.option("--save-remnant", type=FILE, metavar="FILE.opennest", help="Save what is left, for --remnant.")
@_compare_with_rack
@paperwork_options
@_quoting
@click.option("--no-prices", is_flag=True, help="Leave costs, rates and the quote out of what is written.")
@click.option("--despite-errors", is_flag=True, help="Export a layout that has errors.")
@json_option
@verbose_option
def export(**options: Any) -> int:
    """Write programs, drawings, set-up sheets, labels, a quote, a shared page or a summary.

    The machine is the job's own, or else grbl-laser.
    """
    from opennest.app.cli.cutting import run_export

    if options["to"] == "quote":
        from opennest.app.cli.quoting import run_quote

        return run_quote(**options)
    del options["quote_settings"]
    if any([options.pop(name) for name in ("markup", "quote_fields", "extras", "shop_copy")]):  # noqa: C419
        raise click.UsageError("--markup, --quote, --extra and --shop-copy go only with --to quote.")
    return run_export(**options)


@click.command()
@click.argument("path", type=FILE, metavar="JOB")
@click.argument("numbers", nargs=-1, type=click.IntRange(1), metavar="[NUMBER]...")
@click.option("--all", "settles_all", is_flag=True, help="Settle every one.")
@json_option
@verbose_option
def settle(**options: Any) -> int:
    """List where a job may not be what was ordered, and settle those that are dealt with."""
    from opennest.app.cli.settling import settle_job

    return settle_job(**options)


@click.command("saw-plan")
@click.argument("path", type=FILE, metavar="JOB")
@machine_options
@shop_units_option
@json_option
@verbose_option
def saw_plan(**options: Any) -> int:
    """Print the steps that cut a job on a panel saw or a track saw."""
    from opennest.app.cli.sawing import show_plan

    return show_plan(**options)


@click.command("quote-settings")
@click.argument("path", type=FILE, metavar="FILE.toml")
@click.argument("changes", nargs=-1, metavar="[KEY=VALUE]...")
@verbose_option
def quote_settings(**options: Any) -> None:
    """Set or list the shop's letterhead, currency and usual charges. The file is made if need be."""
    from opennest.app.cli.quoting import change_settings

    change_settings(**options)
