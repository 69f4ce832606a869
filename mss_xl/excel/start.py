"""The sheets that only the macro workbook has: Start, Functions and the hidden helpers."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mss_xl.excel import catalogue, functions
from mss_xl.report import styles
from mss_xl.report.sheet import Sheet, Table

_BUTTON_ROW = 5
_BUTTON_PIXELS = (150, 32)
_STEPS = (
    "1. Fill in the green sheets; each heading has a note. Press Check inputs.",
    "2. Press Solve. It takes at most the Time limit on Settings, and Stop keeps the best so far.",
    "3. Read Proposal. Viewer shows any step, redesign and ward. On What-if, try a change.",
    "4. Choose a step on Viewer. Use this schedule adopts the steps up to it. "
    "Decline this step pins its blocks and solves again.",
    "With an export of stays: choose the file, and press Back-test and then Estimate.",
    "Score and Solve rewrite the blue sheets. Keep your own work on sheets of your own.",
)


def start_sheet(about: Sequence[str], bound: bool) -> Sheet:
    sheet = Sheet(catalogue.START, (14, 21.5), tab="#FFC000").title(
        "Master surgery schedule", "Whole days for surgeons, level wards, and known risk."
    )
    status = replace(styles.PLAIN, bold=True, fill=styles.HIGHLIGHT)
    sheet.put(catalogue.STATUS.top, 0, "Status", styles.HEADING)
    for column in range(1, 6):
        sheet.put(catalogue.STATUS.top, column, None, status)
    ready = (
        "Ready." if bound else "Ready if the xlwings add-in is loaded. Otherwise run: mss-xl init"
    )
    sheet.put(catalogue.STATUS.top, catalogue.STATUS.left, ready, status)
    for index, group in enumerate(catalogue.GROUPS):
        sheet.put(_BUTTON_ROW + index, 0, group, styles.HEADING)
        sheet.heights[_BUTTON_ROW + index] = 30
    sheet.next_row = _BUTTON_ROW + len(catalogue.GROUPS) + 1
    for step in _STEPS:
        sheet.text(step)
    sheet.next_row += 1
    for sentence in about:
        sheet.text(sentence, styles.NOTE)
    area = catalogue.PROGRESS
    for row in range(area.rows):
        for column in range(area.columns):
            look = replace(
                styles.PLAIN,
                number="0.00" if column in (2, 3) else "General",
                align="center",
                bold=not row,
            )
            sheet.put(area.top + row, column, None, look)
    return sheet


def add_buttons(page: Any) -> None:
    width, height = _BUTTON_PIXELS
    for row, buttons in enumerate(catalogue.GROUPS.values(), _BUTTON_ROW):
        for column, button in enumerate(buttons, 1):
            look = {"width": width, "height": height, "y_offset": 4}
            page.insert_button(
                row, column, {"macro": button.macro, "caption": button.label, **look}
            )


def functions_sheet() -> Sheet:
    """Shown as text: a live example would be an error wherever Python is missing."""
    sheet = Sheet(catalogue.FUNCTIONS, (24, 52, 60), tab="#A6A6A6").title(
        "Cell functions",
        "Windows only. Give tables with their headings. In Excel 2019 and older, enter an array "
        "with Ctrl+Shift+Enter.",
    )
    rows = [
        [f.name, ", ".join(f"[{a}]" if may else a for a, may in f.arguments.items()), f.help]
        for f in functions.CATALOGUE
    ]
    sheet.table(Table(["Function", "Arguments", "Gives"], rows, [styles.LABEL]))
    sheet.text("For example: =MSS_INFLOW(Specialties!B2, Specialties!C2, 55%)")
    return sheet


def helper_sheets(bound: bool) -> list[Sheet]:
    earlier = Sheet(catalogue.EARLIER, (12, 14.5), tab="#A6A6A6").title(
        catalogue.EARLIER, "Use this schedule keeps the grid that it replaces here."
    )
    work = Sheet(catalogue.WORK, hidden=True)
    work.put(catalogue.STOP_FLAG.top, 0, "Stop asked for")
    work.put(catalogue.HEARTBEAT.top, 0, "Job last heard of")
    work.put(catalogue.MACROS_CELL.top, 0, "Version of the macros")
    work.put(catalogue.MACROS_CELL.top, catalogue.MACROS_CELL.left, catalogue.MACROS)
    # The workbook's path is of no use to Python, and a OneDrive address there breaks xlwings.
    settings = {
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        "USE UDF SERVER": "false",
        "UDF MODULES": functions.__name__,
    }
    if bound:  # an empty value would override the user's own xlwings settings, so none is written
        settings["INTERPRETER_MAC" if sys.platform == "darwin" else "INTERPRETER_WIN"] = (
            sys.executable
        )
    config = Sheet("xlwings.conf", (34, 60), hidden=True)
    config.table(Table([], list(settings.items()), [styles.PLAIN]))
    return [earlier, functions_sheet(), work, config]
