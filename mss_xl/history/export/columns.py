"""An export's columns as raw cells, from CSV or a workbook, whatever they are called."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any

import pandas as pd

from mss_xl.errors import InputError, Problem
from mss_xl.hospital.words import listed
from mss_xl.workbook import limits, values
from mss_xl.workbook.files.text import decode
from mss_xl.workbook.files.xlsx import COMPOUND_MARK, ZIP_MARK, WorkbookFile, read_bytes
from mss_xl.workbook.values import Cell, plain

# Best name first: where an export has both From and Admission date, From is the spell's.
USUAL_NAMES = {
    "Stay": "stay, stay id, stay number, admission id, admission number, hadm id, encounter, "
    "encounter id, episode, episode id, visit id, case id, case number, opnamenummer, sejour",
    "Specialty": "specialty, speciality, surgical specialty, discipline, service, specialisme, "
    "specialite, especialidad, fachabteilung",
    "Surgeon": "surgeon, surgeon id, surgeon name, consultant, physician, doctor, chirurg, "
    "chirurgien, cirujano",
    "Surgery date": "surgery date, date of surgery, operation date, date of operation, "
    "procedure date, or date, op date, operated on, surgery, operatiedatum, date operation",
    "Urgent": "urgent, is urgent, emergency, urgency, admission type, priority, spoed, urgence",
    "Ward": "ward, ward name, ward code, unit, nursing unit, care unit, department, afdeling, "
    "station, unite",
    "From": "from, from date, ward in, in time, start, start date, admitted, admission, "
    "admission date, date of admission, admit date, admit time, date in, opnamedatum",
    "To": "to, to date, ward out, out time, end, end date, until, discharged, discharge, "
    "discharge date, date of discharge, disch time, date out, ontslagdatum",
}
REQUIRED = ("Specialty", "Surgery date", "From", "To")
_HEADER_ROWS = 50


@dataclass
class Export:
    source: str
    # Indexed by the row number that the user sees.
    cells: pd.DataFrame
    letters: dict[str, str]
    in_1904: bool = False
    notes: list[str] = field(default_factory=list)
    # Rows with more or fewer fields than there are headings.
    ragged: list[int] = field(default_factory=list)

    def problem(self, column: str, row: int, message: str) -> Problem:
        return Problem(message, self.source, f"{self.letters[column]}{row}")


def column_map(pairs: Iterable[str]) -> dict[str, str]:
    """From pairs like `From=Opname`; `Urgent=` says that there is no such column."""
    ours = {plain(name): name for name in USUAL_NAMES}
    mapped = {}
    for pair in filter(str.strip, pairs):
        name, sign, header = pair.partition("=")
        if plain(name) not in ours or not (
            header.strip() or (sign and ours[plain(name)] not in REQUIRED)
        ):
            names = listed(USUAL_NAMES, joint="or")
            raise InputError(f"Columns: found '{pair}', expected NAME=HEADER with {names} as NAME")
        mapped[ours[plain(name)]] = header.strip()
    return mapped


def read_export(path: Path, mapped: Mapping[str, str]) -> Export:
    content = read_bytes(path, limits.HISTORY_BYTES)
    if not content.strip():
        raise InputError(f"{path} is empty")
    if content.startswith((ZIP_MARK, COMPOUND_MARK)):
        return _from_workbook(WorkbookFile(path, content), mapped)
    words, notes = decode(path, content)
    del content
    marks = {mark: _find_header(_head(words, mark), mapped) for mark in ",;\t|"}
    mark = max(marks, key=lambda mark: len(marks[mark][1]))
    rows = _rows(words, mark)
    try:
        export = _collect(path.name, rows, _head(words, mark), mapped, fixed_width=True)
    except csv.Error as error:
        problem = Problem(f"not readable as CSV ({error})", path.name, f"line {rows.line_num}")
        raise InputError([problem]) from None
    if words.count('"') % 2 and rows.line_num > 1 + (last := _last_row(export)):
        message = "a quotation mark is never closed, so the rows after it run together"
        raise InputError([Problem(message, path.name, f"row {last} or before")])
    export.notes += notes
    return export


def _last_row(export: Export) -> int:
    return max([0, *export.cells.index[-1:], *export.ragged[-1:]])


def _rows(words: str, mark: str) -> Any:
    return csv.reader(io.StringIO(words, newline=""), delimiter=mark, skipinitialspace=True)


def _head(words: str, mark: str) -> list[list[str]]:
    try:
        return list(islice(_rows(words[:100_000], mark), _HEADER_ROWS))
    except csv.Error:
        return []


def _from_workbook(book: WorkbookFile, mapped: Mapping[str, str]) -> Export:
    heads = {name: book.first_rows(name, _HEADER_ROWS) for name in book.sheet_names}
    found = {name: _find_header(head, mapped)[1] for name, head in heads.items()}
    complete = [name for name, columns in found.items() if set(REQUIRED) <= columns.keys()]
    if len(complete) > 1:
        raise InputError(f"{book.path}: the sheets {listed(complete)} all hold stays; keep one")
    name = max(found, key=lambda name: (name in complete, len(found[name])))
    cells = book.cells(name, lambda sheet, rows, _: _check_length(sheet, rows), with_looks=False)
    export = _collect(name, iter(cells), heads[name], mapped, fixed_width=False)
    export.in_1904 = book.epoch == datetime(1904, 1, 1)
    return export


def _check_length(source: str, rows: int) -> None:
    if rows > limits.HISTORY_ROWS:
        raise InputError([Problem(f"more rows than the limit of {limits.HISTORY_ROWS:,}", source)])


def _find_header(
    head: Sequence[Sequence[Cell]], mapped: Mapping[str, str]
) -> tuple[int, dict[str, int]]:
    """The row that names most of our columns, and the position of each."""
    taken = {plain(header) for header in mapped.values()}
    wanted = {
        name: [plain(mapped[name])] * bool(mapped[name])
        if name in mapped
        else [word for word in map(plain, usual.split(",")) if word not in taken]
        for name, usual in USUAL_NAMES.items()
    }
    found = []
    for row in head:
        titles = [plain(cell) for cell in row]
        hits = {name: [word for word in words if word in titles] for name, words in wanted.items()}
        found.append({name: titles.index(words[0]) for name, words in hits.items() if words})
    return max(enumerate(found), key=lambda row: len(row[1]), default=(0, {}))


def _collect(
    source: str,
    rows: Iterator[Sequence[Cell]],
    head: Sequence[Sequence[Cell]],
    mapped: Mapping[str, str],
    fixed_width: bool,
) -> Export:
    top, positions = _find_header(head, mapped)
    header = list(head[top]) if head else []
    _check_header(source, top, header, positions, mapped)
    pick, width = itemgetter(*positions.values()), len(header)
    needed, padding = max(positions.values()) + 1, [None] * width
    picked, ragged = [], []
    for number, row in enumerate(islice(rows, top + 1, top + limits.HISTORY_ROWS + 2), top + 2):
        if len(row) < needed or len(row) > width:
            if fixed_width and any(row) and (len(row) < needed - 1 or any(row[width:])):
                ragged.append(number)
            row = [*row, *padding]
        picked.append(pick(row))
    _check_length(source, len(picked))
    numbers = pd.RangeIndex(top + 2, top + 2 + len(picked))
    cells = pd.DataFrame(picked, columns=list(positions), index=numbers, dtype=object)
    letters = {name: values.column_letters(position) for name, position in positions.items()}
    notes = [
        f"The column '{values.text(header[position])}' was read as {name}."
        for name, position in positions.items()
        if plain(header[position]) != plain(name)
    ]
    if absent := [name for name in USUAL_NAMES if name not in positions]:
        notes.append(f"No column was found for {listed(absent)}; if there is one, map it.")
    return Export(source, cells.drop(index=ragged), letters, notes=notes, ragged=ragged)


def _check_header(
    source: str, top: int, header: list[Cell], positions: dict[str, int], mapped: Mapping[str, str]
) -> None:
    problems, titles = [], [plain(cell) for cell in header]
    # With fewer than two headings recognised, this row may be a patient: do not quote it.
    spare = [values.text(c) for i, c in enumerate(header) if i not in positions.values()]
    spare = [title for title in spare if title and len(positions) > 1]
    for name in USUAL_NAMES:
        close = values.nearest(mapped.get(name, name), spare, 0.85)
        if name in positions:
            if titles.count(titles[positions[name]]) > 1:
                problems.append(f"two columns are called '{header[positions[name]]}'; keep one")
        elif name in REQUIRED or mapped.get(name) or (close and name not in mapped):
            problems.append(
                f"found no column '{mapped.get(name, name)}'"
                + (f" among {listed(spare, 12)}" if spare else "")
                + f'. Name it with --column "{name}={close or "HEADER"}", '
                "or in the setting History columns"
            )
    if problems:
        raise InputError(Problem(message, source, f"row {top + 1}") for message in problems)
