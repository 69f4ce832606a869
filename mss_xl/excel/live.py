"""The open workbook. Every call to xlwings is in this file, and works on Windows and macOS."""

import sys
import time
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import xlwings as xw
from openpyxl.utils import coordinate_to_tuple

from mss_xl.errors import InputError, Problem
from mss_xl.excel import catalogue
from mss_xl.excel.cells import from_excel, to_excel
from mss_xl.report.sheet import Area, Formula
from mss_xl.workbook import layout
from mss_xl.workbook.cells import check_input_size, fill_merged
from mss_xl.workbook.files.formats import as_shown
from mss_xl.workbook.values import Cells, Struck, heading

P = ParamSpec("P")
T = TypeVar("T")
_TRIES = 5
# Each format costs a call to Excel.
_NAME_COLUMNS, _MOST_FORMATS = 2, 300


def _patiently(call: Callable[P, T]) -> Callable[P, T]:
    """Excel turns calls away while the planner clicks or types, and xlwings retries only some."""

    @wraps(call)
    def retrying(*arguments: P.args, **named: P.kwargs) -> T:
        for attempt in range(1, _TRIES):
            try:
                return call(*arguments, **named)
            except InputError:
                raise
            except Exception:
                time.sleep(0.2 * attempt)
        return call(*arguments, **named)

    return retrying


class LiveBook:
    @_patiently
    def __init__(self) -> None:
        self._book = xw.Book.caller()
        self.sheet_names: list[str] = [sheet.name for sheet in self._book.sheets]

    @cached_property
    def is_oldest(self) -> bool:
        """True if its macros and hidden sheets are those of the first release."""
        return not self.values(catalogue.MACROS_CELL)[0][0]

    def _sheet(self, name: str) -> Any:
        if name not in self.sheet_names:
            raise InputError(
                f"The sheet '{name}' was removed or renamed. Put it back, or make a new workbook "
                "with: mss-xl init --from THIS-FILE"
            )
        return self._book.sheets[name]

    def _range(self, area: Area) -> Any:
        last = area.top + area.rows, area.left + area.columns
        return self._sheet(area.sheet).range((area.top + 1, area.left + 1), last)

    @_patiently
    def extent(self, name: str) -> Area:
        """From A1 to the last used cell."""
        used = self._sheet(name).used_range
        rows, columns = used.shape
        return Area(name, 0, 0, used.row + rows - 1, used.column + columns - 1)

    @_patiently
    def values(self, area: Area) -> Cells:
        rows = self._range(area).options(ndim=2).value
        if len(rows) != area.rows or any(len(row) != area.columns for row in rows):
            # Some versions of Excel for Mac leave error cells out.
            raise InputError(
                [Problem("cells with an error such as #N/A must be cleared", area.sheet)]
            )
        return [[from_excel(cell) for cell in row] for row in rows]

    @_patiently
    def _formulas(self, area: Area) -> list[list[object]]:
        # xlwings gives these in the platform's shape: one cell bare, and one row perhaps flat.
        found = self._range(area).formula
        found = found if isinstance(found, list | tuple) else [found]
        flat = [cell for row in found for cell in (row if isinstance(row, list | tuple) else [row])]
        return [flat[start : start + area.columns] for start in range(0, len(flat), area.columns)]

    def input_cells(self, name: str) -> Cells:
        """As the file route gives them: errors marked, and merged cells filled in."""
        area = self.extent(name)
        check_input_size(name, area.rows, area.columns)
        cells = self.values(area)
        for r, (row, formulas) in enumerate(zip(cells, self._formulas(area), strict=True)):
            for c, typed in enumerate(formulas):
                if row[c] is None and typed:
                    row[c] = self._error_or_nothing(area.cell(r, c))
        self._add_looks(area, cells)
        merged = self.run("MssMergedAreas", name)
        fill_merged(cells, merged.split() if isinstance(merged, str) else [])
        return cells

    def _add_looks(self, area: Area, cells: Cells) -> None:
        """Struck text, and the formats of numbers and dates that may be names."""
        shown: dict[object, object] = {}
        is_rota = heading(area.sheet) == heading(layout.SCHEDULE.name)
        for r, row in enumerate(cells):
            for c, cell in enumerate(row if is_rota else row[:_NAME_COLUMNS]):
                if isinstance(cell, datetime) or (isinstance(cell, float) and cell.is_integer()):
                    if cell not in shown and len(shown) < _MOST_FORMATS:
                        shown[cell] = as_shown(cell, self._number_format(area.cell(r, c)))
                    row[c] = shown.get(cell, cell)
        struck = "" if self.is_oldest else self.run("MssStruckCells", area.sheet)
        for address in (struck or "").split():
            r, c = (number - 1 for number in coordinate_to_tuple(address))
            if isinstance(cells[r][c], str):
                cells[r][c] = Struck(cells[r][c])

    @_patiently
    def _number_format(self, cell: Area) -> str:
        return str(self._range(cell).number_format)

    @_patiently
    def _error_or_nothing(self, cell: Area) -> object:
        """Errors arrive as empty, and on macOS xlwings can name them only one cell at a time."""
        return from_excel(self._range(cell).options(err_to_str=True).value, errors_as_text=True)

    def contents(self, area: Area) -> Cells:
        """What `write` needs to put the area back as it is."""
        return [
            [
                Formula(typed)
                if isinstance(typed, str) and typed[:1] == "=" and typed != cell
                else cell
                for cell, typed in zip(*rows, strict=True)
            ]
            for rows in zip(self.values(area), self._formulas(area), strict=True)
        ]

    @_patiently
    def write(self, corner: Area, rows: Sequence[Sequence[object]]) -> None:
        area = Area(corner.sheet, corner.top, corner.left, len(rows), len(rows[0]))
        self._range(area).formula = [[to_excel(value) for value in row] for row in rows]

    @_patiently
    def run(self, macro: str, *arguments: object) -> Any:
        # Book.macro does not double an apostrophe in the workbook's name.
        name = self._book.name.replace("'", "''")
        return self._book.app.macro(f"'{name}'!{macro}")(*arguments)

    def open(self, path: Path) -> None:
        self._book.app.books.open(str(path))


def caller_arguments() -> list[str]:
    """What another process needs on its command line for Book.caller() to find the workbook."""
    return [
        word
        for word in sys.argv[1:]
        if word.startswith(("--wb=", "--from_xl", "--app=", "--hwnd="))
    ]
