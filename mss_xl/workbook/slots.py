"""Headings that name a day or a slot, however they are spelt."""

import re
from typing import NamedTuple

from mss_xl.hospital.cycle import PARTS, Cycle, Slot
from mss_xl.workbook.values import Cell, heading, key

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_DAYS = {
    name.lower()[:length]: index
    for index, name in enumerate(DAY_NAMES)
    for length in range(3, len(name) + 1)
}
_PARTS = {part.lower(): part for part in PARTS} | {
    "morning": "AM",
    "midday": "MID",
    "afternoon": "PM",
    "evening": "EVE",
    "allday": "",
}
_WEEK = r"w(?:eek|k)?(\d+)"
_SLOT = re.compile(rf"(?:{_WEEK})?({'|'.join(_DAYS)})(?:block)?({'|'.join(_PARTS)})(?:{_WEEK})?")
_DAY_COLUMN = re.compile(r"(?:day|d)? ?([+-]?\d+)")


class SlotName(NamedTuple):
    week: int | None  # counted from 1
    weekday: int
    part: str

    @property
    def slot(self) -> Slot:
        return Slot(7 * ((self.week or 1) - 1) + self.weekday, self.part, self.week is not None)


def slot_name(cell: Cell) -> SlotName | None:
    found = _SLOT.fullmatch(heading(cell))
    if not found:
        return None
    week = found[1] or found[4]
    return SlotName(int(week) if week else None, _DAYS[found[2]], _PARTS[found[3]])


def covers(name: SlotName, slot: Slot, every_week: bool) -> bool:
    """`Mon` covers both halves, and without week numbers `Mon AM` covers every week."""
    day = slot.day % 7 if every_week else slot.day
    return day == name.slot.day and name.part in ("", slot.part)


def slots_named(cell: Cell, cycle: Cycle) -> list[int]:
    if (name := slot_name(cell)) is None:
        return []
    # Where the schedule itself writes week 1 without its number, so does the cell.
    every_week = name.week is None and cycle.slots[0].names_week
    return [index for index, slot in enumerate(cycle.slots) if covers(name, slot, every_week)]


def part(cell: Cell) -> str | None:
    """'AM' for `morning` or `mornings`."""
    return _PARTS.get(heading(cell)) or _PARTS.get(heading(cell).removesuffix("s"))


def week(cell: Cell) -> int | None:
    found = re.fullmatch(_WEEK, heading(cell))
    return int(found[1]) if found else None


def weekday(cell: Cell) -> int | None:
    return _DAYS.get(heading(cell))


def is_part(cell: Cell) -> bool:
    return bool(heading(cell)) and heading(cell).removeprefix("block") in _PARTS


def is_week(cell: Cell) -> bool:
    return week(cell) is not None


def stay_day(cell: Cell) -> int | None:
    """3 for `Day 3`, -1 for `Day -1`."""
    found = _DAY_COLUMN.fullmatch(key(cell).replace("_", " "))
    return int(found[1]) if found else None
