"""Conflicts that plain counting finds, with no solver."""

from mss_xl.hospital.data import CLOSED, Hospital, Rule
from mss_xl.hospital.rules import STAFF_TOLERANCE


def usable_blocks(hospital: Hospital, index: int) -> int:
    """The most blocks that one surgeon could hold with the theatre to themselves."""
    allowed = [hospital.surgeons[index].may_use(room) for room in hospital.rooms]
    open_rooms = (hospital.current_grid[allowed] != CLOSED).sum(axis=0)
    return int(open_rooms.clip(max=hospital.rooms_at_once[index]).sum())


def counting_conflict(hospital: Hospital) -> list[Rule]:
    """Rules that cannot all hold, perhaps with some bystanders; empty if counting finds none."""
    rooms = Rule("rooms")
    for index, surgeon in enumerate(hospital.surgeons):
        own = [Rule(kind, index) for kind in ("blocks", "available", "parallel", "allowed")]
        pins = [i for i, pin in enumerate(hospital.pins) if pin.surgeon == surgeon.name]
        if surgeon.blocks > usable_blocks(hospital, index):
            return [*own, rooms]
        slots = {hospital.pins[i].slot for i in pins}
        if len(slots) > surgeon.blocks or slots & surgeon.away:
            return [*own, *(Rule("pin", i) for i in pins)]
    blocks = [surgeon.blocks for surgeon in hospital.surgeons]
    if everyone := _enough_to_exceed(blocks, (hospital.current_grid != CLOSED).sum()):
        return [rooms, *everyone]
    for kind, on_duty in enumerate(hospital.staff_on_duty):
        needs = (hospital.staff_needed[:, kind] * blocks).tolist()
        if everyone := _enough_to_exceed(needs, on_duty.sum() + len(on_duty) * STAFF_TOLERANCE):
            return [Rule("staff", kind), *everyone]
    return []


def _enough_to_exceed(needs: list[float] | list[int], supply: float) -> list[Rule]:
    """The fewest surgeons who together need more than there is."""
    chosen = []
    for index in sorted(range(len(needs)), key=lambda index: -needs[index]):
        chosen.append(Rule("blocks", index))
        supply -= needs[index]
        if supply < 0:
            return sorted(chosen)
    return []
