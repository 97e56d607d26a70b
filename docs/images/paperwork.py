"""Draws the manual's pictures of the paperwork from the examples: `python -m docs.images.paperwork`."""

import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image

import opennest
from builder.project import ROOT
from opennest.app.example import example_job
from opennest.reports.export import export_job
from opennest.reports.export_options import ExportOptions
from tests.paperwork.reading import rendered

_FOLDER = Path(__file__).parent
_GREY_LEVELS = 16


def main() -> None:
    job = example_job()
    job = job if job.sheets else opennest.nest(job, work=0.05, workers=1).job
    job = replace(job, stock=tuple(replace(stock, material=opennest.Material("plywood", 3)) for stock in job.stock))
    pages = [rendered(export_job(job, "pdf").files["setup-sheets.pdf"], page, 3.6) for page in (0, 1)]
    spread = Image.new("RGB", (2 * pages[0].width + 12, pages[0].height + 8), "silver")
    for index, page in enumerate(pages):
        spread.paste(page, (4 + index * (page.width + 4), 4))
    spread.quantize(_GREY_LEVELS).save(_FOLDER / "setup-sheets.png", optimize=True)
    labels = rendered(export_job(job, "labels", options=ExportOptions(first_label=2)).files["labels.pdf"], 0, 6)
    labels.crop((0, 70, labels.width, 550)).quantize(_GREY_LEVELS).save(_FOLDER / "labels.png", optimize=True)
    _draw_quote()


def _draw_quote() -> None:
    steel, drawings = opennest.Material("steel", 3), {"bracket.dxf": 20, "gusset.dxf": 10, "lid.svg": 10}
    parts = [part for name, count in drawings.items() for part in opennest.read_parts(ROOT / "examples" / name, count)]
    extras = opennest.Extra("Delivery", 25), opennest.Extra("Bending", 1.5, per="part", part="bracket")
    job = opennest.Job(
        tuple(replace(part, material=steel) for part in parts),
        (opennest.Stock(1250, 625, margins=opennest.Margins.all(10), material=steel, cost=45),),
        machine=opennest.machine("cincinnati-cl", {"rates.per_hour": 90}),
        name="Brackets",
        quote=opennest.QuoteRequest("Your Customer", "Q-1042", extras=extras, quantities=(5, 10, 50)),
    )
    shop = opennest.QuoteSettings(name="Your Shop", currency="EUR", markup=30)
    quote = opennest.quote(opennest.nest(job, work=0.3, workers=1).job, shop, work=0.1)
    with tempfile.TemporaryDirectory() as folder:
        pdf = next(path for path in opennest.save_quote(quote, folder) if path.suffix == ".pdf")
        page = rendered(pdf.read_bytes())
    page.crop((0, 0, page.width, page.width * 9 // 10)).quantize(_GREY_LEVELS).save(
        _FOLDER / "quote.png", optimize=True
    )


if __name__ == "__main__":
    main()
