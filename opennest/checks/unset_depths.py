"""Finds the layers that are named for a router's pockets or blind holes, but have not been set to make them."""

from opennest.model.job import Job


def layers_without_depth(job: Job) -> list[str]:
    """Returns the layers of the ordered parts that a router would only mark, or cut right through, unasked."""
    if job.machine is None or job.machine.process != "router":
        return []
    ordered = {part.source for part in job.parts if not part.is_left_out}
    sources = (source for source in job.sources if source.name in ordered)
    return list(dict.fromkeys(layer for each in sources for layer in (*dict(each.offers), *each.needs_depth)))
