"""A quote adds up, keeps the shop's costs from the customer, and says whatever could make it wrong."""

import csv
import io
import json
import random
import zipfile
from dataclasses import fields, replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pypdfium2
import pytest

import opennest
from opennest import Extra, InputError, Material, Placement, QuoteRequest, QuoteSettings, Refused, Sheet
from opennest.app.api.quoting import make_quote
from opennest.app.cli import run
from opennest.app.mcp.server import make_server
from opennest.app.session import Session
from opennest.model.source import Source
from opennest.quoting.costed import costed
from opennest.quoting.files import quote_files
from opennest.quoting.pricing import priced
from opennest.quoting.settings_file import dump_settings, load_settings
from opennest.quoting.typed_fields import with_request_field
from tests.app.test_mcp import converse
from tests.paperwork.reading import page_texts
from tests.posts.jobs import DISC, RING, job_of, machine

SAMPLE = Path(__file__).parent / "samples/quote-settings-1.toml"
PLAIN = QuoteSettings()


def order(cost=77.77, **request):
    """Returns one ring and two discs on a sheet, for a laser with rates."""
    job = job_of([RING, DISC], [Placement(0, 100, 100), Placement(1, 250, 100), Placement(1, 350, 100)], cost=cost)
    laser = machine("grbl-laser", rates__per_pierce="0.5", rates__per_sheet="5")
    parts = job.parts[0], replace(job.parts[1], quantity=2)
    return replace(job, parts=parts, machine=laser, quote=QuoteRequest(**request))


def test_a_quote_is_cost_and_mark_up_then_charges_then_tax():
    extras = Extra("Delivery", 20), Extra("Deburring", 1.5, "part"), Extra("Tapping", 2, "part", "PART 2")
    quote = make_quote(
        order(93, markup=50, extras=extras), QuoteSettings(markup=10, setup=15, setup_per_part=4, tax=20)
    )
    # The sheet and its handling are 98, shared 3600 : 625 : 625. The ring has two pierces, and a disc one.
    assert [(line.quantity, str(line.each)) for line in quote.lines] == [
        (1, "110.61"), (2, "19.69"), (1, "15.00"), (2, "4.00"), (1, "20.00"), (3, "1.50"), (2, "2.00"), (1, "40.30"),
    ]  # fmt: skip
    assert (quote.breakdown.cost, quote.total, quote.warnings) == (100, Decimal("241.79"), ())


def test_the_lines_add_up_to_the_total_exactly():
    rng, layout = random.Random(1), costed(order(), [])
    for _ in range(300):
        currency, decimals = rng.choice([("USD", 2), ("JPY", 0), ("KWD", 3)])
        setup, minimum, extra = (round(rng.random() * 10 ** rng.randint(0, 5), decimals) for _ in range(3))
        repeat, job = (
            rng.randint(1, 9999),
            order(rng.random() * 10 ** rng.randint(-2, 11), extras=[Extra("x", extra, "part")]),
        )
        parts = [replace(part, quantity=part.quantity * repeat) for part in job.parts]
        job = replace(job, parts=parts, sheets=[replace(job.sheets[0], repeat=repeat)])
        shop = QuoteSettings(
            currency=currency, markup=rng.random() * 99, setup=setup, minimum=minimum, tax=rng.random() * 25
        )
        quote = priced(layout._replace(job=job), shop)
        units = [line.each.scaleb(decimals) for line in quote.lines]
        assert all(each == int(each) >= 0 for each in units)
        assert sum(
            int(each) * line.quantity for each, line in zip(units, quote.lines, strict=True)
        ) == quote.total.scaleb(decimals)
        assert quote.subtotal >= Decimal(str(minimum))


def test_a_small_order_is_made_up_to_the_minimum_before_tax():
    quote = make_quote(order(), QuoteSettings(minimum=200, tax=10))
    assert (quote.lines[-2].kind, quote.subtotal, quote.total) == ("minimum", 200, 220)


def all_text(name, data):
    """Returns all that can be read from a file, its metadata included."""
    if name.endswith(".pdf"):
        return " ".join(page_texts(data)) + str(pypdfium2.PdfDocument(data).get_metadata_dict())
    if name.endswith(".csv"):
        return data.decode()
    book = zipfile.ZipFile(io.BytesIO(data))
    return " ".join(book.read(part).decode() for part in book.namelist() if "theme" not in part)


