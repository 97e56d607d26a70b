"""The examples in the manual's pages on machines and cutting run, and the tables there leave nothing out."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from opennest.machines.dialect import PLACEHOLDER_NAMES, CodeMeanings, Dialect, Templates, dialect_of
from opennest.machines.presets import machine_from_toml, preset, preset_names
from opennest.machines.settings import setting_keys
from opennest.verify.program import program_for
from tests.posts.jobs import mixed_job

DOCS = Path(__file__).parents[2] / "docs"
CUTTING, MACHINES, SAW = (
    "".join((DOCS / f"{name}.md").read_text("utf-8") for name in names.split())
    for names in ("cutting plasma toolpath", "machines dialects", "saw")
)


@pytest.mark.parametrize(("number", "line"), [(0, "fr=1524"), (1, "G31 Z-30"), (2, " M50\n")])
def test_each_example_machine_cuts_a_job(number, line):
    job, text = mixed_job(), re.findall(r"```toml\n(.*?)```", MACHINES, re.DOTALL)[number]
    made = program_for(job, job.sheets[0], machine_from_toml(text))
    assert (made.faults, line in made.text) == ((), True)


def test_the_manual_says_how_each_machine_was_verified_as_its_dialect_does():
    rows = re.findall(r"^\| (`.*`) \| `\.(\w+)` \| `(.*?)` \|", MACHINES, re.MULTILINE)
    stated = {name: (extension, how) for names, extension, how in rows for name in re.findall(r"`(.*?)`", names)}
    dialects = {name: dialect_of(preset(name)) for name in preset_names()}
    assert stated == {name: (dialect.extension, dialect.verified) for name, dialect in dialects.items()}


def test_the_example_of_changes_by_hand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", CUTTING, re.DOTALL)[1], {})
    pierces = re.findall(r"G0 (X\S+) ", Path("programs/sheet-1.ngc").read_text())
    assert pierces == ["X70", "X71.131", "X150"]


def test_every_setting_and_choice_is_named():
    wanted = {*preset_names(), *(f"{{{name}}}" for name in PLACEHOLDER_NAMES)}
    wanted |= {entry.name for group in (Dialect, Templates, CodeMeanings) for entry in fields(group)} - {
        "write",
        "read",
    }
    for key, setting in setting_keys():
        wanted.add(key.rpartition(".")[2] if key.count(".") == 2 and setting.name != "kind" else key)
        wanted |= {choice for choice in setting.choices if isinstance(choice, str)}
    missing = wanted - set(re.findall(r"`([^`\n]+)`", CUTTING + MACHINES + SAW))
    assert {name for name in missing if not re.search(r"\.lead_(in|out)\.kind", name)} == set()
