"""A thickness that a cut list gives in its column of materials."""

from dataclasses import replace

import pytest

import opennest
from opennest import Job, Material, MaterialPrice, Stock
from opennest.formats.parts import read_parts
from opennest.model.material_price import price_for


def read_row(material, thickness=""):
    cell = material.replace('"', '""')
    found = read_parts("a.csv", f'name,length,width,material,thickness\nlid,600,300,"{cell}",{thickness}'.encode())
    return found.parts[0].material, " ".join(found.warnings)


@pytest.mark.parametrize(
    ("cell", "name", "thickness"),
    [
        ("3mm mild steel", "mild steel", 3),
        ('1/4" A36', "A36", 6.35),
        ("A36 1/4\u201d", "A36", 6.35),
        ("3/4 ply", "ply", 19.05),
        ("\u00be in. MDF", "MDF", 19.05),
        ("1-1/2in oak", "oak", 38.1),
        ("1.4301 1,5 mm", "1.4301", 1.5),
        ('6061-T6, .125" thick', "6061-T6", 3.175),
        ("Birch ply (18 mm)", "Birch ply", 18),
        ("S235_t=3mm", "S235", 3),
        ("16 GA aluminium", "aluminium", 1.29032),
        ("18mm", "", 18),
    ],
)
def test_a_material_gives_its_thickness(cell, name, thickness):
    material, said = read_row(cell)
    assert (material.name, material.thickness, said) == (name and cell, pytest.approx(thickness), "")
    assert material.is_same_as(Material(name, thickness))


@pytest.mark.parametrize(
    "cell",
    [
        "304",
        "18/8 stainless",
        "4/4 oak",
        "40 x 3mm flat",
        "3mm x 40 flat",
        "150mm pine",
        "MDF 18mm, 1mm edge",
        "Brass 1/2 hard",
        "1/4-sawn oak",
        "1/4 sheet MDF",
        "Melamine, 2mm edge",
        "Grade 2 in stock",
    ],
)
def test_other_numbers_stay_in_the_name(cell):
    material, _ = read_row(cell)
    assert (material.name, material.thickness) == (cell, None)


def test_the_column_of_thicknesses_counts_and_a_guess_is_said():
    assert read_row("3mm steel", 3) == read_row("3mm steel")
    material, said = read_row("3mm steel", 5)
    assert material.thickness == 5 and "its material names another" in said
    assert "gauge of sheet steel" in read_row("16ga zinc")[1]


@pytest.mark.parametrize("name", ["Birch ply", "Melamine"])
@pytest.mark.parametrize("is_in_name", [True, False])
def test_each_part_goes_on_the_stock_of_its_own_thickness_however_that_is_given(name, is_in_name):
    parts = read_parts("a.csv", f"length,width,material\n600,300,{name} 12mm\n600,300,{name} 18mm".encode()).parts
    materials = [Material(f"{name} {each}mm") if is_in_name else Material(name, each) for each in (18, 12)]
    job = opennest.nest(Job(parts, [Stock(900, 600, 2, material=each) for each in materials]), work=0.01).job
    assert {(sheet.placements[0].part, sheet.stock) for sheet in job.sheets} == {(0, 1), (1, 0)}
    assert not opennest.check(job) and len(opennest.order_by_material(job)) == 2
    assert all(job.material_of(sheet).describe().count("mm") == 1 for sheet in job.sheets)
    assert price_for([MaterialPrice(Material(name), 20, "m2")], parts[0].material)


def test_a_row_of_the_cut_chart_may_have_the_cells_very_name():
    machine = opennest.machine("grbl-laser")
    rows = [replace(machine.rows[0], material=f"Felt {each}mm") for each in (3, 5)]
    assert replace(machine, rows=tuple(rows)).row_for(read_row("Felt 5mm")[0]) == rows[1]
