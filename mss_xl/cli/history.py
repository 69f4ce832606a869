"""The commands that work on an export of stays."""

import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mss_xl.cli import options
from mss_xl.cli.planning import saved_schedules, workbook
from mss_xl.cli.run import Outputs

if TYPE_CHECKING:
    from mss_xl.history.export.spells import History
    from mss_xl.hospital.data import Hospital

history = click.argument("history", type=options.FILE)


def _read(path: Path, hospital: "Hospital | None", given: dict[str, Any]) -> "History":
    """Takes the export's own options out of `given`."""
    from mss_xl.history.export.dates import DateOrderUnknown
    from mss_xl.jobs import load_history

    columns, order, in_1904 = (given.pop(name) for name in ("columns", "date_order", "in_1904"))
    try:
        return load_history(path, hospital, list(columns), order, in_1904)
    except DateOrderUnknown:
        if not sys.stdin.isatty():
            raise
    question = "Every date could be read both ways. Which is it?"
    order = click.prompt(question, type=click.Choice(["day-first", "month-first"]), err=True)
    return load_history(path, hospital, list(columns), order, in_1904)


@click.command()
@history
@click.option(
    "-o", "--output", type=options.FILE, required=True, help="An .xlsx, or .xlsm with buttons."
)
@click.option(
    "--into", type=options.FILE, help="Keep this workbook's schedule, case mix, beds, staff."
)
@click.option("--until", type=options.DATE, metavar="DATE", help="The last day to use.")
@click.option(
    "--model", type=click.Choice(["pathways", "study"]), default="pathways", show_default=True
)
@click.option("--per-surgeon", is_flag=True, help="A pathway for each busy surgeon.")
@options.export
@options.json_file
def estimate(
    history: Path,
    output: Path,
    into: Path | None,
    until: datetime | None,
    model: str,
    per_surgeon: bool,
    json_file: str | None,
    **given: Any,
) -> None:
    """Estimate patients, transfers, stays and pathways from an export."""
    from mss_xl import api
    from mss_xl.history.estimate import run_estimate
    from mss_xl.history.export.dates import day_number
    from mss_xl.report.pages.estimate import estimate_sheet
    from mss_xl.report.pages.inputs import input_sheets
    from mss_xl.report.xlsx import to_xlsx

    outputs = Outputs([history, into], output, json_file, suffixes=(".xlsx", ".xlsm"))
    hospital = api.read_workbook(into) if into else None
    per_surgeon = per_surgeon or bool(hospital and hospital.settings.per_surgeon)
    last = day_number(until) if until else None
    found = run_estimate(
        _read(history, hospital, given), hospital, last, model != "study", per_surgeon
    )
    sheet = estimate_sheet(found)

    def content() -> bytes:
        if output.suffix.lower() == ".xlsm":
            from mss_xl.excel.template import ready_workbook

            return ready_workbook(found.hospital, drafts=found.drafts, first=[sheet])
        return to_xlsx([sheet, *input_sheets(found.hospital, found.drafts)])

    outputs.deliver([sheet], found.to_json(), content)


@click.command()
@history
@click.option(
    "--train-until", type=options.DATE, metavar="DATE", required=True, help="As 2023-07-02."
)
@click.option(
    "--test-until", type=options.DATE, metavar="DATE", required=True, help="Inclusive too."
)
@options.export
@options.outputs()
def backtest(
    history: Path,
    train_until: datetime,
    test_until: datetime,
    output: Path | None,
    json_file: str | None,
    **given: Any,
) -> None:
    """Predict a later period from an earlier one, beside what happened."""
    from mss_xl.history.backtest import run_backtest
    from mss_xl.history.export.dates import day_number
    from mss_xl.report.pages.backtest import backtest_sheet

    outputs = Outputs([history], output, json_file)
    test = run_backtest(
        _read(history, None, given), day_number(train_until), day_number(test_until)
    )
    outputs.deliver([backtest_sheet(test)], test.to_json())


@click.command()
@workbook
@history
@click.option(
    "--from", "first", type=options.DATE, metavar="DATE", required=True, help="As 2023-07-03."
)
@click.option("--until", type=options.DATE, metavar="DATE", help="[the last complete day]")
@options.saved_result
@options.export
@options.outputs()
@options.solving
def replay(
    workbook: Path,
    history: Path,
    first: datetime,
    until: datetime | None,
    result: Path | None,
    output: Path | None,
    json_file: str | None,
    **given: Any,
) -> None:
    """Replay real patients under each schedule. Without --result, it solves first."""
    from mss_xl import api, jobs
    from mss_xl.cli.terminal import watching
    from mss_xl.history.replay import check_replay, run_replay
    from mss_xl.report.named_schedules import Shown
    from mss_xl.report.pages.replay import replay_sheet

    outputs, hospital = (
        Outputs([workbook, history, result], output, json_file),
        api.read_workbook(workbook),
    )
    stays = _read(history, hospital, given)
    hospital, days = api.read_workbook(hospital, **given), jobs.replay_days(stays, first, until)
    check_replay(hospital, stays, *days)
    if result:
        schedules = saved_schedules(hospital, result)
    else:
        with watching() as (progress, stop):
            schedules = Shown.of(api.solve(hospital, progress=progress, stop=stop)).schedules
    replayed = run_replay(hospital, stays, schedules, *days)
    outputs.deliver([replay_sheet(replayed)], replayed.to_json())


COMMANDS = (estimate, backtest, replay)
