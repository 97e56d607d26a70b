"""Properties that hold for any parts, stock and settings."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opennest.geometry.tolerance import CONTACT
from opennest.nesting.angles import fits
from opennest.nesting.registry import BUILT_IN, find_engine
from opennest.nesting.run import nest
from opennest.nesting.score import score
from tests.nesting.judging import assert_cuts_free_every_part, assert_keeps_every_rule, layouts_of
from tests.nesting.random_jobs import random_job

PACKING_ENGINES = ["pattern", "strip", "sequential", "guillotine"]

seeds = st.integers(0, 10**6)


def assert_places_what_has_room(job, layout):
    placed = replace(job, sheets=layout).placed_counts()
    endless = [stock for stock in job.stock if stock.count is None and stock.is_plain]
    for index, part in enumerate(job.parts):
        if any(fits(job, part, stock) for stock in endless):
            assert placed[index] >= part.quantity


@pytest.mark.parametrize("name", BUILT_IN)
@settings(max_examples=8)
@given(seed=seeds)
def test_a_nest_keeps_every_rule(name, seed):
    job = random_job(seed)
    job = replace(job, settings=replace(job.settings, engine=name))
    layout = nest(job, work=0.1).job.sheets
    assert_keeps_every_rule(job, layout, slack=CONTACT / 2)
    assert_places_what_has_room(job, layout)


@pytest.mark.parametrize("name", PACKING_ENGINES)
@settings(max_examples=12)
@given(seed=seeds)
def test_unchecked_layouts_keep_every_rule_and_get_better(name, seed):
    job = random_job(seed)
    layouts = layouts_of(find_engine(name), job, work=0.2)
    for layout in (layouts[0], layouts[-1]):
        assert_keeps_every_rule(job, layout)
        assert_places_what_has_room(job, layout)
    scores = [score(job, layout) for layout in layouts]
    assert scores == sorted(set(scores), reverse=True)
    for sheet in layouts[-1] if name == "guillotine" else ():
        assert_cuts_free_every_part(job, sheet)


@pytest.mark.parametrize("name", PACKING_ENGINES)
def test_a_work_budget_gives_one_result_whatever_is_cached_and_however_many_cores(name):
    job, engine = random_job(5), find_engine(name)
    assert layouts_of(engine, job, work=0.1) == layouts_of(engine, job, work=0.1, workers=2)
