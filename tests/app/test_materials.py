"""A job's materials, from the API and the page's commands: guesses, changes in one place, prices and the order."""

from dataclasses import replace

import pytest

import opennest
from opennest import InputError, Job, Material, OpenNestWarning, Placement, Sheet, Stock
from opennest.checks.guesses import material_questions
from opennest.reports.export import export_job
from tests.app.sessions import PLATE, RING, STOCK, run, session_with

STEEL_3, STEEL_6, ALU_3 = Material("steel", 3), Material("steel", 6), Material("aluminium", 3)


def job_of(parts, stock):
    """Returns a job with a kind of part, and a size of sheet, for each of these materials."""
    return Job(
        [replace(PLATE, name=f"part {k}", material=material) for k, material in enumerate(parts)],
        [replace(STOCK, material=material) for material in stock],
    )


def nested(job):
    return opennest.nest(job, work=0.01).job


@pytest.mark.parametrize(
    ("part", "stock", "said"),
    [
        (Material("steel"), [STEEL_3, STEEL_6], "has no thickness, .* put on steel [36] mm"),
        (Material("", 3), [STEEL_3, ALU_3], "has no material, .* put on (steel|aluminium) 3 mm"),
        (Material(), [STEEL_6, ALU_3], "has no material or thickness"),
        (ALU_3, [Material("ALU 5052", 3)], "put on ALU 5052 3 mm, which may not be the same material"),
        (Material("5052", 3), [ALU_3], "put on aluminium 3 mm, which may not be the same material"),
    ],
)
def test_a_guess_is_placed_and_said_everywhere(part, stock, said):
    job = job_of([part], stock)
    with pytest.warns(OpenNestWarning, match=said):
        result = opennest.nest(job, work=0.01)
    with pytest.warns(OpenNestWarning, match=said):
        opennest.fill(job, work=0.01)
    (finding,) = opennest.check(result.job)
    assert (result.unplaced, finding.kind, finding.level) == ([], "material-guess", "warning")
    assert finding.message in export_job(result.job, "csv").warnings
    (question,) = material_questions(job)
    for answer in question.answers:
        assert not opennest.check(nested(job_of([answer], stock)))
    assert len(question.answers) == len(stock)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("parts", "stock"),
    [
        ([Material(), STEEL_3], [STEEL_3]),
        ([Material("steel")], [STEEL_3, ALU_3]),
        ([Material("", 3)], [STEEL_3, STEEL_6]),
        ([STEEL_3, ALU_3], [Material()]),
        ([Material(), Material("Aluminum", 6.35)], [Material("ALU", 6.4)]),
        ([STEEL_3], [Material("mild steel", 3), STEEL_3]),
    ],
)
def test_nothing_is_said_where_nothing_is_guessed(parts, stock):
    job = nested(job_of(parts, stock))
    assert (job.placed_counts().total(), opennest.check(job), material_questions(job)) == (4 * len(parts), [], [])


def test_two_alloys_never_share_a_sheet_that_states_neither():
    with pytest.warns(OpenNestWarning):
        job = nested(job_of([Material("5052", 3), Material("6061", 3), ALU_3], [ALU_3]))
    assert sorted({p.part for p in sheet.placements} for sheet in job.sheets) == [{0}, {1}, {2}]


def test_a_guess_does_not_cost_a_job_its_layout():
    touching = Sheet(0, tuple(Placement(0, 10, 10 + 42 * k) for k in range(4)))
    job = replace(job_of([Material("steel")], [STEEL_3, STEEL_6]), sheets=(touching,))
    with pytest.warns(OpenNestWarning):
        assert opennest.nest(job, should_stop=lambda: True).job.sheets == (touching,)


def test_a_material_changes_in_one_place_with_its_price():
    job = opennest.with_price(job_of([Material("ALU", 3), STEEL_3], [ALU_3, STEEL_3]), ALU_3, "4/kg")
    assert job.materials() == [ALU_3, STEEL_3]
    new = opennest.material("5052", "11ga")
    changed = opennest.with_material(job, Material("Aluminum", 3), new)
    assert changed.materials() == [new, STEEL_3]
    assert changed.parts[0].material == changed.prices[0].material == new
    with pytest.raises(InputError, match="No part or stock is of oak"):
        opennest.with_material(job, Material("oak"), new)


@pytest.mark.parametrize(
    ("price", "density", "cost"),
    [
        ("10/m2", None, 20),
        ("1 per sq ft", None, 21.528),
        ("2/kg", None, 94.2),
        ("1/lb", None, 103.838),
        ("2/kg", 1, 12),
    ],
)
def test_stock_with_no_cost_takes_its_materials_price(price, density, cost):
    stock = Stock(2000, 1000, material=Material("MS", 3)), Stock(2000, 1000, cost=7, material=STEEL_3)
    job = opennest.with_price(Job(stock=stock), Material("steel"), price, density=density)
    assert [job.cost_of(Sheet(k)) for k in (0, 1)] == [pytest.approx(cost, abs=0.001), 7]


