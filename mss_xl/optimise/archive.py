"""One store of non-dominated schedules, and of proven bounds, from which every point is picked."""

import itertools
import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from mss_xl.beds.schedule import Schedule
from mss_xl.optimise.search.objectives import Aim

# Scores this close are the same; the solver's own tolerance is no finer.
SAME = 1e-6


class Target(NamedTuple):
    """A point of the front: least swing at p = 0, else least gap within the cap on swing."""

    p: float
    cap: float = math.inf

    def score(self, schedule: Schedule) -> float:
        return schedule.bed_gap if self.p else schedule.bed_swing

    @property
    def aim(self) -> Aim:
        if not self.p:
            return Aim(0.002, 1)
        return Aim(1, 0.002) if self.p == 1 else Aim(1, 0.05, self.cap, 2)


ENDS = (Target(0.0), Target(1.0))


@dataclass(frozen=True)
class Bound:
    """No valid schedule does better than `value` at this target."""

    target: Target
    value: float


class Archive:
    """Safe to use from several threads."""

    def __init__(self, schedules: Iterable[Schedule] = (), bounds: Iterable[Bound] = ()) -> None:
        self.schedules: list[Schedule] = []
        self.bounds = list(bounds)
        self._lock = threading.Lock()
        self.add(schedules)

    def add(self, schedules: Iterable[Schedule]) -> None:
        for new in schedules:
            with self._lock:
                if not any(_as_good(old, new) for old in self.schedules):
                    kept = [old for old in self.schedules if not _as_good(new, old)]
                    self.schedules = [*kept, new]

    def best(self, target: Target) -> Schedule:
        within = [s for s in self.schedules if s.bed_swing <= target.cap + 10 * SAME]
        return min(within, key=target.score)

    def targets(self, points: int) -> list[Target]:
        """From p = 1 down to 0, with caps that follow from the best ends so far."""
        low, high = (self.best(end).bed_swing for end in ENDS)
        inner = [step / (points - 1) for step in range(points - 2, 0, -1)]
        return [ENDS[1], *(Target(p, low + p * (high - low)) for p in inner), ENDS[0]]

    def lead_over(self, earlier: list[Schedule]) -> float:
        """The largest part by which an end has improved, or a schedule on both scores at once."""
        leads = [_saved(min(map(end.score, earlier)), end.score(self.best(end))) for end in ENDS]
        for old, new in itertools.product(earlier, self.schedules):
            leads.append(min(_saved(end.score(old), end.score(new)) for end in ENDS))
        return max(leads)

    def bound(self, target: Target) -> float:
        """A bound proven under a looser cap holds under a tighter one too."""
        valid = [
            bound.value
            for bound in self.bounds
            if bool(bound.target.p) == bool(target.p) and bound.target.cap >= target.cap - SAME
        ]
        return min(max([0.0, *valid]), target.score(self.best(target)))


def _saved(before: float, after: float) -> float:
    return (before - after) / max(before, SAME)


def _as_good(one: Schedule, other: Schedule) -> bool:
    gap, swing = one.bed_gap - other.bed_gap, one.bed_swing - other.bed_swing
    if gap > SAME or swing > SAME:
        return False
    if gap < -SAME or swing < -SAME:
        return True
    return (one.moves, one.split_blocks) <= (other.moves, other.split_blocks)
