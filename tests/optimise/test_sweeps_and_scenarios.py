"""Sweeps and comparisons."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import pytest

import mss_xl
from tests.conftest import saved
from tests.reference.tiny import changing, simple


@pytest.mark.slow
def test_eight_moves_buy_three_quarters_of_the_gain(belgian):
    swept = mss_xl.sweep(belgian, "moves", steps=[0, 8], time_limit=240)
    none, eight, full = (result.ideal[0] for _, result in swept.solved)
    assert none == pytest.approx(mss_xl.score(belgian).bed_gap)
    assert (none - eight) / (none - full) == pytest.approx(0.75, abs=0.01)


def test_a_budget_that_is_too_small_is_a_row_not_a_failure(teaching):
    swept = mss_xl.sweep(changing(teaching, "Hip team", away={0}), "moves", steps=[0, 2])
    assert [type(step.outcome) for step in swept.steps] == [
        mss_xl.NoScheduleError,
        mss_xl.Result,
        mss_xl.Result,
    ]


def test_adjacency_runs_from_the_fewest_to_the_most_splits(teaching):
    results = [result for _, result in mss_xl.sweep(teaching, "adjacency").solved]
    assert [result.split_cap for result in results] == [0, 2, 3, 5, 6]
    gaps = [result.ideal[0] for result in results]
    assert gaps == sorted(gaps, reverse=True)


def test_a_higher_service_level_plans_for_more_patients(teaching):
    swept = mss_xl.sweep(teaching, "service-level", steps=[0.9, "50%"])
    assert [value for value, _ in swept.solved] == [0.5, 0.9]
    low, high = (result.front[0].beds.sum() for _, result in swept.solved)
    assert high > 1.3 * low


def test_one_bad_workbook_does_not_stop_the_others_even_in_spawned_processes(teaching, tmp_path):
    sources = [
        saved(teaching, tmp_path / "base.xlsx"),
        tmp_path / "gone.xlsx",
        changing(teaching, "Hip team", blocks=3),
    ]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        scenarios = mss_xl.compare(sources, executor=executor).scenarios
    assert [type(s.outcome) for s in scenarios] == [
        mss_xl.Result,
        mss_xl.InputError,
        mss_xl.NoScheduleError,
    ]
    assert scenarios[0].outcome.ideal == mss_xl.solve(teaching).ideal


@pytest.mark.parametrize(
    ("added", "nights", "note"),
    [
        (
            "same-patients",
            6,
            "General has 4 blocks a week instead of 2, which spread the same 4.0 patients a week.",
        ),
        (
            "more-patients",
            12,
            "General has 4 blocks a week instead of 2, and 8.0 patients a week instead of 4.0.",
        ),
    ],
)
def test_added_blocks_spread_or_bring_patients(added, nights, note):
    base = simple([2])
    grown = replace(base, surgeons=simple([2, 2]).surgeons)
    scenario = mss_xl.compare([base, grown], added_blocks=added).scenarios[1]
    assert scenario.outcome.front[0].beds.sum() == pytest.approx(nights)
    assert scenario.notes == (note,)
