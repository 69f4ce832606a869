"""Stage 1: a first valid schedule, and the fewest and most split blocks there can be."""

import math
from typing import NamedTuple

from mss_xl.errors import OutOfTimeError
from mss_xl.hospital.data import Grid, Hospital
from mss_xl.hospital.grids import split_blocks
from mss_xl.hospital.rulebook import given_split_cap
from mss_xl.hospital.rules import broken_rules
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.conflicts import explain
from mss_xl.optimise.exact.rooms import any_rooms
from mss_xl.optimise.exact.rule_model import RuleModel
from mss_xl.optimise.exact.shortages import counting_conflict

# Split blocks are whole numbers, so a bound within 1 is a proof.
_WHOLE = {"mip_abs_gap": 0.99}


class FirstSchedule(NamedTuple):
    grid: Grid
    split_cap: int
    proven: bool


def first_schedule(hospital: Hospital, clock: Clock) -> FirstSchedule:
    """Raises NoScheduleError with the conflict, or OutOfTimeError."""
    if suspects := counting_conflict(hospital):
        raise explain(hospital, clock, suspects)
    model, cap = RuleModel(hospital), given_split_cap(hospital)
    current = hospital.current_grid
    usable = not broken_rules(hospital, current) and (
        cap is None or split_blocks(hospital.cycle, current) <= cap
    )
    if usable and cap is not None:
        return FirstSchedule(current, cap, True)
    start, patience = current if usable else None, clock.share(0.4)
    if (
        hospital.keeps_weeks_alike
        and (repeated := _one_week_repeated(hospital, patience.share(0.5))) is not None
    ):
        start = repeated
    outcome = model.programme.solve(
        {model.split_blocks: 1},
        clock,
        start=None if start is None else model.start(start),
        options=_WHOLE,
        give_up=lambda best, _: best < math.inf and (cap is not None or not patience.left),
    )
    if outcome.infeasible:
        raise explain(hospital, clock)
    grid = start if outcome.values is None else any_rooms(hospital, model.chosen(outcome.values))
    if grid is None:
        raise OutOfTimeError(
            "No schedule was found before the run ended. One may still exist: allow more time."
        )
    if cap is not None:
        return FirstSchedule(grid, cap, True)
    return FirstSchedule(grid, split_blocks(hospital.cycle, grid), outcome.proven)


def _one_week_repeated(hospital: Hospital, clock: Clock) -> Grid | None:
    model = RuleModel(hospital)
    model.repeat_stints_weekly()
    values = model.programme.solve({model.split_blocks: 1}, clock, options=_WHOLE).values
    return None if values is None else any_rooms(hospital, model.chosen(values))


def most_split_blocks(hospital: Hospital, clock: Clock) -> tuple[int, bool]:
    """The most that a valid schedule has, and whether that is proven."""
    model = RuleModel(hospital)
    model.count_real_splits_only()
    outcome = model.programme.solve({model.split_blocks: -1}, clock, options=_WHOLE)
    if outcome.values is None:
        raise OutOfTimeError("The most split blocks could not be found in time: allow more.")
    return round(outcome.values[model.split_blocks]), outcome.proven
