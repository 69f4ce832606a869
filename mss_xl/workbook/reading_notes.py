"""What was read in a way that the planner may not have meant, although it is no fault."""

from collections.abc import Iterator, Mapping, Sequence

from mss_xl.hospital.data import Hospital
from mss_xl.hospital.words import listed
from mss_xl.workbook import layout
from mss_xl.workbook.tables import Table

_RULE_SHEETS = (layout.AVAILABILITY, layout.NURSES, layout.OTHER, layout.PINS)


def reading_notes(
    hospital: Hospital, tables: Mapping[layout.Sheet, Table], sheet_names: Sequence[str]
) -> Iterator[str]:
    read = {layout.LISTS, *(table.name for table in tables.values())}
    absent = [sheet.name for sheet in _RULE_SHEETS if tables[sheet].name not in sheet_names]
    if absent and (strangers := [name for name in sheet_names if name not in read]):
        yield f"There is no sheet {listed(absent, joint='or')}. Not read: {listed(strangers)}."
    for sheet, table in tables.items():
        if table.note:
            yield table.note
        if sheet is not layout.SETTINGS and (unread := table.passed_over):
            yield f"Not read on {table.name}: {listed(unread)}."
    unbooked = [
        room for room, row in zip(hospital.rooms, hospital.current, strict=True) if not any(row)
    ]
    if unbooked and hospital.has_current:
        yield f"Taken as open rooms, although nothing is booked in them: {listed(unbooked)}."
    if unused := [ward.name for ward in hospital.wards if ward.name not in hospital.wards_in_use]:
        yield f"Counted as wards, although no patient goes there: {listed(unused)}."
