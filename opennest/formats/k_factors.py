"""The K-factor with which bent parts are unfolded: the user's for their material, or else a usual one.

It says how far into the sheet the layer lies that keeps its length, from the inside of a bend, as a share of the
thickness. It depends on the press and its tools, so the usual values are only guesses.
"""

from collections.abc import Mapping
from dataclasses import replace

from opennest.errors import InputError
from opennest.formats.sniff import is_step
from opennest.formats.wording import quoted
from opennest.model.job import Job
from opennest.model.material_names import covers, standard_words
from opennest.model.part import Part
from opennest.model.source import Source

KFactors = tuple[tuple[str, float], ...]
"""K-factors by the name of a material. The name "" stands for any material."""

MIN_K_FACTOR, MAX_K_FACTOR = 0.1, 0.7
"""Bending gives 0.25 to 0.5. The rest of the range lets a shop match its own bend tables."""

_OTHER_MATERIAL = "It was unfolded for another material: set the K-factor"

_USUAL: KFactors = (("", 0.44), ("stainless", 0.45), ("aluminium", 0.42), ("brass", 0.4), ("copper", 0.38))
"""Guesses for air bending, which are lower for softer metals."""


def checked_k_factors(choices: float | Mapping[str, float] | None) -> KFactors:
    """Returns the user's K-factors as a source stores them, or raises InputError. One number is for any material."""
    by_material = choices if isinstance(choices, Mapping) else {} if choices is None else {"": choices}
    for value in by_material.values():
        if not isinstance(value, int | float) or not MIN_K_FACTOR <= value <= MAX_K_FACTOR:
            raise InputError(f"A K-factor must be from {MIN_K_FACTOR} to {MAX_K_FACTOR}; not {quoted(value)}.")
    return tuple((str(name).strip(), float(value)) for name, value in by_material.items())


def k_factor_for(material: str, chosen: KFactors) -> float:
    """Returns the K-factor for a material.

    >>> k_factor_for("AlMg3", ()), k_factor_for("ALU 5052", (("", 0.5), ("aluminium", 0.33)))
    (0.42, 0.33)
    """
    return _listed(material, chosen) or _listed(material, _USUAL) or _USUAL[0][1]


def is_guessed(material: str, chosen: KFactors) -> bool:
    """Tells whether the user has chosen no K-factor that applies to a material."""
    return _listed(material, chosen) is None


def with_default_of(material: str, chosen: KFactors) -> KFactors:
    """Returns the choices with that for one material also given to the parts that state none."""
    value = _listed(material, chosen)
    return chosen if value is None else (*chosen, ("", value))


def unfolding_warning(material: str, chosen: KFactors) -> tuple[str, str]:
    """Returns the warning that says how the parts of a material were unfolded, and the doubt if that is a guess."""
    value = k_factor_for(material, chosen)
    if not is_guessed(material, chosen):
        return f"unfolded{f' {quoted(material)}' if material else ''} with your K-factor of {value:g}.", ""
    guess = f"a guess for {quoted(material)}" if material else "a guess, since the model states no material"
    advice = "The flat size depends on your press. To choose, give --k-factor."
    return f"unfolded with a K-factor of {value:g}, {guess}. {advice}", f"The K-factor of {value:g} is a guess"


def doubts_of(part: Part, source: Source) -> list[str]:
    """Returns the doubts about a file that bear on one of its parts. A flat part has no K-factor."""
    return [doubt for doubt in source.doubts if "K-factor" not in doubt or _may_be_bent(part)]


def with_unfolding_doubted(before: Job, after: Job) -> Job:
    """Returns a job whose materials were changed, with a doubt wherever a bent part would now unfold otherwise."""
    models = {source.name: source for source in after.sources}
    doubted = {
        new.source
        for old, new in zip(before.parts, after.parts, strict=True)
        if old.material.name != new.material.name
        if (source := models.get(new.source)) and _may_be_bent(new) and is_step(source.data)
        if k_factor_for(old.material.name, source.k_factors) != k_factor_for(new.material.name, source.k_factors)
    }
    sources = (
        replace(source, doubts=(*source.doubts, _OTHER_MATERIAL))
        if source.name in doubted and _OTHER_MATERIAL not in source.doubts
        else source
        for source in after.sources
    )
    return replace(after, sources=tuple(sources)) if doubted else after


def _may_be_bent(part: Part) -> bool:
    """Tells whether a part has bend lines, or is one-sided, as a bent one is whose lines the user has left out."""
    return part.mirror is False or any(mark.layer.startswith(("BEND ", "ROLL ")) for mark in part.shape.marks)


def _listed(material: str, table: KFactors) -> float | None:
    """Returns the value under the most specific name that takes in a material. Of equals, the last counts."""
    words = standard_words(material)
    fitting = [(name, value) for name, value in table if not name or covers(standard_words(name), words)]
    return max(reversed(fitting), key=lambda row: len(standard_words(row[0])))[1] if fitting else None
