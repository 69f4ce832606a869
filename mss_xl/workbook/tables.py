"""Find the table on an untidy sheet, and read its cells while collecting every problem."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from mss_xl.errors import Problem
from mss_xl.hospital.data import Place
from mss_xl.workbook import limits, slots, values
from mss_xl.workbook.cells import at
from mss_xl.workbook.layout import Column, Sheet
from mss_xl.workbook.values import Cell, Cells, Unexpected, Unreadable, heading, key, text

T = TypeVar("T")
_TOTAL_WORDS = frozenset(("total", "totals", "totaal", "subtotal", "sum"))
# Only our own words may go with them, as "Total joints" could be a surgical team.
_WITH_TOTAL = "grand sub of all per in use week day beds blocks patients nurses staff rooms wards "
_WITH_TOTAL += "surgeons specialties funded actual hospital"
_NOTE = re.compile(r"(notes?|source|remarks?|nb|legend)\b.*|\*.+|\(.+\)|(\S+ ){4,}\S+")
HEADER_ROWS = 100


def is_total(cell: Cell) -> bool:
    used = values.words(cell)
    return bool(used & _TOTAL_WORDS) and used - _TOTAL_WORDS <= set(_WITH_TOTAL.split())


class Names:
    """The names that one sheet defines and others refer to."""

    def __init__(self, what: str, names: Iterable[str] = ()) -> None:
        self.what = what
        self._names = {key(name): name for name in names}

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.values())

    def get(self, cell: Cell) -> str | None:
        word = key(cell)
        if word not in self._names and word.isdigit():  # 7 for the name that shows as 0007
            same = [
                n
                for k, n in self._names.items()
                if k.isdigit() and k.lstrip("0") == word.lstrip("0")
            ]
            return same[0] if len(same) == 1 else None
        return self._names.get(word)

    def find(self, cell: Cell) -> str:
        if not self._names:  # their own sheet has been reported; one message is enough
            return text(cell)
        if (name := self.get(cell)) is None:
            close = values.nearest(cell, self)
            raise Unexpected(self.what + (f"; did you mean '{close}'?" if close else ""))
        return name

    def find_each(self, cell: Cell) -> tuple[str, ...]:
        if whole := self.get(cell):
            return (whole,)
        return tuple(dict.fromkeys(map(self.find, values.items(cell))))


@dataclass(frozen=True)
class Row:
    table: "Table"
    index: int

    def _position(self, column: Column | int) -> int | None:
        return self.table.positions.get(column.title) if isinstance(column, Column) else column

    def cell(self, column: Column | int) -> Cell:
        position = self._position(column)
        return None if position is None else at(self.table.cells, self.index, position)

    def is_empty(self, column: Column | int) -> bool:
        return not text(self.cell(column))

    def place(self, column: Column | int | None = None) -> Place:
        position = None if column is None else self._position(column)
        cell = f"row {self.index + 1}" if position is None else values.address(self.index, position)
        return Place(self.table.name, cell)

    def complain(self, column: Column | int | None, message: str) -> None:
        self.table.problems.append(Problem(message, *self.place(column)))

    def reject(self, column: Column | int, expected: object) -> None:
        self.complain(column, f"found {values.shown(self.cell(column))}, expected {expected}")

    def read(self, column: Column | int, parse: Callable[[Cell], T]) -> T | None:
        """The parsed cell, or None once the problem is noted."""
        cell = self.cell(column)
        if isinstance(column, int):
            self.table.read_positions.add(column)
        try:
            if isinstance(cell, Unreadable):
                raise Unexpected("a value")
            return parse(cell)
        except Unexpected as expected:
            self.reject(column, expected)
            return None

    def optional(self, column: Column | int, parse: Callable[[Cell], T]) -> T | None:
        return None if self.is_empty(column) else self.read(column, parse)

    def number(
        self, kind: Column, position: int | None = None, empty: float | None = None
    ) -> float:
        """A number within the column's bounds; the lowest stands in for a bad one."""
        column = kind if position is None else position
        if empty is not None and self.is_empty(column):
            return empty
        low, high = kind.bounds or (0, 0)
        value = self.read(column, lambda cell: values.number(cell, low, high, kind.whole))
        return low if value is None else value

    def whole(self, column: Column) -> int | None:
        return None if self.is_empty(column) else int(self.number(column))


