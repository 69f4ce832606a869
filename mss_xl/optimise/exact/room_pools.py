"""Rooms that are interchangeable on one day. The model counts per pool and names no room."""

from dataclasses import dataclass
from typing import NamedTuple

from mss_xl.hospital.data import CLOSED, Hospital


@dataclass(frozen=True, eq=False)
class Pool:
    rooms: tuple[int, ...]
    slots: tuple[int, ...]

    @property
    def spans(self) -> list[range]:
        """Every stretch of consecutive slots."""
        return [range(a, b + 1) for a in self.slots for b in self.slots if a <= b]

    def open_rooms(self, hospital: Hospital, span: range) -> list[int]:
        grid = hospital.current_grid
        return [room for room in self.rooms if (grid[room, span.start : span.stop] != CLOSED).all()]


class Stint(NamedTuple):
    """One surgeon in one room for consecutive slots: a whole day, or a lone half."""

    surgeon: int
    pool: Pool
    span: range

    @property
    def split_blocks(self) -> int:
        return (self.span[0] > self.pool.slots[0]) + (self.span[-1] < self.pool.slots[-1])


def room_pools(hospital: Hospital) -> list[Pool]:
    users = [tuple(s.may_use(room) for s in hospital.surgeons) for room in hospital.rooms]
    pools = []
    for slots in hospital.cycle.operating_days.values():
        pinned = {pin.room for pin in hospital.pins if pin.slot in slots}
        alike: dict[object, list[int]] = {}
        for room, name in enumerate(hospital.rooms):
            # With two blocks a day, counting open rooms per span is exact whatever is closed.
            hours = tuple(hospital.current_grid[room, slots] == CLOSED) if len(slots) > 2 else ()
            alike.setdefault(name if name in pinned else (users[room], hours), []).append(room)
        pools += [Pool(tuple(rooms), tuple(slots)) for rooms in alike.values()]
    return pools
