"""The sheets about the operating theatre: schedule, case mix, availability, staff and pins."""

import re
from collections import Counter
from dataclasses import replace

from mss_xl.hospital.cycle import Cycle
from mss_xl.hospital.data import CLOSED_TEXT, Hospital, Pin, Place, Stated, Surgeon
from mss_xl.hospital.words import listed
from mss_xl.workbook import layout, limits, values
from mss_xl.workbook.read_sites import Areas
from mss_xl.workbook.slots import DAY_NAMES, SlotName, covers, slot_name, slots_named
from mss_xl.workbook.tables import Names, Row, Table, new_name
from mss_xl.workbook.values import Cell, Unexpected, key, text

_A_SLOT = "a slot such as Mon AM, or W2 Mon AM"


def _slot_headings(table: Table) -> dict[int, SlotName]:
    """Other columns, such as notes, are left alone unless they look like a mistyped slot."""
    found: dict[int, SlotName] = {}
    for position, title in table.others.items():
        name = slot_name(title)
        if name is None:
            days = [*DAY_NAMES, *(day[:3] for day in DAY_NAMES)]
            words = re.findall(r"[^\W\d_]+", key(title))
            timed = len(words) > 1 and words[-1] in ("am", "pm", "morning", "afternoon")
            if timed or any(values.nearest(word, days, 0.8) for word in words[:2]):
                table.header.reject(position, _A_SLOT)
        elif not 1 <= (name.week if name.week is not None else 1) <= limits.WEEKS:
            table.header.reject(position, f"a week from W1 to W{limits.WEEKS}, the limit")
        elif name.slot in {earlier.slot for earlier in found.values()}:
            table.header.complain(position, f"a second column for {name.slot.label}; keep one")
        else:
            found[position] = name
    table.unheaded(table.rows())
    return found


def read_cycle(table: Table) -> tuple[Cycle | None, list[int]]:
    """The cycle, and the position of each slot's column."""
    columns = sorted(_slot_headings(table).items(), key=lambda column: column[1].slot.order)
    if not columns:
        if table.found:
            table.header.complain(None, f"found no slots, expected headings with {_A_SLOT}")
        return None, []
    parted = {name.slot.day for _, name in columns if name.part}
    for position, name in columns:
        if not name.part and name.slot.day in parted:
            table.header.reject(
                position, "a part of the day, as the other columns of this day have"
            )
    # Beside days in parts, a column for the whole day stands for each of the daytime parts.
    used = {name.part for _, name in columns}
    daytime = sorted(filter(str.isdigit, used)) or ["AM", *(used & {"MID"}), "PM"]
    slots = [
        (position, name._replace(part=part).slot)
        for position, name in columns
        for part in (daytime if parted and name.slot.day not in parted else [name.part])
    ]
    return Cycle(tuple(slot for _, slot in slots)), [position for position, _ in slots]


def with_all_day_blocks(hospital: Hospital, positions: list[int]) -> Hospital:
    """A case mix that counts a whole-day column as one block is brought in line with the grid."""
    repeated = [slot for slot, at in enumerate(positions) if at in positions[:slot]]
    if not repeated:
        return hospital
    held = Counter(name for row in hospital.current for name in row)
    added = Counter(row[slot] for row in hospital.current for slot in repeated)
    days = dict.fromkeys(hospital.cycle.day_labels[hospital.cycle.slots[k].day] for k in repeated)
    note = f"A column for a whole day is read as a morning and an afternoon: {listed(days)}."
    concerned = [surgeon for surgeon in hospital.surgeons if added[surgeon.name]]
    if concerned and all(s.blocks == held[s.name] - added[s.name] for s in concerned):
        note += " Case mix counted such a day as one block, so those blocks were doubled."
        surgeons = tuple(replace(s, blocks=s.blocks + added[s.name]) for s in hospital.surgeons)
        hospital = replace(hospital, surgeons=surgeons)
    return replace(hospital, reading_notes=(*hospital.reading_notes, note))


def read_grid(
    table: Table, rooms: dict[str, Row], positions: list[int], surgeons: Names
) -> tuple[tuple[str | None, ...], ...]:
    def holder(cell: Cell) -> str:
        return CLOSED_TEXT if key(cell) == key(CLOSED_TEXT) else surgeons.find(cell)

    for position in table.others.keys() - set(positions):
        cells = [row.cell(position) for row in rooms.values() if not row.is_empty(position)]
        if sum(bool(surgeons.get(cell)) for cell in cells) > len(rooms) / 2:
            table.header.reject(position, _A_SLOT)
    return tuple(tuple(row.optional(i, holder) for i in positions) for row in rooms.values())


