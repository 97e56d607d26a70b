"""The page's commands for typing text on a part, and for adding fonts."""

from typing import TypedDict

from opennest.app.commands import command
from opennest.app.messages import Reply, ShapeView, UploadedFile
from opennest.app.session import Session
from opennest.app.view_paths import shape_view
from opennest.edits.job import with_item
from opennest.edits.lettering import with_fonts, with_typed_text
from opennest.errors import InputError
from opennest.formats.reading_options import file_name
from opennest.formats.typed_text import lettered
from opennest.formats.wording import sentence
from opennest.geometry.box import Point
from opennest.lettering.typefaces import STENCIL_FONT, user_font
from opennest.model.lettering import FontFile, Lettering
from opennest.parsing import parse_number
from opennest.units import message_in


class LetteringForm(TypedDict):
    """The fields of one text, as they were typed. An empty height or place is chosen to fit."""

    text: str
    height: str
    x: str
    y: str
    angle: str
    cut: bool
    font: str


class LetteringView(TypedDict):
    """One text on a part."""

    text: str
    height: float | None
    at: Point | None
    angle: float
    cut: bool
    font: str


class PartLetteringReply(Reply):
    """The texts of a part, and the fonts that they may use besides the usual ones."""

    texts: list[LetteringView]
    fonts: list[str]


class LetteringPreview(Reply):
    """How a part would look with a text."""

    shape: ShapeView
    settled: LetteringView | None
    """The text with the height and place that it was given, or None while it is empty."""
    warnings: list[str]


class FontsReply(Reply):
    """The names of the fonts that were added, and the warnings about text that was drawn again in them."""

    names: list[str]
    warnings: list[str]


@command
def show(session: Session, part: int) -> PartLetteringReply:
    """Lists the texts of a part, and the fonts."""
    fonts = [STENCIL_FONT, *(user_font(font).name for font in session.job.fonts)]
    return {"texts": list(map(_view_of, session.job.parts[part].lettering)), "fonts": list(dict.fromkeys(fonts))}


@command
def preview(session: Session, part: int, position: int, form: LetteringForm) -> LetteringPreview:
    """Shows a part with the form's text at `position` among its texts, and leaves the job as it is."""
    texts = _texts_with(session, part, position, form)
    result = lettered(session.job.parts[part], texts, session.job.fonts).require_all_cut()
    return {
        "shape": shape_view(result.part.shape),
        "settled": _view_of(result.settled[position]) if form["text"].strip() else None,
        "warnings": [sentence(message_in(session.job.units, warning)) for warning in result.report.warnings()],
    }


@command
def put(session: Session, part: int, position: int, form: LetteringForm) -> None:
    """Changes the text at `position`, or adds one past the last. A form with no words removes that text."""
    job, _ = with_typed_text(session.job, part, _texts_with(session, part, position, form))
    session.change(job, "Change lettering")


@command
def add_fonts(session: Session, files: list[UploadedFile]) -> FontsReply:
    """Adds fonts to the job. Text that names one of them is drawn again."""
    fonts = [FontFile(file_name(file["name"]), bytes(file["data"])) for file in files]
    job, warnings = with_fonts(session.job, fonts)
    session.change(job, "Add fonts")
    return {"names": [user_font(font).name for font in fonts], "warnings": warnings}


def _texts_with(session: Session, part: int, position: int, form: LetteringForm) -> tuple[Lettering, ...]:
    texts = session.job.parts[part].lettering
    if not form["text"].strip():
        return texts[:position] + texts[position + 1 :]
    x, y = session.parse_optional_length(form["x"]), session.parse_optional_length(form["y"])
    if (x is None) != (y is None):
        raise InputError("Give both X and Y, or leave both empty for the widest clear area.")
    at = None if x is None or y is None else (x, y)
    angle_deg = parse_number(form["angle"].strip().removesuffix("°") or "0", "The angle")
    text = Lettering(
        form["text"], session.parse_optional_length(form["height"]), at, angle_deg, form["cut"], form["font"]
    )
    return with_item(texts, position, text)


def _view_of(text: Lettering) -> LetteringView:
    return {
        "text": text.text,
        "height": text.height,
        "at": text.at,
        "angle": text.angle_deg,
        "cut": text.cut,
        "font": text.font,
    }
