"""The whole report of a solve or a score."""

from mss_xl.beds.schedule import Schedule
from mss_xl.optimise.result import Result
from mss_xl.report.formulas import viewer, what_if
from mss_xl.report.named_schedules import Shown
from mss_xl.report.pages import summary, working
from mss_xl.report.sheet import Sheet


def result_sheets(outcome: Result | Schedule, what_if_grid: Schedule | None = None) -> list[Sheet]:
    shown = Shown.of(outcome)
    sheets = [summary.summary_sheet(shown)]
    if shown.result:
        sheets += [summary.front_sheet(shown, shown.result)]
    sheets += [theatre.schedules_sheet(shown)]
    if shown.result:
        sheets += [theatre.changes_sheet(shown)]
    sheets += [
        theatre.surgeons_sheet(shown),
        wards.occupancy_sheet(shown),
        wards.wards_sheet(shown),
        wards.risk_sheet(shown),
        working.working_sheet(shown),
        *viewer.viewer_sheets(shown),
        *what_if.what_if_sheets(shown, what_if_grid),
    ]
    return sorted(sheets, key=lambda sheet: sheet.hidden)
