"""The tools, as methods of the one job that they work on. Their docstrings are what the assistant reads.

Parts, plates and sheets are numbered from 1 here, as they are in the picture and in the names of files.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

from mcp.server.mcpserver import Image

from opennest.app.api import cutting, files, nesting
from opennest.app.api.lettering import read_font
from opennest.app.api.library import StockLibrary
from opennest.app.api.operations import operations_of, with_operations
from opennest.app.api.paperwork import with_remnants
from opennest.app.mcp.answers import job_answer, nest_answer
from opennest.app.mcp.picture import sheet_png
from opennest.costing.privacy import with_prices_cleared
from opennest.edits.defaults import usual_margin, with_defaults
from opennest.edits.job import with_part
from opennest.edits.lettering import with_fonts, with_typed_text
from opennest.edits.materials import MaterialChange, with_change
from opennest.edits.operations import with_offers_taken
from opennest.errors import InputError
from opennest.formats.inputs import with_parts
from opennest.formats.parts import Imported
from opennest.formats.shapes import built_in_part, named_in
from opennest.model.job import Job
from opennest.model.lettering import Lettering
from opennest.model.material import Material, gauge_warning, parse_thickness
from opennest.model.rotations import Rotations
from opennest.model.stock import Margins, Stock
from opennest.parsing import parse_length
from opennest.reports.cost_json import cost_json
from opennest.reports.export import cost_of, export_job
from opennest.reports.export_options import ExportOptions, Paper
from opennest.reports.summary_json import Json
from opennest.units import DisplayUnit

Length = float | str
"""A length in millimetres, or as text with a unit."""


class JobTools:
    """The server's one job, and the tools that work on it. A tool changes `job` only once it has succeeded."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self.job, self._should_stop = Job(), should_stop
        self.library: StockLibrary | None = None
        """The stock library that a job last took stock from."""

    def new_job(self, name: str = "", units: DisplayUnit | None = None) -> Json:
        """Start again, with no parts, plates or machine. The units stay as they were, unless they are given.

        units 'inch' is for an inch shop: G-code, reports, default gaps and files that state no unit are in inches.
        Numbers that tools take and give are still millimetres, so write lengths as text, such as '48in'.
        """
        return self._set_job(Job(name=name, units=units or self.job.shop_units))

    def open_job(self, path: str) -> Json:
        """Replace the job with a saved .opennest job, a shared page or a jagua-rs JSON instance."""
        return self._set_job(files.load(path))

    def save_job(self, path: str) -> Json:
        """Save the job as an .opennest file, which the page and the command line open."""
        files.save(self.job, path)
        return {"file": str(Path(path).resolve())}

    def load_drawing(
        self,
        path: str,
        quantity: int | None = None,
        units: str | None = None,
        layers: dict[str, str] | None = None,
        scale: float | str | None = None,
        columns: dict[str, str] | None = None,
        from_names: bool = True,
    ) -> Json:
        """Add the parts of a DXF, DWG, SVG, PDF, AI, STEP, DSTV, CSV, XLSX, ZIP or folder. Tell the user any warnings.

        quantity multiplies the file's own; 0 makes fillers. units (mm, inch, ...) overrides the file's.
        layers sets layers or #rrggbb colours to cut, mark, fill, pocket:DEPTH, drill:DEPTH or ignore.
        scale multiplies a drawing's size; 1 confirms it.
        A scale such as "250mm" is the true length of the largest part's longer side.
        columns gives a field (name, length, width, quantity, material, thickness, file, ignore, ...) to a heading.
        from_names takes a quantity (unless one is given), material and thickness from the names of drawings.
        """
        found = files.read_path(
            Path(path),
            scale,
            units=units,
            layers=layers,
            shop_units=self.job.shop_units,
            fonts=self.job.fonts,
            columns=columns,
            from_names=from_names,
        )
        found = files.with_quantities_times(found, quantity)
        warnings = files.warnings_with_names(found, "from_names=false", self.job.units)
        return self._set_job(with_parts(self.job, found)) | {"warnings": list(warnings)}

    def add_shape(self, kind: str, sizes: dict[str, Length], quantity: int = 1) -> Json:
        """Add a built-in shape. A size that is left out takes its default. The kinds and their sizes are:"""
        part = named_in(self.job.shop_units, built_in_part(kind, sizes, quantity))
        return self._set_job(with_parts(self.job, Imported((part,))))

    def change_part(
        self,
        part: int,
        quantity: int | None = None,
        priority: int | None = None,
        rotations: str | None = None,
        mirror: bool | None = None,
        material: str | None = None,
        thickness: Length | None = None,
        may_fill: bool | None = None,
        kit: str | None = None,
        kit_sets: int | None = None,
    ) -> Json:
        """Change what is given of one part. Quantity 0 makes it a filler; higher priorities are placed first.

        With may_fill false, quantity 0 leaves the part out instead.
        Parts with one kit name share a sheet; kit_sets divides their quantities into sets that each share one.
        rotations is none, half, quarter, free, or angles such as 0,45,90.
        """
        index, parts = _index_of("part", part, len(self.job.parts)), list(self.job.parts)
        new_material, guessed = _material(parts[index].material, material, thickness)
        angles = None if rotations is None else Rotations.parse(rotations)
        parts[index] = replace(
            parts[index],
            material=new_material,
            **_without_none(quantity=quantity, priority=priority, rotations=angles, mirror=mirror, may_fill=may_fill),
            **_without_none(kit=kit, kit_sets=kit_sets),
        )
        return self._set_job(with_part(self.job, index, parts[index])) | _warnings(guessed)

    def assign_material(self, parts: list[int], material: str | None = None, thickness: Length | None = None) -> Json:
        """Give several parts a material, a thickness, or both. A thickness may be a gauge, such as 16ga.

        A material-guess finding means that a part may be on the wrong plate. Ask the user, and then call this.
        """
        job, guesses = self.job, []
        for index in (_index_of("part", part, len(job.parts)) for part in parts):
            new_material, guessed = _material(job.parts[index].material, material, thickness)
            job = with_part(job, index, replace(job.parts[index], material=new_material))
            guesses.append(guessed)
        return self._set_job(job) | _warnings(*guesses)

    def change_material(
        self,
        material: str,
        thickness: Length | None = None,
        to: str | None = None,
        to_thickness: Length | None = None,
        price: str | None = None,
        density: float | None = None,
    ) -> Json:
        """Change a material in all its parts and plates, or price it. With no thickness, that is in every thickness.

        price is such as 25/m2, 2.30/ft2, 1.20/kg or 0.55/lb, or none. Plates with no cost of their own take it.
        density is in g/cm3, and is needed only to price wood or an unusual material by weight.
        """
        change = MaterialChange(material, _as_text(thickness), to, _as_text(to_thickness), price, density)
        job, guesses = with_change(self.job, change)
        return self._set_job(job) | _warnings(*guesses)

    def set_lettering(
        self,
        part: int,
        text: str,
        height: Length | None = None,
        x: Length | None = None,
        y: Length | None = None,
        angle: float = 0.0,
        cut: bool = False,
        font: str = "",
    ) -> Json:
        """Put a text on a part, in place of any typed before. Empty text removes it. Tell the user of any warnings.

        It is engraved, or with cut it is cut through in a stencil font. x and y are its middle, from the part's lower
        left. Without them and a height, it is fitted into the widest clear area. font is a name that add_font gave.
        """
        index = _index_of("part", part, len(self.job.parts))
        if (x is None) != (y is None):
            raise InputError("Give both x and y, or neither.")
        at = None if x is None or y is None else (_mm(x), _mm(y))
        texts = [Lettering(text, None if height is None else _mm(height), at, angle, cut, font)] if text else []
        job, warnings = with_typed_text(self.job, index, texts)
        return self._set_job(job) | {"warnings": warnings}

    def add_font(self, path: str) -> Json:
        """Add a TTF, OTF or WOFF font, for set_lettering and for drawings whose text names it."""
        font = read_font(path)
        job, warnings = with_fonts(self.job, [font])
        return self._set_job(job) | {"font": font.name, "warnings": warnings}

    def add_plate(
        self,
        height: Length,
        width: Length | None = None,
        count: int | None = None,
        cost: float | None = None,
        margin: Length | None = None,
        material: str = "",
        thickness: Length | None = None,
    ) -> Json:
        """Add a size of stock. With no count there are as many as are needed. With no width it is a roll.

        With no margin it takes the machine's: 5 mm, or more for a router's clamps.
        """
        new_material, guessed = _material(Material(), material, thickness)
        margins = Margins.unstated(usual_margin(self.job)) if margin is None else Margins.all(_mm(margin))
        plate = Stock(None if width is None else _mm(width), _mm(height), count, cost, margins, new_material)
        return self._set_job(replace(self.job, stock=(*self.job.stock, plate))) | _warnings(guessed)

    def set_machine(self, machine: str, settings: dict[str, str | float | bool] | None = None) -> Json:
        """Choose the machine that gaps are checked against and G-code is written for: a TOML file, or a name.

        settings are such as kerf, tool_diameter, thickness, feed, units, leads, tabs, dogbones. The names are:
        """
        return self._set_job(replace(self.job, machine=cutting.find_machine(machine, settings, self.job.shop_units)))

    def set_operations(
        self,
        settings: dict[str, dict[str, str | float | bool]] | None = None,
        first: list[str] | None = None,
        named_depths: bool = False,
    ) -> Json:
        """Changes operations, and lists them all in the order of cutting.

        settings maps a layer, #rrggbb colour, kind or * to its speed, power, passes, step_down, air, line_interval,
        angle, overscan, depth or tool. first names those to do first. named_depths pockets or drills each layer whose
        name gives a depth.
        """
        job = with_offers_taken(self.job) if named_depths else self.job
        job = with_operations(job, settings or {}, first=first or ())
        rows = [{"kind": op.kind, "layer": op.layer, "colour": op.colour, **op.settings} for op in operations_of(job)]
        return self._set_job(job) | {"operations": rows}

    def autonest_plate(
        self,
        plate: int | None = None,
        spacing: Length | None = None,
        rotations: str | None = None,
        mirror: bool | None = None,
        part_in_hole: bool | None = None,
        engine: str | None = None,
        seconds: float | None = None,
        seed: int | None = None,
        layout_cost: float | None = None,
        keep_improving: bool = False,
    ) -> Json:
        """Nest all parts, on one size of plate or else on the cheapest mix. It replaces all but pinned placements.

        Reports the winning engine, each engine's score, the utilisation and the count of each part.
        A setting that is left out stays as it was: at first the machine's spacing (2 mm with no machine),
        rotations quarter, engine auto, 10 seconds.
        layout_cost is how many sheets to spend on each different layout that is saved. keep_improving goes on from
        the present layout, which is worth doing if may_save_a_sheet is true.
        """
        job = self._with_settings(
            spacing,
            rotations,
            mirror=mirror,
            part_in_hole=part_in_hole,
            engine=engine,
            seconds=seconds,
            seed=seed,
            layout_cost=layout_cost,
        )
        return self._set_result(
            job, nesting.nest(_on_plate(job, plate), should_stop=self._should_stop, resume=keep_improving)
        )

    def fill_plate(
        self,
        part: int = 1,
        plate: int | None = None,
        spacing: Length | None = None,
        rotations: str | None = None,
        seconds: float | None = None,
    ) -> Json:
        """Put as many of one part as fit on one plate. Reports what autonest_plate does."""
        job = self._with_settings(spacing, rotations, seconds=seconds)
        index = _index_of("part", part, len(job.parts))
        return self._set_result(job, nesting.fill(_on_plate(job, plate), index, should_stop=self._should_stop))

    def check_layout(self) -> Json:
        """Report the job as it stands: parts, plates, sheets, what is unplaced, and every finding with its place."""
        return job_answer(self.job)

    def view_sheet(self, sheet: int = 1) -> Image:
        """Draw a picture of one sheet. Parts carry their numbers, and findings are ringed."""
        return Image(data=sheet_png(self.job, _index_of("sheet", sheet, len(self.job.sheets))), format="png")

    def export(
        self,
        to: Literal["gcode", "dxf", "svg", "lbrn2", "html", "csv", "pdf", "labels"],
        folder: str,
        despite_errors: bool = False,
        no_prices: bool = False,
        paper: Paper | None = None,
        labels: str | None = None,
        first_label: int = 1,
    ) -> Json:
        """Write a file for each sheet (gcode, dxf, svg), a page to share (html) or a summary (csv).

        Earlier files of the same names are replaced. G-code is for the job's machine, or else grbl-laser, and comes
        with its time and cost. Use despite_errors only when the user asks for it.
        no_prices leaves costs and rates out. Use it for a page that goes to a customer or another shop.
        pdf writes the operator's set-up sheets, and labels a label for each part. Those go on labels: a sheet such as
        L7160 or 5160, from the position first_label, or a roll such as 62x29mm.
        """
        about_stock = self.library.warnings(self.job) if self.library and self.library.path.exists() else []
        job = with_prices_cleared(self.job) if no_prices else self.job
        options = ExportOptions(paper=paper, labels=labels, first_label=first_label)
        library = self.library.path if self.library and self.library.path.exists() else None
        options, about_labels = with_remnants(options, job, to, library)
        about_stock += about_labels
        result = export_job(job, to, despite_errors=despite_errors, options=options)
        moved = cutting.write_export(Path(folder), job, result)
        costs = cost_of(job, result.programs) if result.programs else None
        estimate = {"estimate": cost_json(costs, first=1, priced=result.is_priced)} if costs else {}
        written = [str(Path(folder, name).resolve()) for name in result.files]
        return {"files": written, "warnings": [*about_stock, *result.warnings, *moved], **estimate}

    def _set_job(self, job: Job) -> Json:
        # A layout keeps the gaps that it was nested with, until it is nested again.
        self.job = job if job.sheets else with_defaults(job)
        return job_answer(self.job)

    def _with_settings(self, spacing: Length | None, rotations: str | None, **others: object) -> Job:
        """Returns the job with those of the nest settings changed that are not None."""
        gap = None if spacing is None else _mm(spacing)
        angles = None if rotations is None else Rotations.parse(rotations)
        settings = replace(self.job.settings, **_without_none(spacing=gap, rotations=angles, **others))
        return with_defaults(replace(self.job, settings=settings))

    def _set_result(self, job: Job, result: nesting.Result) -> Json:
        """Keeps a nest's layout, with the stock of `job` restored from before `_on_plate` emptied any."""
        self.job = replace(result.job, stock=job.stock)
        return nest_answer(replace(result, job=self.job))