@pytest.mark.parametrize("to", ["pdf", "csv", "xlsx"])
def test_only_the_shops_copy_shows_costs(to):
    quote = make_quote(order(markup=37.25, customer="Żuraw GmbH"), load_settings("sample", SAMPLE.read_bytes()))
    quote = replace(quote, settings=replace(quote.settings, decimal_comma=False))
    customers, shops = (all_text(*quote_files(quote, [to], copy)[0].popitem()) for copy in (False, True))
    for secret in ("77.77", "37.25", "84.77", "Mark-up", "Cost", "Pierces"):
        assert secret in shops and secret not in customers, secret
    assert "Mill Lane" in customers and "uraw GmbH" in customers
    assert f"{quote.total.normalize():f}" in customers


def test_text_stays_text_in_spreadsheets():
    job = order(customer="=1+1", notes="@SUM(A1)\n-2", extras=[Extra("+cmd\x07", 1)])
    job = replace(job, parts=(replace(job.parts[0], name='=HYPERLINK("x")'), job.parts[1]))
    files = quote_files(make_quote(job, PLAIN), ["csv", "xlsx"], True)[0]
    cells = [cell for row in csv.reader(io.StringIO(files["quote-shop-copy.csv"].decode("utf-8-sig"))) for cell in row]
    assert "'=1+1" in cells and not any(cell.startswith(("=", "+", "@")) for cell in cells)
    sheet = openpyxl.load_workbook(io.BytesIO(files["quote-shop-copy.xlsx"])).active
    types = {cell.value: cell.data_type for row in sheet for cell in row}
    assert types["=1+1"] == types['=HYPERLINK("x")'] == "s" and "f" not in types.values()


def test_what_would_make_the_price_wrong_is_refused():
    job = order()
    with pytest.raises(Refused, match="lacks 3 parts"):
        make_quote(replace(job, parts=(job.parts[0], replace(job.parts[1], quantity=5))), PLAIN)
    overlapping = Sheet(0, (*job.sheets[0].placements[:2], Placement(1, 260, 100)))
    with pytest.raises(Refused, match="1 error"):
        make_quote(replace(job, sheets=[overlapping]), PLAIN)
    with pytest.raises(InputError, match="Nothing in this job has a price"):
        make_quote(replace(order(None), machine=None), QuoteSettings(minimum=0))
    with pytest.raises(InputError, match="no ordered part has that name"):
        make_quote(order(extras=[Extra("Bend", 1, "part", "lid")]), PLAIN)
    with pytest.raises(InputError, match="0 decimals"):
        make_quote(order(extras=[Extra("Bend", 1.5, "part")]), QuoteSettings(currency="JPY"))


def with_doubtful_file(job):
    parts = [replace(part, source="a.dxf") for part in job.parts]
    return replace(job, parts=parts, sources=[Source("a.dxf", b"", doubts=("Its scale is a guess",))])


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (order(None), "has no price"),
        (replace(order(), machine=machine("grbl-laser")), "has no rates"),
        (replace(order(), machine=machine("grbl-laser", rates__per_hour="60")), "guess"),
        (with_doubtful_file(order()), "scale"),
        (replace(order(), parts=job_of([RING, DISC], []).parts), "more than is ordered"),
        (replace(order(0.02), machine=None), "Rounding"),
    ],
)
def test_what_may_make_the_price_wrong_is_warned_of(job, words):
    with pytest.warns(opennest.OpenNestWarning) as caught:
        opennest.quote(job)
    assert any(words in str(warning.message) for warning in caught)


def test_a_kept_remnant_lowers_the_price():
    whole, kept = (make_quote(order(100, keep_remnants=keeps), PLAIN) for keeps in (False, True))
    (credit,) = (item.amount for item in kept.breakdown.items if "Remnant" in item.name)
    cut_offs_pierce = Decimal("0.5")
    assert credit < -40 and abs(whole.total + credit + cut_offs_pierce - kept.total) <= Decimal("0.02")


def panels(**request):
    part = opennest.built_in("rectangle", 2, width=200, height=200)
    stock = opennest.Stock(420, 420, count=1, cost=40, material=Material("birch ply", 18))
    settings = opennest.NestSettings(engine="guillotine", spacing=3)
    return opennest.nest(opennest.Job([part], [stock], settings, quote=QuoteRequest(**request)), work=0.02).job


def test_a_saw_job_is_priced_by_its_cuts():
    job = panels()
    quote = make_quote(job, QuoteSettings(per_saw_cut=2))
    assert job.sheets[0].saw_cuts and (quote.total, quote.warnings) == (40 + 2 * len(job.sheets[0].saw_cuts), ())
    assert "saw has no rates" in make_quote(job, PLAIN).warnings[0]


