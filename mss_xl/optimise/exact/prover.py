"""The integer model at work on one point: bound it, break its ties, and spare the surgeons."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from mss_xl.beds.occupancy import BedModel, bed_swing
from mss_xl.beds.schedule import Schedule
from mss_xl.optimise.archive import SAME, Bound, Target
from mss_xl.optimise.caps import Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.highs import GiveUp, Options, Outcome
from mss_xl.optimise.exact.rooms import any_rooms
from mss_xl.optimise.exact.score_model import ScoreModel
from mss_xl.optimise.result import OPTIMAL_WITHIN, relative_gap
from mss_xl.optimise.search.objectives import typical_step
from mss_xl.optimise.time_plan import Front

# The search has supplied a near-optimal start, so HiGHS's own heuristics only cost time.
_BOUNDING: Options = {
    "mip_rel_gap": 0.8 * OPTIMAL_WITHIN,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_root_presolve_only": True,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 1,
}
_LARGE = 200
_EXACT: Options = {**_BOUNDING, "mip_rel_gap": 0.0, "mip_abs_gap": SAME / 10}
# Up to this many blocks, every tie is settled by a further exact solve.
_SMALL = 40
_FAR_OFF, _NO_BOUND_YET = 0.03, 0.5
# A proof is within reach if the bound is no further off than moving this many blocks.
# Below the size of an ordinary hospital, it reaches much further.
_REACH, _ORDINARY = 1.4, 64
# In multiples of the time that the first relaxation took.
_FOR_FIRST_CUTS = 2


@dataclass(frozen=True)
class Attempt:
    schedule: Schedule
    bound: Bound
    proven: bool


class _Stalling:
    """True once a proof is out of reach, or doubling the time has not closed a third of the gap."""

    def __init__(self, trial: float, reach: Callable[[], float] = lambda: math.inf) -> None:
        self.began, self.look_at, self.hoped = time.monotonic(), trial, _FAR_OFF
        self.reach, self.first_bound_at = reach, math.inf

    def __call__(self, best: float, bound: float) -> bool:
        gap, spent = relative_gap(best, max(0.0, bound)), time.monotonic() - self.began
        # Until the first relaxation is solved there is no bound worth keeping.
        if not gap < _NO_BOUND_YET:
            return False
        self.first_bound_at = min(self.first_bound_at, spent)
        if best - bound > self.reach() and spent > _FOR_FIRST_CUTS * self.first_bound_at:
            return True
        if spent < self.look_at:
            return False
        stalled = gap > self.hoped
        self.look_at, self.hoped = 2 * spent, gap * 2 / 3
        return stalled


class Prover:
    def __init__(self, beds: BedModel, caps: Caps) -> None:
        self.beds, self.model = beds, ScoreModel(beds, caps)
        blocks = beds.hospital.specialty_blocks.sum()
        self.is_small, self.is_large = blocks <= _SMALL, blocks > _LARGE
        self.reach = math.inf
        if not self.is_small:
            self.reach = _REACH * typical_step(beds.load) * max(1, _ORDINARY / blocks) ** 3

    def _columns(self, target: Target) -> tuple[int, int]:
        gap, swing = self.model.bed_gap, self.model.bed_swing
        return (gap, swing) if target.p else (swing, gap)

    def _schedule(self, outcome: Outcome, otherwise: Schedule) -> Schedule:
        if outcome.values is None:
            return otherwise
        return Schedule(self.beds, any_rooms(self.beds.hospital, self.model.chosen(outcome.values)))

    def attempt(
        self,
        target: Target,
        start: Schedule,
        trial: float,
        clock: Clock,
        called_off: Callable[[], bool] = lambda: False,
    ) -> Attempt:
        """Try for a proof if one is in reach; after `trial` seconds, only while making headway.

        Once called off, it goes on only until it has a first bound.
        """
        watch = _Stalling(trial, lambda: 0.0 if called_off() else self.reach)
        if target.p == 1 and not self.is_small and not self.is_large:
            return self._least_gap_then_swing(start, watch, clock)
        done = self._solve(target, start, clock, watch)
        # The swing at p = 1 sets every other cap, so that tie is always worth settling.
        if done.proven and (self.is_small or target.p == 1):
            return replace(done, schedule=self._break_tie(target, done.schedule, trial, clock))
        return done

    def _least_gap_then_swing(self, start: Schedule, watch: GiveUp, clock: Clock) -> Attempt:
        """In one solve: swing gets so small a weight that it costs the bound less than we allow."""
        # Beds change from day to day by at most the funded beds' change and the two days' gaps.
        most_swing = bed_swing(self.beds.funded) + 2 * start.bed_gap
        weight = 0.5 * OPTIMAL_WITHIN * start.bed_gap / max(most_swing, SAME)
        model = self.model
        costs = {model.bed_gap: 1.0, model.bed_swing: weight}
        outcome = model.programme.solve(
            costs, clock, None, model.start(start.holders), _EXACT, watch
        )
        bound = Bound(Target(1.0), min(start.bed_gap, outcome.bound - weight * most_swing))
        return Attempt(self._schedule(outcome, start), bound, outcome.proven)

    def bound(self, target: Target, start: Schedule, clock: Clock) -> Attempt:
        """The best bound that branching gives in the time."""
        return self._solve(target, start, clock)

    def _solve(
        self,
        target: Target,
        start: Schedule,
        clock: Clock,
        give_up: GiveUp | None = None,
    ) -> Attempt:
        outcome = self.model.programme.solve(
            {self._columns(target)[0]: 1},
            clock,
            {self.model.bed_swing: (0.0, target.cap + SAME)},
            self.model.start(start.holders),
            _EXACT if self.is_small else _BOUNDING,
            give_up,
        )
        return Attempt(self._schedule(outcome, start), Bound(target, outcome.bound), outcome.proven)

    def _break_tie(self, target: Target, best: Schedule, trial: float, clock: Clock) -> Schedule:
        """Of the schedules that are as good at the target, the best on the other score."""
        model, (first, second) = self.model, self._columns(target)
        caps = {model.bed_swing: (0.0, target.cap + SAME)}
        caps[first] = (0.0, target.score(best) + SAME / 2)
        options = _EXACT if self.is_small else _BOUNDING
        tied = model.programme.solve(
            {second: 1}, clock, caps, model.start(best.holders), options, _Stalling(trial)
        )
        other = self._schedule(tied, best)
        return other if target.score(other) <= target.score(best) + SAME else best

    def improve(
        self, target: Target, start: Schedule, clock: Clock, ready: Callable[[], bool]
    ) -> Schedule:
        """Let HiGHS look for schedules itself, as long as the search is not ready."""
        costs, values = {self._columns(target)[0]: 1.0}, self.model.start(start.holders)
        outcome = self.model.programme.solve(costs, clock, None, values, give_up=lambda *_: ready())
        return self._schedule(outcome, start)

    def least_change(self, schedule: Schedule, same_days: bool, clock: Clock) -> Schedule:
        """The same bed scores with the fewest moves, and then split blocks.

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
                costs,
                clock.share(Front.one_way_to_fewer_moves),
                kept,
                model.start(best.holders),
                options,
            )
            found = self._schedule(outcome, best)
            worse = max(found.bed_gap - schedule.bed_gap, found.bed_swing - schedule.bed_swing)
            if worse <= SAME and (found.moves, found.split_blocks) < (
                best.moves,
                best.split_blocks,
            ):
                best = found
        return best