def _on_plate(job: Job, plate: int | None) -> Job:
    """Limits the job to one plate, by setting the count of the others to 0 so that they keep their positions."""
    if plate is None:
        return job
    index = _index_of("plate", plate, len(job.stock))
    return replace(job, stock=tuple(s if k == index else replace(s, count=0) for k, s in enumerate(job.stock)))


def _index_of(what: str, number: int, count: int) -> int:
    """Converts a number counted from 1 to a position, and raises `InputError` if there is no such `what`."""
    if not 1 <= number <= count:
        raise InputError(f"There is no {what} {number}: the job has {count or 'none'}, numbered from 1.")
    return number - 1


def _mm(length: Length) -> float:
    return parse_length(length) if isinstance(length, str) else length


def _as_text(length: Length | None) -> str | None:
    return length if length is None or isinstance(length, str) else f"{length:f} mm"


def _material(before: Material, name: str | None, thickness: Length | None) -> tuple[Material, str | None]:
    """Returns the material with whatever is given changed, and a warning if a gauge's table had to be guessed."""
    name = before.name if name is None else name
    if isinstance(thickness, str):
        return Material(name, parse_thickness(thickness, name)), gauge_warning(thickness, name)
    return Material(name, before.thickness if thickness is None else thickness), None


def _warnings(*messages: str | None) -> Json:
    """Returns the key "warnings" for an answer, or nothing if there are none."""
    said = list(dict.fromkeys(filter(None, messages)))
    return {"warnings": said} if said else {}


def _without_none(**values: object) -> Json:
    return {name: value for name, value in values.items() if value is not None}
