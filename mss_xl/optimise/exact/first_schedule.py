"""Stage 1: a first valid schedule, with the fewest missed wishes and then split blocks."""

import math
from typing import NamedTuple

from mss_xl.errors import OutOfTimeError
from mss_xl.hospital.data import Grid, Hospital
from mss_xl.hospital.grids import split_blocks
from mss_xl.hospital.rulebook import given_split_cap
from mss_xl.hospital.rules import broken_rules, missed_blocks
from mss_xl.optimise.caps import Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.conflicts import explain
from mss_xl.optimise.exact.highs import Outcome
from mss_xl.optimise.exact.rooms import any_rooms
from mss_xl.optimise.exact.rule_model import RuleModel
from mss_xl.optimise.exact.shortages import counting_conflict

# Blocks come in whole numbers, so a bound within 1 is a proof.
WHOLE = {"mip_abs_gap": 0.99}


class FirstSchedule(NamedTuple):
    grid: Grid
    caps: Caps
    # No schedule within the cap on wishes has fewer split blocks.
    least_splits: int
    splits_proven: bool
    wishes_proven: bool


def _today_if_valid(hospital: Hospital, clock: Clock) -> Grid | None:
    """Raises NoScheduleError if plain counting shows that no schedule is valid."""
    if suspects := counting_conflict(hospital):
        raise explain(hospital, clock, suspects)
    cap, current = given_split_cap(hospital), hospital.current_grid
    within_cap = cap is None or split_blocks(hospital.cycle, current) <= cap
    return current if within_cap and not broken_rules(hospital, current) else None


def any_schedule(hospital: Hospital, clock: Clock) -> Grid:
    """Raises as `first_schedule` does."""
    if (today := _today_if_valid(hospital, clock)) is not None:
        return today
    model = RuleModel(hospital)
    return _least(model, model.split_blocks, None, clock, clock.share(0))[0]


def first_schedule(hospital: Hospital, clock: Clock) -> FirstSchedule:
    """Raises NoScheduleError with the conflict, or OutOfTimeError."""
    cap, start = given_split_cap(hospital), _today_if_valid(hospital, clock)
    missed, wishes_proven = 0, True
    if hospital.rulebook.wishes and (start is None or missed_blocks(hospital, start)):
        model = RuleModel(hospital)
        start, outcome = _least(model, model.missed_blocks, start, clock, clock.share(0.25))
        missed, wishes_proven = missed_blocks(hospital, start), outcome.proven
    if start is not None and cap is not None:
        return FirstSchedule(start, Caps(cap, missed), 0, True, wishes_proven)

    model, patience = RuleModel(hospital, wish_cap=missed), clock.share(0.4 if cap is None else 0)
    if hospital.keeps_weeks_alike:
        repeated = _one_week_repeated(hospital, missed, clock.share(0.2))
        start = start if repeated is None else repeated
    grid, outcome = _least(model, model.split_blocks, start, clock, patience)
    if cap is not None:
        return FirstSchedule(grid, Caps(cap, missed), 0, True, wishes_proven)
    caps = Caps(split_blocks(hospital.cycle, grid), missed)
    return FirstSchedule(grid, caps, whole_bound(outcome), outcome.proven, wishes_proven)


def whole_bound(outcome: Outcome) -> int:
    return math.ceil(max(0.0, outcome.bound) - 1e-6)


def _least(
    model: RuleModel, column: int, start: Grid | None, clock: Clock, patience: Clock
) -> tuple[Grid, Outcome]:
    """Once patience has run out, any valid schedule will do."""
    outcome = model.programme.solve(
        {column: 1},
        clock,
        start=None if start is None else model.start(start),
        options=WHOLE,
        give_up=lambda best, _: best < math.inf and not patience.left,
    )
    if outcome.infeasible:
        raise explain(model.hospital, clock)
    if outcome.values is not None:
        return any_rooms(model.hospital, model.chosen(outcome.values)), outcome
    if start is None:
        raise OutOfTimeError(
            "No schedule was found before the run ended. One may still exist: allow more time."
        )
    return start, outcome


def _one_week_repeated(hospital: Hospital, wish_cap: int, clock: Clock) -> Grid | None:
    model = RuleModel(hospital, wish_cap=wish_cap)
    model.repeat_stints_weekly()
    values = model.programme.solve({model.split_blocks: 1}, clock, options=WHOLE).values
    return None if values is None else any_rooms(hospital, model.chosen(values))


def most_split_blocks(hospital: Hospital, wish_cap: int, clock: Clock) -> tuple[int, bool]:
    """The most that a valid schedule has, and whether that is proven."""
    model = RuleModel(hospital, wish_cap=wish_cap)
    model.count_real_splits_only()
    outcome = model.programme.solve({model.split_blocks: -1}, clock, options=WHOLE)
    if outcome.values is None:
        raise OutOfTimeError("The most split blocks could not be found in time: allow more.")
    return round(outcome.values[model.split_blocks]), outcome.proven
