"""The work on an export of stays. pandas is imported only once it is needed."""

import os
import threading
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Unpack

from mss_xl.api.planning import OnProgress, solve
from mss_xl.api.saved import Saved, named_schedules
from mss_xl.api.sources import Options, Source, argument, read_workbook, with_wards
from mss_xl.errors import InputError
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.settings import Settings
from mss_xl.workbook import values
from mss_xl.workbook.settings import overridden

if TYPE_CHECKING:
    from mss_xl.history.backtest import Backtest
    from mss_xl.history.estimate import Estimate
    from mss_xl.history.export.spells import History
    from mss_xl.history.replay import Replay

File = str | os.PathLike[str]
Day = date | str
# {"From": "Opname"}, or as the command takes them: ["From=Opname"].
Columns = Mapping[str, str] | Iterable[str]
DateOrder = Literal["day-first", "month-first"]


def estimate(
    history: File,
    *,
    into: Source | None = None,
    until: Day | None = None,
    model: Literal["pathways", "study"] = "pathways",
    per_surgeon: bool | None = None,
    columns: Columns = (),
    date_order: DateOrder | None = None,
    in_1904: bool = False,
) -> "Estimate":
    """The hospital `into` with its patients and stays estimated, or else a drafted one."""
    from mss_xl.history.estimate import run_estimate

    if model not in ("pathways", "study"):
        raise InputError(f"Model: found '{model}', expected pathways or study")
    hospital = read_workbook(into) if into else None
    if per_surgeon is None:
        per_surgeon = bool(hospital and hospital.settings.per_surgeon)
    last = _day("Until", until) if until else None
    stays = _read(history, hospital, columns, date_order, in_1904)
    return run_estimate(stays, hospital, last, model == "pathways", per_surgeon)


def backtest(
    history: File,
    train_until: Day,
    test_until: Day,
    *,
    columns: Columns = (),
    date_order: DateOrder | None = None,
    in_1904: bool = False,
) -> "Backtest":
    """A later period predicted from an earlier one, beside what happened."""
    from mss_xl.history.backtest import run_backtest

    days = _day("Train until", train_until), _day("Test until", test_until)
    return run_backtest(_read(history, None, columns, date_order, in_1904), *days)


def replay(
    source: Source,
    history: File,
    first: Day,
    *,
    until: Day | None = None,
    result: Saved | None = None,
    columns: Columns = (),
    date_order: DateOrder | None = None,
    in_1904: bool = False,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    **options: Unpack[Options],
) -> "Replay":
    """Real patients under the current schedule and those of `result`; without it, of a solve."""
    from mss_xl.history.replay import check_replay, run_replay

    hospital = with_wards(read_workbook(source, **options), "A replay")
    stays = _read(history, hospital, columns, date_order, in_1904)
    days = _day("From", first), _day("Until", until) if until else stays.period.last
    check_replay(hospital, stays, *days)
    if result is None:
        result = solve(hospital, progress=progress, stop=stop)
    return run_replay(hospital, stays, named_schedules(hospital, result), *days)


def _day(name: str, given: Day) -> int:
    from mss_xl.history.export.dates import day_number

    return day_number(argument(name, given, values.day))


def _read(
    path: File, hospital: Hospital | None, columns: Columns, order: DateOrder | None, in_1904: bool
) -> "History":
    from mss_xl.history.export.columns import column_map
    from mss_xl.history.export.spells import read_history

    if isinstance(columns, Mapping):
        columns = [f"{name}={heading}" for name, heading in columns.items()]
    elif isinstance(columns, str):
        columns = columns.split(";")
    order = overridden(Settings(), {"date_order": order}).date_order
    known = {}
    if hospital:
        known["Ward"] = [ward.name for ward in hospital.wards]
        known["Specialty"] = [specialty.name for specialty in hospital.specialties]
        known["Surgeon"] = list(hospital.surgeon_index)
    return read_history(Path(path), column_map(columns), order, known, in_1904)
