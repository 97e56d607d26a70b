"""The page's commands for the job's quote. The page keeps the shop's settings, and sends their text with each."""

from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import replace
from typing import Literal, TypedDict

from opennest.app.commands import command
from opennest.app.commands.exporting import ExportDownload, file_stem
from opennest.app.commands.nesting import RunningNest
from opennest.app.commands.planned import one_sheet_job, summarising
from opennest.app.guidance_messages import WarningView
from opennest.app.messages import Reply, UploadedFile
from opennest.app.session import Session
from opennest.app.view_warnings import warning_view
from opennest.errors import InputError
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.quote_request import Extra, QuoteRequest
from opennest.nesting.engine import Pause
from opennest.nesting.run import steps
from opennest.quoting import typed_fields
from opennest.quoting.contents import QuoteTable, as_printed, line_table, quantity_tables, shop_tables
from opennest.quoting.costed import SheetEstimate, costed, estimate_from, estimate_sheet
from opennest.quoting.files import quote_files
from opennest.quoting.pricing import priced, sets_in
from opennest.quoting.quantities import costed_for, order_for, other_quantities
from opennest.quoting.quote import Quote
from opennest.quoting.settings import QuoteSettings
from opennest.quoting.settings_file import dump_settings, load_settings
from opennest.slices import Sliced, between, finished
from opennest.units import message_in


class QuoteTableView(TypedDict):
    """A table of the quote, as it is printed."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    totals: int
    """How many rows at its end are totals."""


class QuoteForm(Reply):
    """The fields of the quote, as text, and its price if that is known."""

    shop: dict[str, str]
    has_logo: bool
    request: dict[str, str]
    extras: list[str]
    sets: int
    tables: list[QuoteTableView]
    shop_tables: list[QuoteTableView]
    warnings: list[WarningView]
    refusal: str
    """Why there is no price, or empty."""
    unnested: list[int]
    """The other quantities that are still to be nested."""
    more: bool
    """Whether some sheets are still to be planned, so that the page should ask again."""


class QuoteSettingsText(Reply):
    """The shop's settings, for the page to store."""

    settings: str


_estimates: dict[tuple[Job, bool], SheetEstimate] = {}
"""The estimate of each sheet of the last quote, by a job of that sheet alone and whether it is sawn."""
_nests: dict[Job, Job] = {}
"""The finished nest of each other quantity, by its order."""


class _MoreToPlan(Exception):
    """One sheet has been planned, and another is waiting."""

    def __init__(self, waiting: Job, sawn: bool) -> None:
        self.waiting, self.sawn = waiting, sawn


@command
def form(session: Session, settings: str) -> QuoteForm:
    """Returns the quote's fields and price. It plans at most one more sheet, so that the page is not kept waiting."""
    job, shop = session.job, _settings(settings)
    request = job.quote or QuoteRequest()
    reply: QuoteForm = {
        "shop": _as_typed(shop, typed_fields.SHOP_KEYS),
        "has_logo": bool(shop.logo),
        "request": _as_typed(request, typed_fields.REQUEST_KEYS),
        "extras": [f"{e.name}: {e.price:.12g} per {e.part or e.per}" for e in request.extras],
        "sets": sets_in(job),
        "tables": [],
        "shop_tables": [],
        "warnings": [],
        "refusal": "",
        "unnested": [],
        "more": False,
    }
    try:
        quote = _quote(session, shop, max_plans=1)
        reply["unnested"] = _unnested(job)
    except _MoreToPlan:
        reply["more"] = True
    except InputError as error:
        reply["refusal"] = message_in(job.units, str(error))
    else:
        reply["tables"] = _views(quote, [line_table(quote), *quantity_tables(quote)])
        reply["shop_tables"] = _views(quote, shop_tables(quote))
        reply["warnings"] = [warning_view(job, each) for each in quote.warnings]
    return reply


@command
def edit(session: Session, field: str, text: str) -> None:
    """Sets a field of the job's quote from typed text."""
    _set_request(session, typed_fields.with_request_field(session.job.quote or QuoteRequest(), field, text))


@command
def add_extra(session: Session, name: str, price: str, per: Literal["order", "part"], part: str) -> None:
    """Adds a charge to the job's quote."""
    request = session.job.quote or QuoteRequest()
    extra = Extra(name.strip(), typed_fields.parse_amount(price, "The price"), per, part)
    _set_request(session, replace(request, extras=(*request.extras, extra)))


@command
def remove_extra(session: Session, extra: int) -> None:
    """Takes a charge off the job's quote."""
    request = session.job.quote or QuoteRequest()
    _set_request(session, replace(request, extras=request.extras[:extra] + request.extras[extra + 1 :]))


@command
def edit_shop(session: Session, settings: str, field: str, text: str) -> QuoteSettingsText:
    """Returns the shop's settings with one field set from typed text."""
    return {"settings": dump_settings(typed_fields.with_shop_field(_settings(settings), field, text))}


