"""The first two pages: the comparison in figures and plain words, and the front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mss_xl.beds.occupancy import occupancy_rate
from mss_xl.beds.schedule import Schedule
from mss_xl.hospital.words import count
from mss_xl.optimise.result import Point, Result
from mss_xl.report import charts, styles
from mss_xl.report.named_schedules import CURRENT, RECOMMENDED, SAFEST, Shown, option_name
from mss_xl.report.names import FRONT, SUMMARY
from mss_xl.report.pages.plain_words import USELESS_GAP, plain_words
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
    Measure("Moves", lambda s: s.moves, _WHOLE, 0, "Blocks that leave their present half day."),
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


def _change(measure: Measure, before: float | None, after: float | None) -> Styled:
    if before is None or after is None:
        return Styled(None, measure.look)
    visible = round(after - before, {_WHOLE: 0, _ONE: 1, _PERCENT: 3}[measure.look])
    verdict = visible * measure.better
    fill = styles.GOOD if verdict > 0 else styles.BAD if verdict < 0 else None
    return Styled(after - before if visible else 0, replace(styles.signed(measure.look), fill=fill))


def summary_sheet(shown: Shown) -> Sheet:
    hospital, leading = shown.hospital, shown.leading
    sheet = Sheet(SUMMARY, (22, 13, 14, 11, 13, 56)).title(
        "Master surgery schedule",
        f"{count(len(hospital.rooms), 'room')}, {count(len(hospital.surgeons), 'surgeon')}, "
        f"{count(len(hospital.wards), 'ward')}; a cycle of {count(hospital.cycle.weeks, 'week')}; "
        f"demand at a service level of {hospital.settings.service_level:.0%}.",
    )
    # Every figure keeps its cell in every report, so that the planner's formulas can point at it.
    rows = []
    for measure in MEASURES:
        current, best, safest = (
            measure.of(leading[name]) if name in leading else None
            for name in (CURRENT, RECOMMENDED, SAFEST)
        )
        cells = [Styled(value, measure.look) for value in (current, best, safest)]
        cells.insert(2, _change(measure, current, best))
        rows.append([measure.name, *cells, measure.meaning])
    header = ["", CURRENT, RECOMMENDED, "Change", SAFEST, "What it means"]
    sheet.table(Table(header, rows, [styles.LABEL, *[_ONE] * 4, styles.LABEL]))
    sheet.section("In plain words")
    sheet.bullets(plain_words(shown))
    if shown.current and shown.current.broken_rules:
        sheet.section("Rules that the current schedule breaks")
        sheet.bullets(shown.current.broken_rules, styles.WARNING)
    add_reading_notes(sheet, hospital.reading_notes)
    return sheet


def add_reading_notes(sheet: Sheet, notes: Sequence[str]) -> None:
    if notes:
        sheet.section("Check that this is what you meant")
        sheet.bullets(notes)


def front_table(front: Sequence[Point]) -> Table:
    """The options so far, while a solve is running."""
    rows = [
        [option_name(i, None), p.split_blocks, p.bed_gap, p.bed_swing, p.moves, _proof(p)]
        for i, p in enumerate(front)
    ]
    header = ["", "Split blocks", "Bed gap", "Bed swing", "Moves", "Proof"]
    return Table(header, rows, [styles.LABEL, _WHOLE, styles.TWO, styles.TWO, _WHOLE, styles.WORD])


def _proof(point: Point) -> str:
    if point.status == "optimal":
        return "optimal"
    return f"within {point.gap:.2%}" if point.gap < USELESS_GAP else "none yet"


def front_sheet(shown: Shown, result: Result) -> Sheet:
    sheet = Sheet(FRONT, (24, *[9.5] * 9, 13, 9.5)).title(
        "The options",
        "Option 1 stays closest to the funded beds and the last is the most level. "
        "No option beats another on both.",
    )
    alone = [shown.chosen, shown.current, result.safest]
    groups = [result.front, *([schedule] if schedule else [] for schedule in alone)]
    columns = [axis for g in groups for axis in ([s.bed_gap for s in g], [s.bed_swing for s in g])]
    names = ["Options", RECOMMENDED, CURRENT, SAFEST, "Ideal point"]
    columns += [[score] for score in result.ideal]
    sheet.chart_row(charts.Chart(charts.FRONT, "Bed gap against bed swing", names, columns))
    two = styles.TWO
    looks = [styles.LABEL, two, two, *[_WHOLE] * 3, _ONE, _WHOLE, two, two, styles.WORD, two]
    rows: list[list[object]] = []
    for name, s in shown.schedules.items():
        row: list[object] = [name, s.bed_gap, s.bed_swing, s.split_blocks, s.whole_days, s.moves]
        row += [s.risk.overflow_bed_days, s.beds_needed]
        row += [s.p, s.distance, _proof(s), s.bound] if isinstance(s, Point) else [None] * 4
        marks = [styles.marked(look, name == shown.main) for look in looks]
        rows.append(list(map(Styled, row, marks)))
    rows.append(["Ideal point", *result.ideal, *[None] * 9])
    header = ["Schedule", "Bed gap", "Bed swing", "Split blocks", "Whole days", "Moves"]
    header += ["Overflow bed-days", "Beds needed", "p", "Distance to ideal", "Proof", "Lower bound"]
    sheet.table(Table(header, rows, looks))
    sheet.text(
        "The ideal point joins the least gap and the least swing. p is the share of the range in "
        "swing that an option may use. No schedule can beat the lower bound, which is on swing "
        "for the last option and on gap for the others.",
        styles.NOTE,
    )
    return sheet
