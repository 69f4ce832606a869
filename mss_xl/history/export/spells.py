"""An export as clean ward spells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mss_xl.errors import InputError, Problem
from mss_xl.history.export.cleaning import Cleaner, Finding, check_dates, join_stays
from mss_xl.history.export.columns import Export, read_export
from mss_xl.history.export.dates import MOST_UNREADABLE, as_date, read_dates
from mss_xl.history.export.labels import labels, pool_stray_wards, urgency
from mss_xl.history.export.period import OPEN, Period, find_period
from mss_xl.hospital.data import Ints
from mss_xl.hospital.words import listed
from mss_xl.workbook import values

Known = Mapping[str, Iterable[str]]


@dataclass(frozen=True)
class History:
    """`spells` has the columns stay, specialty, surgeon, surgery, urgent, ward, start and end.

    Dates are day numbers. A spell holds a bed on the nights start ≤ day < end, and one that
    is not over ends at OPEN. Every spell of a stay has the stay's surgery, or NO_DATE.
    """

    spells: pd.DataFrame
    period: Period
    rows_read: int
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    # The file that it was read from, which must never be written over.
    file: Path

    @property
    def wards(self) -> list[str]:
        return list(self.spells["ward"].cat.categories)

    def to_json(self) -> dict[str, Any]:
        return {
            "rows_read": self.rows_read,
            "spells": len(self.spells),
            "first_day": as_date(self.period.first).isoformat(),
            "last_day": as_date(self.period.last).isoformat(),
            "findings": [vars(finding) | {"rows": list(finding.rows)} for finding in self.findings],
            "notes": list(self.notes),
        }


def read_history(
    path: Path,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    known: Known | None = None,
    in_1904: bool = False,
) -> History:
    """`known` gives the workbook's own spelling of wards, specialties and surgeons, by column."""
    export, known = read_export(path, columns or {}), known or {}
    export.in_1904 |= in_1904
    cleaner = _read_cells(export, date_order, known)
    check_dates(cleaner)
    if cleaner.spells.empty:
        raise InputError([Problem("found no usable stays below the headings", export.source)])
    join_stays(cleaner)
    pool_stray_wards(cleaner, export, list(known.get("Ward", ())))
    spells = cleaner.spells
    period, notes = find_period(spells)
    admitted = spells.groupby("stay")["start"].transform("min")
    for reason, where in (
        ("begun before the period: in the census, but not an admission", admitted < period.first),
        ("begun after the last complete day: not used for estimates", admitted > period.last),
        ("still in hospital: counted up to the last day", spells["end"] == OPEN),
        ("in and out on one day: no bed that night", spells["start"] == spells["end"]),
    ):
        cleaner.note("kept", reason, where)
    dropped = sum(len(finding.rows) for finding in cleaner.findings if finding.action == "dropped")
    findings = tuple(cleaner.findings)
    return History(
        spells, period, len(spells) + dropped, findings, (*export.notes, *notes), path.resolve()
    )


def _stays(export: Export) -> Ints:
    """A number for each stay. A row that names none gets a negative one of its own."""
    alone = -1 - np.arange(len(export.cells))
    if "Stay" not in export.cells:
        return alone
    codes, cells = pd.factorize(export.cells["Stay"].fillna(""))
    names = np.array([c.strip() if isinstance(c, str) else values.text(c) for c in cells], object)
    return np.where(names[codes] == "", alone, pd.factorize(names)[0][codes])


def _is_error(cell: values.Cell) -> bool:
    return isinstance(cell, values.Unreadable) or cell in values.ERROR_CODES


def _read_cells(export: Export, date_order: str | None, known: Known) -> Cleaner:
    cells, days = export.cells, read_dates(export, date_order)
    faulty, filled = np.zeros(len(cells), bool), np.zeros(len(cells), bool)
    for column in cells:
        codes, distinct = pd.factorize(cells[column].fillna(""))
        faulty |= np.array([_is_error(cell) for cell in distinct], bool)[codes]
        filled |= np.array([bool(str(cell).strip()) for cell in distinct], bool)[codes]
    words = labels(export, "Urgent")
    meanings = {word: urgency(word) for word in words.categories}
    unknown = [word for word, meaning in meanings.items() if meaning is None]
    unclear, most = words.isin(unknown) & ~faulty, max(3, MOST_UNREADABLE * filled.sum())
    if faulty.sum() > most:
        message = f"{faulty.sum():,} rows hold an error or a formula with no saved value"
        raise InputError([Problem(message, export.source, f"row {cells.index[faulty][0]}")])
    if unclear.sum() > most:
        message = (
            f"this column was taken for Urgent, but holds {listed(unknown, 3)}; expected yes or "
            'no. Name another with --column "Urgent=HEADER", or none with "Urgent="'
        )
        raise InputError([export.problem("Urgent", cells.index[unclear][0], message)])

    named = ("Specialty", "Surgeon", "Ward")
    spells = {
        "stay": _stays(export),
        **{column.lower(): labels(export, column, known.get(column, ())) for column in named},
        "surgery": days["Surgery date"],
        "urgent": words.isin([word for word, meaning in meanings.items() if meaning]),
        "start": days["From"],
        "end": days["To"],
    }
    cleaner = Cleaner(pd.DataFrame(spells, index=cells.index)[filled])
    if export.ragged:
        reason = "more or fewer fields than the headings"
        cleaner.findings.append(Finding("dropped", reason, tuple(export.ragged)))
    cleaner.drop("an error or a formula with no saved value", faulty[filled])
    cleaner.drop("something other than yes or no under Urgent", unclear[filled & ~faulty])
    return cleaner
