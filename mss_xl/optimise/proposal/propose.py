"""From today's schedule and the full redesigns to the proposal."""

from collections.abc import Sequence
from functools import partial

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.rules import broken_rules
from mss_xl.optimise.caps import Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.familiar_rooms import in_familiar_rooms
from mss_xl.optimise.first_stage import fewest
from mss_xl.optimise.proposal.outcome import Proposal, Step
from mss_xl.optimise.proposal.steps import in_steps
from mss_xl.optimise.proposal.terms import move_budget, on_proposal_terms, repaired
from mss_xl.optimise.proposal.yardstick import Yardstick
from mss_xl.optimise.workers import Crew

# The shares of the time left that each part may use.
_REPAIR, _SEARCH = 0.4, 0.65
# Even when time is up, a small proposal is worth taking apart.
_LEAST_SECONDS_FOR_STEPS = 0.5


def seconds_for_proposal(hospital: Hospital) -> float:
    """About what its fixed amount of work takes."""
    if not hospital.has_current:
        return 0.0
    for_repair = 2 if broken_rules(hospital, hospital.current_grid) else 0
    return 1 + int(hospital.specialty_blocks.sum()) / 50 + for_repair


def propose(
    current: Schedule,
    redesigns: Sequence[Schedule],
    crew: Crew,
    clock: Clock,
    can_search: bool = True,
) -> Proposal:
    beds, hospital, today, steps = current.model, current.hospital, current, []
    budget, yardstick = move_budget(hospital), Yardstick(current, redesigns)
    if current.broken_rules:
        start = min(redesigns, key=lambda schedule: schedule.moves).holders
        mend = partial(repaired, hospital, start, yardstick.weights, clock.share(_REPAIR))
        today = Schedule(beds, crew.run([mend])[0])
        yardstick = Yardstick(today, redesigns)
        steps.append(Step(beds, today.holders, current, 0.0, is_repair=True))
    terms = on_proposal_terms(hospital, today.holders, max(0, budget - today.moves))

    can_search &= bool(clock.left)
    best = today
    if can_search and hospital.has_wards:
        from mss_xl.optimise.proposal.search import ProposalSearch  # which loads numba

        best = ProposalSearch(terms, yardstick).best(crew, clock.share(_SEARCH))
    elif can_search:
        best = crew.run([partial(_most_whole_days, terms, today, clock.share(_SEARCH))])[0]
    goal = Schedule(beds, in_familiar_rooms(terms, best.holders))
    clock = Clock.after(max(_LEAST_SECONDS_FOR_STEPS, clock.left))
    before = today
    for schedule in crew.run([partial(in_steps, goal, terms, yardstick, clock)])[0]:
        steps.append(Step(beds, schedule.holders, before, yardstick.gain(schedule)))
        before = schedule
    gain = yardstick.gain(before)
    return Proposal(
        beds, before.holders, today, tuple(steps), gain, budget, yardstick.best, can_search
    )


def _most_whole_days(terms: Hospital, today: Schedule, clock: Clock) -> Schedule:
    beds, caps = BedModel(terms), Caps(today.split_blocks, today.missed_blocks)
    splits = fewest(beds, "split_blocks", today.holders, caps, clock, clock.share(0.6))
    caps = caps._replace(split_blocks=splits.value)
    return fewest(beds, "moves", splits.schedule.holders, caps, clock, clock).schedule
