"""Steps that the command line and the buttons share, beyond the public API."""

import json
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule, current_schedule
from mss_xl.errors import InputError
from mss_xl.hospital.data import CLOSED, CLOSED_TEXT, EMPTY, Hospital
from mss_xl.hospital.words import listed
from mss_xl.report.named_schedules import CURRENT, SAFEST, option_name
from mss_xl.report.sheet import Sheet
from mss_xl.workbook import limits
from mss_xl.workbook.files import read_bytes
from mss_xl.workbook.layout import FORMAT
from mss_xl.workbook.values import key

if TYPE_CHECKING:
    from mss_xl.history.export.spells import History

NamedGrid = Mapping[str, Mapping[str, object]]


def as_json(body: Mapping[str, Any]) -> str:
    # ASCII only, so that no console's code page can spoil it.
    return json.dumps({"format": FORMAT, **body}, allow_nan=False) + "\n"


def schedule_from(model: BedModel, grid: NamedGrid, what: str) -> Schedule:
    """A saved grid, as a schedule of the hospital as it is now."""
    hospital = model.hospital
    codes = {key(name): index for name, index in hospital.surgeon_index.items()}
    codes |= {"": EMPTY, key(CLOSED_TEXT): CLOSED}
    rooms, labels = hospital.rooms, hospital.cycle.labels
    if set(grid) != set(rooms) or any(set(row) != set(labels) for row in grid.values()):
        raise InputError(f"{what} has other rooms or slots than Current schedule: solve again")
    if unknown := {str(n) for row in grid.values() for n in row.values() if key(n) not in codes}:
        raise InputError(f"{what} names {listed(sorted(unknown))}, not on Case mix: solve again")
    holders = [[codes[key(grid[room][label])] for label in labels] for room in rooms]
    return Schedule(model, np.array(holders, dtype=np.int64))


def schedules_from(hospital: Hospital, grids: Mapping[str, NamedGrid]) -> dict[str, Schedule]:
    """The workbook's own current schedule, then the saved proposals."""
    model = BedModel(hospital)
    current = current_schedule(model)
    saved = {n: schedule_from(model, grid, n) for n, grid in grids.items() if n != CURRENT}
    if not current and not saved:
        raise InputError("There is no schedule yet: fill in Current schedule, or solve first")
    return ({CURRENT: current} if current else {}) | saved


def saved_grids(path: Path) -> dict[str, NamedGrid]:
    """The proposals in the JSON of a solve."""
    try:
        result = json.loads(read_bytes(path, limits.WORKBOOK_BYTES))
        if result["format"] > FORMAT:
            raise InputError(f"{path} has format {result['format']}: upgrade mss_xl to read it")
        named = {option_name(i, result["recommended"]): p for i, p in enumerate(result["front"])}
        named |= {SAFEST: result["safest"]} if result.get("safest") else {}
        return {n: {r: dict(row) for r, row in s["grid"].items()} for n, s in named.items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not the JSON result of mss-xl solve") from None


def load_history(
    path: Path,
    hospital: Hospital | None,
    columns: list[str],
    date_order: str | None,
    in_1904: bool = False,
) -> "History":
    from mss_xl.history.export.columns import column_map
    from mss_xl.history.export.spells import read_history

    known = {}
    if hospital:
        known["Ward"] = [ward.name for ward in hospital.wards]
        known["Specialty"] = [specialty.name for specialty in hospital.specialties]
        known["Surgeon"] = list(hospital.surgeon_index)
    return read_history(path, column_map(columns), date_order, known, in_1904)


def replay_days(history: "History", first: date, last: date | None) -> tuple[int, int]:
    from mss_xl.history.export.dates import day_number

    return day_number(first), day_number(last) if last else history.period.last


def simulation(
    schedules: Mapping[str, Schedule], cycles: int, seed: int
) -> tuple[Sheet, dict[str, Any]]:
    from mss_xl.beds.simulation import simulate
    from mss_xl.report.pages.simulation import simulation_sheet

    runs = {n: (s, simulate(s.model, s.holders, cycles, seed)) for n, s in schedules.items()}
    body = [{"name": name, **run.to_json(schedule)} for name, (schedule, run) in runs.items()]
    return simulation_sheet(runs), {"schedules": body}
