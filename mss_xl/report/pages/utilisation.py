"""How well the blocks are used, and which could be released."""

from collections.abc import Iterator
from dataclasses import replace

from mss_xl.history.theatre.ledger import LONGEST_TURNOVER
from mss_xl.history.theatre.use import AIM, GRACE, Share, Use
from mss_xl.history.theatre.utilisation import Utilisation
from mss_xl.hospital.words import count, listed
from mss_xl.report import styles
from mss_xl.report.names import UTILISATION
from mss_xl.report.pages.export_reading import add_reading, day_range
from mss_xl.report.pages.schedules import BLOCK_WIDTH, slots_by_week
from mss_xl.report.sheet import Sheet, Styled, Table

_SHARE = replace(styles.PERCENT, number="0%")
_OF_LISTS = ("Late starts", "Early finishes", "Overruns")
_HEADER = ["Cases", "Block hours", "Capped", "Raw", "Adjusted", *_OF_LISTS, "Unused blocks"]
_MEANINGS = (
    "Each share is of block time, with its 95% interval. Capped: time in the room inside the "
    "block. Raw: all time in the room. Adjusted: raw plus turnovers of up to "
    f"{LONGEST_TURNOVER} minutes. A list is late, early or over by more than {GRACE} minutes."
)


def utilisation_sheet(found: Utilisation) -> Sheet:
    hospital, overall = found.hospital, found.overall
    grid = "drafted from the log" if found.is_drafted else "of the workbook"
    sheet = Sheet(UTILISATION, (28, BLOCK_WIDTH), line=185).title(
        "How the blocks are used",
        f"{day_range(*found.history.complete_days)}, against the schedule {grid}.",
    )
    sheet.text(
        f"Patients are in the room for {_share(overall.capped)} of block time; a common aim is "
        f"{AIM:.0%}. {overall.unused_blocks:,} of {count(overall.blocks, 'block')} went unused.",
        styles.HEADING,
    )
    with sheet.not_in_terminal():
        for note in found.notes:
            if note.startswith("TAKE CARE"):
                sheet.text(note, styles.WARNING)
    sheet.next_row += 1
    sheet.section("Blocks that could be released")
    sheet.bullets(
        list(_releases(found))
        or [f"None for sure: without a block, each holder might be over {AIM:.0%}."]
    )
    with sheet.not_in_terminal():
        _add_heat_map(sheet, found)
        sheet.section("By holder", _MEANINGS)
        rows = [
            [hospital.surgeons[index].name, *_cells(use), hospital.surgeons[index].hours_needed]
            for index, use in found.holders.items()
        ]
        sheet.table(Table(["Holder", *_HEADER, "Hours needed a week"], rows))
        for title, names, uses in (
            ("Room", hospital.rooms, found.rooms),
            ("Slot", hospital.cycle.labels, found.slots),
        ):
            sheet.section(
                f"By {title.lower()}", "Anyone's cases count, in blocks that have a holder."
            )
            # A whole-day list starts in one slot and ends in another.
            kept = [i for i, name in enumerate(_HEADER) if title == "Room" or name not in _OF_LISTS]
            rows = [[names[at], *(_cells(use)[i] for i in kept)] for at, use in uses.items()]
            sheet.table(Table([title, *(_HEADER[i] for i in kept)], rows))
    add_reading(sheet, found.history, found.notes, with_labels=True)
    return sheet


def _share(share: Share) -> str:
    if share.value is None:
        return "no block"
    interval = "" if share.high is None else f" ({100 * (share.low or 0):.0f}–{share.high:.0%})"
    return f"{share.value:.0%}{interval}"


def _cells(use: Use) -> list[Styled]:
    lists = (use.late_starts, use.early_finishes, use.overruns)
    return [
        Styled(use.cases, styles.WHOLE),
        Styled(use.block_hours, styles.WHOLE),
        Styled(_share(use.capped), replace(styles.WORD, fill=_shade(use.capped))),
        *(Styled(_share(share), styles.WORD) for share in (use.raw, use.adjusted)),
        *(Styled(times / use.lists if use.lists else None, _SHARE) for times in lists),
        Styled(f"{use.unused_blocks} of {use.blocks}", styles.WORD),
    ]


def _shade(share: Share) -> str | None:
    return None if share.value is None else styles.by_use(share.value)


def _releases(found: Utilisation) -> Iterator[str]:
    hospital = found.hospital
    for holder, blocks in found.releases:
        use, hours = found.holders[holder], sum(found.blocks[at].block_hours for at in blocks)
        which = listed(
            f"{hospital.cycle.labels[slot]} in {hospital.rooms[room]} "
            f"({found.blocks[room, slot].capped.value:.0%} used)"
            for room, slot in blocks
        )
        words = (
            f"{hospital.surgeons[holder].name}: {which}. Over {count(use.weeks, 'week')}, their "
            f"{count(use.cases, 'case')} and turnovers filled {_share(use.adjusted)} of their "
            "block time"
        )
        if (left := use.block_hours - hours) > 0:
            words += (
                f", and would fill {(use.adjusted.value or 0) * use.block_hours / left:.0%} of "
                "the rest"
            )
        yield f"{words}."


def _add_heat_map(sheet: Sheet, found: Utilisation) -> None:
    hospital = found.hospital
    names = hospital.names(hospital.current_grid)

    def cell(room: int, slot: int) -> Styled:
        if (use := found.blocks.get((room, slot))) is None:
            return Styled(names[room][slot], styles.SHUT if names[room][slot] else styles.BLOCK)
        words = f"{names[room][slot]}: {use.capped.value:.0%}"
        return Styled(words, replace(styles.BLOCK, fill=_shade(use.capped)))

    for week in slots_by_week(hospital):
        sheet.section(
            "Each block's capped use by its holder",
            "Green is 75% or more, and the reddest under 30%. One block's figure is noisy.",
        )
        rows = [[room, *(cell(r, slot) for slot in week)] for r, room in enumerate(hospital.rooms)]
        sheet.even_rows(
            sheet.table(Table(["Room", *(hospital.cycle.labels[s] for s in week)], rows))
        )
