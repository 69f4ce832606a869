"""Where a button's RunPython arrives: one job at a time, with progress, Stop and plain errors."""

import subprocess
import sys
import textwrap
import threading
import time
import traceback
from collections.abc import Sequence
from dataclasses import replace

from mss_xl.errors import MssError, NoScheduleError, Problem
from mss_xl.excel import catalogue
from mss_xl.excel.actions import ACTIONS, Job
from mss_xl.excel.cells import quoted
from mss_xl.excel.live import LiveBook, caller_arguments
from mss_xl.excel.writer import cut_out, write_sheets
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.words import count
from mss_xl.optimise.result import Progress
from mss_xl.report import styles
from mss_xl.report.pages.front import front_table
from mss_xl.report.pages.reading import add_as_understood, add_reading_notes
from mss_xl.report.sheet import Formula, Sheet, Table
from mss_xl.workbook.layout import SHEETS
from mss_xl.workbook.values import heading

# A job that has not been heard of for this long has died. Only solving reports as it goes.
_SILENT_SECONDS = 60
_LINK = replace(styles.PLAIN, ink="#0563C1")
# Messages run on over the narrow columns that the rota is shown in.
_LINE = 130


def press(action: str) -> None:
    book = LiveBook()
    heard = book.values(catalogue.HEARTBEAT)[0][0]
    if isinstance(heard, float) and 0 <= time.time() - heard < _SILENT_SECONDS:
        _say(book, "Still busy with the last button. Wait, or press Stop.")
        return
    book.write(catalogue.STOP_FLAG, [[None], [time.time()]])
    # On Windows, Excel is frozen until RunPython returns; on macOS it returns at once.
    if catalogue.BUTTONS[action].is_long and sys.platform != "darwin":
        _say(book, "Working.")
        _start_apart(action)
    else:
        work(action)


def _start_apart(action: str) -> None:
    code = f"import mss_xl.excel.buttons as b; b.work({action!r})"
    subprocess.Popen(
        [sys.executable, "-c", code, *caller_arguments()],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _say(book: LiveBook, words: str) -> None:
    book.write(catalogue.STATUS, [[words[:250]]])


class _Watcher:
    """If the workbook is closed meanwhile, these calls raise, and that ends the solve."""

    def __init__(self, book: LiveBook) -> None:
        self.book, self.stop = book, threading.Event()
        self.began, self.last = time.monotonic(), 0.0

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self.last < 1:
            return
        if self.book.values(catalogue.STOP_FLAG)[0][0]:
            self.stop.set()
        self.book.write(catalogue.HEARTBEAT, [[time.time()]])
        doing = (
            "Stopping" if self.stop.is_set() else f"{progress.stage}. Stop keeps the best so far"
        )
        _say(self.book, f"Working, {time.monotonic() - self.began:.0f} s: {doing}.")
        self.show(front_table(progress.front) if progress.front else None)
        self.last = time.monotonic()

    def show(self, table: Table | None) -> None:
        sheet = Sheet(catalogue.START, next_row=catalogue.PROGRESS.top)
        if table:
            sheet.table(table)
        self.book.write(*cut_out(sheet, catalogue.PROGRESS))


def work(action: str) -> None:
    book = LiveBook()
    watcher = _Watcher(book)
    job = Job(book, watcher, watcher.stop)
    try:
        words, sheet = ACTIONS[action](job), _problems_sheet("None found.", [])
        add_reading_notes(sheet, job.reading_notes, job.reading_warnings)
        if job.reading_warnings:
            words = f"TAKE CARE: see {catalogue.PROBLEMS} for the warnings. {words}"
        elif job.reading_notes:
            words += f" {catalogue.PROBLEMS} has {count(len(job.reading_notes), 'note')}."
        if job.read_back:
            add_as_understood(sheet, job.read_back)
        write_sheets(book, [sheet], then_open=sheet.name if job.read_back else "")
    except MssError as error:
        words = _report(book, error, job.read_back)
    except Exception as error:  # nobody reads this process's console, so the workbook must tell
        lines = [Problem(line) for line in traceback.format_exc().splitlines()[-30:]]
        words = f"Failed: {error}"
        _try_to_list(
            book, _problems_sheet("Something went wrong. Is a result sheet protected?", lines)
        )
    watcher.show(None)
    book.write(catalogue.HEARTBEAT, [[None]])
    _say(book, words)


def _report(book: LiveBook, error: MssError, read_back: Hospital | None) -> str:
    if isinstance(error, NoScheduleError):
        sheet = _problems_sheet("No valid schedule exists.", [])
        sheet.text(error.summary)
        _add_list(sheet, error.rules)
        sheet.section(error.mends_title)
        _add_list(sheet, error.mends)
        words = "No valid schedule exists."
    else:
        sheet = _problems_sheet("Click a cell's name to go there.", error.problems)
        one = len(error.problems) == 1
        words = f"Not done: {error.problems[0] if one else count(len(error.problems), 'problem')}."
    if read_back:
        add_as_understood(sheet, read_back)
    _try_to_list(book, sheet)
    return f"{words} See {catalogue.PROBLEMS}."


def _try_to_list(book: LiveBook, sheet: Sheet) -> None:
    try:
        write_sheets(book, [sheet], then_open=sheet.name)
    except Exception:  # the status line still says what happened
        traceback.print_exc()


def _problems_sheet(subtitle: str, problems: Sequence[Problem]) -> Sheet:
    sheet = catalogue.problems_sheet(subtitle)
    _add_list(sheet, problems)
    return sheet


def _add_list(sheet: Sheet, problems: Sequence[Problem]) -> None:
    if problems:
        rows = [
            [None if number else _link(problem), line]
            for problem in problems
            for number, line in enumerate(textwrap.wrap(problem.message, _LINE) or [""])
        ]
        sheet.table(Table(["Where", "What"], rows, [_LINK, styles.PLAIN]))


def _link(problem: Problem) -> object:
    if heading(problem.sheet) not in {heading(sheet.name) for sheet in SHEETS}:
        return problem.place
    target = "#'{}'!{}".format(
        problem.sheet.replace("'", "''"), problem.cell.replace("row ", "A") or "A1"
    )
    return Formula(f"=HYPERLINK({quoted(target)},{quoted(problem.place)})", problem.place)
