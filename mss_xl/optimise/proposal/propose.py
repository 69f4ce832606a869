"""From today's schedule and the full redesigns to the proposal."""

from collections.abc import Sequence
from functools import partial

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule
from mss_xl.hospital.data import Hospital
from mss_xl.optimise.caps import Caps
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.familiar_rooms import in_familiar_rooms
from mss_xl.optimise.first_stage import fewest
from mss_xl.optimise.proposal.outcome import Proposal, Step
from mss_xl.optimise.proposal.steps import in_steps
from mss_xl.optimise.proposal.terms import move_budget, on_proposal_terms, repaired
from mss_xl.optimise.proposal.yardstick import Yardstick
from mss_xl.optimise.time_plan import Proposing
from mss_xl.optimise.workers import Crew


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
        mend = partial(repaired, hospital, start, yardstick.weights, clock.share(Proposing.repair))
        today = Schedule(beds, crew.run([mend])[0])
        yardstick = Yardstick(today, redesigns)
        steps.append(Step(beds, today.holders, current, 0.0, is_repair=True))
    terms = on_proposal_terms(hospital, today.holders, max(0, budget - today.moves))

    can_search &= bool(clock.left)
    best = today
    if can_search and hospital.has_wards:
        from mss_xl.optimise.proposal.search import ProposalSearch  # which loads numba

        search = ProposalSearch(terms, yardstick)
        best = search.best(crew, clock.share(Proposing.search))
        can_search = search.has_run
    elif can_search:
        best = crew.run([partial(_most_whole_days, terms, today, clock.share(Proposing.search))])[0]
    goal = Schedule(beds, in_familiar_rooms(terms, best.holders))
    clock = Clock.after(max(Proposing.least_seconds_for_steps, clock.left))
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
    splits = fewest(beds, "split_blocks", today.holders, caps, clock, clock.share(Proposing.splits))
    caps = caps._replace(split_blocks=splits.value)
    return fewest(beds, "moves", splits.schedule.holders, caps, clock, clock).schedule
