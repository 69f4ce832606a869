"""The hard rules as a room-free integer model: it counts stints, and rooms come afterwards."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from pulp import lpSum

from mss_xl.hospital.data import Floats, Grid, Hospital, Rule
from mss_xl.hospital.grids import rooms_held, split_blocks
from mss_xl.hospital.rules import STAFF_TOLERANCE
from mss_xl.optimise.exact.highs import Programme, Term, column
from mss_xl.optimise.exact.room_pools import Pool, Stint, room_pools


class Slack(NamedTuple):
    """A column that measures how far a rule is bent, and where."""

    rule: Rule
    column: int
    span: range | None = None
    pool: Pool | None = None
    sign: int = 1


def given_split_cap(hospital: Hospital) -> int | None:
    """The cap that the settings name; None when it is to be the fewest possible."""
    wanted = hospital.settings.split_blocks
    if wanted == "current" and hospital.has_current:
        return split_blocks(hospital.cycle, hospital.current_grid)
    return wanted if isinstance(wanted, int) else None


class RuleModel:
    """With `elastic`, every rule can bend by a slack, which is how conflicts are explained."""

    def __init__(
        self, hospital: Hospital, elastic: bool = False, split_cap: int | None = None
    ) -> None:
        self.hospital, self.elastic = hospital, elastic
        self._day_lengths = {len(slots) for slots in hospital.cycle.operating_days.values()}
        self._fewest_halves = [self._lone_halves(surgeon.blocks) for surgeon in hospital.surgeons]
        # Usually these use up the cap. Then nobody has more, which HiGHS's presolve does not see.
        spare = math.inf if split_cap is None else split_cap - sum(self._fewest_halves)
        self._no_spare_halves = self._day_lengths == {2} and spare < 2
        self.programme = Programme()
        self.slacks: list[Slack] = []
        self.pools = room_pools(hospital)
        self.stints: dict[Stint, Term] = dict(self._stints())
        self._own: defaultdict[int, list[Stint]] = defaultdict(list)
        self._in_pool: defaultdict[Pool, list[Stint]] = defaultdict(list)
        self.working: defaultdict[tuple[int, int], list[Term]] = defaultdict(list)
        for stint, variable in self.stints.items():
            self._own[stint.surgeon].append(stint)
            self._in_pool[stint.pool].append(stint)
            for slot in stint.span:
                self.working[stint.surgeon, slot].append(variable)
        self._rooms()
        self._surgeons()
        self._staff()
        self._pins()
        self._weeks()
        splits = [s.split_blocks * variable for s, variable in self.stints.items()]
        cap = given_split_cap(hospital) if split_cap is None else split_cap
        self.split_blocks = self._capped(Rule("splits"), splits, cap)
        self.moves = self._capped(Rule("moves"), self._moves(), hospital.settings.max_moves)

    def _lone_halves(self, blocks: int) -> int:
        """The fewest that a surgeon can have when every day has two blocks."""
        weekly, extra = divmod(blocks, self.hospital.cycle.weeks)
        if self.hospital.keeps_weeks_alike and weekly % 2 and not self.elastic:
            return self.hospital.cycle.weeks - extra  # one in each week without an extra block
        return blocks % 2

    def _stints(self) -> Iterator[tuple[Stint, Term]]:
        hospital, at_once = self.hospital, self.hospital.rooms_at_once.tolist()
        for pool in self.pools:
            for span in pool.spans:
                rooms = len(pool.open_rooms(hospital, span))
                for index, surgeon in enumerate(hospital.surgeons):
                    most = min(
                        rooms, surgeon.blocks // len(span), *(at_once[index][k] for k in span)
                    )
                    if self._no_spare_halves and len(span) == 1:
                        most = min(most, self._fewest_halves[index])
                    if self.elastic:
                        most = max(surgeon.blocks, len(hospital.rooms))
                    elif not most or not surgeon.may_use(hospital.rooms[pool.rooms[0]]):
                        continue
                    yield Stint(index, pool, span), self.programme.variable(most, whole=True)

    def _bend(
        self, rule: Rule, span: range | None = None, pool: Pool | None = None, sign: int = 1
    ) -> Term:
        if not self.elastic:
            return 0
        variable = self.programme.variable()
        self.slacks.append(Slack(rule, column(variable), span, pool, sign))
        return variable

    def _at_most(self, terms: Term, limit: Term) -> None:
        self.programme.require(lpSum(terms) <= limit)

    def _at_least(self, terms: Term, limit: Term) -> None:
        self.programme.require(lpSum(terms) >= limit)

    def _covering(self, pool: Pool, span: range) -> list[Term]:
        return [
            self.stints[stint]
            for stint in self._in_pool[pool]
            if span[0] in stint.span and span[-1] in stint.span
        ]

    def _rooms(self) -> None:
        for pool in self.pools:
            for span in pool.spans:
                rooms = len(pool.open_rooms(self.hospital, span))
                extra = self._bend(Rule("rooms"), span, pool)
                self._at_most(self._covering(pool, span), rooms + extra)

    def _surgeons(self) -> None:
        hospital = self.hospital
        for index, surgeon in enumerate(hospital.surgeons):
            own = [(stint, self.stints[stint]) for stint in self._own[index]]
            fewer, more = (self._bend(Rule("blocks", index), sign=sign) for sign in (-1, 1))
            blocks = lpSum(len(stint.span) * variable for stint, variable in own)
            self.programme.require(blocks + fewer - more == surgeon.blocks)
            # Implied, but fractions of whole days would hide it from the solver.
            for length in self._day_lengths:
                odd = [variable for stint, variable in own if len(stint.span) % length]
                fewest = (
                    self._fewest_halves[index]
                    if self._day_lengths == {2}
                    else min(1, surgeon.blocks % length)
                )
                if fewest:
                    self._at_least([*odd, fewer, more], fewest)
                if fewest and self._no_spare_halves:
                    self._at_most(odd, fewest)
            for slot in range(len(hospital.cycle.slots)):
                working, span = self.working[index, slot], range(slot, slot + 1)
                if len(working) > 1 or self.elastic:
                    extra = self._bend(Rule("parallel", index), span)
                    self._at_most(working, surgeon.parallel_rooms + extra)
                if self.elastic and slot in surgeon.away:
                    self._at_most(working, self._bend(Rule("available", index), span))
            for pool in self.pools if self.elastic else ():
                if not surgeon.may_use(hospital.rooms[pool.rooms[0]]):
                    there = [variable for stint, variable in own if stint.pool is pool]
                    self._at_most(there, self._bend(Rule("allowed", index), pool=pool))

    def _staff(self) -> None:
        for kind, on_duty in enumerate(self.hospital.staff_on_duty.tolist()):
            needs = self.hospital.staff_needed[:, kind].tolist()
            for slot, limit in enumerate(on_duty):
                used = [
                    need * variable
                    for surgeon, need in enumerate(needs)
                    for variable in self.working[surgeon, slot]
                ]
                extra = self._bend(Rule("staff", kind), range(slot, slot + 1))
                self._at_most(used, limit + STAFF_TOLERANCE + extra)

    def _pins(self) -> None:
        for index, pin in enumerate(self.hospital.pins):
            there = [
                self.stints[stint]
                for stint in self._own[self.hospital.surgeon_index[pin.surgeon]]
                if pin.slot in stint.span
                and pin.room in (None, self.hospital.rooms[stint.pool.rooms[0]])
            ]
            self._at_least([*there, self._bend(Rule("pin", index))], 1)

    def _weeks(self) -> None:
        if not self.hospital.keeps_weeks_alike:
            return
        cycle = self.hospital.cycle
        for index, surgeon in enumerate(self.hospital.surgeons):
            recurring = [self.programme.variable() for _ in cycle.weekly_slots]
            for variable, slots in zip(recurring, cycle.weekly_slots, strict=True):
                for slot in slots:
                    self._at_least(self.working[index, slot], variable)
            short = self._bend(Rule("weeks", index))
            self._at_least([*recurring, short], surgeon.blocks // cycle.weeks)

    def _moves(self) -> list[Term]:
        dropped = []
        now = rooms_held(self.hospital, self.hospital.current_grid)
        for surgeon, slot in zip(*(axis.tolist() for axis in now.nonzero()), strict=True):
            held, working = int(now[surgeon, slot]), self.working[surgeon, slot]
            if self.elastic or self.hospital.surgeons[surgeon].parallel_rooms > held:
                dropped.append(self.programme.variable())
                self._at_least([*working, dropped[-1]], held)
            else:
                dropped.append(held - lpSum(working))
        return dropped

    def _capped(self, rule: Rule, terms: list[Term], cap: int | None) -> int:
        if cap is not None:
            self._at_most(terms, cap + self._bend(rule))
        return self.programme.total(terms)

    def repeat_stints_weekly(self) -> None:
        """Stricter than alike weeks, but it lets the solver treat the cycle as one week."""
        cycle = self.hospital.cycle
        weeks: defaultdict[object, list[list[Term]]] = defaultdict(
            lambda: [[] for _ in range(cycle.weeks)]
        )
        for (surgeon, _, span), variable in self.stints.items():
            if self.hospital.surgeons[surgeon].blocks % cycle.weeks == 0:
                first = cycle.slots[span[0]]
                weeks[surgeon, first.day % 7, first.part, len(span)][first.day // 7].append(
                    variable
                )
        for same in weeks.values():
            for one, other in pairwise(same):
                self.programme.require(lpSum(one) - lpSum(other) == 0)

    def count_real_splits_only(self) -> None:
        """Forbid two halves that could only be one surgeon's whole day in one room."""
        for pool in self.pools:
            for before, after in pairwise(pool.slots):
                either = {
                    room
                    for slot in (before, after)
                    for room in pool.open_rooms(self.hospital, range(slot, slot + 1))
                }
                through = self.programme.variable()
                self._at_most(self._covering(pool, range(before, after + 1)), through)
                meeting = defaultdict(list)
                for stint in self._in_pool[pool]:
                    if stint.span[-1] == before or stint.span[0] == after:
                        meeting[stint.surgeon].append(self.stints[stint])
                for halves in meeting.values():
                    self._at_most([*halves, through], len(either))

    def chosen(self, values: Floats) -> list[Stint]:
        """A solution's stints, each as often as it is held."""
        counts = values.round().astype(int).tolist()
        return [s for s, variable in self.stints.items() for _ in range(counts[column(variable)])]

    def stints_on(self, grid: Grid) -> Counter[Stint]:
        held: Counter[Stint] = Counter()
        for pool in self.pools:
            for room in pool.rooms:
                for holder, group in groupby(pool.slots, grid[room].tolist().__getitem__):
                    slots = list(group)
                    if holder >= 0:
                        held[Stint(holder, pool, range(slots[0], slots[-1] + 1))] += 1
        return held

    def start(self, grid: Grid) -> dict[int, float]:
        """A grid as a warm start."""
        held = self.stints_on(grid)
        return {column(variable): held[stint] for stint, variable in self.stints.items()}
