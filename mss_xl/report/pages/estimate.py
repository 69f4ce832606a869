"""The pages that come from a history: estimate, back-test and replay."""

from collections.abc import Sequence

import numpy as np

from mss_xl.history.backtest import Backtest, error, shape_error
from mss_xl.history.estimate import Estimate
from mss_xl.history.export.dates import as_date
from mss_xl.history.export.spells import History
from mss_xl.history.replay import Replay
from mss_xl.hospital.cycle import WEEKDAYS
from mss_xl.hospital.words import count, listed
from mss_xl.report import charts, styles
from mss_xl.report.named_schedules import CURRENT, WHOLE_HOSPITAL, with_total
from mss_xl.report.names import BACKTEST, ESTIMATE, REPLAY
from mss_xl.report.pages.occupancy import BED_LINES
from mss_xl.report.sheet import Sheet, Styled, Table

_LABEL, _WHOLE, _ONE, _PERCENT = styles.LABEL, styles.WHOLE, styles.ONE, styles.PERCENT
_MODELS = ("What happened", "Our model", "The study's model")
_THIN = 20
_ROWS_LISTED = 40


def _days(first: int, last: int) -> str:
    return f"{as_date(first)} to {as_date(last)}"


def _add_reading(sheet: Sheet, history: History, notes: Sequence[str]) -> None:
    sheet.section(
        "How the export was read",
        f"{count(history.rows_read, 'row')} read, {len(history.spells):,} used.",
    )
    findings = [
        f"{count(len(f.rows), 'row')} {f.action}: {f.reason}."
        + ("" if f.action == "kept" else f" Rows: {listed(f.rows, _ROWS_LISTED)}.")
        for f in history.findings
    ]
    sheet.bullets([*notes, *history.notes, *findings])


def estimate_sheet(estimate: Estimate) -> Sheet:
    weeks = (estimate.last - estimate.first + 1) // 7
    sheet = Sheet(ESTIMATE, (24, 56, 11, 34)).title(
        "Estimated from the hospital's export",
        f"{_days(estimate.first, estimate.last)}: {count(weeks, 'whole week')}.",
    )
    if estimate.drafts:
        sheet.text(
            f"DRAFTS to correct: {listed(estimate.drafts)}. An export names no rooms, half days, "
            "beds or nurses, so these are guesses from who operated when and from the census. "
            "Their tabs are orange.",
            styles.WARNING,
        )
        sheet.next_row += 1
    _add_reading(sheet, estimate.history, estimate.notes)
    sheet.section(
        "The data behind each estimate",
        f"Yellow is fewer than {_THIN} patients. The last column is a Kolmogorov–Smirnov test of "
        "the weekly counts; the service level assumes that they are normal.",
    )
    rows = [
        [
            sample.sheet,
            sample.subject,
            Styled(sample.size, styles.marked(_WHOLE, sample.size < _THIN)),
            None
            if sample.normality is None
            else f"{'NOT' if sample.normality < 0.05 else 'may be'} normal "
            f"(p = {sample.normality:.2f})",
        ]
        for sample in estimate.samples
    ]
    sheet.table(
        Table(["Sheet", "For", "Patients", "Normality"], rows, [_LABEL, _LABEL, _WHOLE, _LABEL])
    )
    return sheet


