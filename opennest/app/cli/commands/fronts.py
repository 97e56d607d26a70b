"""Declares the commands that start or write the other fronts: the page and the MCP server."""

from pathlib import Path

import click

from opennest.app.cli.commands.options import FILE, verbose_option
from opennest.app.cli.output import print_line
from opennest.app.cli.shop_units import in_shop_units, shop_units_option


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="0 takes any free port.")
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
@verbose_option
def serve(port: int | None, no_browser: bool) -> None:
    """Open the page, served from this computer."""
    from opennest.app import site

    def announce(address: str) -> None:
        print_line(f"OpenNest is at {address} (Ctrl-C stops it)")

    site.serve(site.DEFAULT_PORT if port is None else port, not no_browser, announce)


@click.command()
@click.argument("folder", type=FILE, metavar="DIR")
@verbose_option
def site(folder: Path) -> None:
    """Write the page, for any static host, and its one-file edition."""
    from opennest.app.site import write_site

    write_site(folder)
    print_line(f"Wrote the site to {folder}, and the whole app in one file to {folder / 'opennest.html'}")


@click.command()
@shop_units_option
@verbose_option
def mcp() -> None:
    """Serve tools to an assistant, over standard input and output."""
    from importlib.util import find_spec

    from opennest.errors import InputError

    if not (find_spec("mcp") and find_spec("PIL")):
        raise InputError("This command needs OpenNest's extra 'mcp'. Add it with: pip install 'mcp>=2.4,<3' pillow")
    from opennest.app.mcp.server import make_server
    from opennest.model.job import Job

    make_server(in_shop_units(Job())).run("stdio")
