"""What the API and the page take where the user gives nothing, and what they refuse to guess."""

import math
import pickle
from dataclasses import replace

import pytest

import opennest
from opennest import Job, Margins, Material, NestSettings, Placement, Sheet, Stock
from opennest.app.session import Session
from opennest.app.shop_units import example_stock
from opennest.cam.plan import plan_sheet
from opennest.edits.cut_offs import save_remnant
from opennest.formats import job_file
from opennest.geometry.region import Region
from tests.app.sessions import PLATE, RING, TWO_PLATES, finding_kinds, finish, run, session_with
from tests.app.test_importing import TAG, files
from tests.formats.samples import box, dxf_bytes

ROUTER = opennest.machine("grbl-router")


def gaps(job):
    return job.settings.spacing, job.stock[0].margins.left


@pytest.mark.parametrize("nest", [opennest.nest, opennest.fill])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (12, 25.4)),
        ({"machine": opennest.machine("qtplasmac")}, (3, 5)),
        ({"machine": opennest.machine("qtplasmac"), "units": "inch"}, (3.175, 6.35)),
        ({"machine": None}, (2, 0)),
        ({"settings": NestSettings(seed=4)}, (12, 25.4)),
        ({"settings": NestSettings(spacing=2), "stock": (Stock(200, 150, margins=Margins()),)}, (2, 0)),
    ],
)
def test_gaps_that_are_not_given_are_the_machines(nest, changes, expected):
    job = replace(Job((PLATE,), (Stock(200, 150),), machine=ROUTER), **changes)
    assert gaps(nest(pickle.loads(pickle.dumps(job)), work=0.01).job) == expected


def test_gaps_that_are_not_given_still_read_as_before():
    assert (NestSettings().spacing, Stock(9, 9).margins) == (2, Margins())
    assert repr(Stock(9, 9)) == repr(Stock(9, 9, margins=Margins()))


def test_the_api_warns_of_a_bare_fraction():
    with pytest.warns(opennest.OpenNestWarning, match="'1/4' has no unit"):
        assert opennest.machine("grbl-router", {"tool_diameter": "1/4"}).rows[0].kerf == 0.25
    with pytest.warns(opennest.OpenNestWarning, match="'4 1/2' has no unit"):
        opennest.built_in("disc", diameter="4 1/2")
    with pytest.warns(opennest.OpenNestWarning, match="'1/8' has no unit"):
        opennest.material("steel", "1/8")


def test_an_overlapping_layout_gets_no_price():
    session = session_with(Placement(0, 10, 10), Placement(0, 20, 20), stock=(Stock(400, 300, cost=50),))
    with pytest.warns(opennest.OpenNestWarning, match="No price"):
        costs = opennest.estimate(session.job)
    assert all(map(math.isnan, (costs.cost.total, costs.sheets[0].material, costs.parts[0].each)))
    assert costs.cost.estimate.seconds > 0
    assert run(session, "view")["view"]["totals"]["cost"] is opennest.order_by_material(session.job)[0].cost is None
    cost = run(session, "cutting.cost")["cost"]
    assert (cost["material"], cost["parts"][0]["each"], bool(cost["withheld"])) == (0, 0, True)


def test_a_job_past_the_limit_on_placements_is_refused_unparsed():
    endless = '{"format":"opennest-job","sheets":[{"placements":[' + '{"part":0},' * (job_file.MAX_PLACEMENTS + 1)
    for encoding in "utf-8", "utf-16-be":
        with pytest.raises(opennest.InputError, match="more than 1,000,000 placements"):
            job_file.load_job("job", endless.encode(encoding))
    with pytest.raises(opennest.InputError, match="more than 1,000,000 placements"):
        opennest.check(Job(sheets=(Sheet(0, (None,) * (job_file.MAX_PLACEMENTS + 1)),)))


@pytest.mark.filterwarnings("ignore:The cut chart has no row")
def test_names_from_the_api_survive_a_lone_surrogate(tmp_path):
    part, stock = replace(PLATE, name="a\ud83d", material=Material("b\ud83d")), Stock(99, 99, name="c\ud83d")
    job = Job((part,), (stock,), sheets=(Sheet(0, TWO_PLATES[:1]),), name="d\ud83d")
    opennest.save(job, tmp_path / "job.opennest")
    assert opennest.load(opennest.export(job, "html", tmp_path)[0]) == opennest.load(tmp_path / "job.opennest") == job
    session = Session(Job())
    run(session, "importing.add_files", files=[{"name": "t\ud83d.svg", "data": TAG}], remembered={"#0000ff": "mark"})
    assert run(session, "exporting.job_file")["name"] == "t.opennest"
    assert run(session, "importing.warned")["names"] == ["t\ufffd.svg"]


