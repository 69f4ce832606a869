"""Which points of the front to prove or bound, and when."""

import time
from collections.abc import Iterable, Sequence
from functools import partial

from mss_xl.beds.schedule import Schedule
from mss_xl.optimise.archive import ENDS, Archive, Target
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.prover import Attempt, Prover
from mss_xl.optimise.result import pick_front
from mss_xl.optimise.time_plan import Front, pace
from mss_xl.optimise.workers import Crew


class Proofs:
    def __init__(self, prover: Prover, archive: Archive, crew: Crew) -> None:
        self.prover, self.archive, self.crew = prover, archive, crew
        self.settings = prover.beds.hospital.settings
        self._seconds_of_first = 0.0

    def unproven(self) -> list[Target]:
        front = pick_front(self.archive, self.settings)
        pairs = zip(self.archive.targets(len(front)), front, strict=True)
        return [target for target, point in pairs if point.status != "optimal"]

    def prove(self, clock: Clock) -> bool:
        """True if every point is proven."""
        least = pace() * Front.least_seconds_of_trial
        trial, began = max(least, Front.trial_of_a_proof * clock.left), time.monotonic()
        is_on_course = self._attempt(ENDS, trial, clock.share(Front.ends))
        self._seconds_of_first = min(least, time.monotonic() - began)
        # A proof may better an end by a hair, which shifts the caps: hence further rounds.
        for _ in range(3):
            targets = self._loosest(self.unproven())
            if not is_on_course or not targets:
                break
            is_on_course = self._attempt(targets, trial, clock.share(Front.points_between))
        return not self.unproven()

    def _loosest(self, targets: list[Target]) -> list[Target]:
        """Where points share a schedule, the proof under the loosest cap holds for all."""
        first: dict[Schedule, Target] = {}
        for target in targets:
            first.setdefault(self.archive.best(target), target)
        return list(first.values())

    def _attempt(self, targets: Sequence[Target], trial: float, clock: Clock) -> bool:
        def attempt(target: Target, clock: Clock) -> Attempt:
            done = self.prover.attempt(target, self.archive.best(target), trial, clock)
            if target in ENDS and not done.proven:
                self.prover.reach = 0.0  # the other end need not keep the search waiting
            return done

        tasks = [partial(attempt, target) for target in targets]
        # One more than there are cores: three proofs on two then take the time of one and a half.
        with self.crew.enlarged(1) as crew:
            attempts = crew.run_within(clock, tasks)
        self._keep(attempts)
        return all(done.proven for done in attempts)

    def worth_bounding(self, seconds: float) -> list[Target]:
        """The ends have a bound already, which only far more time would raise."""
        if seconds < pace() * Front.least_seconds_of_bounds:
            return []
        if seconds >= Front.enough_for_all_bounds * self._seconds_of_first:
            return self.unproven()
        if seconds >= Front.enough_for_inner_bounds * self._seconds_of_first:
            return [target for target in self.unproven() if target not in ENDS]
        return []

    def bound(self, seconds: float, clock: Clock) -> None:
        targets = self.worth_bounding(seconds)
        tasks = [partial(self.prover.bound, t, self.archive.best(t)) for t in targets]
        self._keep(self.crew.run_within(clock.within(seconds), tasks))

    def _keep(self, attempts: Iterable[Attempt]) -> None:
        for done in attempts:
            self.archive.add([done.schedule])
            self.archive.bounds.append(done.bound)
