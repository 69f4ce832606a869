"""From a theatre log, and perhaps a workbook, to the use of its blocks and the hours needed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mss_xl.history.export.cases import TheatreLog
from mss_xl.history.export.dates import as_date
from mss_xl.history.export.how import HowToRead
from mss_xl.history.theatre.block_times import times_for
from mss_xl.history.theatre.calendar import shut_days
from mss_xl.history.theatre.draft import draft_from_log
from mss_xl.history.theatre.hours_needed import CLEAR_IN_WEEKS, hours_from_log, waiting_hours
from mss_xl.history.theatre.ledger import Ledger, make_ledger
from mss_xl.history.theatre.use import Release, Use, block_rows, holder_rows, releases, use_by
from mss_xl.hospital.data import Hospital
from mss_xl.hospital.words import listed
from mss_xl.workbook import layout
from mss_xl.workbook.clock import block_hours
from mss_xl.workbook.settings import written_times


@dataclass(frozen=True)
class Utilisation:
    # With Hours needed and the block times filled in.
    hospital: Hospital
    history: TheatreLog
    overall: Use
    holders: dict[int, Use]
    rooms: dict[int, Use]
    slots: dict[int, Use]
    # By (room, slot), of the holder's own cases.
    blocks: dict[tuple[int, int], Use]
    releases: tuple[Release, ...]
    is_drafted: bool
    notes: tuple[str, ...]

    @property
    def drafts(self) -> tuple[str, ...]:
        return (layout.SCHEDULE.name, layout.CASE_MIX.name) if self.is_drafted else ()

    def to_json(self) -> dict[str, Any]:
        hospital, labels = self.hospital, self.hospital.cycle.labels
        names, grid = list(hospital.surgeon_index), hospital.names(hospital.current_grid)
        return {
            "overall": self.overall.to_json(),
            "holders": {
                names[i]: use.to_json() | {"hours_needed": hospital.surgeons[i].hours_needed}
                for i, use in self.holders.items()
            },
            "rooms": {hospital.rooms[i]: use.to_json() for i, use in self.rooms.items()},
            "slots": {labels[i]: use.to_json() for i, use in self.slots.items()},
            "releases": [
                {
                    "holder": names[release.holder],
                    "room": hospital.rooms[room],
                    "slot": labels[slot],
                }
                for release in self.releases
                for room, slot in release.blocks
            ],
            "grid": {
                r: dict(zip(labels, row, strict=True))
                for r, row in zip(hospital.rooms, grid, strict=True)
            },
            "is_drafted": self.is_drafted,
            "history": self.history.to_json(),
            "notes": list(self.notes),
        }


def run_utilisation(
    log: TheatreLog,
    given: Hospital | None,
    how: HowToRead,
    waiting_list: Path | None = None,
    clear_in: int | None = None,
) -> Utilisation:
    if given and given.has_current:
        hospital, calendar = given, None
        times, is_guess = times_for(hospital, log.cases)
    else:
        draft = draft_from_log(log)
        hospital, calendar = draft.hospital, draft.calendar
        times, is_guess = hospital.settings.block_times, True
    ledger = make_ledger(log, hospital, times, calendar)
    notes = list(_notes(log, ledger, hospital))
    if is_guess:
        notes.insert(
            0,
            f"TAKE CARE: the block times are guessed from the log, as {written_times(times)}. "
            "Every share depends on them: correct the setting Block times, and run again.",
        )
    hours = hours_from_log(log, ledger, hospital)
    if hours is None:
        notes.append("Hours needed are not drafted, as that takes two whole weeks.")
    elif waiting_list:
        waiting, weeks = (
            waiting_hours(waiting_list, how, ledger, hospital),
            clear_in or CLEAR_IN_WEEKS,
        )
        hours = hours + waiting.hours / weeks
        notes += [
            *waiting.notes,
            f"Its {waiting.hours.sum():,.0f} hours are spread over {weeks} weeks.",
        ]
    if hours is not None:
        # Whoever is not in the log at all may only be spelt otherwise, and is left as typed.
        seen = set(ledger.cases["holder"])
        surgeons = [
            replace(surgeon, hours_needed=round(float(needed), 1))
            if index in seen or needed
            else surgeon
            for index, (surgeon, needed) in enumerate(zip(hospital.surgeons, hours, strict=True))
        ]
        hospital = replace(hospital, surgeons=tuple(surgeons))
    lengths = hospital.settings.block_hours or block_hours(times)
    hospital = hospital.with_settings(block_times=times, block_hours=lengths)

    anyone, holders = (
        block_rows(ledger, own_cases_only=False),
        use_by(holder_rows(ledger), "holder"),
    )
    blocks = use_by(block_rows(ledger, own_cases_only=True), "room", "slot")
    known = {index: use for index, use in holders.items() if use.cases}
    return Utilisation(
        replace(hospital, export_reading=log.readings),
        log,
        use_by(anyone.assign(all=0), "all")[0],
        holders,
        use_by(anyone, "room"),
        use_by(anyone, "slot"),
        blocks,
        tuple(releases(hospital, known, blocks)),
        calendar is not None,
        tuple(notes),
    )


def _notes(log: TheatreLog, ledger: Ledger, hospital: Hospital) -> Iterator[str]:
    cases, seen = ledger.cases, set(ledger.cases["holder"])
    if absent := [s.name for i, s in enumerate(hospital.surgeons) if s.blocks and i not in seen]:
        yield f"TAKE CARE: the log has no case of {listed(absent)}. Is the name spelt otherwise?"
    if rooms := [room for room in log.cases["room"].cat.categories if room not in hospital.rooms]:
        yield f"Rooms of the log that are not on the schedule: {listed(rooms)}."
    nobodys = cases[cases["holder"] < 0]
    if (planned := nobodys[~nobodys["urgent"]]).size:
        names = (
            planned["surgeon"]
            .astype(object)
            .where(planned["surgeon"] != "", planned["specialty"].astype(object))
        )
        yield (
            f"{planned['minutes'].sum() / 60:,.0f} planned hours count for no holder, as they lie "
            "outside any block of theirs: "
            f"{listed(names.replace('', '(empty)').value_counts().index)}."
        )
    if (urgent := nobodys[nobodys["urgent"]]).size:
        yield (
            f"{urgent['minutes'].sum() / 60:,.0f} urgent hours outside own blocks count for no "
            "holder."
        )
    if shut := shut_days(log):
        yield f"Taken as holidays, without block time: {listed(map(as_date, shut), 12)}."
    if hospital.cycle.weeks > 1:
        yield str(ledger.calendar)
