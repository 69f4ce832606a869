"""Lists that come back on the same slot, week after week."""

from typing import NamedTuple

import numpy as np

from mss_xl.hospital.data import Hospital, Ints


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


def rhythms_to_keep(hospital: Hospital) -> list[Rhythm]:
    cycle = hospital.cycle
    if not hospital.keeps_weeks_alike:
        return []
    weekly = [surgeon.blocks // cycle.weeks for surgeon in hospital.surgeons]
    return [Rhythm("every week", cycle.weekly_slots, weekly)]
