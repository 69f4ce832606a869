"""How an export was read: the part that every page from a history has."""

from collections.abc import Sequence

from mss_xl.history.export.dates import as_date
from mss_xl.history.export.spells import History
from mss_xl.hospital.words import count, listed
from mss_xl.report.sheet import Sheet

_ROWS_LISTED = 40


def day_range(first: int, last: int) -> str:
    return f"{as_date(first)} to {as_date(last)}"


def add_reading(sheet: Sheet, history: History, notes: Sequence[str]) -> None:
    sheet.section(
        "How the export was read",
        f"{count(history.rows_read, 'row')} read, {len(history.spells):,} used.",
    )
    findings = [
        f"{count(len(f.rows), 'row')} {f.action}: {f.reason}."
        + ("" if f.action == "kept" else f" Rows: {listed(f.rows, _ROWS_LISTED)}.")
        for f in history.findings
    ]
    sheet.bullets([*notes, *history.notes, *findings])
