"""`opennest settle`."""

from collections.abc import Sequence
from pathlib import Path

from opennest.app.api.files import load, save
from opennest.app.cli.output import DONE, INCOMPLETE, print_json, print_line
from opennest.checks.discrepancies import discrepancies_of, with_settled
from opennest.errors import InputError


def settle_job(path: Path, numbers: Sequence[int], settles_all: bool, as_json: bool) -> int:
    """Settles a job's discrepancies by their numbers, lists those that are left, and returns the exit status."""
    job = load(path)
    found = discrepancies_of(job)
    if unknown := [number for number in numbers if number > len(found)]:
        raise InputError(f"{path.name} has no discrepancy {unknown[0]}; it has {len(found)}. Nothing was settled.")
    if settled := found if settles_all else [found[number - 1] for number in dict.fromkeys(numbers)]:
        job = with_settled(job, settled)
        save(job, path)
    left = discrepancies_of(job)
    if as_json:
        print_json({"discrepancies": [{"file": file, "text": text} for file, text in left]})
    else:
        for file, text in settled:
            print_line(f"Settled {file}: {text}")
        for number, (file, text) in enumerate(left, 1):
            print_line(f"{number}. {file}: {text}")
        print_line(
            "To settle some, give their numbers in this list, or --all." if left else "Nothing is left to settle."
        )
    return INCOMPLETE if left else DONE
