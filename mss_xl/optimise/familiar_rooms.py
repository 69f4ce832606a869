"""Put people back in today's rooms, without changing who works when, or any score or rule.

It only exchanges rooms in a valid grid, so it needs no solver and no clock.
"""

from itertools import groupby

import numpy as np

from mss_xl.hospital.data import CLOSED, EMPTY, Floats, Grid, Hospital, Ints

# A block in today's very room outweighs any number in rooms that the surgeon merely knows.
_STAYS, _KNOWN, _BARRED = 1000.0, 3, -1e9


def in_familiar_rooms(hospital: Hospital, grid: Grid) -> Grid:
    grid, today = grid.copy(), hospital.current_grid
    if not hospital.has_current:
        return grid
    known = np.zeros((len(hospital.surgeons), len(hospital.rooms)), dtype=np.int64)
    np.add.at(known, (today[today >= 0], np.nonzero(today >= 0)[0]), 1)
    for slots in hospital.cycle.operating_days.values():
        day = _Day(hospital, grid, slots, known.clip(max=_KNOWN))
        while (grid[:, slots] != today[:, slots]).any() and day.improve():
            pass
    return grid


def _zones(hospital: Hospital, slots: list[int]) -> Ints:
    """Surgeons × rooms: equal where no site or rule tells two rooms apart on this day."""
    zones = np.tile(hospital.site_of, (len(hospital.surgeons), 1))
    for rule in (*hospital.rulebook.musts, *hospital.rulebook.wishes):
        if rule.rooms and any(set(period.slots) & set(slots) for period in rule.periods):
            inside = np.isin(range(len(hospital.rooms)), list(rule.rooms))
            for surgeon in rule.weights:
                zones[surgeon] = np.unique(2 * zones[surgeon] + inside, return_inverse=True)[1]
    return zones


class _Day:
    def __init__(self, hospital: Hospital, grid: Grid, slots: list[int], known: Ints) -> None:
        self.grid, self.today, self.slots, self.known = grid, hospital.current_grid, slots, known
        self.zones = _zones(hospital, slots)
        # In a day of over two blocks, what is closed decides what counts as split.
        closed = self.today[:, slots] == CLOSED
        self.hours = closed @ 2 ** np.arange(len(slots)) * (len(slots) > 2)

    def improve(self) -> bool:
        """Exchange whole room-days, and then the stints that have the same hours."""
        gained = self._exchange(list(range(len(self.grid))), self.slots)
        spans = set[tuple[int, ...]]()
        for row in self.grid.tolist():
            open_slots = [slot for slot in self.slots if row[slot] != CLOSED]
            runs = groupby(open_slots, row.__getitem__)
            spans |= {tuple(span) for holder, span in runs if holder >= 0}
        for span in sorted(spans):
            gained |= self._exchange(self._rooms_for(list(span)), list(span))
        return gained

    def _rooms_for(self, span: list[int]) -> list[int]:
        """Those that are empty then, or have one stint for exactly these slots."""
        rooms = []
        for room, row in enumerate(self.grid.tolist()):
            holders = {row[slot] for slot in span}
            others = {row[slot] for slot in self.slots if slot not in span}
            if holders == {EMPTY} or (
                len(holders) == 1 and min(holders) >= 0 and not holders & others
            ):
                rooms.append(room)
        return rooms

    def _worth(self, room: int, rooms: list[int], span: list[int]) -> Floats:
        """What this room's blocks in `span` would be worth in each of `rooms`."""
        worth = np.zeros(len(rooms))
        for slot in span:
            if (holder := self.grid[room, slot]) >= 0:
                there = self.today[rooms, slot]
                fits = (there != CLOSED) & (self.zones[holder, rooms] == self.zones[holder, room])
                fits &= self.hours[rooms] == self.hours[room]
                worth += np.where(
                    fits, _STAYS * (there == holder) + self.known[holder, rooms], _BARRED
                )
        return worth

    def _exchange(self, rooms: list[int], span: list[int]) -> bool:
        from scipy.optimize import linear_sum_assignment  # slow to load, and `score` never needs it

        if len(rooms) < 2:
            return False
        worth = np.array([self._worth(room, rooms, span) for room in rooms])
        sources, targets = linear_sum_assignment(worth, maximize=True)
        if worth[sources, targets].sum() <= worth.trace():
            return False
        area = np.ix_(np.array(rooms)[targets], span)
        blocks = self.grid[np.ix_(rooms, span)].clip(min=EMPTY)
        self.grid[area] = np.where(self.today[area] == CLOSED, CLOSED, blocks)
        return True
