"""Which annealing runs to make for the front and for the safest schedule."""

import itertools
from collections.abc import Iterable
from functools import partial

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule
from mss_xl.optimise.archive import ENDS, Archive, Target
from mss_xl.optimise.caps import Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.search.annealing import HOT, WARM, Search
from mss_xl.optimise.search.objectives import Aim, gap_and_swing, overflow_near
from mss_xl.optimise.workers import Crew

_TRIES_PER_BLOCK = 10_000


def least_overflow(schedules: Iterable[Schedule]) -> Schedule:
    return min(schedules, key=lambda s: (round(s.risk.overflow_bed_days, 9), s.moves))


class Searcher:
    def __init__(
        self, beds: BedModel, caps: Caps, archive: Archive, crew: Crew, with_safest: bool
    ) -> None:
        self.beds, self.archive, self.crew = beds, archive, crew
        self.search, self.objective = Search(beds, caps), gap_and_swing(beds)
        self.safest = archive.schedules[0] if with_safest else None
        self._tries = _TRIES_PER_BLOCK * max(1, int(beds.hospital.specialty_blocks.sum()))
        self._seeds = itertools.count(beds.hospital.settings.seed * 2**20)
        self.ready = self.search.compile_apart(self.objective)

    def open(self, clock: Clock) -> None:
        """A fixed amount of work: first the ends, which set the caps, then the points between."""
        if not clock.left:
            return
        self.ready.result()
        self._round([*ENDS, *ENDS], [HOT], clock.share(0.55))
        inner = self.archive.targets(self.beds.hospital.settings.points)[1:-1]
        self._round(inner, [HOT, WARM], clock)

    def _round(self, targets: list[Target], safest_heats: list[float], clock: Clock) -> None:
        tasks = [partial(self._fixed_run, t, next(self._seeds)) for t in targets]
        safer = [
            partial(self._safer, heat, next(self._seeds), self._tries // 2)
            for heat in (safest_heats if self.safest else ())
        ]
        found = self.crew.run_within(clock, [*tasks, *safer])
        for schedules in found[: len(tasks)]:
            self.archive.add(schedules)
        self._keep_safest(itertools.chain(*found[len(tasks) :]))

    def _fixed_run(self, target: Target, seed: int, clock: Clock) -> list[Schedule]:
        start = self.archive.best(target).holders
        runs = self.search.run(self.objective, target.aim, start, seed, clock, self._tries)
        return [Schedule(self.beds, grid) for grids in runs for grid in grids]

    def _safer(self, heat: float, seed: int, tries: int | None, clock: Clock) -> list[Schedule]:
        """Anneal on an approximation tuned to the safest so far; the exact risk then judges."""
        if self.safest is None or not clock.left:
            return []
        objective, start = overflow_near(self.safest), self.safest.holders
        grids = self.search.best_of_run(objective, Aim(1, 0), start, seed, clock, tries, heat)
        # Judged here, so that the exact risk is worked out on this thread.
        return [least_overflow([Schedule(self.beds, grid)]) for grid in grids]

    def _keep_safest(self, found: Iterable[Schedule]) -> None:
        if self.safest:
            self.safest = least_overflow([self.safest, *found])

    def improve(self, targets: list[Target], clock: Clock) -> None:
        """Use up the clock, with more runs for the ends, as everything hangs on them."""
        if not clock.left:
            return
        shares: list[float | None] = [t.p for t in targets if t in ENDS]
        shares += [*(t.p for t in targets), *([None] if self.safest else [])]
        # Runs a few times as long as the opening ones do better than many short or one long.
        length = 3 * self._tries / 5e6
        turns = max(len(shares), int(clock.left / max(length, 0.2)) * self.crew.size)
        heats = [(HOT, WARM)[turn // len(shares) % 2] for turn in range(turns)]
        tasks = [
            partial(self._timed_run, p, heat, next(self._seeds))
            for heat, p in zip(heats, itertools.cycle(shares))
        ]
        self.crew.run_within(clock, tasks)

    def _timed_run(self, p: float | None, heat: float, seed: int, clock: Clock) -> None:
        if p is None:
            self._keep_safest(self._safer(heat, seed, None, clock))
            return
        targets = self.archive.targets(self.beds.hospital.settings.points)
        target = next(target for target in targets if target.p == p)
        start = self.archive.best(target).holders
        for grids in self.search.run(self.objective, target.aim, start, seed, clock, heat=heat):
            self.archive.add(Schedule(self.beds, grid) for grid in grids)