def new_name(cell: Cell) -> str:
    if not 0 < len(text(cell)) <= limits.NAME_LENGTH:
        raise Unexpected(f"a name of 1 to {limits.NAME_LENGTH} characters")
    return text(cell)


class Table:
    """A sheet's headings and data rows. Without headings it has no rows."""

    def __init__(self, name: str, cells: Cells, layout: Sheet, problems: list[Problem]) -> None:
        self.name, self.cells, self.layout, self.problems = name, cells, layout, problems
        self.positions: dict[str, int] = {}
        self.headings: dict[int, Cell] = {}
        self.header = Row(self, 0)
        self.found = False
        # Why a sheet that looks like this one is not read.
        self.note = ""
        self.skipped: list[Row] = []
        self.read_positions: set[int] = set()
        self._rows: list[Row] | None = None
        self._seen: dict[object, Row] = {}
        if layout.required or any(text(cell) for row in cells for cell in row):
            self._find_header()

    @property
    def others(self) -> dict[int, Cell]:
        """The headings that the layout does not name, by position."""
        named = set(self.positions.values())
        return {i: title for i, title in self.headings.items() if i not in named}

    def _find_header(self) -> None:
        titles = {heading(column.title) for column in self.layout.columns}

        def likeness(index: int) -> tuple[int, int]:
            headings = {heading(cell) for cell in self.cells[index]} - {""}
            return len(titles & headings), min(len(headings), 2)

        top = max(range(min(len(self.cells), HEADER_ROWS)), key=likeness, default=None)
        if top is None or not likeness(top)[0]:
            wanted = ", ".join(column.title for column in self.layout.columns if column.required)
            message = f"found no table, expected a row of headings with {wanted}"
            self.problems.append(Problem(message, self.name, "A1"))
            return
        self.header = Row(self, top)
        self.headings = {i: cell for i, cell in enumerate(self.cells[top]) if text(cell)}
        if self.layout.across == "slot":
            self._join_stacked_headings(top)
        for position, title in self.headings.items():
            if isinstance(title, Unreadable):
                self.header.reject(position, "a heading")
        self.found = all([self._locate(column) for column in self.layout.columns])  # noqa: C419

    def _join_stacked_headings(self, top: int) -> None:
        """Read a row of days over a row of AM and PM, perhaps under a row of weeks, as one."""

        def has(row: int, test: Callable[[Cell], object]) -> bool:
            return 0 <= row < len(self.cells) and any(test(cell) for cell in self.cells[row])

        def is_day(cell: Cell) -> bool:
            name = slots.slot_name(cell)
            return name is not None and not name.part

        def only_parts(row: int) -> bool:
            # A row of nurses such as 2, 3, 3 is data: it has a name of its own in front.
            first = heading(self.layout.columns[0].title)
            front = [i for i, title in self.headings.items() if heading(title) == first]
            named = any(heading(at(self.cells, row, i)) not in ("", first) for i in front)
            return has(row, slots.is_part) and not named

        near = (top, top - 1, top + 1)
        days = next((r for r in near if has(r, is_day) and only_parts(r + 1)), None)
        if days is None:
            if not has(top - 1, slots.is_week) or not has(top, slots.slot_name):
                return
            stack = [top - 1, top]
        else:
            stack = [days - 1] * has(days - 1, slots.is_week) + [days, days + 1]
        self.header = Row(self, stack[-1])
        above = [""] * len(stack)
        for position in range(max(len(self.cells[row]) for row in stack)):
            words = [text(at(self.cells, row, position)) for row in stack]
            above = [word or earlier for word, earlier in zip(words, above, strict=True)]
            for joined in (" ".join([*above[:-1], words[-1]]), " ".join(above[:-1])):
                # A day with nothing beneath it is one block.
                if slots.slot_name(joined) and (words[-1] or words[-2]):
                    self.headings[position] = joined.strip()
                    break
                if words[-1]:
                    self.headings.setdefault(position, words[-1])
                    break

    def _locate(self, column: Column) -> bool:
        matches = [
            i for i, title in self.headings.items() if heading(title) == heading(column.title)
        ]
        for repeat in matches[1:]:
            self.header.complain(repeat, f"a second column '{column.title}'; keep one")
        if matches:
            self.positions[column.title] = matches[0]
            return True
        if not column.is_extra and not self.misspelt(column.title) and column.required:
            self.header.complain(None, f"the column '{column.title}' is missing")
        return not column.required

    def misspelt(self, title: str) -> bool:
        """Report a heading that is nearly `title`, rather than ignore its column."""
        known = {heading(column.title) for column in self.layout.columns}
        for position, other in self.headings.items():
            if heading(other) not in known and values.is_nearly(other, title):
                self.header.reject(position, f"the heading '{title}'")
                return True
        return False

    def rows(
        self, names: Names | None = None, is_data: Callable[[Row], bool] = lambda _: False
    ) -> list[Row]:
        """The data rows, without empty rows, totals, notes and repeated headings.

        A row that starts with one of `names` is neither, and one that passes `is_data` is no note.
        The last call that gives `names` decides for later calls.
        """
        if self._rows is None or names is not None:
            self.skipped = []
            self._rows = list(self._data_rows(names or Names(""), is_data)) if self.found else []
        return self._rows

    def _data_rows(self, names: Names, is_data: Callable[[Row], bool]) -> Iterator[Row]:
        previous, gaps_are_usual, first_words = self.header.index, False, set[str]()
        for index in range(self.header.index + 1, len(self.cells)):
            row = Row(self, index)
            name = row.cell(self.layout.columns[0])
            filled = [key(at(self.cells, index, i)) for i in self.headings]
            filled = [words for words in filled if words]
            if not filled or filled == [key(title) for title in self.headings.values()]:
                continue
            front = name if text(name) else next(filter(text, self.cells[index]))
            # A room with nothing booked is alone in its row too, but stands with its like.
            alone = len(set(filled)) == 1 and isinstance(front, str)
            stranger = filled[0].split()[0] not in first_words
            apart = index > previous + 1 and bool(first_words) and not gaps_are_usual
            is_note = alone and stranger and (apart or _NOTE.fullmatch(filled[0]))
            if not names.get(name) and (is_total(front) or (is_note and not is_data(row))):
                self.skipped.append(row)
                continue
            gaps_are_usual = index > previous + 1
            previous = index
            first_words |= set(key(name).split()[:1])
            yield row

    @property
    def passed_over(self) -> list[str]:
        """What was not read, once reading is done."""
        unread = [
            f"column {values.shown(title)}"
            for position, title in self.others.items()
            if position not in self.read_positions
            and any(text(at(self.cells, row.index, position)) for row in self.rows())
        ]
        return unread + [f"row {row.index + 1}" for row in self.skipped]

    def is_first(self, row: Row, column: Column | int, identity: object) -> bool:
        """False, with a complaint, if an earlier row stood for the same thing."""
        earlier = self._seen.setdefault(identity, row)
        if earlier is not row:
            found = values.shown(row.cell(column))
            row.complain(column, f"found {found} again; row {earlier.index + 1} already has it")
        return earlier is row

    def named_rows(self, most: int, known: Names | None = None) -> dict[str, Row]:
        """Rows by the name in their first column: a new name, or one of `known`."""
        first, named = self.layout.columns[0], {}
        rows = self.rows(known)
        if len(rows) > most:
            rows[most].complain(first, f"found {len(rows):,} rows; the limit is {most:,}")
        for row in rows[:most]:
            name = row.read(first, known.find if known else new_name)
            if name is not None and self.is_first(row, first, key(name)):
                named[name] = row
        return named

    def unheaded(self, rows: Sequence[Row]) -> None:
        """Report a column that has lost its heading. A few remarks beside the table are not one."""
        last = max(self.headings, default=0)
        for position in set(range(min(self.headings, default=0), last + 2)) - self.headings.keys():
            filled = sum(not row.is_empty(position) for row in rows)
            if filled > (len(rows) / 2 if position > last else 0):
                self.header.reject(position, "a heading above the values in this column")
