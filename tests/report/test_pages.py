"""The result workbook."""

import json
from dataclasses import replace

import openpyxl
import pytest

import mss_xl
from mss_xl.api.saved import named_schedules
from tests.conftest import ROOT
from tests.reference.tiny import simple

FROZEN = ROOT / "tests" / "data" / "format_1"


@pytest.fixture(scope="module")
def book(belgian_result, tmp_path_factory):
    path = mss_xl.write_report(belgian_result, tmp_path_factory.mktemp("report") / "result.xlsx")
    return openpyxl.load_workbook(path, data_only=True)


def column(sheet):
    return " ".join(str(row[0]) for row in sheet.values if row[0])


def test_the_summary_compares_and_warns(book, belgian_result):
    rows = {row[0]: row[1:4] for row in book["Summary"].values}
    best = belgian_result.front[belgian_result.recommended]
    assert rows["Whole days"] == (18, 28, 10)
    assert rows["Bed gap"][1] == pytest.approx(best.bed_gap)
    assert "RISKIER than today's" in column(book["Summary"])


def test_every_schedule_has_a_grid_with_its_moves_marked(book, belgian_result):
    schedules = (*belgian_result.front, belgian_result.safest)
    blocks = [
        cell for row in book["Schedules"].values if str(row[0]).startswith("OR") for cell in row[1:]
    ]
    assert len(blocks) == 80 * (len(schedules) + 1)
    assert sum(block.startswith("●") for block in blocks) == sum(s.moves for s in schedules)


def test_the_charts_are_native_and_cover_each_ward(book, belgian):
    charts = {sheet.title: len(sheet._charts) for sheet in book if sheet._charts}
    assert charts == {
        "Front": 1,
        "Occupancy": 2,
        "Wards": len(belgian.wards),
        "Viewer": 2,
        "What-if": 2,
    }


def test_a_name_that_looks_like_a_formula_stays_text(tmp_path):
    name = "=SUM(1,41)"
    hospital = simple([2], current=((name, name, None, None),))
    hospital = replace(hospital, surgeons=(replace(hospital.surgeons[0], name=name),))
    book = openpyxl.load_workbook(mss_xl.write_report(mss_xl.solve(hospital), tmp_path / "r.xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row if name in str(cell.value)]
    assert len(cells) > 10
    assert {cell.data_type for cell in cells} == {"s"}


def test_a_result_without_a_current_schedule(tmp_path):
    book = openpyxl.load_workbook(
        mss_xl.write_report(mss_xl.solve(simple([2, 1])), tmp_path / "r.xlsx")
    )
    assert "It has 1 whole day and 1 split block" in column(book["Summary"])


def test_a_workbook_and_result_of_format_1_still_open():
    """Never regenerate these files: they stand for what planners have saved."""
    hospital = mss_xl.read_workbook(FROZEN / "workbook.xlsm")
    frozen = json.loads((FROZEN / "result.json").read_text(encoding="utf-8"))
    assert hospital.pins and hospital.pathways and hospital.settings.same_weeks
    opened = named_schedules(hospital, FROZEN / "result.json")
    saved = [frozen["current"], *frozen["front"], frozen["safest"]]
    for schedule, then in zip(opened.values(), saved, strict=True):
        now = schedule.to_json()
        assert now.keys() >= then.keys() - {"p", "distance", "status", "bound", "gap"}
        assert now["grid"] == then["grid"]
        for score in ("split_blocks", "bed_gap", "bed_swing", "moves"):
            assert now[score] == pytest.approx(then[score])
        assert now["risk"]["overflow_bed_days"] == pytest.approx(then["risk"]["overflow_bed_days"])
    solved = mss_xl.solve(hospital).to_json()
    assert solved.keys() >= frozen.keys() - {"format"}
    assert [p["bed_gap"] for p in solved["front"]] == pytest.approx(
        [p["bed_gap"] for p in frozen["front"]]
    )
