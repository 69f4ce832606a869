"""From a hospital to its front: stage 1, search, proofs, finishing, and then the proposal.

Up to the end of the proofs, every task has a fixed amount of work and is merged in a fixed
order. That is why a run that ends by proof gives the same schedules for the same seed.
"""

import itertools
import time
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from functools import partial

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule, current_schedule
from mss_xl.hospital.data import Hospital
from mss_xl.optimise.archive import ENDS, Archive, Target
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.prover import Prover
from mss_xl.optimise.first_stage import first_schedule
from mss_xl.optimise.proposal.outcome import Proposal
from mss_xl.optimise.proposal.propose import propose, seconds_for_proposal
from mss_xl.optimise.result import Point, Progress, Report, Result, how_it_ended, pick_front
from mss_xl.optimise.search.runs import Searcher, least_overflow
from mss_xl.optimise.workers import Crew, cores

_FIRST_PROOF_SECONDS = 2.0
_GRACE_SECONDS = 0.6
_OVERRUN_SECONDS = 1.5
_PROPOSAL_SHARE = 0.2


def find_front(
    hospital: Hospital,
    clock: Clock,
    report: Report | None = None,
    workers: int | None = None,
    front_only: bool = False,
) -> Result:
    size = workers or cores()
    with ThreadPoolExecutor(size) as executor:
        return _Run(hospital, clock, report, executor, size, front_only).result()


class _Run:
    def __init__(
        self,
        hospital: Hospital,
        clock: Clock,
        report: Report | None,
        executor: Executor,
        size: int,
        front_only: bool,
    ) -> None:
        self.began, self.settings, self.report = time.monotonic(), hospital.settings, report
        self.beds, self.archive = BedModel(hospital), Archive()
        self.crew = Crew(executor, size, clock.stop, self.tick)
        # Exact risk and the workbook take time afterwards, about in step with the grid's size.
        # Under a short limit part of that runs over, or no time would be left to search.
        reporting = hospital.current_grid.size / 160
        reporting = min(reporting, max(0.15 * clock.left, reporting - _OVERRUN_SECONDS))
        self.is_proposing = hospital.has_current and not front_only
        proposing = min(
            _PROPOSAL_SHARE * clock.left, seconds_for_proposal(hospital) * self.is_proposing
        )
        self.proposal_deadline = clock.deadline - reporting
        self.deadline = self.proposal_deadline - proposing
        finishing = (
            reporting + proposing + min(0.1 * clock.left, 0.5 + hospital.current_grid.size / 250)
        )
        self.clock = clock.plus(-finishing)

        self.stage = "Finding the fewest split blocks"
        [self.first] = self.crew.run([partial(first_schedule, self.beds, clock)])
        self.current = current = current_schedule(self.beds)
        caps = self.first.caps
        self.unchanged = [current] if current and caps.admit(current) else []
        self.archive.add([*self.unchanged, self.first.schedule])
        self.searcher = Searcher(self.beds, caps, self.archive, self.crew, not front_only)
        self.prover = Prover(self.beds, caps)

    def tick(self) -> None:
        if self.report:
            front = pick_front(self.archive, self.settings) if self.archive.schedules else ()
            self.report(Progress(self.stage, front))

    def begin(self, stage: str) -> None:
        self.stage = stage
        self.tick()

    def result(self) -> Result:
        stopgaps = self.await_search()
        self.begin("Searching")
        self.searcher.open(self.clock.share(0.6))
        if not self.prove_everything():
            self.archive.add(stopgaps)
            self.search_on()
        self.begin("Handing out rooms")
        front, safest = self.finish()
        proposal = self.propose([*front, *filter(None, [safest])])
        proven = self.first.splits_proven and self.first.wishes_proven
        proven &= all(point.status == "optimal" for point in front)
        return Result(
            current=self.current,
            front=front,
            safest=safest,
            proposal=proposal,
            split_cap=self.first.caps.split_blocks,
            split_cap_proven=self.first.splits_proven,
            wish_cap=self.first.caps.missed_blocks,
            wish_cap_proven=self.first.wishes_proven,
            ended_by=how_it_ended(self.clock, proven),
            seconds=time.monotonic() - self.began,
            bounds=tuple(self.archive.bounds),
        )

    def await_search(self) -> list[Schedule]:
        """While the kernel compiles, HiGHS finds what it can, in case the time runs out first."""
        ready, start = self.searcher.ready, self.archive.schedules[0]
        if wait([ready], min(1.0, self.clock.left / 4)).done:
            return []
        self.begin("Preparing the search (slow only on the first run)")
        found = Archive([start])

        def improve() -> None:
            for target in itertools.cycle(ENDS):
                if ready.done() or not self.clock.left:
                    break
                turn = self.clock.within(2.0)
                found.add([self.prover.improve(target, found.best(target), turn, ready.done)])

        self.crew.run([improve])
        return found.schedules

    def unproven(self) -> list[Target]:
        front = pick_front(self.archive, self.settings)
        targets = zip(self.archive.targets(len(front)), front, strict=True)
        return [target for target, point in targets if point.status != "optimal"]

    def prove(self, targets: list[Target], clock: Clock, allowance: float) -> None:
        tasks = [
            partial(self.prover.attempt, target, self.archive.best(target), allowance)
            for target in targets
        ]
        for done in self.crew.run_within(clock, tasks):
            self.archive.add([done.schedule])
            self.archive.bounds.append(done.bound)

    def prove_everything(self) -> bool:
        self.begin("Proving the two ends")
        allowance = max(_FIRST_PROOF_SECONDS, self.clock.left / 20)
        self.prove(list(ENDS), self.clock.share(0.5), allowance)
        if set(ENDS) & set(self.unproven()):
            return False
        self.begin("Proving the points between")
        # A proof may better an end by a hair, which shifts the caps: hence a second round.
        for _ in range(2):
            self.prove(self.unproven(), self.clock.share(0.9), max(allowance, self.clock.left / 6))
        return not self.unproven()

    def search_on(self) -> None:
        self.begin("Improving")
        self.searcher.improve(self.unproven() or list(ENDS), self.clock.share(0.75))
        self.begin("Bounding the points")
        inner = [target for target in self.unproven() if target not in ENDS]
        self.prove(inner, self.clock, self.clock.left)
        if self.unproven():
            self.searcher.improve(inner or self.unproven(), self.clock)

    def until(self, deadline: float) -> Clock:
        """What finishes a run gets a moment even after Stop."""
        left = 0.0 if self.clock.stop.is_set() else deadline - time.monotonic()
        return Clock.after(max(_GRACE_SECONDS, left))

    def propose(self, redesigns: list[Schedule]) -> Proposal | None:
        if not self.is_proposing or self.current is None:
            return None
        self.begin("Finding the proposal")
        clock = self.until(self.proposal_deadline)
        return propose(self.current, redesigns, self.crew, clock, self.searcher.ready.done())

    def finish(self) -> tuple[tuple[Point, ...], Schedule | None]:
        clock = self.until(self.deadline)
        targets = self.archive.targets(self.settings.points)
        chosen = list(dict.fromkeys(self.archive.best(target) for target in targets))
        safe = [self.searcher.safest] if self.searcher.safest else []
        tasks = [partial(self.prover.settle, s, s in safe) for s in chosen + safe]
        settled = self.crew.run_within(clock, tasks)
        front = pick_front(Archive(settled[: len(chosen)], self.archive.bounds), self.settings)
        if not safe:
            return front, None
        safest = least_overflow([settled[-1], *self.unchanged, *front])
        return front, Schedule(self.beds, safest.holders) if safest in front else safest
