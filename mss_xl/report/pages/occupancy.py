"""The pages about beds: occupancy by day, each ward's chart, and risk."""

from collections.abc import Callable, Sequence

from mss_xl.beds.schedule import Schedule
from mss_xl.beds.simulation import Simulation
from mss_xl.report import charts, styles
from mss_xl.report.named_schedules import (
    CURRENT,
    RECOMMENDED,
    WHOLE_HOSPITAL,
    Shown,
    band,
    with_total,
)
from mss_xl.report.names import OCCUPANCY, RISK, SIMULATION, WARDS
from mss_xl.report.sheet import Sheet, Styled, Table

BED_LINES = ("Funded beds", "Actual beds")
BAND_NAMES = (" ", "5 to 95% of days")
_BAND_NOTE = "The band is where the real number is expected on 90% of days"


def _occupancy_charts(shown: Shown) -> list[charts.Chart]:
    """In the order of Shown.places."""
    model, nothing = shown.model, [list[float]()] * len(shown.places)
    lines = [
        *band(shown.chosen),
        with_total(shown.current.beds) if shown.current and shown.result else nothing,
        with_total(shown.chosen.beds),
        with_total(model.funded),
        with_total(model.actual),
    ]
    names = [*BAND_NAMES, CURRENT if lines[2][0] else " ", RECOMMENDED if shown.result else CURRENT]
    days = shown.hospital.cycle.day_labels
    return [
        charts.Chart(charts.OCCUPANCY, place, [*names, *BED_LINES], [days, *rows])
        for place, *rows in zip(shown.places, *lines, strict=True)
    ]


def day_table(shown: Shown, rows: Sequence[Sequence[object]], after: Sequence[str] = ()) -> Table:
    """`rows` are in the order of Shown.places; the hospital goes last, like a total."""
    total = Styled(WHOLE_HOSPITAL, styles.marked(styles.LABEL, fill="#F2F2F2"))
    named = [[place, *row] for place, row in zip([total, *shown.places[1:]], rows, strict=True)]
    return Table(["Ward", *shown.hospital.cycle.day_labels, *after], named[1:] + named[:1])


def _widths(shown: Shown) -> tuple[float, float]:
    return min(45, max(24, *map(len, shown.places))), 11 if shown.hospital.cycle.weeks == 1 else 7.5


def occupancy_sheet(shown: Shown) -> Sheet:
    sheet = Sheet(OCCUPANCY, _widths(shown)).title(
        "Planned occupancy", f"Patients in a bed at midnight. {_BAND_NOTE}."
    )
    whole = _occupancy_charts(shown)[0]
    # Without the band, the difference between the schedules can be seen.
    lines = [whole.columns[0], *whole.columns[3:]]
    sheet.chart_row(
        whole, charts.Chart(charts.PLANNED, "The planned lines alone", whole.names[2:], lines)
    )
    funded, actual = with_total(shown.model.funded), with_total(shown.model.actual)
    for name, schedule in shown.leading.items():
        sheet.section(f"{name} schedule", "Red is above the day's funded beds, blue is below.")
        rows = [
            [
                *(
                    Styled(n, styles.against_beds(n, limit))
                    for n, limit in zip(beds, paid, strict=True)
                ),
                *(Styled(max(limits), styles.NUMBER) for limits in (paid, there)),
            ]
            for beds, paid, there in zip(with_total(schedule.beds), funded, actual, strict=True)
        ]
        sheet.table(day_table(shown, rows, BED_LINES))
    return sheet


def wards_sheet(shown: Shown) -> Sheet:
    sheet = Sheet(WARDS).title("Each ward", f"Planned patients in a bed at midnight. {_BAND_NOTE}.")
    each = _occupancy_charts(shown)[1:]
    for start in range(0, len(each), 2):
        sheet.chart_row(*each[start : start + 2])
    return sheet


def risk_sheet(shown: Shown) -> Sheet:
    level = shown.hospital.settings.bed_service_level
    sheet = Sheet(RISK, (_widths(shown)[0], 13 if shown.hospital.cycle.weeks == 1 else 9)).title(
        "Risk of running out of beds",
        "Worked out exactly from the spread of demand and stays, against actual beds.",
    )
    sheet.section(
        f"Beds needed at {level:.0%}",
        "On each ward's busiest day. The sum is for wards that do not lend one another beds.",
    )
    needs = [s.risk.beds_needed(level).max(axis=1) for s in shown.schedules.values()]
    columns = [shown.model.actual.max(axis=1), *needs]
    totals = [Styled(column.sum(), styles.marked(styles.NUMBER)) for column in columns]
    rows = [*zip(shown.places[1:], *columns, strict=True), ("Sum", *totals)]
    sheet.table(
        Table(["Ward", "Actual beds", *shown.schedules], rows, [styles.LABEL, styles.NUMBER])
    )

    def each(
        schedules: dict[str, Schedule], heading: str, table: Callable[[Schedule], Table]
    ) -> None:
        for name, schedule in schedules.items():
            sheet.section(f"{name}: {heading}")
            sheet.table(table(schedule))

    def chances(schedule: Schedule) -> Table:
        risk, total = schedule.risk, shown.model.actual.sum(axis=0)
        by_day = [risk.hospital.overrun_chance(total), *risk.overrun_chance]
        overflow = [risk.overflow_bed_days, *risk.overflow_by_ward]
        rows = [
            [*(Styled(chance, styles.by_chance(chance)) for chance in days), bed_days]
            for days, bed_days in zip(by_day, overflow, strict=True)
        ]
        return day_table(shown, rows, ["Overflow bed-days"])

    def needed(schedule: Schedule) -> Table:
        by_day = [schedule.risk.hospital.beds_needed(level), *schedule.risk.beds_needed(level)]
        rows = [
            [
                Styled(n, styles.marked(styles.WHOLE, n > limit, styles.BAD))
                for n, limit in zip(days, beds, strict=True)
            ]
            for days, beds in zip(by_day, with_total(shown.model.actual), strict=True)
        ]
        return day_table(shown, rows)

    each(shown.leading, "the chance of more patients than beds", chances)
    each(shown.schedules, "beds needed on each day (red: more than there are)", needed)
    return sheet


def simulation_sheet(runs: dict[str, tuple[Schedule, Simulation]]) -> Sheet:
    first, run = next(iter(runs.values()))
    sheet = Sheet(SIMULATION, (30, 14)).title(
        "Simulation",
        f"{run.cycles:,} cycles of made-up patients, one by one; ± is a "
        f"{run.confidence:.0%} confidence interval.",
    )
    triple = ["Simulated", "±", "Exact"]
    sheet.section("Overflow bed-days in a cycle, and the global service level")
    rows: list[Sequence[object]] = [
        [
            name,
            *r.overflow_bed_days,
            s.risk.overflow_bed_days,
            *r.global_service_level,
            s.risk.global_service_level,
        ]
        for name, (s, r) in runs.items()
    ]
    header = [
        "Schedule",
        "Overflow, simulated",
        *triple[1:],
        "Service level, simulated",
        *triple[1:],
    ]
    sheet.table(Table(header, rows, [styles.LABEL, *[styles.TWO] * 3, styles.PERCENT]))
    for name, (schedule, run) in runs.items():
        sheet.section(f"{name}: overflow bed-days by ward")
        wards = [ward.name for ward in first.hospital.wards]
        rows = list(zip(wards, *run.overflow_by_ward, schedule.risk.overflow_by_ward, strict=True))
        sheet.table(Table(["Ward", *triple], rows, [styles.LABEL, styles.TWO]))
    return sheet
