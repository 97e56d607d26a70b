"""A thickness that a cut list gives in its column of materials."""

import pytest

from opennest.formats.parts import read_parts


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
    assert (material.name, material.thickness, said) == (name, pytest.approx(thickness), "")


@pytest.mark.parametrize(
    "cell", ["304", "18/8 stainless", "4/4 oak", "40 x 3mm flat", "3mm x 40 flat", "150mm pine", "MDF 18mm, 1mm edge"]
)
def test_other_numbers_stay_in_the_name(cell):
    material, _ = read_row(cell)
    assert (material.name, material.thickness) == (cell, None)


def test_the_column_of_thicknesses_counts_and_a_guess_is_said():
    assert read_row("3mm steel", 3) == read_row("steel", 3)
    material, said = read_row("3mm steel", 5)
    assert material.thickness == 5 and "its material names another" in said
    assert "gauge of sheet steel" in read_row("16ga zinc")[1]
