"""The terms on which a proposal is made: its budget, its extra rules, and a mended start."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from mss_xl.beds.occupancy import BedModel
from mss_xl.hospital.data import Grid, Hospital, OwnRule
from mss_xl.hospital.grids import moves, rooms_held
from mss_xl.optimise.caps import NO_CAP, Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.rooms import any_rooms
from mss_xl.optimise.exact.score_model import ScoreModel
from mss_xl.optimise.familiar_rooms import in_familiar_rooms
from mss_xl.optimise.first_stage import fewest
from mss_xl.optimise.time_plan import Proposing

_LEAST_BUDGET = 8
_ANY = Caps(NO_CAP, NO_CAP)


def move_budget(hospital: Hospital) -> int:
    settings = hospital.settings
    budget = settings.proposal_moves
    if budget is None:
        budget = max(_LEAST_BUDGET, int(hospital.specialty_blocks.sum()) // 10)
    return budget if settings.max_moves is None else min(budget, settings.max_moves)


def on_proposal_terms(hospital: Hospital, today: Grid, budget: int) -> Hospital:
    """The hospital in which every valid schedule keeps today's rhythm and hours."""
    start = hospital.with_current(today)
    start = replace(start, own_rules=(*start.own_rules, *_same_hours(start)))
    return start.with_settings(max_moves=budget, split_blocks="fewest", same_weeks="as today")


def _same_hours(hospital: Hospital) -> Iterator[OwnRule]:
    """Each surgeon keeps as many blocks of each length."""
    by_length = defaultdict(list)
    for slot, hours in enumerate(hospital.slot_hours):
        by_length[hours].append(slot)
    held = rooms_held(hospital, hospital.current_grid)
    for slots in list(by_length.values())[1:]:  # the first length follows from the case mix
        for surgeon, busy_in in zip(hospital.surgeons, hospital.busy_in, strict=True):
            blocks = int(held[list(busy_in)][:, slots].sum())
            if not surgeon.members:
                yield OwnRule((surgeon.name,), "surgeon", tuple(slots), least=blocks, most=blocks)


def repaired(hospital: Hospital, valid: Grid, weights: dict[str, float], clock: Clock) -> Grid:
    """The fewest moves that keep every rule; of those, one that keeps rhythm and scores well."""
    free = hospital.with_settings(split_blocks="fewest")
    grid = fewest(
        BedModel(free), "moves", valid, _ANY, clock, clock.share(Proposing.fewest_repairs)
    ).schedule.holders
    free = free.with_settings(max_moves=moves(hospital, grid))
    versions = [free]
    if hospital.cycle.weeks > 1 and not hospital.settings.same_weeks:
        versions.insert(0, free.with_settings(same_weeks="as today"))
    for version in versions:
        model = ScoreModel(BedModel(version), _ANY)
        costs = {getattr(model, name): weights.get(name, 0.0) for name in ("bed_gap", "bed_swing")}
        costs |= {model.missed_blocks: 1000.0, model.split_blocks: weights.get("split_blocks", 1.0)}
        start = model.start(grid) if version is free else None
        if (
            values := model.programme.solve(
                costs, clock.share(Proposing.best_repair), start=start
            ).values
        ) is not None:
            grid = any_rooms(hospital, model.chosen(values))
            break
    return in_familiar_rooms(hospital, grid)
