"""The schedule that a log shows: its rooms, its cycle, and who really holds each block."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mss_xl.errors import InputError
from mss_xl.history.export.cases import TheatreLog
from mss_xl.history.theatre.block_times import Times, guess_times
from mss_xl.history.theatre.calendar import Calendar, calendars, open_days
from mss_xl.hospital.cycle import Cycle, Slot
from mss_xl.hospital.data import CLOSED_TEXT, Demand, Hospital, Ints, Specialty, Surgeon
from mss_xl.hospital.settings import Settings
from mss_xl.workbook import limits
from mss_xl.workbook.clock import block_hours

# Less of a block than this is the morning running over, and no list.
_LEAST_SHARE = 0.2
# A longer cycle must explain this many more lists of some block.
_CONVINCING = 3


class User(NamedTuple):
    specialty: str
    surgeon: str


_NOBODY, _URGENT = User("", ""), User("", "\0urgent")
# (room, weekday, part) -> who used it on each of its days.
Lists = dict[tuple[str, int, str], list[User]]


@dataclass(frozen=True)
class Draft:
    hospital: Hospital
    calendar: Calendar


def draft_from_log(log: TheatreLog) -> Draft:
    times, days = guess_times(log.cases), open_days(log)
    lists = _lists(log, times, days.tolist())
    calendar = _cycle(lists, days, log.first)
    weeks = [calendar.week_of(days[days % 7 == day]).tolist() for day in range(7)]
    held = {
        (room, 7 * week + day, part): holder
        for (room, day, part), users in lists.items()
        for week, holder in enumerate(_holders(users, weeks[day], calendar.weeks))
        if holder != CLOSED_TEXT
    }
    if not any(isinstance(holder, User) for holder in held.values()):
        raise InputError("No block of the log has a regular holder, so there is no schedule in it")
    return Draft(_hospital(held, calendar.weeks, times), calendar)


def _lists(log: TheatreLog, times: Times, days: list[int]) -> Lists:
    """Who had the most of each block on each day."""
    cases, lists = log.cases, Lists()
    by_weekday = [[day for day in days if day % 7 == weekday] for weekday in range(7)]
    for part, start, end in times:
        inside = cases.assign(
            minutes=cases["end"].clip(upper=end) - cases["start"].clip(lower=start)
        )
        who = ["room", "day", "urgent", "specialty", "surgeon"]
        used = (
            inside[inside["minutes"] > 0].groupby(who, observed=True)["minutes"].sum().reset_index()
        )
        used = used[used["minutes"] >= _LEAST_SHARE * (end - start)]
        most = used.sort_values("minutes").drop_duplicates(["room", "day"], keep="last")
        users = {
            (room, day): _URGENT if urgent else User(specialty or surgeon, surgeon)
            for room, day, urgent, specialty, surgeon in zip(
                *(most[c].tolist() for c in who), strict=True
            )
        }
        for room, weekday in {(room, day % 7) for room, day in users}:
            lists[room, weekday, part] = [
                users.get((room, d), _NOBODY) for d in by_weekday[weekday]
            ]
    return lists


def _by_week(users: Sequence[User], weeks: Sequence[int], every: int) -> list[Counter[User]]:
    counts = [Counter[User]() for _ in range(every)]
    for user, week in zip(users, weeks, strict=True):
        if week >= 0:
            counts[week % every][user] += 1
    return counts


def _explained(users: Sequence[User], weeks: Sequence[int], every: int) -> int:
    return sum(max(count.values(), default=0) for count in _by_week(users, weeks, every))


def _cycle(lists: Lists, days: Ints, first: int) -> Calendar:
    """Weekly, unless alternate weeks or four weeks explain clearly more lists."""
    best, best_gain = calendars(1, first)[0], 0.0
    for length in (2, 4):
        for calendar in (calendars(length, first)[0], calendars(length, first)[-1]):
            weeks = [calendar.week_of(days[days % 7 == day]).tolist() for day in range(7)]
            gain = 0.0
            for (_, day, _), users in lists.items():
                usual = _explained(users, weeks[day], length)
                more = usual - _explained(users, weeks[day], 1)
                # Where several people share a block, any cycle explains a little more by chance.
                if more >= max(_CONVINCING, len(users) / 8) and usual >= 0.75 * sum(
                    w >= 0 for w in weeks[day]
                ):
                    gain += more
            if gain > best_gain + max(_CONVINCING - 1, 0.05 * best_gain):
                best, best_gain = calendar, gain
    return best


def _holders(users: list[User], weeks: list[int], length: int) -> list[User | str]:
    """For each week of the cycle. A block only gets a pattern that its own lists show."""
    options = [every for every in (1, 2, 4) if every <= length]
    every = max(options, key=lambda n: _explained(users, weeks, n) - 1.1 * np.log2(n))
    return [_holder(count) for count in _by_week(users, weeks, every)] * (length // every)


def _holder(count: Counter[User]) -> User | str:
    unused = count.pop(_NOBODY, 0)
    if not count or count.total() < unused / 2:
        return CLOSED_TEXT
    [(user, times)] = count.most_common(1)
    if times > count.total() / 2:
        return "Emergency" if user == _URGENT else user
    teams = Counter(other.specialty for other in count.elements())
    [(specialty, times)] = teams.most_common(1)
    return User(specialty, "") if specialty and times > count.total() / 2 else "Open"


def _in_natural_order(name: str) -> list[str]:
    return [piece.zfill(9) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]


def _hospital(held: dict[tuple[str, int, str], User | str], weeks: int, times: Times) -> Hospital:
    rooms = sorted({room for room, _, _ in held}, key=_in_natural_order)
    weekdays = {day % 7 for (_, day, _), holder in held.items() if isinstance(holder, User)}
    slots = [
        Slot(d, part, weeks > 1)
        for d in range(7 * weeks)
        if d % 7 in weekdays
        for part, _, _ in times
    ]
    users = sorted({holder for holder in held.values() if isinstance(holder, User)})
    if len(users) > limits.SURGEONS:
        raise InputError(f"The log shows {len(users):,} holders; the limit is {limits.SURGEONS:,}")
    # A surgeon who works for two specialties is one person, under the first.
    specialty_of = {user.surgeon or user.specialty: user.specialty for user in reversed(users)}
    grid = [
        [held.get((room, slot.day, slot.part), CLOSED_TEXT) for slot in slots] for room in rooms
    ]
    current = tuple(
        tuple(h.surgeon or h.specialty if isinstance(h, User) else CLOSED_TEXT for h in row)
        for row in grid
    )
    at_once = [Counter(column) for column in zip(*current, strict=True)]
    surgeons = tuple(
        Surgeon(
            name, specialty_of[name], sum(n[name] for n in at_once), max(n[name] for n in at_once)
        )
        for name in dict.fromkeys(user.surgeon or user.specialty for user in users)
    )
    return Hospital(
        cycle=Cycle(tuple(slots)),
        rooms=tuple(rooms),
        current=current,
        surgeons=surgeons,
        specialties=tuple(
            Specialty(name, Demand(0.0, 0.0))
            for name in dict.fromkeys(s.specialty for s in surgeons)
        ),
        wards=(),
        stays={},
        reserved={
            (room, slot): holder
            for room, row in enumerate(grid)
            for slot, holder in enumerate(row)
            if isinstance(holder, str) and holder != CLOSED_TEXT
        },
        settings=Settings(
            block_times=times,
            block_hours=block_hours(times),
            drafted_from="theatre log",
            same_weeks="as today" if weeks > 1 else False,
        ),
    )
