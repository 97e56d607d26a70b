"""Archives, folders, file names and chosen columns, through the API, the command line and the page's commands."""

import io
import json
import stat
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import pytest

import opennest
from opennest.app.session import Session
from opennest.formats import archive
from opennest.formats.job_file import dump_job, load_job
from tests.formats.samples import svg_bytes
from tests.formats.test_cut_list import workbook

DISC, RING = svg_bytes('<circle r="20"/>'), svg_bytes('<circle r="30"/><circle r="10"/>')
ORDER = {
    "order/list.xlsx": workbook([["Part", "Qty", "Material"], ["DISC", 3, "brass"], ["lost", 2, "brass"]]),
    "order/flat/Disc.svg": DISC,
    "order/flat/Disc.svgz": DISC,
    "order/ring_x5.svg": RING,
    "order/broken.dxf": b"nothing",
    "order/notes.docx": b"words",
    "__MACOSX/order/._Disc.svg": b"\0",
}


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return data.getvalue()


def written(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def read(path, *args, **options):
    """Returns the name and quantity of each part, and all the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        parts = opennest.read_parts(path, *args, **options)
    return [(part.name, part.quantity) for part in parts], " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("is_packed", [True, False])
def test_a_list_finds_its_drawings_and_all_else_is_said(tmp_path, is_packed):
    for name, data in ORDER.items():
        written(tmp_path / "in" / name, data)
    parts, said = read(written(tmp_path / "in.zip", zipped(ORDER)) if is_packed else tmp_path / "in")
    assert parts == [("DISC", 3), ("ring_x5", 5)]
    for words in (
        "row 3 'lost'",
        "no list names: 'ring_x5",
        "Disc.svgz' for",
        "broken.dxf",
        "notes",
        "quantity 5",
    ):
        assert words in said
    assert "MACOSX" not in said


def test_the_user_and_a_list_win_over_a_name(tmp_path):
    path = written(tmp_path / "disc_x4.svg", svg_bytes('<circle r="20"/><circle cx="50" r="20"/>'))
    assert read(path)[0] == [("disc_x4", 8)]
    assert read(path, 1) == read(path, from_names=False) == ([("disc_x4", 2)], "")
    assert read(written(tmp_path / "list.csv", b"file,qty\ndisc_x4.svg,3")) == ([("disc_x4", 6)], "")


def test_nothing_leads_outside_an_archive(tmp_path):
    written(tmp_path / "outside.svg", RING)
    link = zipfile.ZipInfo("link.svg")
    link.external_attr = stat.S_IFLNK << 16
    listed = f"file,qty\n../outside.svg,1\n{tmp_path}/outside.svg,1\ndisc.svg,2"
    files = {"list.csv": listed, "C:/../../disc.svg": DISC, link: "../outside.svg"}
    parts, said = read(written(tmp_path / "in" / "a.zip", zipped(files)))
    assert parts == [("disc", 2)]
    assert "row 2 '../outside.svg'" in said and "it is a link" in said
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "in", "outside.svg"]


@pytest.mark.parametrize(("name", "encoding"), [("Tür", "cp850"), ("Полка", "cp866"), ("Tür", "utf-8")])
def test_names_in_an_unstated_code_page(name, encoding):
    raw = name.encode(encoding)
    data = zipped({"Q" * len(raw) + ".svg": DISC}).replace(b"Q" * len(raw) + b".svg", raw + b".svg")
    assert [file.path for file in archive.archive_files(data)] == [f"{name}.svg"]


def with_directory_bytes(data, offset, value):
    start = data.index(b"PK\x01\x02") + offset
    return data[:start] + value + data[start + len(value) :]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({f"{k}.svg": "" for k in range(2001)}), "2,000 files"),
        (with_directory_bytes(zipped({"a.svg": DISC}), 24, (300_000_000).to_bytes(4, "little")), "once unpacked"),
        (zipped({"a.svg": bytes(11_000_000)}), "200 times"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.svg": DISC})})}), "levels of archives"),
        (zipped({"a/" * 17 + "a.svg": DISC}), "levels of folders"),
        (with_directory_bytes(zipped({"a.svg": DISC}), 8, b"\x01"), "encrypted"),
        (zipped({"a.svg": DISC})[:-30], "damaged archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_is_refused(tmp_path, data, words):
    with pytest.raises(opennest.InputError, match=rf"^a\.zip: .*{words}"):
        opennest.read_parts(written(tmp_path / "a.zip", data))


def test_the_command_line_says_why_a_name_left_a_part_unplaced(tmp_path):
    def nest(*more):
        command = [
            Path(sys.executable).with_name("opennest"),
            "nest",
            str(path),
            "--sheet",
            "300x300:thickness=6",
            "--json",
        ]
        return json.loads(subprocess.run([*command, "--time", "0.2", *more], capture_output=True, check=False).stdout)

    path = written(tmp_path / "disc_3mm.svg", DISC)
    assert "(thickness 3 mm)" in nest()["warnings"][-1]
    assert nest("--no-from-names")["unplaced"] == []


def test_the_page_takes_back_a_name_and_keeps_chosen_columns():
    session = Session(opennest.Job(name="Gate"))
    files = {"list.csv": b"Was;Wieviel\ndisc;7", "disc.svg": DISC, "ring_alu_x5.svg": RING}
    reply = session.handle("importing.add_files", {"files": [{"name": "a.zip", "data": zipped(files)}]})
    assert [part["from_name"] for part in reply["view"]["parts"]] == ["", "quantity 5, material alu"]
    session.handle("parts.forget_name", {"part": 1})
    assert (session.job.parts[1].quantity, session.job.parts[1].material.name) == (1, "")

    (refused,) = reply["refused"]
    args = {"files": [refused], "name": "list.csv", "chosen": {}, "from_names": True}
    assert [column["samples"] for column in session.handle("columns.preview", args)["columns"]] == [["disc"], ["7"]]
    session.handle("columns.choose", args | {"chosen": {"Was": "name", "Wieviel": "quantity"}})
    session = Session(load_job("job", dump_job(session.job)))
    session.handle("columns.choose", args | {"files": []})
    assert [(part.name, part.quantity) for part in session.job.parts] == [("ring_alu_x5", 1), ("disc", 7)]
