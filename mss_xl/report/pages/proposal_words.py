"""The proposal's sentences."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mss_xl.beds.bed_shift import bed_shift
from mss_xl.beds.schedule import Schedule
from mss_xl.hospital import grids
from mss_xl.hospital.words import count, listed
from mss_xl.optimise.proposal.outcome import Proposal, Step

# Each is lower for the better.
FIGURES = {
    "split_blocks": "split blocks",
    "bed_gap": "bed gap",
    "bed_swing": "bed swing",
    "overflow_bed_days": "overflow",
}


def verdict(proposal: Proposal, current: Schedule) -> str:
    if not proposal.steps and not proposal.is_searched:
        return "The run ended before a proposal could be looked for. Solve again with more time."
    if not proposal.steps:
        budget = count(proposal.move_budget, "move")
        return f"Keep today's schedule: no change of up to {budget} was found that betters it."
    hospital, today = proposal.hospital, proposal.today
    moved = len(grids.people_moved(hospital, proposal.holders))
    asked = f"{count(proposal.moves, 'move')}, by {moved} of {count(hospital.people, 'surgeon')}"
    is_repair = proposal.steps[0].is_repair
    done = [f"mend {count(len(current.broken_rules), 'broken rule')}"] if is_repair else []
    if cuts := list(_cuts(today, proposal)):
        done.append(f"cut {listed(cuts)}")
    words = f"Make {asked if proposal.moves else 'only changes that move nobody'}"
    words += f", to {' and then '.join(done)}." if done else ", for a small gain."
    if is_repair:
        return words
    # The search does not guard these two, so they are checked before anything is claimed.
    if (more := proposal.beds_needed - today.beds_needed) > 0:
        return f"{words} The beds needed rise by {more}."
    if (fewer := today.whole_days - proposal.whole_days) > 0:
        return f"{words} It costs {count(fewer, 'whole day')}."
    return f"{words} No score gets worse."


def _cuts(before: Schedule, after: Schedule) -> Iterator[str]:
    if after.split_blocks < before.split_blocks:
        yield f"split blocks from {before.split_blocks} to {after.split_blocks}"
    for figure, name in list(FIGURES.items())[1:]:
        old, new = getattr(before, figure), getattr(after, figure)
        if old - new >= 0.05:
            yield f"{name} by {1 - new / old:.1%}"


def who_swaps(step: Step) -> str:
    """Without rooms, which the grid shows, unless the room is all that changes."""
    hospital, before = step.hospital, step.before.holders
    gained = grids.held_by_site(hospital, step.holders) - grids.held_by_site(hospital, before)
    sites = list(dict.fromkeys(hospital.sites))

    def slots(changed: NDArray[np.bool_]) -> str:
        return listed(
            f"{name} at {sites[site]}" if len(sites) > 1 else name
            for site, row in enumerate(changed)
            for name in hospital.cycle.named(np.flatnonzero(row).tolist())
        )

    movers, in_other_rooms = [], []
    for change in step.exchange:
        own = gained[:, hospital.surgeon_index[change.surgeon]]
        if own.any():
            movers.append((change.surgeon, slots(own < 0), slots(own > 0)))
        else:
            in_other_rooms.append(change)
    said = [_move(*mover) for mover in movers]
    if len(movers) == 2 and all(movers[0]) and movers[0][1:] == movers[1][:0:-1]:
        said = [" swaps with ".join(f"{name} ({old})" for name, old, _ in movers)]
    if in_other_rooms and movers:
        verb = "changes" if len(in_other_rooms) == 1 else "change"
        said.append(f"{listed(change.surgeon for change in in_other_rooms)} only {verb} room")
    elif in_other_rooms:
        said = [str(change).rstrip(".") for change in in_other_rooms]
    return f"{'; '.join(said)}."


def _move(name: str, old: str, new: str) -> str:
    if old and new:
        return f"{name} from {old} to {new}"
    return f"{name} gives up {old}" if old else f"{name} gains {new}"


def what_it_gains(step: Step) -> str:
    changes = []
    for figure, name in FIGURES.items():
        if more := round(getattr(step, figure) - getattr(step.before, figure), 1):
            changes.append(f"{name} {more:+g}")
    return ", ".join(changes) or "a small gain"


def other_lever(schedule: Schedule, period: str) -> str | None:
    shift = bed_shift(schedule)
    shifts = [f"{count(n, 'bed')} from {one} to {other}" for (one, other), n in shift.beds.items()]
    if not shifts:
        return None
    return (
        f"The other lever: shifting {listed(shifts)} would save {shift.saved:.1f} overflow "
        f"bed-days {period}, with the same beds in all."
    )
