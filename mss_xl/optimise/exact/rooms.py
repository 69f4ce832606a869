"""Hand out rooms to stints, keeping people in their present room where they can."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from pulp import lpSum

from mss_xl.hospital.data import CLOSED, EMPTY, Grid, Hospital, Ints
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.highs import Options, Programme, column
from mss_xl.optimise.exact.room_pools import Pool, Stint, room_pools, stints_on


def any_rooms(hospital: Hospital, stints: Iterable[Stint]) -> Grid:
    """A valid grid at once. Taking stints by their start, longest first, always fits."""
    grid = np.where(hospital.current_grid == CLOSED, CLOSED, EMPTY)
    for surgeon, pool, span in sorted(stints, key=lambda s: (s.span[0], -len(s.span))):
        free = (grid[np.ix_(pool.rooms, span)] == EMPTY).all(axis=1)
        grid[pool.rooms[np.flatnonzero(free)[0]], span] = surgeon
    return grid


def in_familiar_rooms(hospital: Hospital, grid: Grid, clock: Clock) -> Grid:
    """Most blocks in the very room they have now; then most in a room the surgeon knows."""
    grid, current = grid.copy(), hospital.current_grid
    known = np.zeros((len(hospital.surgeons), len(hospital.rooms)), dtype=np.int64)
    np.add.at(known, (current[current >= 0], np.nonzero(current >= 0)[0]), 1)
    by_pool: defaultdict[Pool, Counter[Stint]] = defaultdict(Counter)
    for stint, count in stints_on(room_pools(hospital), grid).items():
        by_pool[stint.pool][stint] = count
    for pool, held in by_pool.items():
        if len(pool.rooms) > 1 and hospital.has_current and clock.left:
            _assign(hospital, grid, pool, held, known, clock)
    return grid


def _assign(
    hospital: Hospital, grid: Grid, pool: Pool, held: Counter[Stint], known: Ints, clock: Clock
) -> None:
    current = hospital.current_grid.tolist()
    usable = {span: pool.open_rooms(hospital, span) for span in pool.spans}
    programme, choices, gains = Programme(), {}, {}
    occupants = defaultdict(list)
    for stint, count in held.items():
        surgeon, _, span = stint
        options = [programme.variable(1, whole=True) for _ in usable[span]]
        programme.require(lpSum(options) == count)
        for room, variable in zip(usable[span], options, strict=True):
            choices[column(variable)] = stint, room
            stays = sum(current[room][slot] == surgeon for slot in span)
            gains[column(variable)] = -100.0 * stays - len(span) * min(3, known[surgeon, room])
            for slot in span:
                occupants[room, slot].append(variable)
    for variables in occupants.values():
        programme.require(lpSum(variables) <= 1)
    settings: Options = {"presolve": "off", "mip_heuristic_run_feasibility_jump": False}
    values = programme.solve(gains, clock, options=settings).values
    if values is not None:
        area = np.ix_(pool.rooms, pool.slots)
        grid[area] = np.minimum(grid[area], EMPTY)
        for index, ((surgeon, _, span), room) in choices.items():
            if values[index] > 0.5:
                grid[room, span] = surgeon
