"""Finds the parts whose stock has to be guessed, because they say too little of their material.

A guess is no fault of the layout, so nesting does not run this check. It is for the user to settle.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from opennest.checks.finding import Finding
from opennest.geometry.box import Box
from opennest.model.job import Job
from opennest.model.material import Material, distinct, with_plain_name
from opennest.model.material_names import covers
from opennest.model.stock import Stock
from opennest.pointing import pointing


class MaterialQuestion(NamedTuple):
    """Asks what some parts are made of. They all state the same so far."""

    parts: list[int]
    unstated: str
    """What they lack: "material", "thickness" or "material or thickness". It is empty if only the name is in doubt."""
    answers: list[Material]
    """The materials of the job that would settle it."""


def guess_findings(job: Job) -> Iterator[Finding]:
    """Yields a finding for each part on each sheet that may be the wrong stock for it."""
    in_doubt = facts_in_doubt(job.materials())
    for index, sheet in enumerate(job.sheets):
        copies = defaultdict(list)
        for k, placement in enumerate(sheet.placements):
            copies[placement.part].append(k)
        found = job.material_of(sheet)
        for part, placements in sorted(copies.items()):
            if message := _guess(job, part, job.stock[sheet.stock], found, in_doubt):
                box = Box.joining(job.box_of(sheet.placements[k]) for k in placements)
                at = job.box_of(sheet.placements[placements[0]]).centre
                yield Finding("material-guess", message, index, tuple(placements), (part,) * len(placements), at, box)


def guess_warnings(findings: Iterable[Finding]) -> list[str]:
    """Returns the messages of the guesses among these findings, each once."""
    guesses = (finding for finding in findings if finding.kind == "material-guess")
    return list(dict.fromkeys(pointing(guess.message, part=guess.parts[0]) for guess in guesses))


def doubt_warnings(job: Job) -> list[str]:
    """Returns a warning for each file of a placed part that has doubts which the user has not settled."""
    placed = {job.parts[part].source for part in job.placed_counts()}
    return [
        pointing(
            f"{source.name} may have been misread. {'. '.join(source.doubts)}. Check it before you cut.",
            source=source.name,
        )
        for source in job.sources
        if source.doubts and source.name in placed
    ]


def material_questions(job: Job) -> list[MaterialQuestion]:
    """Returns what to ask so that no stock has to be guessed. It needs no layout."""
    in_doubt, materials, questions = facts_in_doubt(job.materials()), job.materials(), []
    parts_by_material = defaultdict(list)
    for index, part in enumerate(job.parts):
        if part.quantity or part.is_filler:
            parts_by_material[part.material].append(index)
    for material, parts in parts_by_material.items():
        if unstated := unstated_facts(material, in_doubt):
            # A material that the part could be is likelier than one that only lends it a name or a thickness.
            agreeing = [each for each in materials if each.agrees_with(material)]
            answers = _settling(material, agreeing, in_doubt) or _settling(material, materials, in_doubt)
            questions.append(MaterialQuestion(parts, unstated, answers))
            continue
        stocked = distinct(job.stock[k].material for k in job.stock_for(material))
        if near := [each.completed_by(material) for each in stocked if material.is_named_otherwise(each)]:
            questions.append(MaterialQuestion(parts, "", distinct(near)))
    return questions


def facts_in_doubt(materials: Sequence[Material]) -> tuple[bool, bool]:
    """Returns whether the materials have more than one name, and more than one thickness."""
    names = {material.key[0] for material in materials if material.words}
    thicknesses = distinct(Material("", material.thickness) for material in materials if material.thickness)
    return len(names) > 1, len(thicknesses) > 1


def unstated_facts(material: Material, in_doubt: tuple[bool, bool]) -> str:
    """Returns, in words, what the material leaves unstated although there is a choice of it."""
    lacks = {"material": in_doubt[0] and not material.words, "thickness": in_doubt[1] and not material.thickness}
    return " or ".join(fact for fact, is_lacking in lacks.items() if is_lacking)


def _settling(material: Material, others: list[Material], in_doubt: tuple[bool, bool]) -> list[Material]:
    """Returns the material as each of the others completes it, where that leaves nothing in doubt."""
    # "Steel" beside "S235 3 mm" becomes that, since "Steel 3 mm" would need a sheet of its own.
    completed = (
        other.completed_by(material)
        if other.agrees_with(material) and covers(material.words, other.words)
        else material.completed_by(other)
        for other in others
    )
    return distinct(each for each in completed if not unstated_facts(each, in_doubt))


def _guess(job: Job, part: int, stock: Stock, found: Material, in_doubt: tuple[bool, bool]) -> str | None:
    """Returns what was guessed in putting a part on this stock, cut as the material `found`, if anything was."""
    name, wanted = job.parts[part].name, job.parts[part].material
    if not wanted.agrees_with(found):
        return None  # This is an error, which `rule_findings` reports.
    sheet = found.describe(job.units) or "stock that states none either"
    if unstated := unstated_facts(wanted, in_doubt):
        return f"'{name}' has no {unstated}, and the job has more than one. It was put on {sheet}."
    if wanted.is_named_otherwise(found):
        return f"'{name}' is to be {wanted.name}, and was put on {sheet}, which may not be the same material."
    # A bare size stands for any sheet that is loaded, but a remnant or a counted pile is of one material already.
    is_real = (stock.outline or stock.count is not None) and not stock.rack_id
    if is_real and (unstated := unstated_facts(with_plain_name(stock.material), in_doubt)):
        return f"The stock under '{name}' has no {unstated}, and the job has more than one. It was taken to be {sheet}."
    return None
