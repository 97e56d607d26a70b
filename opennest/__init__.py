"""Nesting and CAM for sheet cutting. The names in `__all__` are the public API, which docs/api.md describes.

>>> import opennest
>>> job = opennest.Job((opennest.built_in("disc", 6, diameter=90),), (opennest.Stock(300, 200),))
>>> opennest.nest(job, work=0.1).score.sheets
1
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from opennest.app.api.arranging import align, array, nest_around
    from opennest.app.api.cutting import estimate, export, machine, remnants, with_cut_offs
    from opennest.app.api.files import OpenNestWarning, built_in, load, polygon, read_parts, read_stock, save
    from opennest.app.api.lettering import read_font, with_lettering
    from opennest.app.api.library import StockLibrary
    from opennest.app.api.materials import material, order_by_material, with_price
    from opennest.app.api.nesting import Result, check, fill, nest, nest_all, nest_best, pairs
    from opennest.app.api.operations import operations_of, read_operations, with_operations
    from opennest.app.api.quoting import quote, read_quote_settings, save_quote
    from opennest.app.api.reviewing import Review, review
    from opennest.app.api.sawing import saw_plan
    from opennest.checks.discrepancies import discrepancies_of, with_settled
    from opennest.checks.finding import Finding
    from opennest.costing.privacy import without_prices
    from opennest.edits.kerf_test import kerf_test, with_measured_kerf
    from opennest.edits.materials import with_material
    from opennest.edits.power_test import power_test
    from opennest.errors import InputError
    from opennest.formats.bands import with_banding
    from opennest.formats.review import LineGroup
    from opennest.model.banding import Band, Banding
    from opennest.model.job import Job
    from opennest.model.layout import CutOff, HandPoint, Placement, Sheet
    from opennest.model.lettering import Lettering
    from opennest.model.machine import Machine
    from opennest.model.material import Material
    from opennest.model.material_price import MaterialPrice
    from opennest.model.operation import Operation
    from opennest.model.part import Part
    from opennest.model.quote_request import Extra, QuoteRequest
    from opennest.model.rotations import Rotations
    from opennest.model.settings import NestSettings
    from opennest.model.shape import Shape
    from opennest.model.stock import Margins, Stock
    from opennest.quoting.quote import Quote
    from opennest.quoting.settings import QuoteSettings
    from opennest.reports.export import Refused
    from opennest.sawing.plan import SawPlan, SawStep

__all__ = [
    "Band", "Banding", "CutOff", "Extra", "Finding", "HandPoint", "InputError", "Job", "Lettering", "LineGroup",
    "Machine", "Margins", "Material", "MaterialPrice", "NestSettings", "OpenNestWarning", "Operation", "Part",
    "Placement", "Quote", "QuoteRequest", "QuoteSettings", "Refused", "Result", "Review", "Rotations", "SawPlan",
    "SawStep", "Shape", "Sheet", "Stock", "StockLibrary", "align", "array", "built_in", "check", "discrepancies_of",
    "estimate", "export", "fill", "kerf_test", "load", "machine", "material", "nest", "nest_all", "nest_around",
    "nest_best", "operations_of", "order_by_material", "pairs", "polygon", "power_test", "quote", "read_font",
    "read_operations", "read_parts", "read_quote_settings", "read_stock", "remnants", "review", "save", "save_quote",
    "saw_plan", "with_banding", "with_cut_offs", "with_lettering", "with_material", "with_measured_kerf",
    "with_operations", "with_price", "with_settled", "without_prices",
]  # fmt: skip

_NAMES_BY_MODULE = {
    "app.api.arranging": "align array nest_around",
    "app.api.cutting": "estimate export machine remnants with_cut_offs",
    "app.api.files": "OpenNestWarning built_in load polygon read_parts read_stock save",
    "app.api.library": "StockLibrary",
    "app.api.materials": "material order_by_material with_price",
    "app.api.nesting": "Result check fill nest nest_all nest_best pairs",
    "app.api.operations": "operations_of read_operations with_operations",
    "app.api.reviewing": "Review review",
    "app.api.lettering": "read_font with_lettering",
    "app.api.sawing": "saw_plan",
    "formats.bands": "with_banding",
    "model.banding": "Band Banding",
    "sawing.plan": "SawPlan SawStep",
    "checks.discrepancies": "discrepancies_of with_settled",
    "checks.finding": "Finding",
    "edits.power_test": "power_test",
    "edits.kerf_test": "kerf_test with_measured_kerf",
    "edits.materials": "with_material",
    "costing.privacy": "without_prices",
    "app.api.quoting": "quote read_quote_settings save_quote",
    "model.quote_request": "Extra QuoteRequest",
    "quoting.quote": "Quote",
    "quoting.settings": "QuoteSettings",
    "errors": "InputError",
    "formats.review": "LineGroup",
    "model.job": "Job",
    "model.layout": "CutOff HandPoint Placement Sheet",
    "model.lettering": "Lettering",
    "model.machine": "Machine",
    "model.material": "Material",
    "model.material_price": "MaterialPrice",
    "model.operation": "Operation",
    "model.part": "Part",
    "model.rotations": "Rotations",
    "model.settings": "NestSettings",
    "model.shape": "Shape",
    "model.stock": "Margins Stock",
    "reports.export": "Refused",
}
"""The module that defines each public name, for `__getattr__` to import on first use."""


if not TYPE_CHECKING:
    # Each name is imported when it is first used, so that importing one module of the package loads no others.
    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                return getattr(import_module(f"opennest.{module}"), name)
        raise AttributeError(f"module 'opennest' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
