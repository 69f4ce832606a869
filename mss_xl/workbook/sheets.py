"""Find each input sheet in a workbook, and tell it from the planner's own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from mss_xl.errors import InputError, Problem
from mss_xl.workbook import layout, values
from mss_xl.workbook.tables import HEADER_ROWS, Table
from mss_xl.workbook.values import Cells, heading, text

CellsOf = Callable[[str], Cells]


def is_ours(sheet: layout.Sheet, name: str, cells_of: CellsOf) -> bool:
    """An empty sheet is anyone's, and so ours."""
    if not sheet.known_by:
        return True
    try:
        cells = cells_of(name)
    except InputError:  # too large or too odd for any of ours
        return False
    for row in cells[:HEADER_ROWS]:
        found = set(map(heading, row))
        if any({heading(one), heading(other)} <= found for one, other in sheet.known_by):
            return True
    return not any(text(cell) for row in cells for cell in row)


def named_nearly(sheet: layout.Sheet, sheet_names: Sequence[str]) -> str | None:
    ours = {heading(other.name) for other in layout.SHEETS}
    strangers = [name for name in sheet_names if heading(name) not in ours]
    # One of its words alone, as in a result's sheet Schedules, is not near enough.
    wider = [name for name in strangers if values.words(sheet.name) <= values.words(name)]
    return values.nearest(sheet.name, strangers, 0.85) or next(iter(wider), None)


def open_table(
    sheet: layout.Sheet, sheet_names: Sequence[str], cells_of: CellsOf, problems: list[Problem]
) -> Table:
    """A sheet that is not there gives a table without rows."""
    named = [name for name in sheet_names if heading(name) == heading(sheet.name)]
    matches = [name for name in named if is_ours(sheet, name, cells_of)]
    for repeat in matches[1:]:
        problems.append(Problem(f"a second sheet named like '{matches[0]}'; rename one", repeat))
    if matches:
        return Table(matches[0], cells_of(matches[0]), sheet, problems)
    absent = Table(sheet.name, [], replace(sheet, required=False), problems)
    close = named_nearly(sheet, sheet_names)
    if named:
        titles = ", ".join(column.title for column in sheet.columns)
        absent.note = f"The sheet {named[0]} is not read, as it lacks the headings {titles}."
    elif close and sheet.known_by:
        if is_ours(sheet, close, cells_of) and cells_of(close):
            absent.note = f"The sheet {close} is NOT read. To use it, name it {sheet.name}."
    elif close:
        problems.append(Problem(f"this sheet is not read; did you mean '{sheet.name}'?", close))
    elif sheet.required:
        problems.append(Problem(f"the sheet '{sheet.name}' is missing"))
    return absent


def open_tables(
    sheet_names: Sequence[str], cells_of: CellsOf, problems: list[Problem]
) -> dict[layout.Sheet, Table]:
    """Reports each sheet that is missing or empty although another one needs it."""
    beds = open_table(layout.BEDS, sheet_names, cells_of, problems)
    tables = {}
    for sheet in layout.SHEETS:
        for_staff = sheet == layout.SPECIALTIES and not beds.rows()
        form = layout.SPECIALTIES_FOR_STAFF if for_staff else sheet
        tables[sheet] = (
            beds if sheet == layout.BEDS else open_table(form, sheet_names, cells_of, problems)
        )

    needed = {layout.SCHEDULE: "", layout.CASE_MIX: ""}
    # Figures about patients would otherwise be dropped in silence.
    for sheet in (layout.TRANSFERS, layout.LOS, layout.OTHER, layout.PATHWAYS):
        if tables[sheet].rows():
            needed.setdefault(layout.BEDS, f"; {tables[sheet].name} needs it")
    for table in (beds, tables[layout.NURSES]):
        if table.rows():
            needed.setdefault(layout.SPECIALTIES, f"; {table.name} needs it")
    # Pathways can stand in for two sheets, so what they lack is reported by specialty.
    if beds.rows() and tables[layout.PATHWAYS].name not in sheet_names:
        for sheet in (layout.TRANSFERS, layout.LOS):
            if not tables[sheet].found:
                needed[sheet] = f"; {beds.name} needs it"
    for sheet, why in needed.items():
        _require_rows(tables[sheet], why, sheet_names)
    return tables


def _require_rows(table: Table, why: str, sheet_names: Sequence[str]) -> None:
    first = table.layout.columns[0]
    if table.rows() or (table.cells and not table.found):
        return
    if table.found or (why and table.name in sheet_names):
        table.header.complain(
            first, f"found no rows, expected at least one {first.title.lower()}{why}"
        )
    elif why and not named_nearly(table.layout, sheet_names):
        table.problems.append(Problem(f"the sheet '{table.name}' is missing{why}"))
