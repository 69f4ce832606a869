"""What the first stage settles, and every later schedule must keep."""

from typing import NamedTuple

from mss_xl.beds.schedule import Schedule


class Caps(NamedTuple):
    split_blocks: int
    # The blocks by which the wishes may be missed.
    missed_blocks: int = 0

    def admit(self, schedule: Schedule) -> bool:
        return (
            schedule.split_blocks <= self.split_blocks
            and schedule.missed_blocks <= self.missed_blocks
            and not schedule.broken_rules
        )
