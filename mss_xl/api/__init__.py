"""One function for each command's work."""

from mss_xl.api.planning import (
    OnProgress,
    compare,
    read_workbook,
    report_sheets,
    score,
    solve,
    sweep,
    write_report,
)

__all__ = [
    "OnProgress",
    "compare",
    "read_workbook",
    "report_sheets",
    "score",
    "solve",
    "sweep",
    "write_report",
]
