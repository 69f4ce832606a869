"""An export's dates as day numbers. Day 0 is a Monday, so `day % 7` is the weekday."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from mss_xl.errors import InputError, Problem
from mss_xl.history.export.columns import Export
from mss_xl.hospital.data import Ints
from mss_xl.workbook.values import Cell, Unreadable, key, plain

NO_DATE, BAD_DATE = -1, -2
COLUMNS = ("Surgery date", "From", "To")
_BLANKS = frozenset(("", "-", "na", "n/a", "nan", "nat", "null", "none", "\\n"))
_MONTH_NAMES = (
    "jan ene, feb fev, mar maa mrt, apr avr abr, may mei mai, jun juin, jul juil, aug aou ago, "
    "sep, oct okt, nov, dec dez dic"
)
_MONTHS = {n: i + 1 for i, names in enumerate(_MONTH_NAMES.split(",")) for n in names.split()}
_TIME = re.compile(r"(?:[\s,]+|(?<=\d)[Tt]|(?<=\d{4}):)\d{1,2}[:h]\d{2}.*")
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d{1,2}) ?[-/. ] ?(\d{1,4})\.?")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
# Beyond this share of unreadable cells, dropping their rows would bend the estimates.
MOST_UNREADABLE = 0.05


class DateOrderUnknown(InputError):
    """Every date could be read both ways, so the user has to say."""


class _TwoWays(NamedTuple):
    """Such as 02/07/2023."""

    first: int
    second: int
    year: int


def day_number(when: date) -> int:
    return when.toordinal() - 1


def as_date(day: int) -> date:
    return date.fromordinal(int(day) + 1)


def _day(year: int, month: int, day: int) -> int:
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    try:
        return day_number(date(year, month, day)) if year > 1904 else BAD_DATE
    except (ValueError, OverflowError):
        return BAD_DATE


def _parse(cell: Cell, in_1904: bool) -> int | _TwoWays:
    if isinstance(cell, date):
        return _day(cell.year, cell.month, cell.day)
    words = key(cell)
    if isinstance(cell, Unreadable):
        return BAD_DATE
    if words in _BLANKS:
        return NO_DATE
    if serial := _SERIAL.fullmatch(words):
        return day_number(date(1904, 1, 1) if in_1904 else date(1899, 12, 30)) + int(serial[1])
    if re.fullmatch(r"(19|20|99)\d{6}", words):
        return _day(int(words[:4]), int(words[4:6]), int(words[6:]))
    if numeric := _NUMERIC.fullmatch(words):
        a, b, c = map(int, numeric.groups())
        return _day(a, b, c) if len(numeric[1]) == 4 else _TwoWays(a, b, c)
    names = [plain(word) for word in re.findall(r"[^\W\d_]{3,}", words)]
    months = [month for name in names if (month := _MONTHS.get(name[:4], _MONTHS.get(name[:3])))]
    numbers = re.findall(r"\d+", words)
    if not months or len(numbers) != 2:
        return BAD_DATE
    day, year = map(int, numbers[::-1] if len(numbers[0]) == 4 else numbers)
    return _day(year, months[-1], day)


def _without_time(cell: Cell) -> Cell:
    return _TIME.sub("", cell) if isinstance(cell, str) else cell


def read_dates(export: Export, order: str | None) -> dict[str, Ints]:
    """Each distinct spelling is parsed once; day or month first is decided by all together."""
    parsed: dict[str, tuple[Ints, list[int | _TwoWays]]] = {}
    for column in COLUMNS:
        codes, cells = pd.factorize(export.cells[column].fillna(""))
        again, cells = pd.factorize(np.array([_without_time(cell) for cell in cells], dtype=object))
        readings = [_parse(cell, export.in_1904) for cell in cells]
        parsed[column] = again[codes], readings
        _check_half_converted(export, column, again[codes], list(cells), readings)
        serial = any(_SERIAL.fullmatch(key(cell)) for cell in cells)
        note = f"Serial dates were read in Excel's {1904 if export.in_1904 else 1900} system."
        export.notes += [note] if serial and note not in export.notes else []
    day_first = (order or _order(export, parsed)) == "day-first"
    days = {}
    for column, (codes, readings) in parsed.items():
        numbers = [
            reading
            if isinstance(reading, int)
            else _day(reading.year, *(reading[1::-1] if day_first else reading[:2]))
            for reading in readings
        ]
        days[column] = np.array(numbers, dtype=np.int64)[codes]
        bad = export.cells.index[days[column] == BAD_DATE]
        if len(bad) > max(3, MOST_UNREADABLE * (days[column] != NO_DATE).sum()):
            message = f"{len(bad):,} cells of {column} hold no readable date; this is the first"
            raise InputError([export.problem(column, bad[0], message)])
    return days


def _first_row(export: Export, codes: Ints, wanted: list[bool]) -> int:
    return int(export.cells.index[np.array(wanted)[codes].argmax()])


def _order(export: Export, parsed: dict[str, tuple[Ints, list[int | _TwoWays]]]) -> str:
    evidence: dict[str, Problem] = {}
    for column, (codes, readings) in parsed.items():
        for order, (day, month) in {"day-first": (0, 1), "month-first": (1, 0)}.items():
            telling = [isinstance(r, _TwoWays) and r[month] <= 12 < r[day] <= 31 for r in readings]
            if any(telling) and order not in evidence:
                message = f"day and month order is mixed: this date can only be {order}"
                row = _first_row(export, codes, telling)
                evidence[order] = export.problem(column, row, message)
    if len(evidence) > 1:
        raise InputError(evidence.values())
    for column, (codes, readings) in parsed.items():
        unclear = [isinstance(r, _TwoWays) and r.first != r.second for r in readings]
        if any(unclear) and not evidence:
            message = (
                "every date could be day first or month first. Say which with "
                "--date-order day-first or month-first, or in the setting Date order"
            )
            row = _first_row(export, codes, unclear)
            raise DateOrderUnknown([export.problem(column, row, message)])
    return next(iter(evidence), "day-first")


def _check_half_converted(
    export: Export, column: str, codes: Ints, cells: list[Cell], readings: list[int | _TwoWays]
) -> None:
    """Excel, set to the other order, swaps the dates that it can and leaves the rest as text."""
    converted = [cell for cell in cells if isinstance(cell, date)]
    left = [isinstance(r, _TwoWays) and max(r.first, r.second) > 12 for r in readings]
    if len(converted) > 5 and any(left) and all(cell.day <= 12 for cell in converted):
        message = (
            "day and month order is mixed: this date is text, while Excel has converted those "
            "up to the 12th and probably swapped day and month. Use the original CSV file"
        )
        raise InputError([export.problem(column, _first_row(export, codes, left), message)])