def _slot_columns(table: Table, cycle: Cycle) -> list[int | None]:
    """The column that speaks for each slot of the cycle."""
    headings = _slot_headings(table)
    every_week = all(name.week is None for name in headings.values())
    # A column for the half day goes before one for the whole day.
    columns = sorted(headings.items(), key=lambda column: not column[1].part)
    for position, name in columns:
        on_that_day = [s for s in cycle.slots if covers(name._replace(part=""), s, every_week)]
        parts = {slot.part for slot in on_that_day}
        # AM against a day that is one block, or Mon 1 against AM and PM.
        if parts and name.part and (parts == {""} or name.part.isdigit() != min(parts).isdigit()):
            table.header.reject(position, f"{on_that_day[0].label}, as on Current schedule")
    if table.found and not headings and table.rows():
        table.header.complain(None, f"found no slots, expected headings with {_A_SLOT}")
    return [
        next((position for position, name in columns if covers(name, slot, every_week)), None)
        for slot in cycle.slots
    ]


def specialties_named(rows: dict[str, Row]) -> list[str]:
    """Those on Case mix, each as it is first spelt."""
    names: dict[str, str] = {}
    for row in rows.values():
        names.setdefault(key(row.cell(layout.SPECIALTY)), text(row.cell(layout.SPECIALTY)))
    return [name for name in names.values() if name]


def read_surgeons(
    rows: dict[str, Row], specialties: Names, areas: Areas, places: dict[Stated, Place]
) -> list[Surgeon]:
    surgeons = []
    for index, (name, row) in enumerate(rows.items()):
        if key(name) == key(CLOSED_TEXT):
            row.reject(layout.NEW_SURGEON, "another name, as this word marks a closed block")
        surgeons.append(
            Surgeon(
                name,
                row.read(layout.SPECIALTY, lambda cell: specialties.find(cell) or new_name(cell))
                or "",
                int(row.number(layout.BLOCKS)),
                int(row.number(layout.PARALLEL, empty=1)),
                row.optional(layout.ALLOWED, areas.allowed_rooms) or frozenset(),
                min_blocks=row.whole(layout.MIN_BLOCKS),
                max_blocks=row.whole(layout.MAX_BLOCKS),
                hours_needed=None if row.is_empty(layout.HOURS) else row.number(layout.HOURS),
            )
        )
        places[Stated("blocks", index)] = row.place(layout.BLOCKS)
        places[Stated("parallel", index)] = row.place(layout.PARALLEL)
        for kind in ("allowed", "site"):
            places[Stated(kind, index)] = row.place(layout.ALLOWED)
    return surgeons


def with_availability(
    table: Table, surgeons: list[Surgeon], names: Names, cycle: Cycle, places: dict[Stated, Place]
) -> tuple[Surgeon, ...]:
    rows, columns = table.named_rows(limits.SHEET_ROWS, names), _slot_columns(table, cycle)
    found = []
    for index, surgeon in enumerate(surgeons):
        away: frozenset[int] = frozenset()
        if row := rows.get(surgeon.name):
            places[Stated("available", index)] = row.place()
            away = frozenset(
                slot
                for slot, position in enumerate(columns)
                if position is not None and row.optional(position, values.yes_or_no) is False
            )
        found.append(replace(surgeon, away=away))
    return tuple(found)


def read_staff(
    table: Table, rows: dict[str, Row], cycle: Cycle, places: dict[Stated, Place]
) -> dict[str, tuple[float, ...]]:
    if not rows:
        return {}
    columns = _slot_columns(table, cycle)
    for label, position in zip(cycle.labels, columns, strict=True):
        if position is None:
            table.header.complain(None, f"the column '{label}' is missing")
    places.update({Stated("staff", index): row.place() for index, row in enumerate(rows.values())})
    return {
        kind: tuple(0.0 if i is None else row.number(layout.ON_DUTY, i) for i in columns)
        for kind, row in rows.items()
    }


def read_pins(
    table: Table, surgeons: Names, rooms: Names, cycle: Cycle, places: dict[Stated, Place]
) -> tuple[Pin, ...]:
    def slots(cell: Cell) -> list[int]:
        covered = slots_named(cell, cycle)
        if not covered:
            raise Unexpected(f"a slot of Current schedule, such as {cycle.labels[0]}")
        return covered

    pins: dict[Pin, Place] = {}
    for row in table.rows(surgeons):
        surgeon = row.read(layout.SURGEON, surgeons.find) or ""
        room = row.optional(layout.PIN_ROOM, rooms.find)
        for slot in row.read(layout.SLOT, slots) or []:
            pins.setdefault(Pin(surgeon, slot, room), row.place())
    places.update({Stated("pin", index): place for index, place in enumerate(pins.values())})
    return tuple(pins)
