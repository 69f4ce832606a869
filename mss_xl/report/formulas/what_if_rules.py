"""The hard rules as formulas on the What-if grid, and the colour that each block gets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mss_xl.hospital import grids, rules
from mss_xl.hospital.data import CLOSED, CLOSED_TEXT
from mss_xl.report.formulas.controls import BROKEN, MOVED, SHUT
from mss_xl.report.formulas.what_if_working import Working
from mss_xl.report.pages.schedules import colour_number
from mss_xl.report.sheet import Area, Formula


class Check(NamedTuple):
    """One rule: the cells that count its breaches, their present values, and whom each is about."""

    rule: str
    breaches: Area
    counts: list[int]
    names: Sequence[str]


class RuleFormulas:
    def __init__(self, working: Working, colours: Area) -> None:
        self.working, self.hospital = working, working.hospital
        hospital, self.holders = working.hospital, working.schedule.holders
        self.checks: list[Check] = []
        self.at_once = working.by_surgeon("Rooms allowed at once", hospital.rooms_at_once.tolist())
        self.shut_now = hospital.current_grid == CLOSED
        self.shut = working.by_room("Closed", self.shut_now.astype(int).tolist())
        self._find_strays()
        self._colour(colours)
        self._room_rules(colours.part(0, 0, *self.holders.shape))
        self._surgeon_rules()
        self._staff_rule()
        self._pin_rule()
        self._weeks_rule()

    def _check(self, rule: str, names: Sequence[str], texts: Sequence[str], now: object) -> None:
        counts = np.asarray(now, dtype=int).ravel().tolist()
        cells = [[Formula(f"={text}", count)] for text, count in zip(texts, counts, strict=True)]
        self.checks.append(
            Check(rule, self.working.block(rule, ["Breaches"], names, cells), counts, names)
        )

    def _find_strays(self) -> None:
        """The blocks in a room that their surgeon may not use."""
        hospital, working = self.hospital, self.working
        barred = np.array([[not s.may_use(r) for r in hospital.rooms] for s in hospital.surgeons])
        rooms = np.arange(len(hospital.rooms))[:, None]
        self.strays_now = (self.holders >= 0) & barred[self.holders.clip(0), rooms]
        cells: list[list[object]] = [[0] * self.holders.shape[1] for _ in rooms]
        if barred.any():
            table = working.block(
                "Not allowed", hospital.rooms, working.surgeons, (1 * barred).tolist()
            )
            for room, slot in np.ndindex(self.holders.shape):
                number = working.numbers.cell(room, slot)
                text = f"=IF({number}=0,0,INDEX({table},{number},{room + 1}))"
                cells[room][slot] = Formula(text, int(self.strays_now[room, slot]))
        self.strays = working.by_room("In a room that is not allowed", cells)

    def _code_now(self, room: int, slot: int) -> int:
        hospital, holder = self.hospital, int(self.holders[room, slot])
        if holder < 0:
            return SHUT * (holder == CLOSED)
        held = self.working.held_now[holder, slot]
        misplaced = self.strays_now[room, slot] or self.shut_now[room, slot]
        if misplaced or held > hospital.rooms_at_once[holder, slot]:
            return BROKEN
        moved = hospital.has_current and held > self.working.before_now[holder, slot]
        return colour_number(hospital, holder) + 1 + MOVED * bool(moved)

    def _colour(self, colours: Area) -> None:
        working, hospital = self.working, self.hospital
        own = [[colour_number(hospital, index) + 1] for index in range(len(working.surgeons))]
        shades = working.block("Colour", [], working.surgeons, own)
        for room, slot in np.ndindex(self.holders.shape):
            number, typed = (
                working.numbers.cell(room, slot),
                working.typed(room, slot),
            )
            held, limit, before = (
                f"INDEX({area},{number},{slot + 1})"
                for area in (working.held, self.at_once, working.before)
            )
            nobody = f'IF({typed}="",0,IF({typed}="{CLOSED_TEXT}",{SHUT},{BROKEN}))'
            faults = f"{self.shut.cell(room, slot)}+{self.strays.cell(room, slot)}+({held}>{limit})"
            fine = f"INDEX({shades},{number})+{MOVED * hospital.has_current}*({held}>{before})"
            text = f"=IF({number}=0,{nobody},IF({faults}>0,{BROKEN},{fine}))"
            code = Formula(text, self._code_now(room, slot))
            working.data.put(colours.top + room, colours.left + slot, code)

    def _room_rules(self, codes: Area) -> None:
        rooms, numbers = self.hospital.rooms, self.working.numbers
        each = range(len(rooms))
        unknown = [f"SUMPRODUCT(({numbers.row(r)}=0)*({codes.row(r)}={BROKEN}))" for r in each]
        self._check("Unknown name", rooms, unknown, [0] * len(rooms))
        closed = [f"SUMPRODUCT(({numbers.row(r)}>0)*{self.shut.row(r)})" for r in each]
        self._check("Room is closed", rooms, closed, ((self.holders >= 0) & self.shut_now).sum(1))
        strays = [f"SUM({self.strays.row(r)})" for r in each]
        self._check("Room not allowed", rooms, strays, self.strays_now.sum(axis=1))

    def _surgeon_rules(self) -> None:
        working, limits = self.working, self.hospital.rooms_at_once
        names, over = working.surgeons, working.held_now > limits
        rows = [(working.held.row(s), self.at_once.row(s)) for s in range(len(names))]
        for rule, test, now in (
            ("Not available", "=0", limits == 0),
            ("Too many rooms", ">0", limits > 0),
        ):
            texts = [f"SUMPRODUCT(({held}>{limit})*({limit}{test}))" for held, limit in rows]
            self._check(rule, names, texts, (over & now).sum(axis=1))
        blocks = [surgeon.blocks for surgeon in self.hospital.surgeons]
        texts = [f"IF(SUM({held})={n},0,1)" for (held, _), n in zip(rows, blocks, strict=True)]
        self._check("Case mix not met", names, texts, working.held_now.sum(axis=1) != blocks)

    def _staff_rule(self) -> None:
        hospital, working, kinds = self.hospital, self.working, list(self.hospital.staff)
        if not kinds:
            return
        labels, margin = hospital.cycle.labels, rules.STAFF_TOLERANCE
        needs = working.block(
            "Staff needed", kinds, working.surgeons, hospital.staff_needed.tolist()
        )
        on_duty = working.block("On duty", labels, kinds, hospital.staff_on_duty.tolist())
        short = rules.staff_used(hospital, self.holders) > hospital.staff_on_duty + margin
        texts = [
            f"IF(SUMPRODUCT({working.held.column(slot)},{needs.column(kind)})"
            f">{on_duty.cell(kind, slot)}+{margin:.9f},1,0)"
            for kind, slot in np.ndindex(short.shape)
        ]
        self._check(
            "Too few staff", [f"{at}, {kind}" for kind in kinds for at in labels], texts, short
        )

    def _pin_rule(self) -> None:
        hospital, texts, broken = self.hospital, [], []
        for pin in hospital.pins:
            surgeon = hospital.surgeon_index[pin.surgeon]
            first, count = (
                (hospital.rooms.index(pin.room), 1) if pin.room else (0, len(hospital.rooms))
            )
            cells = self.working.numbers.part(first, pin.slot, count, 1)
            texts.append(f"IF(COUNTIF({cells},{surgeon + 1})=0,1,0)")
            broken.append(surgeon not in self.holders[first : first + count, pin.slot])
        if texts:
            self._check("Pin not kept", [pin.surgeon for pin in hospital.pins], texts, broken)

    def _weeks_rule(self) -> None:
        hospital, texts = self.hospital, []
        if not hospital.keeps_weeks_alike:
            return
        wanted = [surgeon.blocks // hospital.cycle.weeks for surgeon in hospital.surgeons]
        for index, blocks in enumerate(wanted):
            held = self.working.held.row(index)
            least = [
                f"MIN({','.join(held.cell(0, slot).address for slot in slots)})"
                for slots in hospital.cycle.weekly_slots
            ]
            texts.append(f"IF({'+'.join(least) or 0}<{blocks},1,0)")
        short = grids.weekly_slots_held(hospital, self.holders) < wanted
        self._check("Weeks differ", self.working.surgeons, texts, short)
