"""Who goes from where to where."""

from mss_xl.hospital import grids
from mss_xl.hospital.words import count
from mss_xl.report import styles
from mss_xl.report.named_schedules import CURRENT, Shown
from mss_xl.report.names import CHANGES
from mss_xl.report.sheet import Sheet, Table


def changes_sheet(shown: Shown) -> Sheet:
    sheet = Sheet(CHANGES, (30, 38)).title("What changes", "Who goes from where to where.")
    if not shown.current:
        sheet.text("There is no current schedule to compare with.")
        return sheet
    for name, schedule in sorted(shown.schedules.items(), key=lambda item: item[0] != shown.main):
        if name == CURRENT:
            continue
        found = grids.changes(shown.hospital, schedule.holders)
        sheet.section(f"{name}: {count(schedule.moves, 'move')}")
        rows = [[change.surgeon, *map(", ".join, change[1:])] for change in found]
        if rows:
            header = ["Surgeon", "Goes from", "To", "Same time, other room"]
            sheet.table(Table(header, rows, [styles.LABEL]))
        else:
            sheet.bullets(["Nothing changes."])
        if schedule.missed_wishes:
            sheet.bullets(f"Missed wish: {sentence}." for sentence in schedule.missed_wishes)
        if broken := schedule.broken_rhythm:
            sheet.bullets((f"{sentence}." for sentence in broken), styles.WARNING)
    return sheet
