"""Rules and their mends in the planner's words."""

from mss_xl.errors import Problem
from mss_xl.hospital.data import CLOSED, Hospital, Place, Rule
from mss_xl.hospital.words import count, listed
from mss_xl.optimise.exact.rule_model import Slack, given_split_cap

_PER_SURGEON = ("blocks", "available", "parallel", "allowed", "weeks")
# In the order in which they are told.
KINDS = ("blocks", "pin", *_PER_SURGEON[1:], "staff", "rooms", "moves", "splits")


def surgeon_of(hospital: Hospital, rule: Rule) -> int | None:
    if rule.kind == "pin":
        return hospital.surgeon_index[hospital.pins[rule.number].surgeon]
    return rule.number if rule.kind in _PER_SURGEON else None


def _place(hospital: Hospital, rule: Rule) -> Place:
    stated = Rule("weeks") if rule.kind == "weeks" else rule
    is_setting = rule.kind in ("weeks", "moves", "splits")
    return hospital.places.get(stated, Place("Settings or option" if is_setting else "input"))


def _pin(hospital: Hospital, index: int) -> str:
    pin = hospital.pins[index]
    return hospital.cycle.labels[pin.slot] + (f" in {pin.room}" if pin.room else "")


def rule(hospital: Hospital, which: Rule) -> Problem:
    cycle, index = hospital.cycle, which.number
    surgeon = hospital.surgeons[surgeon_of(hospital, which) or 0]
    match which.kind:
        case "blocks":
            words = f"{surgeon.name} needs {count(surgeon.blocks, 'block')}"
        case "available":
            free = [label for slot, label in enumerate(cycle.labels) if slot not in surgeon.away]
            words = f"{surgeon.name} is available for {count(len(free), 'slot')}"
            away = [cycle.labels[slot] for slot in sorted(surgeon.away)]
            if free:
                words += f": {listed(free)}" if len(free) <= len(away) else f", not {listed(away)}"
        case "parallel":
            words = f"{surgeon.name} can be in {count(surgeon.parallel_rooms, 'room')} at a time"
        case "allowed":
            rooms = listed(room for room in hospital.rooms if surgeon.may_use(room))
            words = f"{surgeon.name} may only use {rooms}"
        case "weeks":
            blocks = count(surgeon.blocks // cycle.weeks, "block")
            words = f"{surgeon.name} must have {blocks} on the same slots every week"
        case "pin":
            words = f"{surgeon.name} is pinned to {_pin(hospital, index)}"
        case "staff":
            kind, on_duty = list(hospital.staff.items())[index]
            low, high = min(on_duty), max(on_duty)
            each = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            words = f"{kind}: {each} on duty in each slot, {sum(on_duty):g} over the cycle"
        case "rooms":
            blocks = count(int((hospital.current_grid != CLOSED).sum()), "open block")
            words = f"The rooms have {blocks}, for one surgeon each"
        case "moves":
            words = f"At most {count(hospital.settings.max_moves or 0, 'block')} may move"
        case _:
            words = f"At most {count(given_split_cap(hospital) or 0, 'block')} may be split"
    return Problem(words, *_place(hospital, which))


def summary(hospital: Hospital, rules: list[Rule], irreducible: bool) -> str:
    needing = [r.number for r in rules if r.kind == "blocks"]
    others = [r for r in rules if r.kind != "blocks"]
    blocks = [hospital.surgeons[index].blocks for index in needing]
    opening = ""
    if len(others) == 1 and len(needing) > 1:
        who, supply = count(len(needing), "surgeon"), rule(hospital, others[0]).message
        if others[0].kind == "rooms":
            opening = f"{who} alone need {count(sum(blocks), 'block')}. {supply}. "
        elif others[0].kind == "staff":
            needed = hospital.staff_needed[needing, others[0].number] @ blocks
            opening = f"{who} alone need {needed:g} over the cycle. {supply}. "
    if not irreducible:
        return f"{opening}These rules conflict (time ran out before the list was cut down):"
    return f"{opening}These rules conflict, and none of them can be left out of the list:"


def mends(hospital: Hospital, bent: list[tuple[Slack, float]]) -> list[Problem]:
    return [Problem(_mend(hospital, *change), *_place(hospital, change[0].rule)) for change in bent]


def _mend(hospital: Hospital, slack: Slack, amount: float) -> str:
    labels, index = hospital.cycle.labels, slack.rule.number
    surgeon = hospital.surgeons[surgeon_of(hospital, slack.rule) or 0]
    when = listed(labels[slot] for slot in slack.span or ())
    rooms = [hospital.rooms[room] for room in slack.pool.rooms] if slack.pool else []
    match slack.rule.kind:
        case "blocks":
            blocks = count(surgeon.blocks + slack.sign * amount, "block")
            return f"Give {surgeon.name} {blocks} instead of {surgeon.blocks}"
        case "available":
            return f"Make {surgeon.name} available on {when}"
        case "parallel":
            limit = count(surgeon.parallel_rooms + amount, "room")
            return f"Let {surgeon.name} use {limit} at a time on {when}"
        case "allowed":
            return f"Let {surgeon.name} also use {listed(rooms, 4, 'or')}"
        case "weeks":
            return f"Let {surgeon.name}'s slots differ between weeks"
        case "pin":
            return f"Remove the pin of {surgeon.name} on {_pin(hospital, index)}"
        case "staff":
            return f"{list(hospital.staff)[index]}: put {amount:g} more on duty on {when}"
        case "rooms":
            like = "" if len(rooms) == len(hospital.rooms) else f" like {rooms[0]}"
            return f"Open {count(amount, 'more room')}{like} on {when}"
        case "moves":
            return f"Allow {count((hospital.settings.max_moves or 0) + amount, 'move')}"
        case _:
            return f"Allow {count((given_split_cap(hospital) or 0) + amount, 'split block')}"
