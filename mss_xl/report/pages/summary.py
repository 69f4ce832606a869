"""The comparison in figures and plain words."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from mss_xl.beds.occupancy import occupancy_rate
from mss_xl.beds.schedule import Schedule
from mss_xl.hospital.words import count
from mss_xl.report import styles
from mss_xl.report.named_schedules import CURRENT, RECOMMENDED, SAFEST, Shown
from mss_xl.report.names import SUMMARY
from mss_xl.report.pages.plain_words import plain_words
from mss_xl.report.pages.reading import add_reading_notes, next_input, warn_at_top
from mss_xl.report.sheet import Sheet, Styled, Table
from mss_xl.report.styles import Style


class Measure(NamedTuple):
    name: str
    of: Callable[[Schedule], float | None]
    look: Style
    better: int  # +1 if more is better, -1 if less is, 0 if neither
    meaning: str


def _rate(schedule: Schedule) -> float | None:
    return occupancy_rate(schedule.beds, schedule.model.funded)


_WHOLE, _ONE, _PERCENT = styles.WHOLE, styles.ONE, styles.PERCENT
MEASURES = (
    Measure("Whole days", lambda s: s.whole_days, _WHOLE, 1, "One surgeon has the room all day."),
    Measure(
        "Split blocks",
        lambda s: s.split_blocks,
        _WHOLE,
        -1,
        "Blocks that are not part of a whole day.",
    ),
    Measure(
        "Moves", lambda s: s.moves, _WHOLE, 0, "Blocks that leave their present half day or site."
    ),
    Measure(
        "Peak beds",
        lambda s: s.beds.sum(axis=0).max(),
        _ONE,
        -1,
        "Planned patients on the fullest day.",
    ),
    Measure(
        "Trough beds",
        lambda s: s.beds.sum(axis=0).min(),
        _ONE,
        1,
        "Planned patients on the emptiest day.",
    ),
    Measure("Occupancy rate", _rate, _PERCENT, 0, "Of funded beds, averaged over wards and days."),
    Measure(
        "Bed gap",
        lambda s: s.bed_gap,
        _ONE,
        -1,
        "Beds above or below funding, summed over wards and days.",
    ),
    Measure(
        "Bed swing",
        lambda s: s.bed_swing,
        _ONE,
        -1,
        "Change from day to day, summed over wards and days.",
    ),
    Measure(
        "Overflow bed-days",
        lambda s: s.risk.overflow_bed_days,
        _ONE,
        -1,
        "Nights that patients are expected to find their ward full.",
    ),
    Measure(
        "Global service level",
        lambda s: s.risk.global_service_level,
        _PERCENT,
        1,
        "Days on which the hospital as a whole has enough beds.",
    ),
    Measure(
        "Beds needed",
        lambda s: s.beds_needed,
        _WHOLE,
        -1,
        "For each ward to meet the bed service level on every day.",
    ),
)
THEATRE_MEASURES = MEASURES[:3]


def _change(measure: Measure, before: float | None, after: float | None) -> Styled:
    if before is None or after is None:
        return Styled(None, measure.look)
    visible = round(after - before, {_WHOLE: 0, _ONE: 1, _PERCENT: 3}[measure.look])
    verdict = visible * measure.better
    fill = styles.GOOD if verdict > 0 else styles.BAD if verdict < 0 else None
    return Styled(after - before if visible else 0, replace(styles.signed(measure.look), fill=fill))


def summary_sheet(shown: Shown) -> Sheet:
    hospital, leading = shown.hospital, shown.leading
    size = f"{count(len(hospital.rooms), 'room')}, {count(hospital.people, 'surgeon')}"
    cycle, level = (
        f"a cycle of {count(hospital.cycle.weeks, 'week')}",
        hospital.settings.service_level,
    )
    subtitle = f"{size}; {cycle}."
    if hospital.has_wards:
        wards = count(len(hospital.wards), "ward")
        subtitle = f"{size}, {wards}; {cycle}; demand at a service level of {level:.0%}."
    sheet = Sheet(SUMMARY, (22, 13, 14, 11, 13, 56)).title("Master surgery schedule", subtitle)
    # Every figure keeps its cell in every report, so that the planner's formulas can point at it.
    rows = []
    for measure in MEASURES if hospital.has_wards else THEATRE_MEASURES:
        current, best, safest = (
            measure.of(leading[name]) if name in leading else None
            for name in (CURRENT, RECOMMENDED, SAFEST)
        )
        cells = [Styled(value, measure.look) for value in (current, best, safest)]
        cells.insert(2, _change(measure, current, best))
        rows.append([measure.name, *cells, measure.meaning])
    header = [
        "",
        CURRENT,
        RECOMMENDED,
        "Change",
        SAFEST if hospital.has_wards else "",
        "What it means",
    ]
    sheet.table(Table(header, rows, [styles.LABEL, *[_ONE] * 4, styles.LABEL]))
    sheet.section("In plain words")
    sheet.bullets([*plain_words(shown), next_input(hospital)])
    if shown.current and shown.current.broken_rules:
        sheet.section("Rules that the current schedule breaks")
        sheet.bullets(shown.current.broken_rules, styles.WARNING)
    if shown.chosen.missed_wishes:
        which = RECOMMENDED if shown.result else CURRENT
        sheet.section(f"Wishes that the {which.lower()} schedule misses")
        sheet.bullets(shown.chosen.missed_wishes)
    add_reading_notes(sheet, hospital.reading_notes, hospital.reading_warnings)
    warn_at_top(sheet, hospital.reading_warnings)
    return sheet
