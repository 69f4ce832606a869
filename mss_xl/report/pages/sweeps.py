"""The pages of sweeps and comparisons."""

from collections.abc import Callable, Sequence

from mss_xl.errors import MssError
from mss_xl.hospital.data import CLOSED
from mss_xl.hospital.words import count
from mss_xl.optimise.result import Result
from mss_xl.optimise.scenarios import Comparison
from mss_xl.optimise.sweeps import Sweep, level_if_built_to_plan
from mss_xl.report import charts, styles
from mss_xl.report.names import COMPARISON, SWEEPS
from mss_xl.report.pages.summary import MEASURES
from mss_xl.report.sheet import Sheet, Styled, Table

_LABEL, _WHOLE, _TWO, _PERCENT = styles.LABEL, styles.WHOLE, styles.TWO, styles.PERCENT


def _proof(result: Result) -> str:
    if all(point.status == "optimal" for point in result.front):
        return "optimal"
    return f"within {max(point.gap for point in result.front):.2%}"


def sweep_sheet(sweep: Sweep) -> Sheet:
    pages: dict[str, Callable[[Sheet, Sweep], None]] = {
        "moves": _moves,
        "adjacency": _adjacency,
        "service-level": _service_level,
    }
    sheet = Sheet(SWEEPS[sweep.kind], (18, 13))
    pages[sweep.kind](sheet, sweep)
    failed = [step for step in sweep.steps if isinstance(step.outcome, MssError)]
    if failed:
        sheet.section("Without a result")
        sheet.bullets(
            f"{'Full redesign' if step.value is None else f'{step.value:g}'}: "
            + " ".join(str(step.outcome).split())
            for step in failed
        )
    return sheet


def _moves(sheet: Sheet, sweep: Sweep) -> None:
    sheet.title(
        "What do moves buy?", "The best that each number of moves can reach, against today."
    )
    current = sweep.solved[0][1].current
    assert current is not None  # a moves sweep is refused without one
    full = next((result for value, result in sweep.solved if value is None), None)
    today = current.bed_gap, current.bed_swing
    rows: list[list[object]] = []
    for value, result in sweep.solved:
        row: list[object] = ["Full redesign" if value is None else f"{value:g}"]
        for index, (now, least) in enumerate(zip(today, result.ideal, strict=True)):
            most = now - full.ideal[index] if full else 0
            row += [least, now - least, (now - least) / most if most > 1e-6 else None]
        rows.append([*row, result.front[0].moves, result.split_cap, _proof(result)])
    columns = [[row[index] for row in rows] for index in (0, 2, 5)]
    sheet.chart_row(
        charts.Chart(charts.MOVES, "Gain against moves", ["Bed gap", "Bed swing"], columns)
    )
    header = ["Moves allowed", "Least bed gap", "Gain", "Share of full gain", "Least bed swing"]
    header += ["Gain", "Share of full gain", "Moves used for gap", "Cap on split blocks", "Proof"]
    sheet.table(
        Table(header, rows, [_LABEL, *[_TWO, _TWO, _PERCENT] * 2, _WHOLE, _WHOLE, styles.WORD])
    )
    sheet.text(
        "The least gap and the least swing are two different schedules. A share can pass 100%, as "
        "the full redesign has a tighter cap on split blocks. To get a row's schedules, solve with "
        "its Max moves and its cap as Split blocks.",
        styles.NOTE,
    )


def _adjacency(sheet: Sheet, sweep: Sweep) -> None:
    sheet.title(
        "What do whole days cost in beds?",
        "A front for each cap on split blocks, from the fewest possible (0) to the most (1).",
    )
    drawn = sweep.solved[: len(charts.ADJACENCY.series)]
    spare = len(charts.ADJACENCY.series) - len(drawn)
    names = [f"At most {result.split_cap} split" for _, result in drawn] + [" "] * spare
    columns = [
        axis
        for _, result in drawn
        for axis in ([p.bed_gap for p in result.front], [p.bed_swing for p in result.front])
    ]
    sheet.chart_row(
        charts.Chart(charts.ADJACENCY, "The front at each level", names, columns + [[]] * 2 * spare)
    )
    rows = [
        [
            f"{value:g}",
            result.split_cap,
            *result.ideal,
            best.bed_gap,
            best.bed_swing,
            best.split_blocks,
            best.whole_days,
            _proof(result),
        ]
        for value, result in sweep.solved
        for best in [result.front[result.recommended]]
    ]
    header = ["Adjacency level", "Cap on split blocks", "Least bed gap", "Least bed swing"]
    header += ["Recommended: gap", "Swing", "Split blocks", "Whole days", "Proof"]
    sheet.table(Table(header, rows, [_LABEL, _WHOLE, *[_TWO] * 4, _WHOLE, _WHOLE, styles.WORD]))
    sheet.text("Fronts lie on top of one another where a looser cap buys nothing.", styles.NOTE)
    if not sweep.range_proven:
        sheet.text("There was no time to prove the fewest and the most split blocks.", styles.NOTE)


