"""A customer's order, as a list with its drawings: which drawing each row gets, and what is said where they differ."""

import json
import re
from dataclasses import replace

import pytest

import opennest
from opennest.app.cli import run
from opennest.app.session import Session
from opennest.formats.job_file import dump_job, load_job
from tests.app.test_bundles import DISC, RING, read, written, zipped
from tests.formats.samples import svg_bytes

HEADINGS = "Item,Part No.,Description,Qty,Material\n"
ORDER = {
    "list.csv": HEADINGS + "1,A-101,Disc,3,brass\n2,A-102,Foot,8,brass\n3,A-103,Lever,6,brass",
    "flat/A-101.svg": DISC,
    "flat/A-101 copy.svg": DISC,
    "flat/A-103.dxf": b"nothing",
    "flat/spare.svg": RING,
}


def session_with(files):
    session = Session()
    session.handle("importing.add_files", {"files": [{"name": "RFQ 7.zip", "data": zipped(files)}]})
    return session


def discrepancies(session):
    return session.handle("importing.warned", {})["discrepancies"]


def quote_warnings(job):
    job = replace(job, stock=(opennest.Stock(300, 300, cost=10),))
    return " ".join(opennest.quote(opennest.nest(job, work=1).job).warnings)


@pytest.mark.filterwarnings("ignore::opennest.OpenNestWarning")
def test_rows_that_are_left_out_follow_the_job_to_its_quote_until_they_are_settled():
    session = session_with(ORDER)
    assert session.job.name == "RFQ 7"
    assert {part.name: part.quantity for part in session.job.parts} == {"A-101 Disc": 3, "spare": 1}
    unread, missing, unlisted = found = discrepancies(session)
    assert unread["text"].startswith("Left out row 4 'A-103 Lever' (6 in brass): 'A-103.dxf': ")
    assert missing["text"] == "Left out row 3 'A-102 Foot' (8 in brass): no drawing has that name."
    assert unlisted["file"] == "spare.svg"
    assert "A-103 Lever" in quote_warnings(load_job("saved", dump_job(session.job)))

    session.handle("importing.settle", {"discrepancies": [unread]})
    assert discrepancies(session) == [missing, unlisted]
    session.handle("importing.settle", {"discrepancies": found})
    assert "what was ordered" not in quote_warnings(session.job)
    assert session.handle("importing.warned", {})["orders"] == ["list.csv"]


def test_a_row_with_a_damaged_drawing_fails_the_command(tmp_path, capsys):
    assert run(["inspect", str(written(tmp_path / "a.zip", zipped(ORDER)))]) == 1
    said = capsys.readouterr().err
    assert "A-103 Lever" in said and "copies that no list names: 'A-101 copy.svg'" in said and "Part No." not in said


@pytest.mark.parametrize(
    ("name", "is_found"),
    [("A-101_revB", True), ("a-101 Disc", True), ("A-101-Rev2", True), ("A-1012", False), ("A-101-2", False)],
)
def test_a_drawing_is_found_by_the_part_number_that_its_name_starts_with(tmp_path, name, is_found):
    files = {"list.csv": HEADINGS + "1,A-101,Disc,3,\n2,A-200,Ring,2,", f"{name}.svg": DISC, "A-200.svg": RING}
    parts, _ = read(written(tmp_path / "a.zip", zipped(files)))
    assert set(parts) == {("A-200 Ring", 2), ("A-101 Disc", 3) if is_found else (name, 1)}


@pytest.mark.parametrize("name", ["P10_2.svg", "P10_2_revA.svg"])
def test_a_row_does_not_take_the_drawing_of_a_longer_number(name):
    session = session_with({"list.csv": "part no,qty\nP10,3\nP10_2,4", name: DISC})
    assert [(part.name, part.quantity) for part in session.job.parts] == [("P10_2", 4)]


def test_of_two_revisions_the_later_is_taken_and_that_is_said():
    session = session_with({"list.csv": "part no,qty\nP10,3", "P10_revA.svg": DISC, "P10_revB.svg": RING})
    assert session.job.parts[0].source == "P10_revB.svg"
    assert discrepancies(session)[0]["text"] == "Row 2: took 'P10_revB.svg', and not 'P10_revA.svg'."


def test_one_part_number_with_several_parts_in_its_drawing_is_a_discrepancy():
    two = svg_bytes('<circle r="20"/><circle cx="50" r="20"/>')
    (found,) = discrepancies(session_with({"list.csv": "part no,qty\nP10,3", "P10.svg": two}))
    assert found["text"] == "Row 2: 'P10.svg' holds 2 parts, so this row orders 6 parts."


def test_one_drawing_of_an_archive_is_resized_as_its_warning_advises(tmp_path, capsys):
    tiny = svg_bytes('<rect width="4" height="2"/><circle cx="1" cy="1" r="0.1"/>')
    path = written(tmp_path / "a.zip", zipped({"disc.svg": DISC, "tag.svg": tiny}))

    def inspected(*more):
        run(["inspect", str(path), "--json", *more])
        return json.loads(capsys.readouterr().out)

    before = inspected()
    (advice, *_) = re.findall(r'--part "(tag:[^"]+)"', " ".join(before["warnings"]))
    assert "--scale" not in " ".join(before["warnings"])
    for change in advice, "tag:scale=101.6mm":
        after = inspected("--part", change)
        assert after["parts"][0] == before["parts"][0]
        assert max(x for x, _ in after["parts"][1]["outline"]) == pytest.approx(101.6)
        assert not any(drawing["doubts"] for drawing in after["drawings"]) and not after["warnings"]


