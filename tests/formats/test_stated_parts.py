"""What STEP and DSTV files state of their parts, beside a cut list and the user's changes."""

from dataclasses import replace

import pytest

from opennest.app.view import doubts_view
from opennest.formats.corrections import with_k_factors
from opennest.formats.k_factors import with_unfolding_doubted
from opennest.formats.parts import read_parts
from opennest.model.job import Job
from opennest.model.material import Material
from tests.formats.samples import warns
from tests.formats.test_dstv import nc1
from tests.formats.test_step import read, text_in


def listed(rows):
    files = {"P7.nc1": nc1().encode(), "plate.step": text_in("plate")}
    return read_parts("list.csv", f"file,quantity,material,thickness\n{rows}".encode(), open_named=files.__getitem__)


def test_a_row_keeps_the_material_and_thickness_that_only_its_file_states():
    imported = listed("P7.nc1,,,\nplate.step,3,brass,")
    thickness = read("plate").parts[0].material.thickness
    wanted = [(4, Material("S355J2", 10)), (3, Material("brass", thickness))]
    assert [(part.quantity, part.material) for part in imported.parts] == wanted


@pytest.mark.parametrize("quantity", [4, 6])
def test_a_rows_quantity_does_not_multiply_that_of_a_dstv_plate(quantity):
    imported = listed(f"P7.nc1,{quantity},,")
    assert (imported.parts[0].quantity, bool(warns(imported, "states 4"))) == (quantity, quantity != 4)


def test_a_row_that_contradicts_its_file_gets_a_warning():
    imported = listed("P7.nc1,,,12")
    assert imported.parts[0].material == Material("S355J2", 12)
    assert warns(imported, "states 'S355J2 10 mm'")


def test_only_a_bent_part_shows_the_doubt_about_the_k_factor():
    tray = read("tray")
    assert doubts_view(tray.sources[0], tray.parts[0])["reasons"] == ["The K-factor of 0.44 is a guess"]
    assert doubts_view(tray.sources[0], read("plate").parts[0]) is None


@pytest.mark.parametrize(("material", "doubts"), [("aluminium", 1), ("S235", 0)])
def test_a_material_that_would_unfold_otherwise_raises_a_doubt(material, doubts):
    tray = read("tray")
    job = with_k_factors(Job(tray.parts, sources=tray.sources), (("", 0.4), ("aluminium", 0.33)))
    changed = replace(job, parts=(replace(job.parts[0], material=Material(material, 2)),))
    assert len(with_unfolding_doubted(job, changed).sources[0].doubts) == doubts


def test_a_k_factor_for_a_material_reaches_a_model_whose_row_gives_that_material():
    tray = read("tray")
    parts = (replace(tray.parts[0], material=Material("304 stainless", 2)),)
    job = with_k_factors(Job(parts, sources=tray.sources), (("stainless", 0.3),))
    assert job.parts[0].shape == with_k_factors(tray, (("", 0.3),)).parts[0].shape != tray.parts[0].shape


def test_a_quantity_in_a_dstv_files_name_only_repeats_its_own_whatever_its_extension():
    assert read_parts("P7_x4.dstv", nc1().encode(), from_names=True).parts[0].quantity == 4