def test_the_most_specific_price_wins_and_serves_no_other_material():
    job = job_of([], [STEEL_3, STEEL_6, Material("stainless steel", 3)])
    job = opennest.with_price(opennest.with_price(job, STEEL_6, "200/m2"), Material("steel"), "100/m2")
    assert [job.cost_of(Sheet(k)) for k in range(3)] == [12, 24, None]


@pytest.mark.parametrize(
    ("price", "cause"), [("12", "what it is for"), ("-1/m2", "from 0"), ("2/kg", "density of 'oak'")]
)
def test_a_price_is_never_guessed(price, cause):
    with pytest.raises(InputError, match=cause):
        opennest.with_price(Job(), Material("oak", 18), price)


def test_nesting_weighs_a_materials_price_against_a_sheets_own_cost():
    job = Job([replace(PLATE, material=STEEL_3)], [replace(STOCK, cost=10), STOCK])
    chosen = [nested(opennest.with_price(job, STEEL_3, price)).sheets[0].stock for price in ("10/m2", "1000/m2")]
    assert chosen == [1, 0]


def test_the_order_by_material():
    job = job_of([STEEL_3, Material("ALU", 3), ALU_3, Material("oak", 18)], [STEEL_3, ALU_3])
    order = opennest.order_by_material(nested(opennest.with_price(job, ALU_3, "50/m2")))
    assert [(line.material.name, *line[1:]) for line in order] == [
        ("aluminium", 8, 0, 1, 6),
        ("oak", 0, 4, 0, None),
        ("steel", 4, 0, 1, None),
    ]


def test_a_gauge_with_no_material_warns():
    with pytest.warns(OpenNestWarning, match="thickness 16 gauge"):
        assert opennest.material("", "16ga") == Material("", 1.51892)


def test_a_machines_gauge_is_said_to_be_steels():
    job = replace(nested(job_of([ALU_3], [ALU_3])), machine=opennest.machine("grbl-laser", {"thickness": "16ga"}))
    assert any("16 gauge in sheet steel" in warning for warning in export_job(job, "gcode").warnings)


def test_the_page_asks_and_one_answer_serves_several_parts():
    stock = replace(STOCK, material=STEEL_3), replace(STOCK, material=STEEL_6)
    session = session_with(Placement(0, 10, 10), stock=stock)
    view = run(session, "view")["view"]
    (question,) = view["questions"]
    assert (question["parts"], question["unstated"], view["totals"]["warnings"]) == ([0, 1, 2], "thickness", 1)
    view = run(session, "materials.assign", parts=question["parts"], material=question["answers"][0])["view"]
    assert (view["questions"], view["findings"]) == ([], [])
    assert [(line["placed"], line["unplaced"], line["sheets"]) for line in view["order"]] == [(1, 6, 1)]
    assert {part.material for part in session.job.parts} == {STEEL_3}


def test_a_gauge_typed_before_its_material_is_read_again():
    session = session_with()
    assert "sheet steel" in run(session, "stock.edit", stock=0, field="thickness", text="16ga")["notice"]
    assert "1.29 mm" in run(session, "stock.edit", stock=0, field="material", text="ALU")["notice"]
    run(session, "parts.edit", parts=[0], field="material", text="aluminium")
    assert "notice" not in run(session, "parts.edit", parts=[0], field="thickness", text="#16")
    assert session.job.materials() == [Material("ALU", 1.29032)]


def test_the_missing_stock_is_a_full_sheet_and_not_the_last_remnant():
    remnant = Stock(90, 80, count=1, outline=opennest.polygon([(0, 0), (90, 0), (0, 80)]), material=STEEL_3)
    for stock, width in ((replace(STOCK, material=STEEL_3), remnant), 400), ((remnant,), 2440):
        session = session_with(parts=(replace(RING, material=ALU_3),), stock=stock)
        added = run(session, "stock.add", for_part=0)["stock"]
        assert (session.job.stock[added].width, session.job.stock[added].material) == (width, ALU_3)


def test_a_general_name_is_offered_the_jobs_own_grade_so_that_both_share_a_sheet():
    materials = Material("S235JR", 3), Material("Alu 5754", 4), Material("Steel")
    parts = tuple(replace(opennest.built_in("disc"), material=each) for each in materials)
    (question,) = material_questions(opennest.Job(parts, (opennest.Stock(900, 600),)))
    assert question.answers == [Material("S235JR", 3)]
