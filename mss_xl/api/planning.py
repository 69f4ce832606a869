"""The public functions. Options are the fields of the Settings sheet, and override it."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule, current_schedule
from mss_xl.errors import InputError, MssError, Problem
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.settings import Settings, SplitCap
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.result import Progress, Result
from mss_xl.workbook import layout, output, values
from mss_xl.workbook.reader import read_file
from mss_xl.workbook.settings import overridden

if TYPE_CHECKING:
    from mss_xl.optimise.scenarios import Comparison
    from mss_xl.optimise.sweeps import Sweep
    from mss_xl.report.sheet import Sheet

# The optimiser and the writers are imported where they are used: scoring starts a second sooner.

Source = Hospital | str | os.PathLike[str]
OnProgress = Callable[[Progress], None]


class Options(TypedDict, total=False):
    service_level: float | None
    points: int | None
    time_limit: float | None
    seed: int | None
    max_moves: int | None
    split_blocks: SplitCap | None
    distance: Literal["plain", "normalised"] | None
    same_weeks: bool | None
    bed_service_level: float | None
    added_blocks: Literal["same-patients", "more-patients"] | None


def read_workbook(source: Source, **options: Unpack[Options]) -> Hospital:
    """Raises InputError, with every problem and its cell."""
    hospital = source if isinstance(source, Hospital) else read_file(Path(source))
    return replace(hospital, settings=overridden(hospital.settings, options))


def score(source: Source, **options: Unpack[Options]) -> Schedule:
    """The current schedule, scored even if it breaks rules."""
    schedule = current_schedule(BedModel(read_workbook(source, **options)))
    if schedule is None:
        message = (
            "found no surgeon in any block, so there is nothing to score; solve makes a schedule"
        )
        raise InputError([Problem(message, layout.SCHEDULE.name)])
    return schedule


def solve(
    source: Source,
    *,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    **options: Unpack[Options],
) -> Result:
    """The front. Setting `stop` ends the run with the best so far.

    Raises NoScheduleError if the rules conflict, and OutOfTimeError if nothing was found.
    """
    started = Clock.after(0, stop)
    hospital = read_workbook(source, **options)
    from mss_xl.optimise.front import find_front

    return find_front(hospital, started.plus(hospital.settings.time_limit), progress)


def sweep(
    source: Source,
    kind: Literal["moves", "adjacency", "service-level"],
    *,
    steps: Iterable[float | str] = (),
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> "Sweep":
    """A front for each step of one setting, all within the one time limit."""
    started = Clock.after(0, stop)
    ranges = {
        "moves": (0, 100_000, True),
        "adjacency": (0, 1, False),
        "service-level": (0.01, 0.999, False),
    }
    if kind not in ranges:
        raise InputError(f"Sweep: found '{kind}', expected moves, adjacency or service-level")
    try:
        numbers = [values.number(step, *ranges[kind]) for step in steps]
    except values.Unexpected as expected:
        raise InputError(f"Steps: expected {expected} for each") from None
    hospital = read_workbook(source, **options)
    from mss_xl.optimise.sweeps import run_sweep

    clock = started.plus(hospital.settings.time_limit)
    return run_sweep(hospital, kind, clock, numbers, progress, executor)


def compare(
    sources: Sequence[Source],
    *,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> "Comparison":
    """Solve versions of a hospital side by side. One that fails is reported, not raised."""
    started, settings = Clock.after(0, stop), overridden(Settings(), options)
    versions: list[tuple[str, Hospital | MssError]] = []
    for number, source in enumerate(sources, 1):
        name = f"Scenario {number}" if isinstance(source, Hospital) else Path(source).stem
        name += f" ({number})" * any(name == taken for taken, _ in versions)
        try:
            versions.append((name, read_workbook(source, **options)))
        except InputError as error:
            versions.append((name, error))
    from mss_xl.optimise.scenarios import run_comparison

    settings = next((v.settings for _, v in versions if isinstance(v, Hospital)), settings)
    return run_comparison(versions, started.plus(settings.time_limit), progress, executor)


def report_sheets(outcome: "Result | Schedule | Sweep | Comparison") -> list["Sheet"]:
    if isinstance(outcome, Result | Schedule):
        from mss_xl.report.results import result_sheets

        return result_sheets(outcome)
    from mss_xl.optimise.sweeps import Sweep
    from mss_xl.report.pages.comparison import comparison_sheet
    from mss_xl.report.pages.sweeps import sweep_sheet

    return [sweep_sheet(outcome) if isinstance(outcome, Sweep) else comparison_sheet(outcome)]


def write_report(
    outcome: "Result | Schedule | Sweep | Comparison", path: str | os.PathLike[str]
) -> Path:
    """Write a workbook. Gives where it went, which is elsewhere if `path` could not be written."""
    from mss_xl.report.xlsx import to_xlsx

    hospitals = [outcome.hospital] if isinstance(outcome, Result | Schedule) else outcome.hospitals
    output.check_name(Path(path), [h.file for h in hospitals if h.file], [".xlsx"])
    return output.save(Path(path), to_xlsx(report_sheets(outcome)))
