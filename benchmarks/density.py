"""Density on public strip instances, beside sparrow in the same run, with each nest held to one core."""

import json
import os
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import Queue, get_context
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import shapely
from shapely import affinity

import opennest
from benchmarks.density_plot import write_plot
from benchmarks.public_data import ABSENT, SHARED
from builder.project import ROOT

_OURS, _SPARROW = "OpenNest", "sparrow"
_SEEDS = (1, 2)
_TOUCHING = 5e-6
"""Of the strip's height: each part is shrunk by this before it is tested, so that parts may touch."""
_SECONDS, _SHORTER_SECONDS = 10, (1, 3)
_PLOT = ROOT / "docs/images/density.svg"


class Run(NamedTuple):
    nester: str
    path: Path
    seed: int
    seconds: int
    workers: int = 1


Densities = dict[Run, float]


def main() -> None:
    if not SHARED.is_dir():
        print(ABSENT)
        return
    folder = SHARED / "benchmarks/strip"
    classic = sorted(path for path in folder.glob("*.json") if not path.stem.startswith("gardeyn"))
    found = _compare("Classic", classic, _SEEDS)
    _report_time(classic, found)
    _report_workers(classic, found)
    _compare("Industrial, quarter turns", sorted(folder.glob("gardeyn?.json")), _SEEDS[:1])
    _compare("Industrial, any angle", sorted(folder.glob("gardeyn?_c.json")), _SEEDS[:1])


def _compare(title: str, paths: list[Path], seeds: tuple[int, ...]) -> Densities:
    found = _on_single_cores(Run(n, path, s, _SECONDS) for path in paths for s in seeds for n in (_OURS, _SPARROW))
    print(f"\n{title}, {_SECONDS} s: mean density in percent, and its range over the seeds {seeds}")
    print(f"| Instance | {_OURS} | {_SPARROW} | Lead |\n|---|---|---|---|")
    for name, chosen in [*((path.stem, [path]) for path in paths), ("Mean", paths)]:
        ours, theirs = (_by_seed(found, nester, chosen, _SECONDS) for nester in (_OURS, _SPARROW))
        print(f"| {name} | {_spread(ours)} | {_spread(theirs)} | {mean(ours) - mean(theirs):+.2f} |", flush=True)
    leads = {run: found[run] - found[run._replace(nester=_SPARROW)] for run in found if run.nester == _OURS}
    lost = [f"{run.path.stem}, seed {run.seed}, by {-lead:.2f}" for run, lead in leads.items() if lead < 0]
    print(f"Runs lost, of {len(leads)}: {'; '.join(lost) or 'none'}")
    return found


def _report_time(paths: list[Path], found: Densities) -> None:
    nesters, times = (_OURS, _SPARROW), (*_SHORTER_SECONDS, _SECONDS)
    shorter = (Run(n, path, s, t) for t in _SHORTER_SECONDS for path in paths for s in _SEEDS for n in nesters)
    found = found | _on_single_cores(shorter)
    curves = {nester: {time: _by_seed(found, nester, paths, time) for time in times} for nester in nesters}
    print(f"\nClassic, against time\n| Seconds | {_OURS} | {_SPARROW} |\n|---|---|---|")
    for time in times:
        print(f"| {time} | {_spread(curves[_OURS][time])} | {_spread(curves[_SPARROW][time])} |", flush=True)
    write_plot(_PLOT, curves)


def _report_workers(paths: list[Path], found: Densities) -> None:
    runs = [Run(_OURS, path, seed, _SECONDS // 2, workers=2) for path in paths for seed in _SEEDS]
    two = _by_seed({run: _density(run) for run in runs}, _OURS, paths, _SECONDS // 2, workers=2)
    one = _by_seed(found, _OURS, paths, _SECONDS)
    print(f"\nTwo workers for {_SECONDS // 2} s: {_spread(two)}, {mean(two) - mean(one):+.2f} on one for {_SECONDS} s")


def _by_seed(found: Densities, nester: str, paths: list[Path], seconds: int, workers: int = 1) -> list[float]:
    seeds = sorted({run.seed for run in found})
    return [mean(found[Run(nester, path, seed, seconds, workers)] for path in paths) for seed in seeds]


def _spread(values: list[float]) -> str:
    return f"{mean(values):.2f}" + (f" ({min(values):.2f} to {max(values):.2f})" if len(values) > 1 else "")


def _on_single_cores(runs: Iterable[Run]) -> Densities:
    """Two at a time. Where a process cannot be held to a core, one at a time."""
    runs, context = list(runs), get_context("spawn")
    if not hasattr(os, "sched_setaffinity"):
        return {run: _density(run) for run in runs}
    cores = sorted(os.sched_getaffinity(0))[:2]
    free: Queue[int] = context.Queue()
    for core in cores:
        free.put(core)
    with ProcessPoolExecutor(len(cores), context, _take_a_core, (free,)) as processes:
        return dict(zip(runs, processes.map(_density, runs), strict=True))


def _take_a_core(free: "Queue[int]") -> None:
    os.sched_setaffinity(0, {free.get()})


def _density(run: Run) -> float:
    instance = json.loads(run.path.read_text(encoding="utf-8"))
    area: float = sum(shapely.Polygon(item["shape"]["data"]).area * item["demand"] for item in instance["items"])
    length = _our_length(run) if run.nester == _OURS else _sparrows_length(run)
    return 100 * area / (float(instance["strip_height"]) * length)


def _our_length(run: Run) -> float:
    """Measured by shapely from the instance's own polygons, which must all be on the strip and apart."""
    job, instance = opennest.load(run.path), json.loads(run.path.read_text(encoding="utf-8"))
    settings = replace(job.settings, seconds=run.seconds, seed=run.seed)
    result = opennest.nest(replace(job, settings=settings), workers=run.workers)
    placed = []
    for placement in result.job.sheets[0].placements:
        polygon = shapely.Polygon(instance["items"][placement.part]["shape"]["data"])
        placed.append(
            affinity.translate(affinity.rotate(polygon, placement.rotation_deg, (0, 0)), placement.x, placement.y)
        )
    height, length = instance["strip_height"], float(shapely.total_bounds(placed)[2])
    cores = shapely.buffer(placed, -_TOUCHING * height)
    are_apart = len(shapely.STRtree(cores).query(cores, "intersects")[0]) == len(placed)
    if result.unplaced or not are_apart or not shapely.covers(shapely.box(0, 0, length, height), cores).all():
        raise SystemExit(f"The layout of {run.path.name} is incomplete or not valid.")
    return length


def _sparrows_length(run: Run) -> float:
    import spyrrow

    instance = json.loads(run.path.read_text(encoding="utf-8"))
    items = [
        spyrrow.Item(str(i["id"]), [tuple(p) for p in i["shape"]["data"]], i["demand"], i.get("allowed_orientations"))
        for i in instance["items"]
    ]
    config = spyrrow.StripPackingConfig(
        early_termination=False, total_computation_time=run.seconds, num_workers=1, seed=run.seed
    )
    return float(spyrrow.StripPackingInstance(run.path.stem, instance["strip_height"], items).solve(config).width)