def test_on_the_page_a_quantity_of_0_leaves_the_part_out():
    session = session_with(*TWO_PLATES, parts=(replace(PLATE, quantity=2), RING))
    run(session, "parts.edit", parts=[0], field="quantity", text="0")
    assert session.job.sheets == ()
    run(session, "nesting.start", work=0.01)
    finish(session)
    assert session.job.placed_counts() == {1: 1}
    run(session, "editing.place", part=0, sheet=0, stock=0)
    assert finding_kinds(session) == ["quantity"]
    run(session, "parts.fill_spare_room", parts=[0], fills=True)
    run(session, "nesting.start", work=0.01)
    finish(session)
    assert session.job.placed_counts()[0] > 2
    run(session, "parts.add_to_quantity", part=1, more=-1)
    assert [part.is_left_out for part in session.job.parts] == [False, True]


def test_the_pages_switch_gives_round_inches_to_a_new_job():
    session = Session()
    run(session, "set_units", units="inch")
    assert session.job.stock[0].width == 900
    assert b"G20" in run(session, "cutting.program", sheet=0)["program"]["text"]
    reply = run(session, "importing.add_files", files=files(a_dxf=dxf_bytes(lambda s: box(s, 0, 0, 4, 2), units=0)))
    assert "read in inches" in reply["warned"][0]["warnings"][0]
    assert (session.job.parts[0].shape.box.width, session.job.stock[0].width) == (101.6, 914.4)
    assert gaps(session.job) == (3.175, 6.35)
    run(session, "cutting_machine.choose", name="grbl-router")
    assert gaps(session.job) == (12.7, 25.4)
    assert session.job.stock[0].material.describe("inch") == "3/4 in"
    with pytest.raises(opennest.InputError, match="not -2 in"):
        run(session, "nesting.edit", field="spacing", text="-2")


def test_a_remembered_role_is_shown_until_it_is_undone():
    session = Session(Job())
    run(session, "importing.add_files", files=files(a_svg=TAG), remembered={"#0000ff": "mark"})
    assert run(session, "importing.warned")["remembered"] == {"a.svg": {"#0000ff": "mark"}}
    run(session, "importing.undo_remembered", name="a.svg")
    assert (run(session, "importing.warned")["remembered"], len(session.job.parts[0].shape.holes)) == ({}, 1)


def test_a_new_job_in_millimetres_keeps_a_spacing_of_an_eighth_of_an_inch():
    session = session_with(settings=NestSettings(spacing=3.175))
    run(session, "new_job", units="mm")
    assert session.job.settings.spacing == 3.175


def test_remnants_keep_out_the_leads():
    sheet = Sheet(0, (Placement(0, 50, 50),))
    job = Job((PLATE,), (Stock(400, 300),), sheets=(sheet,), machine=opennest.machine("qtplasmac"))
    (cut,) = plan_sheet(job, sheet, job.machine).cuts
    assert not job.region_of(sheet.placements[0]).within(2, Region.point(cut.start))
    for (left,) in opennest.remnants(job), save_remnant(job, 0)[1]:
        assert len(left.keep_outs) == 1 and Region.inside(left.keep_outs[0]).covers(Region.point(cut.start))


@pytest.mark.parametrize("is_router_first", [True, False])
@pytest.mark.parametrize(("rows", "thickness"), [("420,360,18\n420,376,6", None), ("420,360,\n420,376,", 19)])
def test_a_routers_guessed_thickness_gives_way_to_those_of_a_cut_list(is_router_first, rows, thickness):
    session = Session(Job(stock=(example_stock("mm"),)))
    steps = [
        ("cutting_machine.choose", {"name": "linuxcnc-router"}),
        ("importing.paste_list", {"text": f"length,width,thickness\n{rows}"}),
    ]
    for command, arguments in steps if is_router_first else reversed(steps):
        view = run(session, command, **arguments)["view"]
    assert session.job.stock[0].material.thickness == thickness
    assert not any(part["unplaced_reason"] for part in view["parts"])