@pytest.mark.parametrize(
    ("lists", "parts", "said"),
    [
        ({"a.csv": "drawing no,title,qty\n4001,Lid,3\n4002,Ring,0"}, [("4001 Lid", 3)], ""),
        ({"a.csv": "part no,qty\n4001,3\n4002,2\n4001,3"}, [("4001", 3), ("4001", 3), ("4002", 2)], "repeats row 2"),
        ({"a.csv": "part no,qty,material\n4001,,tin\n4002,2,tin"}, [("4001", 1), ("4002", 2)], "No quantity"),
        ({"a.csv": "part no,qty\n4001,TBC\n4002,2"}, [("4001_A", 1), ("4002", 1)], "'a.csv' could not be read"),
        ({"a.csv": "part,qty\n4001,3\n4002,0", "a.tsv": "part\tqty\n4001\t3"}, [("4001", 3)], ""),
        ({"a.csv": "part,qty\n4001,3\n4002,0", "b.csv": "part,qty\n4001,3"}, [("4001", 3)] * 2, "does too"),
    ],
)
def test_no_quantity_is_doubled_or_guessed_in_silence(lists, parts, said):
    session = session_with({**lists, "4001_A.svg": DISC, "4002.svg": RING})
    assert sorted((part.name, part.quantity) for part in session.job.parts) == parts
    found = " ".join(each["text"] for each in discrepancies(session))
    assert said in found if said else not found


@pytest.mark.parametrize(("other", "count"), [("bath/list.tsv", 1), ("bath/list.csv", 2), ("bath/other.tsv", 2)])
def test_a_list_of_rectangles_is_not_doubled_by_its_twin_in_another_format(other, count):
    session = session_with({"list.csv": "length,width,qty\n600,300,2", other: "length\twidth\tqty\n600\t300\t2"})
    assert len(session.job.parts) == count


def test_resizing_one_part_goes_by_its_own_length_and_names_the_others_that_change(tmp_path, capsys):
    path = written(
        tmp_path / "two.svg", svg_bytes('<rect width="50" height="20"/><rect y="30" width="90" height="20"/>')
    )
    run(["inspect", str(path), "--json", "--part", "two 1:scale=100mm"])
    found = json.loads(capsys.readouterr().out)
    assert [max(x for x, _ in part["outline"]) for part in found["parts"]] == pytest.approx([100, 180])
    assert "two.svg: its other parts are resized too: 'two 2'." in found["warnings"]


def add(session, files):
    return session.handle("importing.add_files", {"files": [{"name": k, "data": v} for k, v in files.items()]})


@pytest.mark.filterwarnings("ignore::opennest.OpenNestWarning")
@pytest.mark.parametrize("folder", [None, "order/", ""])
def test_a_damaged_file_with_no_list_follows_the_job_to_its_quote_until_it_is_read(folder):
    files, session = {"disc.svg": DISC, "ring.svg": b"nothing"}, Session()
    add(session, {"a.zip": zipped(files)} if folder is None else {folder + k: v for k, v in files.items()})
    (found,) = discrepancies(session)
    assert (found["file"], found["can_show"]) == ("ring.svg", False)
    assert "ring.svg: Left out: " in quote_warnings(load_job("saved", dump_job(session.job)))
    assert not session.job.without_sources().discrepancies
    add(session, {"ring.svg": RING})
    add(session, {"alone.svg": b"nothing"})
    assert not discrepancies(session)


@pytest.mark.parametrize("files", [{"disc.svg": DISC}, {"list.csv": "part,qty\ndisc,3", "disc.svg": DISC}])
def test_an_order_that_is_added_again_is_not_doubled_in_silence(files):
    session = session_with(files)
    assert not add(session, {"disc_6mm.svg": DISC})["repeats"]
    for again in {"RFQ 7.zip": zipped(files)}, {"disc (1).svg": DISC}:
        (said,) = add(session, again)["repeats"]
        assert "in the job already" in said and len(discrepancies(session)) == 1
        session.undo()
        assert not discrepancies(session)
    assert not add(session, {"disc.svg": RING})["repeats"]


def test_a_list_that_is_pasted_again_says_so_and_a_new_job_forgets_it():
    session = Session()
    notices = [session.handle("importing.paste_list", {"text": "length,width\n300,280"})["notice"] for _ in range(2)]
    assert ["already" in notice for notice in notices] == [False, True] and discrepancies(session)
    session.handle("new_job", {})
    assert not discrepancies(session)


def test_the_command_line_and_the_api_settle_discrepancies(tmp_path, capsys):
    order = written(tmp_path / "a.zip", zipped({"disc.svg": DISC, "lid.dxf": b"nothing"}))
    loose, saved = written(tmp_path / "tag.svg", b"nothing"), str(tmp_path / "a.opennest")
    assert run(["nest", str(order), str(loose), "--sheet", "300x300", "--work", "0.1", "-o", saved]) == 1
    assert "opennest settle" in capsys.readouterr().out
    job = opennest.load(saved)
    lid, tag = opennest.discrepancies_of(job)
    assert (lid[0], tag[0]) == ("lid.dxf", "tag.svg")
    assert opennest.discrepancies_of(opennest.with_settled(job, [tag])) == [lid]
    with pytest.raises(opennest.InputError, match="no such discrepancy"):
        opennest.with_settled(job, ["lid.dxf"])

    assert run(["settle", saved, "1", "3"]) == 2 and opennest.load(saved) == job
    assert run(["settle", saved, "1", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["discrepancies"] == [{"file": tag[0], "text": tag[1]}]
    assert run(["settle", saved, "--all"]) == 0
    assert opennest.load(saved) == replace(job, discrepancies=())
