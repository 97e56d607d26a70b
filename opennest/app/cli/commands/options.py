"""Declares the options that commands in several modules share."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

import click

from opennest.app.cli.shop_units import or_shop_units, shop_units_option

_Callback = TypeVar("_Callback", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)


def _set_verbosity(context: click.Context, _option: click.Parameter, count: int) -> None:
    """Shows the log until the command ends. Each `-v` counts, whether it is before or after the command's name."""
    if not count:
        return
    from opennest.app.cli.verbose import showing_log

    verbosity = context.meta["opennest.verbosity"] = context.meta.get("opennest.verbosity", 0) + count
    log = context.meta.setdefault("opennest.log", context.find_root().with_resource(ExitStack()))
    log.close()
    log.enter_context(showing_log(verbosity))


def combined(*options: Callable[[Any], Any]) -> Callable[[_Callback], _Callback]:
    """Returns one decorator that adds all these options, in this order."""

    def decorate(command: _Callback) -> _Callback:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


verbose_option = click.option(
    "-v",
    "--verbose",
    count=True,
    expose_value=False,
    callback=_set_verbosity,
    help="Log each step on standard error; -vv adds details.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else, on standard output.")
set_option = click.option(
    "--set", "changes", multiple=True, metavar="KEY=VALUE", help="Change a setting of the machine."
)
operation_option = click.option(
    "--operation",
    "operations",
    multiple=True,
    metavar="NAME:KEY=VALUE",
    help="The speed, power, passes, depth, tool or order of a layer, #colour or kind.",
)
machine_options = combined(
    click.option("--machine", metavar="NAME|FILE.toml", help="The machine; 'opennest machines' lists the names."),
    set_option,
)
size_unit_options = combined(
    shop_units_option,
    click.option("--show-in", type=click.Choice(["mm", "inch"]), callback=or_shop_units, help="The unit of sizes."),
)
paperwork_options = combined(
    click.option(
        "--paper",
        type=click.Choice(["a4", "letter"], case_sensitive=False),
        help="Of a PDF. An inch job gets letter, and any other a4.",
    ),
    click.option("--labels", metavar="CODE|WxH", help="A sheet of labels, such as L7160 or 5160, or a roll's size."),
    click.option("--first-label", type=int, default=1, metavar="N", help="Where to start on a half-used sheet."),
)
