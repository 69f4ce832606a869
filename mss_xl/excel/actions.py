"""What each button does. Every action gives the sentence for the status line."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mss_xl import api, jobs
from mss_xl.beds.schedule import Schedule
from mss_xl.errors import InputError, MssError, Problem
from mss_xl.excel import catalogue, stored
from mss_xl.excel.live import LiveBook
from mss_xl.excel.writer import write_sheets
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.settings import Settings
from mss_xl.hospital.words import count
from mss_xl.optimise.result import Result
from mss_xl.report import names
from mss_xl.report.named_schedules import Shown
from mss_xl.report.results import result_sheets
from mss_xl.report.sheet import Sheet
from mss_xl.workbook import layout, output
from mss_xl.workbook.reader import open_table, read_hospital, read_settings
from mss_xl.workbook.settings import ROWS

if TYPE_CHECKING:
    from mss_xl.history.export.spells import History

_SIMULATED_CYCLES = 2000


@dataclass
class Job:
    book: LiveBook
    progress: api.OnProgress
    stop: threading.Event
    reading_notes: tuple[str, ...] = ()

    @cached_property
    def hospital(self) -> Hospital:
        hospital = read_hospital(self.book.sheet_names, self.book.input_cells)
        self.reading_notes = hospital.reading_notes
        return hospital

    @cached_property
    def settings(self) -> Settings:
        """On their own, as the other sheets may still be empty."""
        problems: list[Problem] = []
        table = open_table(layout.SETTINGS, self.book.sheet_names, self.book.input_cells, problems)
        settings = read_settings(table, {})
        if problems:
            raise InputError(problems)
        return settings

    def needed(self, field: str) -> Any:
        value = getattr(self.settings, field)
        if value is None:
            row = next(row for row in ROWS if row.field == field)
            raise InputError([Problem(f"fill in {row.title}. {row.note}", layout.SETTINGS.name)])
        return value

    def history(self, hospital: Hospital | None) -> "History":
        columns = (self.settings.history_columns or "").split(";")
        path = _full_path(self.needed("history_file"))
        return jobs.load_history(path, hospital, columns, self.settings.date_order)

    def show(self, sheets: Sequence[Sheet]) -> str:
        write_sheets(self.book, sheets, then_open=sheets[0].name)
        return f"See {sheets[0].name}."


def _full_path(typed: str) -> Path:
    path = Path(typed.strip().strip('"')).expanduser()  # Explorer's "Copy as path" adds quotes
    if not path.is_absolute():
        raise InputError([Problem(f"found '{typed}', expected a full path", layout.SETTINGS.name)])
    return path


def check(job: Job) -> str:
    from mss_xl.optimise.clock import Clock
    from mss_xl.optimise.exact.first_schedule import first_schedule

    first_schedule(job.hospital, Clock.after(job.hospital.settings.time_limit, job.stop))
    broken = len(api.score(job.hospital).broken_rules) if job.hospital.has_current else 0
    return "The inputs are in order, and a valid schedule exists." + (
        f" The current one breaks {count(broken, 'rule')}: press Score." if broken else ""
    )


def _show_results(job: Job, outcome: Result | Schedule) -> str:
    edits, edited = stored.what_if_edits(job.book), None
    if edits:
        try:
            edited = jobs.schedule_from(Shown.of(outcome).model, edits, "What-if")
        except InputError:  # it no longer fits the hospital, but it is still the planner's work
            stored.keep(job.book, "Your What-if grid", edits)
    made = {sheet.name: sheet for sheet in result_sheets(outcome, edited)}
    return job.show([made.get(blank.name, blank) for blank in catalogue.blank_results()])


def score(job: Job) -> str:
    current = api.score(job.hospital)
    scores = f"bed gap {current.bed_gap:.1f}, swing {current.bed_swing:.1f}"
    splits = count(current.split_blocks, "split block")
    return f"Scored: {splits}, {scores}. {_show_results(job, current)}"


def solve(job: Job) -> str:
    result = api.solve(job.hospital, progress=job.progress, stop=job.stop)
    how = {
        "proof": "every option is proven optimal",
        "time limit": "the best found within the time limit",
        "planner": "stopped early, with the best so far",
    }[result.ended_by]
    return f"Solved in {result.seconds:.0f} s: {how}. {_show_results(job, result)}"


def use(job: Job) -> str:
    name, chosen = stored.adopt(job.book, job.hospital)
    broken = f" It breaks {count(len(chosen.broken_rules), 'rule')}." if chosen.broken_rules else ""
    kept = f"the old one is on {catalogue.EARLIER}"
    return f"{name} is now the current schedule; {kept}.{broken} Press Score."


def sweep(kind: Any, job: Job) -> str:
    swept = api.sweep(job.hospital, kind, progress=job.progress, stop=job.stop)
    return f"Swept. {job.show(api.report_sheets(swept))}"


def compare(job: Job) -> str:
    others = [_full_path(path) for path in job.needed("compare_with").split("|") if path.strip()]
    comparison = api.compare([job.hospital, *others], progress=job.progress, stop=job.stop)
    failed = sum(isinstance(scenario.outcome, MssError) for scenario in comparison.scenarios)
    unsolved = f" {count(failed, 'workbook')} could not be solved." if failed else ""
    shown = job.show(api.report_sheets(comparison))
    return f"Compared; this workbook is Scenario 1.{unsolved} {shown}"


def simulate(job: Job) -> str:
    schedules = jobs.schedules_from(job.hospital, stored.proposals(job.book))
    sheet, _ = jobs.simulation(schedules, _SIMULATED_CYCLES, job.settings.seed)
    return f"Simulated. {job.show([sheet])}"


def estimate(job: Job) -> str:
    """Into a new workbook, so that nothing the planner has typed is overwritten."""
    from mss_xl.excel.template import ready_workbook
    from mss_xl.history.estimate import run_estimate
    from mss_xl.history.export.dates import day_number
    from mss_xl.report.pages.estimate import estimate_sheet

    case_mix = open_table(layout.CASE_MIX, job.book.sheet_names, job.book.input_cells, [])
    into, until = job.hospital if case_mix.rows() else None, job.settings.train_until
    last = day_number(until) if until else None
    found = run_estimate(job.history(into), into, last, per_surgeon=job.settings.per_surgeon)
    source = _full_path(job.needed("history_file"))
    target = output.unused_name(source.with_name(f"{source.stem}_estimated.xlsm"))
    hospital, sheet = replace(found.hospital, settings=job.settings), estimate_sheet(found)
    saved = output.save(target, ready_workbook(hospital, drafts=found.drafts, first=[sheet]))
    write_sheets(job.book, [sheet])
    with suppress(Exception):  # macOS may refuse; the status still says where the file is
        job.book.open(saved)
    return f"Estimated into a new workbook: {saved}"


def backtest(job: Job) -> str:
    from mss_xl.history.backtest import run_backtest
    from mss_xl.history.export.dates import day_number
    from mss_xl.report.pages.backtest import backtest_sheet

    days = [day_number(job.needed(field)) for field in ("train_until", "test_until")]
    return f"Back-tested. {job.show([backtest_sheet(run_backtest(job.history(None), *days))])}"


def replay(job: Job) -> str:
    from mss_xl.history.replay import run_replay
    from mss_xl.report.pages.replay import replay_sheet

    first: date = job.needed("train_until") + timedelta(days=1)
    schedules, history = (
        jobs.schedules_from(job.hospital, stored.proposals(job.book)),
        job.history(job.hospital),
    )
    days = jobs.replay_days(history, first, job.settings.test_until)
    return (
        f"Replayed. {job.show([replay_sheet(run_replay(job.hospital, history, schedules, *days))])}"
    )


ACTIONS: dict[str, Callable[[Job], str]] = {
    **{
        action.__name__: action
        for action in (check, score, solve, use, compare, simulate, estimate, backtest, replay)
    },
    **{kind: partial(sweep, kind) for kind in names.SWEEPS},
}
