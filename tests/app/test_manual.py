"""The manual says exactly what is public, and its examples run."""

import dataclasses
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import opennest
from opennest.app.cli import commands, run
from opennest.checks.finding import FindingKind
from opennest.formats.shapes import BUILT_IN

ROOT = Path(__file__).parents[2]
PUBLIC = """
Band Banding CutOff Extra Finding HandPoint InputError Job Lettering LineGroup Machine Margins Material MaterialPrice
NestSettings OpenNestWarning Operation Part Placement Quote QuoteRequest QuoteSettings Refused Result Review Rotations
SawPlan SawStep Shape Sheet Stock StockLibrary align array built_in check discrepancies_of estimate export fill
kerf_test load machine material nest nest_all nest_around nest_best operations_of order_by_material pairs polygon
power_test quote read_font read_operations read_parts read_quote_settings read_stock remnants review save save_quote
saw_plan with_banding with_cut_offs with_lettering with_material with_measured_kerf with_operations with_price
with_settled without_prices
"""
READING = (
    "--units --layer --column --k-factor --from-names --no-from-names --font "
    "--part --scale --show-in --shop-units --json"
)
NESTING = f"""{READING} --sheet --roll --remnant --library --take --keep-out --margin --spacing --rotations
--mirror --no-mirror --material --part-in-hole --no-part-in-hole --engine --time --work --seed --workers --machine --set
-o --output --operation --named-depths"""
OPTIONS = {
    "inspect": f"{READING} --review",
    "nest": f"{NESTING} --keep-improving --layout-cost",
    "fill": f"{NESTING} --pair",
    "check": "--machine --set --library --shop-units --json",
    "export": "--to -o --output --machine --set --operation"
    " --toolpath --cut-off --by-hand --save-remnant --despite-errors --json"
    " --library --shop-units --no-prices --markup --quote --extra --quote-settings --shop-copy"
    " --paper --labels --first-label",
    "settle": "--all --json",
    "quote-settings": "",
    "saw-plan": "--machine --set --shop-units --json",
    "stock": "",
    "machines": "--set --shop-units",
    "power-test": "--set --material --thickness --shop-units --show-in --kind --speeds --powers -o --output",
    "kerf-test": "--set --material --thickness --shop-units --show-in -o --output --measured",
    "serve": "--port --no-browser",
    "site": "",
    "mcp": "--shop-units",
}


def manual(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def code_blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", manual(name), re.DOTALL)


def words_in_code(text):
    """Returns the words that a page writes between backquotes."""
    return {word for code in re.findall("`([^`\n]+)`", text) for word in re.findall(r"[\w-]+", code)}


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_the_public_names_are_these():
    assert opennest.__all__ == PUBLIC.split()
    assert all(getattr(opennest, name).__name__ == name and name in dir(opennest) for name in opennest.__all__)
    assert set(opennest.__all__) <= words_in_code(manual("api.md"))
    assert not hasattr(opennest, "nesting_engine")


@pytest.mark.parametrize("name", [name for name in PUBLIC.split() if name.islower()])
def test_each_function_is_documented_with_its_signature(name):
    signature = inspect.signature(getattr(opennest, name))
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    assert f"`{name}{inspect.Signature(bare)}`" in manual("api.md")


@pytest.mark.parametrize("name", [name for name in PUBLIC.split() if name.islower()])
def test_each_functions_docstring_has_an_example(name):
    assert ">>> " in getattr(opennest, name).__doc__


@pytest.mark.parametrize(
    "name", ["CutOff", "HandPoint", "Job", "Margins", "Material", "NestSettings", "Part", "Placement", "Sheet", "Stock"]
)
def test_each_value_is_documented_with_its_fields_in_order(name):
    (row,) = re.findall(rf"^\| `{name}` \|(.*)", manual("api.md"), re.MULTILINE)
    fields = [field.name for field in dataclasses.fields(getattr(opennest, name))]
    assert [word for word in dict.fromkeys(re.findall(r"`(\w+)`", row)) if word in fields] == fields


def test_the_commands_and_options_are_these_and_all_are_documented():
    found = {
        name: {word for option in command.params for word in option.opts + option.secondary_opts if word[0] == "-"}
        for name, command in commands.opennest.commands.items()
    }
    assert found == {name: {*options.split(), "-v", "--verbose"} for name, options in OPTIONS.items()}
    words = words_in_code(manual("command-line.md"))
    assert {word for word in words if re.match("--?[a-z]", word)} == {"--help", "--version", "-vv"}.union(
        *found.values()
    )
    sizes = {field.name for shape in BUILT_IN.values() for field in shape.fields}
    assert {*found, *FindingKind.__args__} <= words
    assert {*BUILT_IN, *sizes} <= words_in_code(manual("files.md"))


def test_every_key_of_the_json_is_documented(beside_examples, capsys):
    for line in (
        "fill gusset.dxf --sheet 300x300::9 --pair 1 -o job.opennest",
        "check job.opennest --machine grbl-router",
        "export job.opennest --to gcode -o out",
    ):
        run([*line.split(), "--json"])
    keys = set(re.findall(r'"(\w+)": ', capsys.readouterr().out))
    assert keys - words_in_code(manual("command-line.md").partition("## `--json`")[2]) == {"pattern"}


@pytest.mark.filterwarnings("ignore::opennest.OpenNestWarning")
def test_the_apis_examples_run(beside_examples):
    """The one that starts a cluster has a test of its own."""
    names = {}
    for block in code_blocks("api.md", "python"):
        if "Client" not in block:
            exec(block.replace("nest(job)", "nest(job, work=0.05)"), names)
    assert "G2" in Path("programs/sheet-1.nc").read_text()
    assert opennest.load("brackets.opennest").placed_counts().total() > 0


def test_the_command_lines_examples_run(beside_examples):
    lines = [line for block in code_blocks("command-line.md", "sh") for line in block.replace("\\\n", " ").splitlines()]
    assert len(lines) > 8
    for line in lines:
        words = shlex.split(line.partition(" > ")[0], comments=True)[1:]
        assert run(words + ["--work", "0.05"] * (words[0] in ("nest", "fill"))) == 0, line


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_the_example_scripts_run(script, tmp_path):
    # Their time is lifted and their work bounded, so that a busy machine gives the same layouts.
    bounded = (
        "import functools, opennest, runpy, sys\n"
        "for name in 'nest', 'nest_all':\n"
        "    setattr(opennest, name, functools.partial(getattr(opennest, name), work=0.1))\n"
        "runpy.run_path(sys.argv[1], run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", bounded, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "%" in done.stdout) == (0, True), done.stderr


def test_every_stored_format_has_a_version_and_a_kept_sample():
    rows = re.findall(r"^\| [^|]+ \| (\d+) \| \[`[^`]+`\]\(([^)]+)\) \|$", manual("formats.md"), re.MULTILINE)
    assert len(rows) >= 6 and all((ROOT / "docs" / sample).is_file() for _, sample in rows)
