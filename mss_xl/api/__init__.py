"""One function for each command's work. The command line and the buttons both call these."""

from mss_xl.api.blocks import allocate, utilisation
from mss_xl.api.deciding import adopt, decline
from mss_xl.api.history import backtest, estimate, replay
from mss_xl.api.planning import OnProgress, check, compare, score, simulate, solve, sweep
from mss_xl.api.reports import as_json, report_sheets, write_report
from mss_xl.api.sources import read_workbook

__all__ = [
    "OnProgress",
    "adopt",
    "allocate",
    "as_json",
    "backtest",
    "check",
    "compare",
    "decline",
    "estimate",
    "read_workbook",
    "replay",
    "report_sheets",
    "score",
    "simulate",
    "solve",
    "sweep",
    "utilisation",
    "write_report",
]
