"""Cells to a Hospital. Files, live workbooks and cell functions all come through here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from mss_xl.errors import InputError, Problem
from mss_xl.hospital.data import (
    OTHER_ADMISSIONS,
    Demand,
    Hospital,
    Patients,
    Place,
    Specialty,
    Stated,
)
from mss_xl.hospital.settings import Settings
from mss_xl.workbook import layout, limits, read_patients, read_theatre, values
from mss_xl.workbook.cells import check_input_size
from mss_xl.workbook.files import open_book
from mss_xl.workbook.read_rules import read_rules
from mss_xl.workbook.read_sites import Areas, read_sites
from mss_xl.workbook.reading_notes import reading_notes
from mss_xl.workbook.settings import BY_HEADING, FORMAT_ROW, ROWS
from mss_xl.workbook.sheets import open_tables
from mss_xl.workbook.tables import Names, Row, Table
from mss_xl.workbook.values import Cells, heading

_SETTING_RULES = {"max_moves": "moves", "split_blocks": "splits", "same_weeks": "weeks"}


def read_file(path: Path) -> Hospital:
    book = open_book(path)
    hospital = read_hospital(book.sheet_names, lambda name: book.cells(name, check_input_size))
    return replace(hospital, file=path.resolve())


def read_hospital(sheet_names: Sequence[str], cells_of: Callable[[str], Cells]) -> Hospital:
    """Raises InputError with every problem that can be found at once."""
    problems: list[Problem] = []
    cells_of = cache(cells_of)
    tables = open_tables(sheet_names, cells_of, problems)
    hospital = _assemble(tables)
    if problems or hospital is None:
        order = {tables[sheet].name: index for index, sheet in enumerate(layout.SHEETS)}
        raise InputError(sorted(problems, key=lambda problem: order.get(problem.sheet, -1)))
    notes = (*hospital.reading_notes, *reading_notes(hospital, tables, sheet_names))
    return replace(hospital, reading_notes=notes)


def read_settings(table: Table, places: dict[Stated, Place]) -> Settings:
    given: dict[str, Any] = {}
    titles = Names("a setting's name", [*(row.title for row in ROWS), FORMAT_ROW])
    for row in table.rows(titles):
        name = heading(row.cell(layout.SETTING))
        if name == heading(FORMAT_ROW):
            version = row.optional(layout.VALUE, lambda cell: values.number(cell, 1, 999, True))
            if version and version > layout.FORMAT:
                row.reject(
                    layout.VALUE, f"format {layout.FORMAT}: upgrade mss_xl to read this file"
                )
        elif name not in BY_HEADING:
            if not row.is_empty(layout.VALUE):
                row.read(layout.SETTING, titles.find)
        elif table.is_first(row, layout.SETTING, setting := BY_HEADING[name]):
            if (value := row.optional(layout.VALUE, setting.read)) is not None:
                given[setting.field] = value
            if setting.field in _SETTING_RULES:
                places[Stated(_SETTING_RULES[setting.field])] = row.place(layout.VALUE)
    return Settings(**given)


def _assemble(tables: dict[layout.Sheet, Table]) -> Hospital | None:
    schedule = tables[layout.SCHEDULE]
    places = {Stated("rooms"): Place(schedule.name)}
    settings = read_settings(tables[layout.SETTINGS], places)

    room_rows = schedule.named_rows(limits.ROOMS)
    surgeon_rows = tables[layout.CASE_MIX].named_rows(limits.SURGEONS)
    specialty_rows = tables[layout.SPECIALTIES].named_rows(limits.SPECIALTIES)
    staff_rows = tables[layout.NURSES].named_rows(limits.SPECIALTIES)
    beds = read_patients.read_beds(tables[layout.BEDS])
    rooms = Names("a room on Current schedule", room_rows)
    surgeons = Names("a surgeon on Case mix", surgeon_rows)
    specialties = Names(
        "a specialty on Specialties", specialty_rows or read_theatre.specialties_named(surgeon_rows)
    )
    wards = Names("a ward on Beds", (ward.name for ward in beds))

    sites = read_sites(tables[layout.ROOMS], room_rows, rooms)
    areas = Areas(rooms, sites)
    case_mix = read_theatre.read_surgeons(surgeon_rows, specialties, areas, places)
    transfer_rows = tables[layout.TRANSFERS].named_rows(limits.SPECIALTIES, specialties)
    transfers = read_patients.read_transfers(tables[layout.TRANSFERS], transfer_rows, wards)
    admissions = read_patients.read_admissions(tables[layout.OTHER], wards)
    stays = read_patients.read_stays(tables[layout.LOS], wards, specialties)
    pathways = read_patients.read_pathways(
        tables[layout.PATHWAYS], wards, specialties, surgeons, case_mix
    )
    demand = read_patients.read_specialties(
        tables[layout.SPECIALTIES], specialty_rows, staff_rows, transfers, bool(beds)
    ) or tuple(Specialty(name, Demand(0.0, 0.0)) for name in specialties)
    teams = Names("a surgeon or specialty on Case mix", [*specialties, *surgeons])
    cycle, positions = read_theatre.read_cycle(schedule)
    if cycle is None:
        return None
    hospital = Hospital(
        cycle=cycle,
        rooms=tuple(rooms),
        current=read_theatre.read_grid(schedule, room_rows, positions, surgeons),
        surgeons=read_theatre.with_availability(
            tables[layout.AVAILABILITY], case_mix, surgeons, cycle, places
        ),
        specialties=demand,
        wards=tuple(replace(w, admissions=admissions.get(w.name, w.admissions)) for w in beds),
        stays=stays,
        staff=read_theatre.read_staff(tables[layout.NURSES], staff_rows, cycle, places),
        pins=read_theatre.read_pins(tables[layout.PINS], surgeons, rooms, cycle, places),
        pathways=pathways,
        own_rules=read_rules(tables[layout.RULES], teams, areas, cycle),
        sites=sites,
        settings=settings,
        places=places,
    )
    read_patients.check_no_ward_is_split(tables[layout.BEDS], hospital.wards_in_use)
    if hospital.has_wards and specialty_rows:
        _check_everyone_has_a_bed(hospital, tables, specialty_rows, transfer_rows)
    return read_theatre.with_all_day_blocks(hospital, positions)


def _check_everyone_has_a_bed(
    hospital: Hospital,
    tables: dict[layout.Sheet, Table],
    specialty_rows: dict[str, Row],
    transfer_rows: dict[str, Row],
) -> None:
    """Patients without transfers or a stay curve would silently fill no bed."""

    def sound(*sheets: layout.Sheet) -> bool:
        # A row that is missing only because it was misspelt has been reported already.
        names = {"", *(tables[sheet].name for sheet in sheets)}
        return not any(problem.sheet in names for problem in tables[layout.LOS].problems)

    has_transfers, has_stays = sound(layout.TRANSFERS, layout.PATHWAYS), sound(layout.LOS)
    weekdays = {day % 7 for day in hospital.cycle.operating_days}
    without_pathway = {
        surgeon.specialty
        for surgeon in hospital.surgeons
        for weekday in weekdays
        if surgeon.blocks
        and not any(
            Patients(surgeon.specialty, who, when) in hospital.pathways
            for who in (surgeon.name, None)
            for when in (weekday, None)
        )
    }
    for specialty in hospital.specialties:
        if specialty.name not in without_pathway or not any(specialty.patients):
            continue
        if specialty.name not in transfer_rows and has_transfers:
            message = f"{specialty.name} has patients, but no row on Transfers or Pathways"
            specialty_rows[specialty.name].complain(layout.NEW_SPECIALTY, message)
        for ward in specialty.transfers:
            if has_stays and not {(ward, specialty.name), (ward, None)} & hospital.stays.keys():
                message = f"{specialty.name} sends patients to {ward}, which has no row on LOS"
                transfer_rows[specialty.name].complain(layout.SPECIALTY, message)
    lacking = Names(
        "",
        (
            ward.name
            for ward in hospital.wards
            if any(map(any, ward.admissions))
            and (ward.name, None) not in hospital.stays
            and ward.name not in hospital.pathways.get(Patients(OTHER_ADMISSIONS), {})
        ),
    )
    for row in tables[layout.OTHER].rows():
        if has_stays and (name := lacking.get(row.cell(layout.WARD))):
            row.complain(layout.WARD, f"{name} needs a row on LOS with an empty Specialty")
