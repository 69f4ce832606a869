"""The integer model at work on one point: bound it, break its ties, and spare the surgeons."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule
from mss_xl.optimise.archive import SAME, Bound, Target
from mss_xl.optimise.caps import Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.highs import Options, Outcome
from mss_xl.optimise.exact.rooms import any_rooms
from mss_xl.optimise.exact.score_model import ScoreModel
from mss_xl.optimise.familiar_rooms import in_familiar_rooms
from mss_xl.optimise.result import relative_gap

# The search has supplied a near-optimal start, so HiGHS's own heuristics only cost time.
_BOUNDING: Options = {
    # Far finer than "optimal" asks: a hair in one end's gap can shift its swing, and so every cap.
    "mip_rel_gap": 1e-6,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 1,
}
_EXACT: Options = {**_BOUNDING, "mip_rel_gap": 0.0, "mip_abs_gap": SAME / 10}
# Up to this many blocks, every tie is settled by a further exact solve.
_SMALL = 40
_FAR_OFF, _NO_BOUND_YET = 0.03, 0.5


@dataclass(frozen=True)
class Attempt:
    schedule: Schedule
    bound: Bound


class _Stalling:
    """True once a proof is far off, or doubling the time has not closed a third of the gap."""

    def __init__(self, allowance: float) -> None:
        self.began, self.look_at, self.hoped = time.monotonic(), allowance, _FAR_OFF

    def __call__(self, best: float, bound: float) -> bool:
        gap, spent = relative_gap(best, max(0.0, bound)), time.monotonic() - self.began
        # Until the first relaxation is solved there is no bound worth keeping.
        if spent < self.look_at or not gap < _NO_BOUND_YET:
            return False
        stalled = gap > self.hoped
        self.look_at, self.hoped = 2 * spent, gap * 2 / 3
        return stalled


class Prover:
    def __init__(self, beds: BedModel, caps: Caps) -> None:
        self.beds, self.model = beds, ScoreModel(beds, caps)
        self.is_small = beds.hospital.specialty_blocks.sum() <= _SMALL

    def _columns(self, target: Target) -> tuple[int, int]:
        gap, swing = self.model.bed_gap, self.model.bed_swing
        return (gap, swing) if target.p else (swing, gap)

    def _schedule(self, outcome: Outcome, otherwise: Schedule) -> Schedule:
        if outcome.values is None:
            return otherwise
        return Schedule(self.beds, any_rooms(self.beds.hospital, self.model.chosen(outcome.values)))

    def attempt(self, target: Target, start: Schedule, allowance: float, clock: Clock) -> Attempt:
        """Try for a proof; after `allowance` seconds, only while it is making headway."""
        model, (first, second) = self.model, self._columns(target)
        options = _EXACT if self.is_small else _BOUNDING
        caps = {model.bed_swing: (0.0, target.cap + SAME)}
        outcome = model.programme.solve(
            {first: 1}, clock, caps, model.start(start.holders), options, _Stalling(allowance)
        )
        best = self._schedule(outcome, start)
        # The swing at p = 1 sets every other cap, so that tie is always worth settling.
        if outcome.proven and (self.is_small or target.p == 1):
            caps[first] = (0.0, target.score(best) + SAME / 2)
            tied = model.programme.solve(
                {second: 1}, clock, caps, model.start(best.holders), options, _Stalling(allowance)
            )
            other = self._schedule(tied, best)
            best = other if target.score(other) <= target.score(best) + SAME else best
        return Attempt(best, Bound(target, outcome.bound))

    def improve(
        self, target: Target, start: Schedule, clock: Clock, ready: Callable[[], bool]
    ) -> Schedule:
        """Let HiGHS look for schedules itself, as long as the search is not ready."""
        costs, values = {self._columns(target)[0]: 1.0}, self.model.start(start.holders)
        outcome = self.model.programme.solve(costs, clock, None, values, give_up=lambda *_: ready())
        return self._schedule(outcome, start)

    def settle(self, schedule: Schedule, same_days: bool, clock: Clock) -> Schedule:
        """The same bed scores with the fewest moves, then splits, and in familiar rooms.

        Each way of keeping the scores is looser and slower than the one before.
        """
        model = self.model
        ways = [model.same_blocks(schedule.holders)]
        if not same_days and (same_patients := model.same_patients(schedule.holders)):
            ways.append(same_patients)
        if not same_days and self.is_small:
            scores = {model.bed_gap: schedule.bed_gap, model.bed_swing: schedule.bed_swing}
            ways.append({column: (0.0, score + SAME / 4) for column, score in scores.items()})
        # One move outweighs any number of split blocks.
        costs = {model.moves: 2.0 * schedule.holders.size + 1, model.split_blocks: 1.0}
        options: Options = {"mip_abs_gap": 0.99, "mip_heuristic_run_feasibility_jump": False}
        best = schedule
        for kept in ways if schedule.moves or schedule.split_blocks else ():
            outcome = model.programme.solve(
                costs, clock.share(0.9), kept, model.start(best.holders), options
            )
            found = self._schedule(outcome, best)
            worse = max(found.bed_gap - schedule.bed_gap, found.bed_swing - schedule.bed_swing)
            if worse <= SAME and (found.moves, found.split_blocks) < (
                best.moves,
                best.split_blocks,
            ):
                best = found
        return Schedule(self.beds, in_familiar_rooms(self.beds.hospital, best.holders))
