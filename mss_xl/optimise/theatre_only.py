"""A hospital without wards has one best schedule: wishes, then whole days, then few moves."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule, current_schedule
from mss_xl.hospital.data import Hospital
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.familiar_rooms import in_familiar_rooms
from mss_xl.optimise.first_stage import Fewest, fewest, fewest_missed, fewest_splits
from mss_xl.optimise.proposal.propose import propose
from mss_xl.optimise.result import Point, Progress, Report, Result, how_it_ended, relative_gap
from mss_xl.optimise.workers import Crew

_PROPOSAL_SHARE, _GRACE_SECONDS = 0.4, 1.0


def plan_theatre(
    hospital: Hospital, clock: Clock, report: Report | None = None, front_only: bool = False
) -> Result:
    stages = [Progress("Finding the fewest split blocks")]

    def tick() -> None:
        if report:
            report(stages[-1])

    with ThreadPoolExecutor(1) as thread:
        crew, began = Crew(thread, 1, clock.stop, tick), time.monotonic()
        is_proposing = hospital.has_current and not front_only
        share = clock.share(1 - _PROPOSAL_SHARE * is_proposing)
        [result] = crew.run([partial(_best, BedModel(hospital), share, stages.append)])
        if result.current and is_proposing:
            stages.append(Progress("Finding the proposal"))
            rest = Clock.after(
                max(_GRACE_SECONDS, clock.left), None if clock.stop.is_set() else clock.stop
            )
            result = replace(result, proposal=propose(result.current, result.front, crew, rest))
    return replace(result, seconds=time.monotonic() - began)


def _point(schedule: Schedule, splits: Fewest, moves: Fewest) -> Point:
    gap = relative_gap(splits.value, splits.bound) or relative_gap(moves.value, moves.bound)
    return Point(schedule.model, schedule.holders, 1.0, 0.0, splits.bound, gap)


def _best(beds: BedModel, clock: Clock, begin: Report) -> Result:
    hospital, began = beds.hospital, time.monotonic()
    start, caps, wishes_proven = fewest_missed(beds, clock)
    # A number asks for the least change that reaches it. Otherwise whole days come first.
    is_target = isinstance(hospital.settings.split_blocks, int) and hospital.has_current
    if not is_target:
        patience = clock.share(0.6 if hospital.has_current else 1)
        splits = fewest_splits(beds, start, caps, clock, patience)
        start, caps = splits.schedule.holders, caps._replace(split_blocks=splits.value)
    begin(Progress("Finding the fewest moves"))
    moves = fewest(beds, "moves", start, caps, clock, clock.share(0.7 if is_target else 1))
    best = moves.schedule
    if is_target:
        as_few = BedModel(hospital.with_settings(max_moves=moves.value))
        splits = fewest(as_few, "split_blocks", best.holders, caps, clock, clock)
        best = splits.schedule
    grid = in_familiar_rooms(hospital, best.holders)
    point = _point(Schedule(beds, grid), splits, moves)
    proven = wishes_proven and point.status == "optimal"
    return Result(
        current=current_schedule(beds),
        front=(point,),
        safest=None,
        split_cap=caps.split_blocks,
        split_cap_proven=is_target or splits.proven,
        wish_cap=caps.missed_blocks,
        wish_cap_proven=wishes_proven,
        ended_by=how_it_ended(clock, proven),
        seconds=time.monotonic() - began,
    )