def backtest_sheet(test: Backtest) -> Sheet:
    wards, arrays = test.history.wards, (test.actual, test.predicted, test.study)
    sheet = Sheet(BACKTEST, (min(50, max(24, *map(len, wards))), 17, 11)).title(
        "Back-test: predicted against real occupancy",
        f"Estimated from {_days(*test.trained)}; tested on {_days(*test.tested)}.",
    )
    places, lines = [WHOLE_HOSPITAL, *wards], [with_total(beds) for beds in arrays]
    fullest = int(test.actual.sum(axis=1).argmax()) + 1
    sheet.chart_row(
        *(
            charts.Chart(
                charts.BACKTEST, places[i], _MODELS, [WEEKDAYS, *(line[i] for line in lines)]
            )
            for i in (0, fullest)
        )
    )
    sheet.section(
        "Errors",
        "Error is the miss as a share of all beds. Shape error is the miss in beds a day once each "
        "ward's level is set right: it is the part that a schedule acts on.",
    )
    rows: list[Sequence[object]] = [
        [name, error(beds, test.actual), shape_error(beds, test.actual)]
        for name, beds in zip(_MODELS[1:], arrays[1:], strict=True)
    ]
    rows.append(
        ["Guessing a flat week", None, shape_error(np.zeros_like(test.actual), test.actual)]
    )
    sheet.table(Table(["", "Error", "Shape error"], rows, [_LABEL, _PERCENT, styles.TWO]))

    sheet.section(
        "Nights inside our 5 to 95% band",
        "Beds are whole numbers, so the band holds a little over 90%. Nights mostly on one side "
        "mean that the ward's level changed. A spread under 1 means a steadier ward than the "
        "model's, as when a full ward diverts patients.",
    )
    bias = (test.predicted - test.actual).mean(axis=1)
    columns = (
        test.inside,
        test.band_chance,
        test.below,
        test.above,
        [*bias, bias.sum()],
        test.spread_ratio,
    )
    header = [
        "Ward",
        "Inside",
        "Expected inside",
        "Below",
        "Above",
        "Predicted less real",
        "Real ÷ model spread",
    ]
    rows = list(zip([*wards, WHOLE_HOSPITAL], *columns, strict=True))
    sheet.table(Table(header, rows, [_LABEL, *[_PERCENT] * 4, styles.signed(_ONE), styles.TWO]))

    sheet.section("Mean patients at midnight")
    rows = [
        ["" if order else place, name, *line[index]]
        for index, place in enumerate(places)
        for order, (name, line) in enumerate(zip(_MODELS, lines, strict=True))
    ]
    sheet.table(Table(["Ward", "", *WEEKDAYS], rows, [_LABEL, _LABEL, _ONE]))
    _add_reading(sheet, test.history, test.notes)
    return sheet


def replay_sheet(replay: Replay) -> Sheet:
    traces, model = (replay.happened, *replay.schedules), replay.happened.model
    days, wards = model.hospital.cycle.day_labels, [ward.name for ward in model.hospital.wards]
    sheet = Sheet(REPLAY, (min(50, max(26, *map(len, wards))), 13)).title(
        "Replay: real patients under each schedule",
        f"{_days(replay.first, replay.last)}. Planned patients move to the schedule's days; "
        "everyone else keeps their dates.",
    )
    current = next((t for t in traces if t.name == CURRENT), None)
    best = next((t for t in traces if "recommended" in t.name), None)
    drawn = (replay.happened, current, best)
    lines: list[list[float]] = [t.mean.sum(axis=0).tolist() if t else [] for t in drawn]
    limits = [with_total(beds)[0] for beds in (model.funded, model.actual)]
    names = [*(t.name if t else " " for t in drawn), *BED_LINES]
    sheet.chart_row(
        charts.Chart(charts.REPLAY, "Mean patients at midnight", names, [days, *lines, *limits])
    )
    sheet.section(
        f"The hospital as a whole, over {count(replay.last - replay.first + 1, 'day')}",
        "Overflow, gap and swing are per cycle and count every real night, so chance makes them "
        "larger than the planned scores.",
    )
    rows: list[Sequence[object]] = [
        [
            t.name,
            *(
                f(beds)
                for beds in (model.actual, model.funded)
                for f in (t.overrun_days, t.service_level)
            ),
            t.overflow_bed_days,
            t.bed_gap,
            t.bed_swing,
        ]
        for t in traces
    ]
    header = ["", "Days over actual beds", "Global service level", "Days over funded beds"]
    header += [
        "Level against funded",
        "Overflow bed-days",
        "Realised bed gap",
        "Realised bed swing",
    ]
    sheet.table(Table(header, rows, [_LABEL, *[_WHOLE, _PERCENT] * 2, _ONE]))
    for kind, beds in (("actual", model.actual), ("funded", model.funded)):
        sheet.section(f"Days on which each ward is over its {kind} beds")
        rows = list(zip(wards, *(t.ward_overruns(beds) for t in traces), strict=True))
        sheet.table(Table(["Ward", *(t.name for t in traces)], rows, [_LABEL, _WHOLE]))
    sheet.section("Mean patients at midnight")
    sheet.table(Table(["", *days], [[t.name, *t.mean.sum(axis=0)] for t in traces]))
    _add_reading(sheet, replay.history, replay.notes)
    return sheet
