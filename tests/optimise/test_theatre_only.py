"""Hospitals without ward data."""

import re
from dataclasses import replace

import openpyxl
import pytest

import mss_xl
from mss_xl.hospital.data import Demand
from tests.conftest import CASES, saved, seeds
from tests.reference import brute_force
from tests.reference.tiny import tiny, tiny_with_rules, without_wards
from tests.workbook.books import cells_of, problems, read


@pytest.mark.parametrize("seed", seeds(range(48)))
def test_the_one_schedule_is_the_best_by_enumeration(seed):
    hospital = without_wards(tiny_with_rules(seed) if seed % 3 else tiny(seed + 24))
    allowed = brute_force.capped(hospital, brute_force.valid_schedules(hospital))
    if not allowed:
        with pytest.raises(mss_xl.NoScheduleError):
            mss_xl.solve(hospital)
        return

    def merit(s):
        is_target = isinstance(hospital.settings.split_blocks, int)
        return (s.moves, s.split_blocks) if is_target else (s.split_blocks, s.moves)

    [best] = mss_xl.solve(hospital).front
    assert best.holders.tobytes() in {schedule.holders.tobytes() for schedule in allowed}
    assert (merit(best), best.status) == (min(map(merit, allowed)), "optimal")


@pytest.mark.parametrize(("case", "splits"), [("mount_sinai", 0), ("imperia", 38)])
@pytest.mark.slow
def test_the_published_theatres(case, splits):
    [best] = mss_xl.solve(CASES / f"{case}.xlsx", time_limit=120).front
    assert best.split_blocks <= splits
    assert best.broken_rules == []


def test_no_report_speaks_of_beds(teaching, tmp_path):
    theatre = without_wards(teaching)
    outcomes = mss_xl.solve(theatre), mss_xl.score(theatre), mss_xl.sweep(theatre, "moves")
    for outcome in outcomes:
        book = openpyxl.load_workbook(mss_xl.write_report(outcome, tmp_path / "r.xlsx"))
        words = [str(cell) for sheet in book for row in sheet.values for cell in row]
        words = [
            text for text in words if "would add most" not in text and "init --from" not in text
        ]
        assert [text for text in words if re.search(r"(?i)\bbeds?\b|occupancy", text)] == []
        assert {sheet.title for sheet in book if sheet._charts} <= {"Proposal", "Moves"}
    assert outcomes[0].to_json()["front"][0]["bed_gap"] == 0
    assert [result.front[0].split_blocks for _, result in outcomes[2].solved] == [6, 4, 0, 0, 0]


def test_what_needs_beds_says_so(teaching):
    for job in (mss_xl.simulate, lambda hospital: mss_xl.sweep(hospital, "adjacency")):
        with pytest.raises(mss_xl.InputError, match="Beds: found no wards"):
            job(without_wards(teaching))


def test_it_is_written_and_read_back_with_or_without_staff(teaching, tmp_path):
    theatre = without_wards(teaching)
    nobody = tuple(replace(s, patients=Demand(0, 0), staff={}) for s in theatre.specialties)
    for hospital in (theatre, replace(theatre, specialties=nobody, staff={})):
        assert mss_xl.read_workbook(saved(hospital, tmp_path / "plan.xlsx")) == hospital


def test_specialties_may_give_staff_alone(teaching):
    book = cells_of(without_wards(teaching))
    book["Specialties"] = [[row[0], row[3]] for row in book["Specialties"]]
    assert read(book).staff_needed.ravel().tolist() == [3, 2, 1]


@pytest.mark.parametrize("sheet", ["Beds", "Specialties", "LOS"])
def test_half_of_the_ward_data_is_refused_rather_than_dropped(teaching, sheet):
    book = cells_of(teaching)
    del book[sheet], book["Pathways"]
    assert problems(book)[0].startswith(f"the sheet '{sheet}' is missing; ")
