"""The schedules of an earlier solve, fitted to the hospital as it is now."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule, current_schedule
from mss_xl.errors import InputError
from mss_xl.hospital.cycle import Cycle
from mss_xl.hospital.data import CLOSED, CLOSED_TEXT, EMPTY, Hospital
from mss_xl.hospital.words import listed
from mss_xl.optimise.result import Result
from mss_xl.report.named_schedules import CURRENT, SAFEST, Shown, option_names
from mss_xl.workbook import limits
from mss_xl.workbook.files.xlsx import read_bytes
from mss_xl.workbook.layout import FORMAT
from mss_xl.workbook.tables import Names

NamedGrid = Mapping[str, Mapping[str, object]]
# A result, the path of its JSON, or grids by name.
Saved = Result | str | os.PathLike[str] | Mapping[str, NamedGrid]


def _in_parts(cycle: Cycle, row: Mapping[str, object]) -> dict[str, object]:
    """Saved results may have one block for a day that is read as a morning and an afternoon."""
    parts: dict[str, list[str]] = {}
    for slot in cycle.slots:
        parts.setdefault(replace(slot, part="").label, []).append(slot.label)
    return {part: holder for label, holder in row.items() for part in parts.get(label, [label])}


def schedule_from(model: BedModel, grid: NamedGrid, what: str) -> Schedule:
    """A saved grid, as a schedule of the hospital as it is now."""
    hospital = model.hospital
    codes = dict(hospital.surgeon_index)
    codes |= dict.fromkeys([CLOSED_TEXT, *hospital.reserved.values()], CLOSED) | {"": EMPTY}
    names = Names("", codes)
    rooms, labels = hospital.rooms, hospital.cycle.labels
    known = Names("", rooms)
    grid = {known.get(room) or room: _in_parts(hospital.cycle, row) for room, row in grid.items()}
    if set(grid) != set(rooms) or any(set(row) != set(labels) for row in grid.values()):
        raise InputError(f"{what} has other rooms or slots than Current schedule: solve again")
    if unknown := {str(n) for row in grid.values() for n in row.values() if names.get(n) is None}:
        raise InputError(f"{what} names {listed(sorted(unknown))}, not on Case mix: solve again")
    holders = [[codes[names.find(grid[room][label])] for label in labels] for room in rooms]
    return Schedule(model, np.array(holders, dtype=np.int64))


def named_schedules(hospital: Hospital, saved: Saved | None) -> dict[str, Schedule]:
    """The workbook's own current schedule, then the saved ones."""
    if isinstance(saved, Result):
        saved = {name: schedule.grid for name, schedule in Shown.of(saved).schedules.items()}
    elif isinstance(saved, str | os.PathLike):
        saved = _grids_in_json(Path(saved))
    model = BedModel(hospital)
    current = current_schedule(model)
    named = {CURRENT: current} if current else {}
    for name, grid in (saved or {}).items():
        if name != CURRENT:
            named[name] = schedule_from(model, grid, name)
    if not named:
        raise InputError("There is no schedule yet: fill in Current schedule, or solve first")
    return named


def _grids_in_json(path: Path) -> dict[str, NamedGrid]:
    try:
        result = json.loads(read_bytes(path, limits.WORKBOOK_BYTES))
        if result["format"] > FORMAT:
            raise InputError(f"{path} has format {result['format']}: upgrade mss_xl to read it")
        names = option_names(len(result["front"]), result["recommended"])
        named = dict(zip(names, result["front"], strict=True))
        named |= {SAFEST: result["safest"]} if result.get("safest") else {}
        return {n: {r: dict(row) for r, row in s["grid"].items()} for n, s in named.items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not the JSON result of mss-xl solve") from None
