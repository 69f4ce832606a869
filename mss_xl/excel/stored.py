"""Schedules that are kept in the workbook itself: read them back, and adopt one."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from itertools import groupby

from mss_xl.api.saved import NamedGrid, schedule_from
from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.schedule import Schedule
from mss_xl.errors import InputError
from mss_xl.excel import catalogue, orders, writer
from mss_xl.excel.live import LiveBook
from mss_xl.hospital.data import CLOSED, Hospital
from mss_xl.report import styles
from mss_xl.report.formulas import viewer, what_if
from mss_xl.report.formulas.what_if_working import START_TITLE
from mss_xl.report.named_schedules import CURRENT
from mss_xl.report.sheet import Area, Sheet, Table
from mss_xl.workbook.rota.page import Spot
from mss_xl.workbook.rota.write_back import cells_for
from mss_xl.workbook.values import Cell, Cells, text


def _block(book: LiveBook, sheet: str, title: str) -> Cells:
    """The header and rows under a title of a hidden data sheet."""
    cells = book.values(book.extent(sheet))
    tops = [i for i, row in enumerate(cells) if row[0] == title and not any(row[1:])]
    rows = cells[tops[0] + 1 :] if tops else []
    return rows[: next((i for i, row in enumerate(rows) if not any(row)), len(rows))]


def _named(header: list[object], row: list[object]) -> dict[str, object]:
    return {text(label): text(cell) for label, cell in zip(header, row, strict=True) if label}


def proposals(book: LiveBook) -> dict[str, NamedGrid]:
    """The schedules of the last Score or Solve."""
    grids: dict[str, dict[str, dict[str, object]]] = {}
    rows = _block(book, viewer.DATA, viewer.GRIDS_TITLE)
    for name, room, *holders in rows[1:]:
        grids.setdefault(text(name), {})[text(room)] = _named(rows[0][2:], holders)
    return dict(grids)


def what_if_edits(book: LiveBook) -> NamedGrid | None:
    """The What-if grid, if the planner has changed it since it was written."""
    rows = _block(book, what_if.DATA, START_TITLE)
    if not rows:
        return None
    written = {text(row[0]): _named(rows[0][1:], row[1:]) for row in rows[1:]}
    now = book.values(what_if.GRID.part(0, 0, len(written), len(rows[0]) - 1))
    edited = {room: _named(rows[0][1:], row) for room, row in zip(written, now, strict=True)}
    return edited if edited != written else None


def keep(book: LiveBook, title: str, grid: NamedGrid) -> None:
    """Add a grid to the Earlier schedules sheet, below those that are there."""
    sheet = Sheet(catalogue.EARLIER, (12, 14.5))
    sheet.next_row = top = book.extent(sheet.name).rows + 1
    sheet.text(f"{title}, {datetime.now():%Y-%m-%d %H:%M}", styles.HEADING)
    rows = [[room, *holders.values()] for room, holders in grid.items()]
    header = ["Room", *next(iter(grid.values()))]
    sheet.table(Table(header, rows, [styles.LABEL, styles.BLOCK]))
    area = Area(sheet.name, top, 0, len(rows) + 2, len(header))
    writer.write_all_or_nothing(book, [writer.cut_out(sheet, area)])
    writer.carry_out(book, orders.formatting(sheet, area))


def adopt(book: LiveBook, hospital: Hospital) -> tuple[str, Schedule]:
    """Make the Viewer's schedule the current one, keeping the grid that it replaces."""
    name, grids = text(book.values(viewer.SCHEDULE_CELL)[0][0]), proposals(book)
    if name not in grids or list(grids) == [CURRENT]:
        raise InputError("Press Solve first, and then choose a schedule on the Viewer sheet")
    model = BedModel(hospital)
    chosen = schedule_from(model, grids[name], name)
    if ((chosen.holders == CLOSED) != (hospital.current_grid == CLOSED)).any():
        raise InputError(f"Other blocks were closed when {name} was made: solve again")
    cells = cells_for(chosen.holders, book.sheet_names, cache(book.input_cells))
    if cells is None:
        keep(book, f"{name}, not adopted", chosen.grid)
        raise InputError(
            f"{name} does not fit your rota's layout, so the rota is unchanged. It is on "
            f"{catalogue.EARLIER} as a plain grid, which you can paste over the rota"
        )
    keep(book, f"Replaced by {name}", Schedule(model, hospital.current_grid).grid)
    patches = list(_row_by_row(cells))
    writer.carry_out(book, [orders.order(a.sheet, "unmerge", a.address) for a, _ in patches])
    writer.write_all_or_nothing(book, patches)
    return name, chosen


def _row_by_row(cells: dict[Spot, Cell]) -> Iterator[writer.Patch]:
    """Runs of neighbours, so that the titles, labels and notes between them are not touched."""
    numbered = enumerate(sorted(cells))
    for _, run in groupby(numbered, lambda pair: (pair[1][:2], pair[1].column - pair[0])):
        spots = [spot for _, spot in run]
        yield Area(*spots[0], 1, len(spots)), [[cells[spot] for spot in spots]]
