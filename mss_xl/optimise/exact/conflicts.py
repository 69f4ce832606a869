"""Why no schedule exists: rules that conflict with none to spare, and the least change."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mss_xl.errors import NoScheduleError
from mss_xl.hospital.data import Hospital, Rule
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact import conflict_words
from mss_xl.optimise.exact.rule_model import RuleModel, Slack

# What one unit of bending costs, which is what "least" means. A setting is the easiest thing to
# change; taking blocks from a surgeon, or putting one in two rooms, is the hardest.
_COSTS = {
    "moves": 0.5,
    "splits": 0.5,
    "weeks": 0.9,
    "pin": 1.0,
    "available": 1.1,
    "allowed": 1.2,
    "staff": 1.3,
    "rooms": 1.4,
    "blocks": 1.9,
    "parallel": 3.0,
}


@dataclass(frozen=True)
class Conflict:
    rules: list[Rule]
    # False if time ran out before each rule was shown to be needed.
    irreducible: bool
    mends: list[tuple[Slack, float]]
    # False if time ran out before the mend was shown to be the least.
    least: bool


def explain(hospital: Hospital, clock: Clock, suspects: Sequence[Rule] = ()) -> NoScheduleError:
    conflict = find_conflict(hospital, clock, suspects)
    return NoScheduleError(
        conflict_words.summary(hospital, conflict.rules, conflict.irreducible),
        [conflict_words.rule(hospital, rule) for rule in conflict.rules],
        conflict_words.mends(hospital, conflict.mends),
        conflict.least,
    )


def find_conflict(hospital: Hospital, clock: Clock, suspects: Sequence[Rule] = ()) -> Conflict:
    """`suspects` are rules known to conflict; without them, all the rules are."""
    model = RuleModel(hospital, elastic=True)
    mends, least = _least_change(model, clock.share(0.4))
    bent = {slack.rule for slack, _ in mends}
    stated = dict.fromkeys(slack.rule for slack in model.slacks)
    # Rules early in the list are favoured. Every conflict holds a rule that the mend bends, and
    # small ones tend to stay with that rule's surgeon.
    involved = {conflict_words.surgeon_of(hospital, rule) for rule in bent}
    involved |= {hospital.surgeon_index[pin.surgeon] for pin in hospital.pins}
    rules = sorted(
        (rule for rule in suspects or stated if rule in stated),
        key=lambda r: (
            r not in bent,
            conflict_words.surgeon_of(hospital, r) not in {None, *involved},
        ),
    )
    shrinker = _Shrinker(model, clock)
    needed = shrinker.needed([], rules, False)
    needed.sort(key=lambda rule: (conflict_words.KINDS.index(rule.kind), rule.number))
    return Conflict(needed, shrinker.decided, mends, least)


def _least_change(model: RuleModel, clock: Clock) -> tuple[list[tuple[Slack, float]], bool]:
    costs = {slack.column: _COSTS[slack.rule.kind] for slack in model.slacks}
    # Fractions of staff can take minutes to prove, long after the answer has stopped changing.
    patience = Clock.after(1 + len(model.stints) / 250)
    outcome = model.programme.solve(
        costs, clock, give_up=lambda best, _: best < math.inf and not patience.left
    )
    if (values := outcome.values) is None:
        return [], False
    bent = [(s, round(values[s.column], 4)) for s in model.slacks if values[s.column] > 1e-4]
    return bent, outcome.proven


class _Shrinker:
    """Junker's QuickXplain: halve the candidates, and keep the halves that the conflict needs."""

    def __init__(self, model: RuleModel, clock: Clock) -> None:
        self.model, self.clock, self.decided = model, clock, True

    def conflict(self, rules: list[Rule]) -> bool:
        kept = set(rules)
        firm = {slack.column: (0.0, 0.0) for slack in self.model.slacks if slack.rule in kept}
        outcome = self.model.programme.solve(
            {}, self.clock.share(0.3), firm, give_up=lambda best, _: best < math.inf
        )
        # A time-out is not a conflict; treating it so keeps a rule too many, never too few.
        self.decided &= outcome.infeasible or outcome.values is not None
        return outcome.infeasible

    def needed(self, given: list[Rule], candidates: list[Rule], given_grew: bool) -> list[Rule]:
        if given_grew and self.conflict(given):
            return []
        if len(candidates) <= 1:
            return list(candidates)
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        from_second = self.needed(given + first, second, True)
        return self.needed(given + from_second, first, bool(from_second)) + from_second
