"""A log laid over a schedule: each block on each real day, and whose each case is."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from mss_xl.errors import InputError
from mss_xl.history.export.cases import TheatreLog
from mss_xl.history.theatre.block_times import Times
from mss_xl.history.theatre.calendar import Calendar, calendars, open_days
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.words import listed

NOBODY = -1
# A longer gap between two cases is idle time, and no turnover.
LONGEST_TURNOVER = 60


@dataclass(frozen=True)
class Ledger:
    """Times are minutes. Rooms, slots and holders are the hospital's indexes."""

    calendar: Calendar
    # A row for each held block on each day: room, day, slot, holder, opens, closes.
    blocks: pd.DataFrame
    # A row for each case: room, day, start, end, urgent, holder, minutes, turnover.
    cases: pd.DataFrame
    # A row for each case and each block of its room and day: `case` and `block` are their indexes,
    # `inside` the minutes within the block, and `charged` those with the overrun nearest to it.
    pairs: pd.DataFrame


def holders_of(hospital: Hospital, specialty: str, surgeon: str) -> list[int]:
    """Those for whom a case may count, the likeliest first."""
    index = hospital.surgeon_index
    if surgeon in index:
        return list(hospital.busy_in[index[surgeon]])
    team = [i for i, holder in enumerate(hospital.surgeons) if holder.specialty == specialty]
    if specialty in index:
        return [index[specialty], *([] if surgeon else team)]
    return team


def make_ledger(
    log: TheatreLog, hospital: Hospital, times: Times, calendar: Calendar | None
) -> Ledger:
    cases = log.cases.reset_index(drop=True)
    if not set(cases["room"].cat.categories) & set(hospital.rooms):
        raise InputError(
            f"The log and the workbook have no room in common. The log has "
            f"{listed(cases['room'].cat.categories)}; the workbook has {listed(hospital.rooms)}. "
            "Rename them, or add rows of the kind Room to the sheet Export reading"
        )
    who = cases.groupby(["specialty", "surgeon"], observed=True, sort=False)
    candidates = [holders_of(hospital, *names) for names in who.size().index]
    rooms = cases["room"].cat.set_categories(hospital.rooms).cat.codes.astype(np.int64)
    cases = cases.assign(room=rooms, who=who.ngroup(), minutes=cases["end"] - cases["start"])
    may_hold = np.zeros((len(candidates), len(hospital.surgeons)), bool)
    for row, holders in zip(may_hold, candidates, strict=True):
        row[holders] = True

    def laid_over(calendar: Calendar) -> tuple[Calendar, pd.DataFrame, pd.DataFrame]:
        blocks = _blocks(log, hospital, times, calendar)
        timed = cases[["room", "day", "start", "end", "who"]].reset_index(names="case")
        pairs = timed.merge(blocks.reset_index(names="block"), on=["room", "day"])
        # Below 0, it is how far the case lies from the block.
        pairs["inside"] = np.minimum(pairs["end"], pairs["closes"]) - np.maximum(
            pairs["start"], pairs["opens"]
        )
        pairs["fits"] = may_hold[pairs["who"], pairs["holder"]]
        return calendar, blocks, pairs

    def agreement(laid: tuple[Calendar, pd.DataFrame, pd.DataFrame]) -> float:
        _, blocks, pairs = laid
        return pairs["inside"].clip(lower=0)[pairs["fits"]].sum() / max(1, len(blocks))

    options = [calendar] if calendar else calendars(hospital.cycle.weeks, log.first)
    calendar, blocks, pairs = max(map(laid_over, options), key=agreement)
    if blocks.empty or not pairs["fits"].any():
        raise InputError(
            "No case of the log falls on a day on which its surgeon or specialty holds the room. "
            "Give them the same names in the log and in the workbook"
        )
    # Outside every fitting block, a case counts for its holder only if there is no doubt who.
    sure = np.array([own[0] if _is_sure(hospital, own) else NOBODY for own in candidates])
    nearest = (
        pairs[pairs["fits"]]
        .sort_values("inside")
        .drop_duplicates("case", keep="last")
        .set_index("case")
    )
    cases["holder"] = (
        nearest["holder"]
        .reindex(cases.index)
        .fillna(pd.Series(sure[cases["who"]]))
        .astype(np.int64)
    )
    is_in_own_block = (nearest["inside"] > 0).reindex(cases.index, fill_value=False)
    cases["holder"] = cases["holder"].mask(cases["urgent"] & ~is_in_own_block, NOBODY)
    cases["turnover"] = _turnovers(cases, times)
    return Ledger(calendar, blocks, cases, _charged(pairs, cases))


def _is_sure(hospital: Hospital, holders: list[int]) -> bool:
    people = [index for index in holders if not hospital.surgeons[index].members]
    first = hospital.surgeons[holders[0]] if holders else None
    return len(people) == 1 or bool(first and first.name == first.specialty)


def _blocks(log: TheatreLog, hospital: Hospital, times: Times, calendar: Calendar) -> pd.DataFrame:
    days, grid = open_days(log), hospital.current_grid
    weeks = calendar.week_of(days)
    dates = pd.DataFrame({"day": days, "place": 7 * weeks + days % 7})[weeks >= 0]
    hours = {part: (start, end) for part, start, end in times}
    held = [
        (room, slot, grid[room, slot], at.day, *hours[at.part])
        for room, slot in np.argwhere(grid >= 0).tolist()
        for at in [hospital.cycle.slots[slot]]
    ]
    cycle = pd.DataFrame(
        held, columns=["room", "slot", "holder", "place", "opens", "closes"], dtype=np.int64
    )
    return cycle.merge(dates).sort_values(["room", "day", "opens"]).reset_index(drop=True)


def _turnovers(cases: pd.DataFrame, times: Times) -> pd.Series:
    """The gap before each case that follows one of the same holder, without the midday break."""
    before = cases[["room", "day", "holder", "end"]].shift()
    same = ["room", "day", "holder"]
    follows = (cases[same] == before[same]).all(axis=1)
    gap = cases["start"] - before["end"]
    for (_, _, closes), (_, opens, _) in pairwise(times):
        gap -= (cases["start"].clip(upper=opens) - before["end"].clip(lower=closes)).clip(lower=0)
    return gap.clip(lower=0).where(follows & (gap <= LONGEST_TURNOVER), 0)


def _charged(pairs: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    own = cases.loc[pairs["case"]].set_axis(pairs.index)
    is_nearest = ~pairs.sort_values("inside").duplicated("case", keep="last").sort_index()
    inside = pairs["inside"].clip(lower=0)
    total = inside.groupby(pairs["case"]).transform("sum")
    # An emergency in the night is no overrun.
    is_nearest &= ~own["urgent"] | (total > 0)
    return pairs[["case", "block", "start", "end"]].assign(
        inside=inside,
        charged=inside + (own["minutes"] - total) * is_nearest,
        turnover=own["turnover"] * is_nearest,
        is_nearest=is_nearest,
        is_own=own["holder"] == pairs["holder"],
    )
