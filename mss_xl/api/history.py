"""The work on an export of stays. pandas is imported only once it is needed."""

import os
import threading
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from mss_xl.api.planning import OnProgress, solve
from mss_xl.api.saved import Saved, named_schedules
from mss_xl.api.sources import Options, Source, argument, read_workbook, with_wards
from mss_xl.errors import InputError
from mss_xl.hospital.data import Hospital, Reading
from mss_xl.hospital.settings import Settings
from mss_xl.workbook import values
from mss_xl.workbook.settings import overridden

if TYPE_CHECKING:
    from mss_xl.history.backtest import Backtest
    from mss_xl.history.estimate import Estimate
    from mss_xl.history.export.how import HowToRead
    from mss_xl.history.replay import Replay

File = str | os.PathLike[str]
Files = File | Iterable[File]
Day = date | str
# {"From": "Opname"}, or as the command takes them: ["From=Opname"].
Pairs = Mapping[str, str] | Iterable[str]
DateOrder = Literal["day-first", "month-first"]


class ExportOptions(TypedDict, total=False):
    columns: Pairs
    urgency: Pairs
    date_order: DateOrder | None
    in_1904: bool
    time_zone: str | None
    since: Day | None
    # A workbook whose sheet Export reading has corrections, or those rows themselves.
    reading: Source | tuple[Reading, ...] | None


class ReplayOptions(ExportOptions, Options, total=False):
    pass


def estimate(
    history: Files,
    *,
    into: Source | None = None,
    until: Day | None = None,
    model: Literal["pathways", "study"] = "pathways",
    per_surgeon: bool | None = None,
    **export: Unpack[ExportOptions],
) -> "Estimate":
    """The hospital `into` with its patients and stays estimated, or else a drafted one."""
    from mss_xl.history.estimate import run_estimate
    from mss_xl.history.export.spells import read_history

    if model not in ("pathways", "study"):
        raise InputError(f"Model: found '{model}', expected pathways or study")
    hospital = read_workbook(into) if into else None
    if per_surgeon is None:
        per_surgeon = bool(hospital and hospital.settings.per_surgeon)
    last = _day("Until", until)
    stays = read_history(paths(history), how_to_read(hospital, export))
    return run_estimate(stays, hospital, last, model == "pathways", per_surgeon)


def backtest(
    history: Files,
    train_until: Day | None = None,
    test_until: Day | None = None,
    **export: Unpack[ExportOptions],
) -> "Backtest":
    """A later period predicted from an earlier one; without dates, at several cut-offs."""
    from mss_xl.history.backtest import run_backtest
    from mss_xl.history.export.spells import read_history

    days = _day("Train until", train_until), _day("Test until", test_until)
    return run_backtest(read_history(paths(history), how_to_read(None, export)), *days)


def replay(
    source: Source,
    history: Files,
    first: Day | None = None,
    *,
    until: Day | None = None,
    result: Saved | None = None,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    **options: Unpack[ReplayOptions],
) -> "Replay":
    """Real patients under the current schedule and those of `result`; without it, of a solve."""
    from mss_xl.history.export.spells import read_history
    from mss_xl.history.replay import check_replay, run_replay

    settings: Any = {k: v for k, v in options.items() if k not in ExportOptions.__annotations__}
    export: Any = {k: v for k, v in options.items() if k not in settings}
    hospital = with_wards(read_workbook(source, **settings), "A replay")
    stays = read_history(paths(history), how_to_read(hospital, export))
    days = (
        _day("From", first) or stays.period.census_from,
        _day("Until", until) or stays.period.last,
    )
    check_replay(hospital, stays, *days)
    if result is None:
        result = solve(hospital, progress=progress, stop=stop)
    return run_replay(hospital, stays, named_schedules(hospital, result), *days)


def _day(name: str, given: Day | None) -> int | None:
    from mss_xl.history.export.dates import day_number

    return day_number(argument(name, given, values.day)) if given else None


def paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))


def _pairs(given: Pairs) -> list[str]:
    if isinstance(given, Mapping):
        return [f"{name}={meaning}" for name, meaning in given.items()]
    return [
        pair for pair in (given.split(";") if isinstance(given, str) else given) if pair.strip()
    ]


def how_to_read(hospital: Hospital | None, export: ExportOptions) -> "HowToRead":
    from mss_xl.history.export.how import HowToRead, column_map, urgency_corrections

    if strangers := export.keys() - ExportOptions.__annotations__.keys():
        raise TypeError(f"unknown option '{min(strangers)}'")
    given = {name: export.get(name) for name in ("date_order", "time_zone")}
    settings = overridden(
        Settings(time_zone=hospital.settings.time_zone if hospital else None), given
    )
    earlier = export.get("reading") or hospital or ()
    if not isinstance(earlier, tuple):
        earlier = read_workbook(earlier).export_reading
    known = {}
    if hospital:
        known["Ward"] = [ward.name for ward in hospital.wards]
        known["Specialty"] = [specialty.name for specialty in hospital.specialties]
        known["Surgeon"] = list(hospital.surgeon_index)
        known["Room"] = list(hospital.rooms)
    return HowToRead(
        columns=column_map(_pairs(export.get("columns", ()))),
        date_order=settings.date_order,
        in_1904=export.get("in_1904", False),
        time_zone=settings.time_zone,
        since=_day("Since", export.get("since")),
        known=known,
        earlier=(*earlier, *urgency_corrections(_pairs(export.get("urgency", ())))),
    )
