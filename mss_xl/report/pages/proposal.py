"""The proposal on one page for a board, and its grid on the next."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace

from mss_xl.beds.schedule import Schedule
from mss_xl.hospital.words import count
from mss_xl.optimise.proposal.outcome import Proposal
from mss_xl.report import charts, styles
from mss_xl.report.named_schedules import Shown
from mss_xl.report.names import CHANGES, PROPOSAL, SUMMARY
from mss_xl.report.pages.measures import MEASURES, change
from mss_xl.report.pages.plain_words import left_out
from mss_xl.report.pages.proposal_words import (
    FIGURES,
    other_lever,
    verdict,
    what_it_gains,
    who_swaps,
)
from mss_xl.report.pages.reading import next_input, warn_at_top
from mss_xl.report.pages.schedules import BLOCK_WIDTH, SIGNS, add_grid
from mss_xl.report.sheet import Sheet, Styled, Table

_VERDICT = replace(styles.HEADING, ink="#000000")
_STEP = replace(styles.PLAIN, bold=True)
# The chart cannot move in a live workbook, so what stands above and beside it has fixed rows.
_TABLE_ROW, _CHART_LEFT = 5, 510
_LINE, _VERDICT_LINE, _ROWS_ON_THE_PAGE = 200, 155, 40
_ABOUT_THEATRE = ("Whole days", "Split blocks")
_ABOUT_BEDS = ("Bed gap", "Bed swing", "Overflow bed-days", "Peak beds", "Beds needed")
_MEANINGS = (
    "Split block: not part of a surgeon's whole day. Bed gap: beds above or below funding. "
    "Bed swing: change from day to day. Overflow: nights on which a patient's ward is full."
)


def frame(subtitle: str, chart: charts.Chart) -> Sheet:
    sheet = Sheet(PROPOSAL, (22, BLOCK_WIDTH), line=_LINE).title("The proposal", subtitle)
    sheet.next_row = _TABLE_ROW
    sheet.chart_row(chart, left=_CHART_LEFT)
    return sheet


def proposal_sheet(shown: Shown, proposal: Proposal, current: Schedule) -> Sheet:
    hospital = shown.hospital
    subtitle = (
        f"Few moves, in steps that can be agreed one at a time. Figures are for {shown.period}."
    )
    sheet = frame(subtitle, _chart(proposal))
    below_chart, sheet.next_row = sheet.next_row, _TABLE_ROW - 2
    sheet.text(verdict(proposal, current), _VERDICT, _VERDICT_LINE)
    sheet.next_row = max(sheet.next_row, _TABLE_ROW)
    sheet.table(_today_against_proposed(proposal, current))
    sheet.next_row = max(sheet.next_row - 1, below_chart)

    remarks, steps = list(_remarks(shown, proposal)), list(_steps(shown))
    room = _ROWS_ON_THE_PAGE - sheet.next_row - 4 - sum(_rows(words) for words in remarks)
    fitting = _fitting(steps, room)
    if steps:
        sheet.text("The steps, in order", styles.HEADING)
        _add_steps(sheet, steps[:fitting])
    if fitting < len(steps):
        sheet.text(f"{count(len(steps) - fitting, 'further step')}: see after the grid.")
    sheet.next_row += 1
    for words in remarks:
        sheet.text(words, styles.WARNING if words.startswith("TAKE CARE") else styles.PLAIN)
    if hospital.has_wards:
        with sheet.not_in_terminal():
            sheet.text(_MEANINGS, styles.NOTE)
    warn_at_top(sheet, hospital.reading_warnings)

    if steps:
        sheet.new_page()
        with sheet.not_in_terminal():
            add_grid(sheet, hospital, proposal.holders, "The proposed schedule", SIGNS)
    if fitting < len(steps):
        sheet.section("The further steps")
        _add_steps(sheet, steps[fitting:])
    return sheet


def _rows(words: str) -> int:
    return len(textwrap.wrap(words, _LINE))


def _fitting(steps: list[tuple[str, str]], room: int) -> int:
    for number, lines in enumerate(steps):
        room -= sum(map(_rows, lines))
        if room < 0:
            return number
    return len(steps)


def _add_steps(sheet: Sheet, steps: list[tuple[str, str]]) -> None:
    for heading, who in steps:
        sheet.text(heading, _STEP)
        sheet.text(who)


def _steps(shown: Shown) -> Iterator[tuple[str, str]]:
    for name, step in shown.steps.items():
        moves = step.moves - step.before.moves
        asked = f"{name}, {count(moves, 'move')}" if moves > 0 else name
        if step.is_repair:
            broken = count(len(step.before.broken_rules), "broken rule")
            yield f"{asked}: mends {broken}, listed on {SUMMARY}.", who_swaps(step)
        else:
            yield f"{asked}: {what_it_gains(step)}.", who_swaps(step)


def _today_against_proposed(proposal: Proposal, current: Schedule) -> Table:
    hospital = proposal.hospital
    names = _ABOUT_THEATRE + (_ABOUT_BEDS if hospital.has_wards else ())
    measures = [measure for measure in MEASURES if measure.name in names]
    like_splits = measures[1]
    if current.broken_rules:
        measures.append(like_splits._replace(name="Broken rules", of=lambda s: len(s.broken_rules)))
    if hospital.rulebook.wishes:
        measures.append(
            like_splits._replace(name="Blocks against wishes", of=lambda s: s.missed_blocks)
        )
    rows = []
    for measure in measures:
        today, mended, proposed = (
            Styled(measure.of(schedule), measure.look)
            for schedule in (current, proposal.today, proposal)
        )
        gain = change(measure, proposal.today, proposal)
        shaded = Styled(proposed.value, replace(proposed.style, fill=gain.style.fill))
        rows.append(
            [measure.name, today, *((mended, shaded) if current.broken_rules else (proposed, gain))]
        )
    titles = ("After step 1", "Proposed") if current.broken_rules else ("Proposed", "Change")
    return Table(["", "Today", *titles], rows)


def _on_a_wrong_ward(schedule: Schedule) -> float:
    return sum(group.wrong_ward for group in schedule.risk.groups.values())


def _chart(proposal: Proposal) -> charts.Chart:
    today = {name: now for name in FIGURES if (now := getattr(proposal.today, name)) > 1e-6}
    own = [max(0.0, 1 - getattr(proposal, name) / now) for name, now in today.items()]
    best = [max(0.0, 1 - proposal.best[name] / now) for name, now in today.items()]
    names = [f"The proposal: {count(proposal.moves, 'move')}", "The best of any full redesign"]
    labels = [FIGURES[name].capitalize() for name in today]
    return charts.Chart(charts.PROPOSAL, "How much lower than today", names, [labels, own, best])


def _remarks(shown: Shown, proposal: Proposal) -> Iterator[str]:
    yield from left_out(shown)
    if proposal.broken_rhythm:
        yield f"TAKE CARE: the repair breaks up a regular list; see {CHANGES}."
    if proposal.steps and proposal.steps[0].is_repair:
        yield "Today's schedule breaks rules, so gains are counted from the schedule after step 1."
    redesign = count(shown.redesign.moves, "move")
    if proposal.gain >= 0.995:
        yield "This gains as much as a full redesign does."
    elif proposal.gain > 0:
        yield (
            f"This is {proposal.gain:.0%} of the gain of a full redesign, which takes {redesign}. "
            "It is the best found, and not proven best."
        )
    elif any(best < getattr(proposal, name) - 0.05 for name, best in proposal.best.items()):
        yield f"A full redesign takes {redesign}: see {SUMMARY}, or raise Proposal moves."
    if shown.hospital.ward_groups:
        nights = [_on_a_wrong_ward(schedule) for schedule in (proposal, proposal.today)]
        yield (
            "Of the overflow, {:.1f} nights find a bed on another ward of their group "
            "(today {:.1f}).".format(*nights)
        )
    if shown.hospital.has_wards and (lever := other_lever(proposal, shown.period)):
        yield lever
    yield next_input(shown.hospital)
