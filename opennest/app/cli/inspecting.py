"""`opennest inspect`, which lists the parts that files hold, and how the lines of each drawing were read."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from opennest.app.api.disk import write_files
from opennest.app.api.reviewing import Review, review_of
from opennest.app.cli.input_options import InputOptions
from opennest.app.cli.inputs import load_inputs
from opennest.app.cli.output import DONE, INCOMPLETE, print_json, print_line, print_warning
from opennest.errors import InputError
from opennest.formats.parts import is_drawing
from opennest.model.job import Job
from opennest.model.source import Source
from opennest.reports.summary_json import part_json

_UNSAFE_IN_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]')

_MAX_GROUPS_SHOWN = 20
"""A picture may have thousands of colours, so the table has this many rows for a drawing. `--json` lists them all."""


def inspect_inputs(inputs: Sequence[str], reading: InputOptions, review_folder: Path | None, as_json: bool) -> int:
    """Prints the inputs' parts, line groups and warnings, and returns the exit status."""
    reviews: dict[str, Review | None] = {}
    reviewed: set[Source] = set()

    def review_new_drawings(job: Job) -> None:
        # This is done as each input is read, while the drawing is still at hand.
        for source in job.sources:
            if source not in reviewed:
                reviewed.add(source)
                reviews[source.name] = _review_if_drawing(source)

    loaded = load_inputs(inputs, reading, review_new_drawings)
    drawings = [review for review in reviews.values() if review]
    pictures = _write_pictures(drawings, review_folder) if review_folder else []
    if as_json:
        warnings = [*loaded.failures, *loaded.warnings]
        found = {"parts": [part_json(part) for part in loaded.job.parts], "warnings": warnings}
        files = {"files": list(map(str, pictures))} if review_folder else {}
        print_json({**found, "drawings": [_review_json(review) for review in drawings], **files})
    else:
        from opennest.app.cli import tables

        tables.show_table(["Drawing", "Lines of", ">Count", "Role", "Why"], _group_rows(drawings))
        tables.show_parts(loaded.job)
        for picture in pictures:
            print_line(f"Wrote {picture}")
        for warning in loaded.warnings:
            print_warning(warning)
    return INCOMPLETE if loaded.failures else DONE


def _review_if_drawing(source: Source) -> Review | None:
    """Returns a source's review. A job may hold a file that cannot be read again, and its parts are still listed."""
    try:
        return review_of(source) if is_drawing(source) else None
    except InputError:
        return None


def _group_rows(reviews: Sequence[Review]) -> Iterator[tuple[object, ...]]:
    """Yields a row for each line group, with the drawing's name on its first."""
    for review in reviews:
        for k, group in enumerate(review.groups[:_MAX_GROUPS_SHOWN]):
            notes = group.reason, "in doubt" * group.is_doubtful, "as chosen" * group.is_chosen
            yield "" if k else review.name, group.key, group.lines, group.use, "; ".join(filter(None, notes))
        if len(review.groups) > _MAX_GROUPS_SHOWN:
            yield "", f"and {len(review.groups) - _MAX_GROUPS_SHOWN} more", "", "", ""


def _review_json(review: Review) -> dict[str, object]:
    groups = [
        {
            "key": group.key,
            "role": group.role,
            "use": group.use,
            "reason": group.reason,
            "lines": group.lines,
            "doubtful": group.is_doubtful,
            "chosen": group.is_chosen,
        }
        for group in review.groups
    ]
    doubts = list(review.doubts)
    return {
        "file": review.name,
        "unit": review.unit,
        "groups": groups,
        "doubts": doubts,
        "likely_scale": review.likely_scale,
    }


def _write_pictures(reviews: Sequence[Review], folder: Path) -> list[Path]:
    """Writes the picture of each review. A name keeps the drawing's extension, so that no drawing is replaced."""
    pictures = {
        folder / f"{_UNSAFE_IN_NAME.sub('_', review.name)}.review.svg": review.svg().encode() for review in reviews
    }
    write_files(pictures)
    return list(pictures)
