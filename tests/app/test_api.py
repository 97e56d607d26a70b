import multiprocessing
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import opennest
from opennest.app.cli import run

ROOT = Path(__file__).parents[2]
PUBLIC = """CutOff Finding HandPoint InputError Job Machine Margins Material NestSettings OpenNestWarning Part Placement
Refused Result Rotations Shape Sheet Stock built_in check estimate export fill load machine nest nest_all nest_best
polygon read_parts read_stock remnants save with_cut_offs"""


def job_of(quantity):
    return opennest.Job(
        [opennest.built_in("l", quantity), opennest.built_in("triangle", 3)], [opennest.Stock(None, 400)]
    )


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_the_public_names_are_these_and_all_are_documented():
    manual = (ROOT / "docs/api.md").read_text("utf-8")
    assert opennest.__all__ == PUBLIC.split()
    assert all(getattr(opennest, name).__name__ == name and name in dir(opennest) for name in opennest.__all__)
    assert [name for name in opennest.__all__ if not re.search(rf"`{name}\b", manual)] == []
    assert not hasattr(opennest, "nesting_engine")


def test_importing_one_module_loads_no_others():
    script = "import sys, opennest.errors; print(*sorted(m for m in sys.modules if m.startswith('opennest')))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["opennest", "opennest.errors"]


@pytest.mark.filterwarnings("ignore::opennest.OpenNestWarning")
def test_the_manuals_examples_run(beside_examples):
    """The one that starts a cluster has a test of its own."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL)
    names = {}
    for block in blocks:
        if "Executor" not in block and "Client" not in block:
            exec(block.replace("nest(job)", "nest(job, work=0.05)"), names)
    assert "G2" in Path("programs/sheet-1.nc").read_text()
    assert opennest.load("brackets.opennest").placed_counts().total() > 0


def test_the_command_line_manuals_examples_run(beside_examples):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/command-line.md").read_text("utf-8"), re.DOTALL)
    lines = [line for block in blocks for line in block.replace("\\\n", " ").splitlines()]
    assert len(lines) > 8
    for line in lines:
        words = shlex.split(line.partition(" > ")[0], comments=True)[1:]
        assert run(words + ["--work", "0.05"] * (words[0] in ("nest", "fill"))) == 0, line


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_the_example_scripts_run(script, tmp_path):
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "%" in done.stdout) == (0, True), done.stderr


def test_what_was_guessed_is_a_warning():
    with pytest.warns(opennest.OpenNestWarning, match="BEND") as caught:
        opennest.read_parts(ROOT / "examples/bracket.dxf")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "call",
    [
        lambda: opennest.polygon([(0, 0), (1, 1), (1, 0), (0, 1)]),
        lambda: opennest.polygon([(0, 0), (1, 1), (float("nan"), 0)]),
        lambda: opennest.polygon([]),
        lambda: opennest.fill(job_of(1), 2),
        lambda: opennest.check(replace(job_of(1), sheets=(opennest.Sheet(3),))),
        lambda: opennest.nest_best(job_of(1), [], None),
        lambda: opennest.export(job_of(1), "pdf", "out"),
        lambda: opennest.load("no\0file"),
    ],
)
def test_bad_arguments_are_input_errors(call):
    with pytest.raises(opennest.InputError):
        call()


def test_a_refusal_carries_its_findings(tmp_path):
    job = replace(job_of(2), sheets=(opennest.Sheet(0, (opennest.Placement(0, 0, 0),) * 2),))
    with pytest.raises(opennest.Refused) as refusal:
        opennest.export(job, "svg", tmp_path)
    assert [finding.kind for finding in refusal.value.findings] == ["overlap"]


def dask_executor():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "threads_per_worker": 2}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        yield client.get_executor()


@pytest.fixture(params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "dask":
        yield from dask_executor()
    elif request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    else:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield pool


def test_a_batch_gives_on_any_executor_what_it_gives_here(executor):
    jobs = [job_of(2), job_of(5)]
    assert opennest.nest_all(jobs, executor, work=0.05) == [opennest.nest(job, work=0.05) for job in jobs]
    with pytest.raises(opennest.InputError, match="nothing to nest"):
        opennest.nest_all([opennest.Job()], executor)


def test_the_best_of_several_seeds_is_kept():
    job = job_of(5)
    alone = [opennest.nest(replace(job, settings=opennest.NestSettings(seed=seed)), work=0.05) for seed in (3, 4, 5)]
    with ThreadPoolExecutor(1) as pool:
        best = opennest.nest_best(job, (3, 4, 5), pool, work=0.05)
    assert best in alone and best.score == min(result.score for result in alone)
