"""Parses `--sheet`, `--roll`, `--remnant`, `--keep-out` and `--margin` into stock."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from opennest.app.api.files import read_path, stock_in, warnings_of
from opennest.app.cli.arguments import CompoundArgument, parse_compound
from opennest.app.cli.output import print_warning
from opennest.app.cli.shop_units import in_shop_units
from opennest.errors import InputError, naming
from opennest.geometry.box import Box
from opennest.geometry.path import Path as Outline
from opennest.model.job import Job
from opennest.model.limits import require_length
from opennest.model.stock import Margins, Stock
from opennest.parsing import parse_length, parse_size, parse_stock_cost, parse_whole_number

_POSITIONAL_KEYS = "count", "cost"
_KEYS = *_POSITIONAL_KEYS, "material", "thickness", "name", "margin", "keep_out"


def parse_stock(
    sheets: Sequence[str],
    rolls: Sequence[str],
    remnants: Sequence[str],
    units: str | None,
    default_margins: Callable[[Stock], Margins],
) -> Iterator[Stock]:
    """Yields the remnants, then the sheets, then the rolls. `default_margins` serves stock with no `:margin=`."""
    for text in remnants:
        with naming(f"--remnant {text}"):
            argument = parse_compound(text, _POSITIONAL_KEYS)
            found = read_path(Path(argument.head), units=units, shop_units=in_shop_units(Job()).shop_units)
            for warning in warnings_of(found):
                print_warning(warning)
            yield from [
                _with_fields(stock, argument, default_margins) for stock in stock_in(Path(argument.head), found)
            ]
    for text in sheets:
        with naming(f"--sheet {text}"):
            argument = parse_compound(text, _POSITIONAL_KEYS)
            yield _with_fields(Stock(*parse_size(argument.head)), argument, default_margins)
    for text in rolls:
        with naming(f"--roll {text}"):
            argument = parse_compound(text, _POSITIONAL_KEYS)
            yield _with_fields(Stock(None, parse_length(argument.head)), argument, default_margins)


def with_new_stock(job: Job, stock: Sequence[Stock]) -> Job:
    """Replaces the job's stock. Old sheets that have pinned parts stay, with just enough of their own stock."""
    pinned = [sheet for sheet in job.sheets if any(placement.pinned for placement in sheet.placements)]
    counts: Counter[int] = Counter()
    for sheet in pinned:
        counts[sheet.stock] += sheet.repeat
    kept = tuple(replace(job.stock[index], count=count) for index, count in counts.items())
    sheets = tuple(replace(sheet, stock=list(counts).index(sheet.stock)) for sheet in pinned)
    return replace(job, stock=(*kept, *stock), sheets=sheets)


def parse_margins(text: str) -> Margins:
    """Parses one length for all edges, or `LEFT,BOTTOM,RIGHT,TOP`."""
    lengths = [parse_length(length) for length in text.split(",")]
    if len(lengths) not in (1, 4):
        raise InputError("give one length for the margin, such as 2.5, or four: LEFT,BOTTOM,RIGHT,TOP.")
    return Margins(*lengths) if len(lengths) == 4 else Margins.all(lengths[0])


def parse_keep_out(text: str) -> Outline:
    """Parses `X,Y,WxH` into a rectangular keep-out zone."""
    if text.count(",") != 2:
        raise InputError("a zone is written X,Y,WxH: its lower left, and its size.")
    x, y, extent = text.split(",")
    left, bottom, (width, height) = parse_length(x), parse_length(y), parse_size(extent)
    require_length("A zone's width", width)
    require_length("A zone's height", height)
    require_length("A zone's distance from the origin", max(abs(left), abs(bottom)), zero=True)
    return Outline.rectangle(Box(left, bottom, left + width, bottom + height))


def _with_fields(stock: Stock, argument: CompoundArgument, default_margins: Callable[[Stock], Margins]) -> Stock:
    """Returns the stock, changed by whichever of its keys the argument gives."""
    argument.require_keys(_KEYS)
    fields, material = argument.fields, argument.material(stock.material)
    if warning := argument.thickness_warning(material):
        print_warning(warning)
    return replace(
        stock,
        count=parse_whole_number(fields["count"], "the count") if "count" in fields else stock.count,
        cost=parse_stock_cost(fields["cost"], stock.is_roll) if "cost" in fields else stock.cost,
        margins=parse_margins(fields["margin"]) if "margin" in fields else default_margins(stock),
        keep_outs=(*stock.keep_outs, *map(parse_keep_out, argument.lists.get("keep_out", ()))),
        material=material,
        name=fields.get("name", stock.name),
    )