def test_other_quantities_are_priced_from_nests_of_their_own():
    quote = make_quote(panels(quantities=[5, 2, 4]), PLAIN, work=0.02)
    assert [(each.sets, each.total, each.lines[0].each) for each in quote.others] == [(4, 40, 10), (5, 80, 16)]
    assert "5 pieces" in page_texts(quote_files(quote, ["pdf"], False)[0]["quote.pdf"])[0]


def test_the_page_nests_other_quantities_in_steps_and_leaves_the_job_alone():
    session = Session(job := panels(quantities=[5]))
    assert session.handle("quoting.form", {"settings": ""})["unnested"] == [5]
    with pytest.raises(InputError, match="no prices yet"):
        session.handle("quoting.download", {"settings": "", "to": "csv", "shop_copy": False})
    session.handle("quoting.nest_quantities", {"work": 0.02})
    session.step()
    session.handle("nesting.stop", {})
    assert session.handle("quoting.form", {"settings": ""})["unnested"] == [5]
    session.handle("quoting.nest_quantities", {"work": 0.02})
    while session.step() is not None:
        pass
    while (form := session.handle("quoting.form", {"settings": ""}))["more"]:
        pass
    assert form["tables"][1]["rows"][-1] == ["Total", "40.00", "80.00"] and session.job is job


def test_the_kept_sample_of_settings_uses_every_field_and_survives_an_editor():
    settings = load_settings("sample", SAMPLE.read_bytes())
    assert all(getattr(settings, field.name) != field.default for field in fields(settings))
    assert (settings.name, settings.tax, settings.address.count("\n")) == ("Mill Lane Laser", 20, 1)
    for encoding in ("utf-8-sig", "utf-16"):
        assert load_settings("again", dump_settings(settings).replace("\n", "\r\n").encode(encoding)) == settings


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "newer OpenNest"),
        ("markup", "markupp", "Did you mean 'markup'"),
        ("tax = 20.0", 'tax = "high"', "must be a number"),
        ('logo = "', 'logo = "AAAA', "PNG or a JPEG"),
        ('paper = "a4"', "paper = [1]", "a4 or letter"),
    ],
)
def test_bad_settings_are_refused_by_name(old, new, words):
    with pytest.raises(InputError, match=f"shop.toml: .*{words}"):
        load_settings("shop.toml", SAMPLE.read_text("utf-8").replace(old, new))


def test_the_command_line_keeps_settings_and_quotes_with_them(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    opennest.save(order(93), "job.opennest")
    assert run(["quote-settings", "shop.toml", "name=Mill Lane", "address=1 Mill Lane\\nLeeds", "tax=10"]) == 0
    assert run(["quote-settings", "job.opennest", "tax=10"]) == 2
    capsys.readouterr()
    line = "export job.opennest --to quote -o out --quote-settings shop.toml --markup 50 --extra Delivery:20.01 --json"
    assert run([*line.split(), "--quote", "number=Q-17", "--quote", "date=2030-01-31"]) == 0
    answer = json.loads(capsys.readouterr().out)
    text = page_texts(Path("out/quote.pdf").read_bytes())[0]
    assert answer["quote"]["total"] == 187 and len(answer["files"]) == 3
    assert all(words in text for words in ("Leeds", "Q-17", "2030-03-02", "187.00"))
    assert run(["export", "job.opennest", "--to", "csv", "--markup", "5", "-o", "out"]) == 2


def test_a_list_of_quantities_is_never_misread():
    assert with_request_field(QuoteRequest(), "quantities", "10,50,100, 1500").quantities == (10, 50, 100, 1500)
    with pytest.raises(InputError, match="one quantity or several"):
        with_request_field(QuoteRequest(), "quantities", "10, 1,500")


def test_an_assistant_quotes_a_job(tmp_path):
    async def conversation(client):
        extras = [{"name": "Delivery", "price": 20.01}]
        fields = {"markup": 50, "valid_days": 7, "keep_remnants": False}
        answer = await client.call_tool("quote", {"folder": str(tmp_path), "fields": fields, "extras": extras})
        assert json.loads(answer.content[0].text)["quote"]["total"] == 170

    converse(make_server(order(93)), conversation)
    assert (tmp_path / "quote.pdf").exists()


def test_the_total_never_stands_alone_on_a_page():
    layout, page_counts = costed(order(), []), set()
    for count in range(30, 44):
        extras = tuple(Extra(f"Charge {k}", 1) for k in range(count))
        quote = priced(layout._replace(job=order(extras=extras)), PLAIN)
        pages = page_texts(quote_files(quote, ["pdf"], False)[0]["quote.pdf"])
        page_counts.add(len(pages))
        assert "Total" in pages[-1] and "Charge" in pages[-1]
    assert page_counts == {1, 2}