@command
def set_logo(session: Session, settings: str, files: list[UploadedFile]) -> QuoteSettingsText:
    """Returns the shop's settings with the first file as their logo, or with none if there is no file."""
    shop = replace(_settings(settings), logo=b"")
    shop = typed_fields.with_logo(shop, files[0]["name"], files[0]["data"]) if files else shop
    return {"settings": dump_settings(shop)}


@command
def open_settings(session: Session, files: list[UploadedFile]) -> QuoteSettingsText:
    """Returns the shop's settings from the first file."""
    return {"settings": dump_settings(load_settings(files[0]["name"], files[0]["data"]))}


@command
def nest_quantities(session: Session, work: float | None = None) -> None:
    """Starts to nest the other quantities. The job's own layout is not changed, and Stop keeps those that are done."""
    session.stop_nest()
    session.nest = _nest_each([order_for(session.job, sets) for sets in _unnested(session.job)], work)


@command
def download(session: Session, settings: str, to: Literal["pdf", "csv", "xlsx"], shop_copy: bool) -> ExportDownload:
    """Returns the customer's or the shop's copy of the quote."""
    if _unnested(session.job):
        raise InputError("The other quantities have no prices yet. Nest them, or clear that field.")
    files, warnings = quote_files(_quote(session, _settings(settings)), [to], shop_copy)
    ((name, data),) = files.items()
    shown = [warning_view(session.job, each) for each in warnings]
    return {"name": f"{file_stem(session.job)}-{name}", "data": data, "warnings": shown}


def plan_quote(session: Session, settings: str, **_: object) -> Sliced[None]:
    """Makes the programs that the quote needs, in slices. Any refusal is left to the command."""
    layouts = session.job, *_nests.values()
    count, planned = max(1, sum(len(each.sheets) for each in layouts)), 0
    with suppress(InputError):
        while waiting := _next_to_plan(session, settings):
            yield from between(min(1, planned / count), min(1, (planned + 1) / count), _estimating(*waiting))
            planned += 1


def _next_to_plan(session: Session, settings: str) -> tuple[Job, bool] | None:
    try:
        _quote(session, _settings(settings), max_plans=0)
    except _MoreToPlan as more:
        return more.waiting, more.sawn
    return None


def _estimating(key: Job, sawn: bool) -> Sliced[None]:
    if sawn or key.is_sawn:
        _estimates[key, sawn] = estimate_sheet(key, key.sheets[0], sawn)
    else:
        _estimates[key, sawn] = estimate_from((yield from summarising(key, timed=True)))


def _quote(session: Session, settings: QuoteSettings, max_plans: int | None = None) -> Quote:
    """Returns the quote, with those other quantities that are nested. Past `max_plans`, it raises `_MoreToPlan`."""
    job, known, used = session.job, len(_estimates), set()

    def remembered(whole: Job, sheet: Sheet, sawn: bool) -> SheetEstimate:
        key = one_sheet_job(whole, sheet), sawn
        if key not in _estimates:
            if len(_estimates) - known == max_plans:
                raise _MoreToPlan(*key)
            finished(_estimating(*key))
        used.add(key)
        return _estimates[key]

    layout = costed(job, list(session.view_updater.findings.check(job)), remembered)
    orders = [order_for(job, sets) for sets in other_quantities(job)]
    others = [costed_for(job, _nests[order], remembered) for order in orders if order in _nests]
    for key in _estimates.keys() - used:
        del _estimates[key]
    for order in _nests.keys() - orders:
        del _nests[order]
    return priced(layout, settings, others)


def _unnested(job: Job) -> list[int]:
    return [sets for sets in other_quantities(job) if order_for(job, sets) not in _nests]


def _nest_each(orders: list[Job], work: float | None) -> RunningNest:
    for done, order in enumerate(orders):
        nested = order
        with closing(steps(order, work=work)) as run:
            for step in run:
                if isinstance(step, Pause):
                    yield step
                else:
                    nested = step.job
                    yield {"share_done": (done + step.share_done) / len(orders)}
        _nests[order] = nested


def _settings(text: str) -> QuoteSettings:
    return load_settings("This browser's quote settings", text) if text else QuoteSettings()


def _set_request(session: Session, request: QuoteRequest) -> None:
    session.change(replace(session.job, quote=None if request == QuoteRequest() else request), "Change quote")


def _as_typed(record: object, keys: Iterable[str]) -> dict[str, str]:
    """Returns each field as text that would be read as its value."""

    def typed(value: object) -> str:
        if isinstance(value, tuple):
            return ", ".join(map(str, value))
        return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)

    return {key: typed(getattr(record, key)) for key in keys}


def _views(quote: Quote, tables: list[QuoteTable]) -> list[QuoteTableView]:
    return [
        {
            "title": table.title,
            "headings": table.headings,
            "rows": [[as_printed(quote, value) for value in row] for row in table.rows],
            "totals": table.totals,
        }
        for table in tables
    ]