def _service_level(sheet: Sheet, sweep: Sweep) -> None:
    sheet.title(
        "What does the service level per block buy?",
        "The recommended schedule at each level, and the share of days with enough beds.",
    )
    rows: list[list[object]] = [
        [
            f"{value:.0%}",
            best.risk.global_service_level,
            best.risk.overflow_bed_days,
            best.beds.sum(axis=0).max(),
            level_if_built_to_plan(best),
            best.bed_gap,
            best.bed_swing,
            _proof(result),
        ]
        for value, result in sweep.solved
        for best in [result.front[result.recommended]]
    ]
    names = ["With today's beds", "With as many beds as planned patients"]
    columns = [[row[index] for row in rows] for index in (0, 1, 4)]
    sheet.chart_row(charts.Chart(charts.SERVICE, "Global service level", names, columns))
    header = ["Service level per block", "Global, with today's beds", "Overflow bed-days"]
    header += [
        "Planned peak beds",
        "Global, with the planned beds",
        "Bed gap",
        "Bed swing",
        "Proof",
    ]
    looks = [_LABEL, _PERCENT, styles.ONE, styles.ONE, _PERCENT, _TWO, _TWO, styles.WORD]
    sheet.table(Table(header, rows, looks))
    sheet.text(
        "A higher level plans for more patients; it does not bring them. With today's beds it "
        "changes risk only through the schedule that it picks. It pays when beds follow the plan.",
        styles.NOTE,
    )


def comparison_sheet(comparison: Comparison) -> Sheet:
    more = comparison.added_blocks == "more-patients"
    sheet = Sheet(COMPARISON, (26, 20)).title(
        "Scenarios side by side",
        "Added blocks bring added patients, at the first scenario's number per block."
        if more
        else "Added blocks spread the same patients; only Specialties changes their number.",
    )
    solved = [(s.name, s.outcome) for s in comparison.scenarios if isinstance(s.outcome, Result)]
    best = [result.front[result.recommended] for _, result in solved]
    names, weeks = [name for name, _ in solved], [s.hospital.cycle.weeks for s in best]
    columns = [
        names,
        *(
            [getattr(s, score) / n for s, n in zip(best, weeks, strict=True)]
            for score in ("bed_gap", "bed_swing")
        ),
    ]
    sheet.chart_row(
        charts.Chart(charts.COMPARE, "The recommended schedules", ["Bed gap", "Bed swing"], columns)
    )
    hospitals = [s.hospital for s in best]
    facts: dict[str, Sequence[object]] = {
        "Weeks in the cycle": weeks,
        "Rooms": [len(h.rooms) for h in hospitals],
        "Open blocks": [(h.current_grid != CLOSED).sum() for h in hospitals],
        "Blocks given out": [h.specialty_blocks.sum() for h in hospitals],
        "Patients a week": [
            sum(
                s.patients.mean for s, n in zip(h.specialties, h.specialty_blocks, strict=True) if n
            )
            for h in hospitals
        ],
        "Actual beds": [s.model.actual.max(axis=1).sum() for s in best],
    }
    rows = [[name, *values] for name, values in facts.items()]
    rows += [[m.name, *(Styled(m.of(s), m.look) for s in best)] for m in MEASURES]
    rows.append(["Proof", *(Styled(_proof(result), styles.WORD) for _, result in solved)])
    if solved:
        sheet.section("Each scenario and its recommended schedule")
        sheet.table(Table(["", *names], rows, [_LABEL, _WHOLE]))
    for scenario in comparison.scenarios:
        if isinstance(scenario.outcome, MssError):
            problems = str(scenario.outcome).splitlines()
            sheet.section(f"{scenario.name}: not solved")
            rest = [f"… and {count(len(problems) - 20, 'more line')}."] * (len(problems) > 20)
            sheet.bullets([line.strip(" -") for line in problems[:20]] + rest, styles.WARNING)
        elif scenario.notes:
            sheet.section(f"{scenario.name}, against the first")
            sheet.bullets(scenario.notes)
    return sheet
