"""The case mix that a rota implies, and a typed one brought in line with it."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mss_xl.hospital.data import CLOSED_TEXT, Surgeon
from mss_xl.hospital.words import count, listed
from mss_xl.workbook.rota.page import Spot
from mss_xl.workbook.rota.timetable import Block, Timetable
from mss_xl.workbook.tables import Names
from mss_xl.workbook.values import key

_MOST_COMPARED = 300


class Bookings:
    """Surgeons who share a block are one holder, named like Birch/Cole."""

    def __init__(self, timetable: Timetable, typed: Sequence[str]) -> None:
        self.timetable, self.notes, self.warnings = timetable, list[str](), list[str]()
        people = Names("", (name for name in typed if "/" not in name))
        self.members = {
            name: tuple(map(people.find, name.split("/")))
            for name in typed
            if "/" in name and all(map(people.get, name.split("/")))
        }
        self._pair_of = {frozenset(members): name for name, members in self.members.items()}
        self.current = tuple(tuple(map(self._holder, row)) for row in timetable.blocks)
        self.held = Counter(name for row in self.current for name in row)

    def _holder(self, block: Block) -> str | None:
        if len(block.names) < 2:
            return block.names[0] if block.names else CLOSED_TEXT if block.kept_for else None
        name = self._pair_of.setdefault(frozenset(block.names), "/".join(block.names))
        self.members.setdefault(name, block.names)
        return name

    def _blocks(self) -> Iterator[tuple[int, Block]]:
        return ((slot, block) for row in self.timetable.blocks for slot, block in enumerate(row))

    def rooms_at_once(self) -> dict[str, int]:
        at = Counter(
            (name, slot)
            for row in self.current
            for slot, holder in enumerate(row)
            for name in self.members.get(holder or "", [holder or ""])
        )
        most: dict[str, int] = defaultdict(lambda: 1)
        for (name, _), rooms in at.items():
            most[name] = max(most[name], rooms)
        return most

    def specialties(self) -> dict[str, str]:
        """By surgeon, where the rota gives them."""
        spelling, found = dict[str, str](), defaultdict[str, Counter[str]](Counter)
        for _, block in self._blocks():
            names = [[name] for name in block.names] if len(block.sessions) > 1 else [block.names]
            for own, session in zip(names, block.sessions, strict=False):
                for name in own if session.specialty else ():
                    found[name][spelling.setdefault(key(session.specialty), session.specialty)] += 1
        if mixed := [name for name, own in found.items() if len(own) > 1]:
            self.notes.append(
                f"Listed under several specialties, so given their usual one: {listed(mixed)}."
            )
        return {name: own.most_common(1)[0][0] for name, own in found.items()}

    def derived(self) -> list[Surgeon]:
        names = dict.fromkeys(name for _, block in self._blocks() for name in block.names)
        at_once, specialties = self.rooms_at_once(), self.specialties()
        if alike := list(_spelt_nearly_alike(list(names))):
            self.notes.append(f"Taken as different surgeons: {listed(alike, 5)}.")
        if remarked := list(_with_a_remark(list(names))):
            self.warnings.append(
                f"Taken as surgeons of their own: {listed(remarked, 8)}. If that is a remark "
                "after a name, take it out of the cell."
            )
        return [Surgeon(n, specialties.get(n, n), self.held[n], at_once[n]) for n in names]

    def in_line(self, typed: list[Surgeon]) -> list[Surgeon]:
        """A typed number of blocks may count the rota's cells, and may include shared blocks."""
        cells: defaultdict[str, set[Spot]] = defaultdict(set)
        blocks: Counter[str] = Counter()
        for _, block in self._blocks():
            blocks.update(block.names)
            for name in block.names:
                cells[name].add(block.sessions[0].spot)
        wider = [s for s in typed if len(cells[s.name]) != blocks[s.name]]
        if wider and all(s.blocks == len(cells[s.name]) for s in wider):
            self.notes.append(
                "Case mix counted cells that stand for several blocks as one, so Blocks was taken "
                f"from the rota for {listed(s.name for s in wider)}."
            )
            typed = [replace(s, blocks=blocks[s.name]) if s in wider else s for s in typed]
        own = []
        for surgeon in typed:
            shared = blocks[surgeon.name] - self.held[surgeon.name]
            if shared and surgeon.blocks != self.held[surgeon.name]:
                # Half of a shared block, or all of it, may have been counted.
                is_halved = surgeon.blocks == self.held[surgeon.name] + shared / 2
                left = self.held[surgeon.name] if is_halved else max(0, surgeon.blocks - shared)
                self.notes.append(
                    f"{surgeon.name} has {count(left, 'block')} alone, and shares {shared}."
                )
                surgeon = replace(surgeon, blocks=left)
            own.append(surgeon)
        return own

    def with_pairs(self, surgeons: list[Surgeon]) -> list[Surgeon]:
        """A pair has the specialty of its first member."""
        by_name = {surgeon.name: surgeon for surgeon in surgeons}
        for name, members in self.members.items():
            if all(member in by_name for member in members):
                at_once = min(by_name[member].parallel_rooms for member in members)
                new = Surgeon(name, by_name[members[0]].specialty, self.held[name], at_once)
                by_name[name] = replace(by_name.get(name, new), members=members)
        if self.members:
            self.notes.append(f"Shared blocks, in which both are busy: {listed(self.members)}.")
        return list(by_name.values())


def _with_a_remark(names: list[str]) -> Iterator[str]:
    """Such as Patel (robot) beside Patel, or any name with numbers in brackets."""
    bare = {name: key(re.split(r" ?[(\[?*]| [-–] ", name)[0]) for name in names}
    sharing, alone = Counter(bare.values()), set(map(key, names))
    for name, first in bare.items():
        is_bracketed = first != key(name) and "(" in name
        is_twin = first in alone or (is_bracketed and sharing[first] > 1)
        if first != key(name) and (is_twin or re.search(r"\(.*\d|\?$", name)):
            yield name


def _spelt_nearly_alike(names: list[str]) -> Iterator[str]:
    """Team 1 and Team 2 are meant to differ."""
    bare = {re.sub(r"\d+|\b\w\b", "", key(name)): name for name in names[:_MOST_COMPARED]}
    for index, (word, name) in enumerate(bare.items()):
        for close in difflib.get_close_matches(word, list(bare)[:index], 1, 0.88):
            yield f"{bare[close]} and {name}"
