"""Lists that come back on the same slot, week after week."""

from typing import NamedTuple

import numpy as np

from mss_xl.hospital.data import Grid, Hospital, Ints
from mss_xl.hospital.grids import rooms_held
from mss_xl.hospital.words import count

WEEKLY, FORTNIGHTLY = "every week", "every other week"


class Rhythm(NamedTuple):
    """A list is one block in each slot of a strand. Each surgeon must have `wanted` lists."""

    words: str
    strands: list[list[int]]
    wanted: list[int]

    def lists(self, held: Ints) -> Ints:
        """For each surgeon, from the rooms held."""
        found = np.zeros(len(held), dtype=np.int64)
        for slots in self.strands:
            found += held[:, slots].min(axis=1)
        return found


def rhythms_today(hospital: Hospital) -> list[Rhythm]:
    """Weekly, then every other week, as far as the case mix still has the blocks.

    A weekly list is also two lists in every other week. A list may move, with all its weeks.
    """
    if hospital.cycle.weeks == 1:
        return []
    held, rhythms = rooms_held(hospital, hospital.current_grid), []
    blocks = np.array([surgeon.blocks for surgeon in hospital.surgeons])
    for every, words in ((1, WEEKLY), (2, FORTNIGHTLY)):
        rhythm = Rhythm(words, hospital.cycle.strands(every), [])
        if every == 1 or rhythm.strands:
            affordable = blocks // (hospital.cycle.weeks // every)
            rhythms.append(rhythm._replace(wanted=rhythm.lists(held).clip(max=affordable).tolist()))
    return rhythms


def rhythms_to_keep(hospital: Hospital) -> list[Rhythm]:
    """The weekly one comes first."""
    if hospital.settings.same_weeks == "as today":
        return rhythms_today(hospital)
    if not hospital.keeps_weeks_alike:
        return []
    weekly = [surgeon.blocks // hospital.cycle.weeks for surgeon in hospital.surgeons]
    return [Rhythm(WEEKLY, hospital.cycle.strands(1), weekly)]


def lost_rhythm(hospital: Hospital, grid: Grid) -> dict[str, str]:
    """Surgeon -> how today's weekly or fortnightly lists are broken up."""
    held, lost = rooms_held(hospital, grid), dict[str, str]()
    for rhythm in rhythms_today(hospital):
        lists = rhythm.lists(held).tolist()
        for surgeon, has, had in zip(hospital.surgeons, lists, rhythm.wanted, strict=True):
            if has < had:
                kind = "weekly list" if rhythm.words == WEEKLY else "fortnightly list"
                broken = f"{count(had - has, kind)} broken up"
                lost.setdefault(surgeon.name, f"{surgeon.name} has {broken}")
    return lost
