"""Declares the commands that read parts and lay them out."""

from pathlib import Path
from typing import Any

import click

from opennest.app.cli.commands.options import (
    FILE,
    combined,
    json_option,
    machine_options,
    operation_option,
    verbose_option,
)
from opennest.app.cli.shop_units import shop_units_option

_INPUT_HELP = """\b
INPUT is PATH[:QUANTITY][:KEY=VALUE]...
  PATH      DXF, DWG, SVG, PDF, AI, STEP, DSTV or LightBurn; a CSV, TSV or
            XLSX cut list; a job, a shared page or jagua-rs JSON; a ZIP or a
            folder of drawings and lists; or a shape, such as shape=ring
  QUANTITY  multiplies the file's own, and replaces one in its name; 0 fills
            what room is left
  KEY       name, priority, rotations, mirror, material, thickness, units, scale,
            finger-joints, fill, kit, sets, pin, at, text, text-height, text-at,
            text-angle, text-cut, font, or a size of the built-in shape

\b
Lengths take units (6mm, 0.25in, 1/4", 4ft); a bare number is millimetres.
A thickness may also be a gauge (16ga)."""
_NESTING_HELP = f"""\b
--sheet, --roll and --remnant may be repeated, and may end in :KEY=VALUE
  KEY       material, thickness, name, margin or keep-out

{_INPUT_HELP}"""


_reading = combined(
    click.option("--units", metavar="mm|inch|cm|m|ft|px|px90|pt", help="Read drawings and cut lists in this unit."),
    click.option(
        "--scale", metavar="FACTOR", help="Enlarge drawings by this, or to a length such as 250mm; 1 keeps them."
    ),
    click.option(
        "--layer",
        "layers",
        multiple=True,
        metavar="NAME=USE",
        help="What a layer or #colour is: cut, mark, fill, pocket:DEPTH, drill:DEPTH or ignore.",
    ),
    click.option("--font", "fonts", multiple=True, type=FILE, metavar="FILE", help="A TTF, OTF or WOFF for lettering."),
    click.option(
        "--k-factor", "k_factors", multiple=True, metavar="[MATERIAL=]K", help="How a STEP model's bends are unfolded."
    ),
    click.option("--column", "columns", multiple=True, metavar="HEADING=FIELD", help="What a cut list's column holds."),
    click.option(
        "--from-names/--no-from-names",
        default=True,
        help="Whether a drawing's name gives its quantity, material and thickness.  [default: yes]",
    ),
    click.option(
        "--part",
        "parts",
        multiple=True,
        metavar="NAME[:QUANTITY][:KEY=VALUE]",
        help="Change parts by name; * is any text.",
    ),
    click.option("--show-in", type=click.Choice(["mm", "inch"]), help="The unit of summaries, and of the saved job."),
    shop_units_option,
)
_nesting = combined(
    operation_option,
    click.option("--named-depths", is_flag=True, help="Pocket or drill each layer whose name gives a depth."),
    click.option(
        "--sheet",
        "sheets",
        multiple=True,
        metavar="WxH[:COUNT[:COST]]",
        help="Sheets; with no count, as many as are needed.",
    ),
    click.option("--roll", "rolls", multiple=True, metavar="HEIGHT", help="A roll; may end :cost=C/m or :cost=C/ft."),
    click.option(
        "--remnant", "remnants", multiple=True, metavar="FILE[:COUNT[:COST]]", help="A drawn or saved remnant."
    ),
    click.option("--library", type=FILE, metavar="SHOP.json", help="What suits on the rack, remnants first."),
    click.option("--take", "taken", multiple=True, metavar="ID", help="With --library: only this entry, such as R12."),
    click.option(
        "--keep-out", "keep_outs", multiple=True, metavar="X,Y,WxH", help="A zone of every sheet to keep clear."
    ),
    click.option("--margin", metavar="L|LEFT,BOTTOM,RIGHT,TOP", help="From the stock's edge.  [default: 5]"),
    click.option("--spacing", metavar="L", help="The least gap between parts.  [default: 2]"),
    click.option(
        "--rotations", metavar="none|half|quarter|free|0,45,90", help="The angles of parts.  [default: quarter]"
    ),
    click.option("--mirror/--no-mirror", default=None, help="Whether parts may be mirrored.  [default: no]"),
    click.option("--part-in-hole/--no-part-in-hole", default=None, help="Whether holes take parts.  [default: yes]"),
    click.option("--engine", metavar="NAME", help="auto, shape, pattern, strip, sequential or guillotine."),
    click.option("--time", "seconds", type=float, metavar="SECONDS", help="For all of nesting.  [default: 10]"),
    click.option("--work", type=float, metavar="UNITS", help="Instead of --time, so that one seed gives one layout."),
    click.option("--seed", type=int, metavar="N", help="Another seed gives another layout.  [default: 1]"),
    click.option("--workers", type=int, metavar="N", help="Cores to use.  [default: all]"),
    click.option(
        "--material",
        "materials",
        multiple=True,
        metavar="NAME[:KEY=VALUE]",
        help="Change or price a material: thickness, to, to-thickness, price, density.",
    ),
    _reading,
    machine_options,
    click.option("-o", "--output", type=FILE, metavar="JOB.opennest", help="Save the job."),
    json_option,
)


@click.command(epilog=_INPUT_HELP)
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@_reading
@click.option(
    "--review",
    "review_folder",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Write a picture of how each drawing was read.",
)
@json_option
@verbose_option
def inspect(**options: Any) -> int:
    """List the parts that files hold, with warnings."""
    from opennest.app.cli.input_options import InputOptions
    from opennest.app.cli.inspecting import inspect_inputs

    reading = InputOptions.taken_from(options)
    return inspect_inputs(reading=reading, **options)


@click.command(epilog=_NESTING_HELP)
@click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
@_nesting
@click.option("--keep-improving", is_flag=True, help="Go on from the job's own layout, with the next seed.")
@click.option("--layout-cost", type=float, metavar="SHEETS", help="Spend up to this on each different layout saved.")
@verbose_option
def nest(**options: Any) -> int:
    """Lay parts out on stock. Ctrl-C keeps the best layout so far."""
    from opennest.app.cli.input_options import InputOptions
    from opennest.app.cli.nesting import NestOptions, nest_inputs

    reading = InputOptions.taken_from(options)
    return nest_inputs(NestOptions(reading=reading, **options), fill=False)


@click.command(epilog=_NESTING_HELP)
@click.argument("source", metavar="INPUT")
@click.option("--pair", type=click.IntRange(1), metavar="N", help="List the best-fit pairs, and tile the Nth.")
@_nesting
@verbose_option
def fill(source: str, **options: Any) -> int:
    """Put as many of one part as fit on one sheet."""
    from opennest.app.cli.input_options import InputOptions
    from opennest.app.cli.nesting import NestOptions, nest_inputs

    reading = InputOptions.taken_from(options)
    return nest_inputs(NestOptions((source,), reading, **options), fill=True)
