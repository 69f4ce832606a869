"""Each reported set conflicts, and none of its rules can be left out."""

import pytest

import mss_xl
from mss_xl.hospital.data import OwnRule, Pin
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.exact.conflicts import find_conflict
from mss_xl.optimise.exact.shortages import counting_conflict
from tests.conftest import saved
from tests.reference.study_model import StudyModel
from tests.reference.tiny import changing, simple, tiny, tiny_with_rules, with_settings

MONDAY = (("A", "A", None, None),)
CONFLICTS = {
    "availability": (
        changing(simple([3], rooms=2), "A", away={0, 1}),
        {"blocks", "available", "parallel"},
    ),
    "one surgeon, too few slots": (simple([5], rooms=2), {"blocks", "parallel"}),
    "open blocks": (simple([2, 2, 1]), {"blocks", "rooms"}),
    "staff in all": (simple([2, 2], rooms=2, staff={"Nurses": (2, 2, 2, 1)}), {"blocks", "staff"}),
    "staff that cannot be split": (
        simple([3, 2], rooms=2, staff={"Nurses": (3,) * 4}),
        {"blocks", "staff"},
    ),
    "allowed rooms": (
        changing(
            changing(simple([3, 3], rooms=3), "A", allowed_rooms={"OR 1"}),
            "B",
            allowed_rooms={"OR 1"},
        ),
        {"blocks", "allowed", "rooms"},
    ),
    "pin when away": (
        changing(simple([1], pins=(Pin("A", 0),)), "A", away={0}),
        {"pin", "available"},
    ),
    "more pins than blocks": (simple([1], pins=(Pin("A", 0), Pin("A", 2))), {"pin", "blocks"}),
    "pin on a closed block": (
        simple([1], current=(("CLOSED", None, None, None),), pins=(Pin("A", 0, "OR 1"),)),
        {"pin", "rooms"},
    ),
    "pin in a barred room": (
        changing(simple([1], rooms=2, pins=(Pin("A", 0, "OR 2"),)), "A", allowed_rooms={"OR 1"}),
        {"pin", "allowed"},
    ),
    "a rule of the hospital's own": (
        simple([3], own_rules=(OwnRule(each="surgeon", per="day", most=1),)),
        {"own", "blocks"},
    ),
    "moves": (
        with_settings(changing(simple([2], current=MONDAY), "A", away={0}), max_moves=0),
        {"moves", "available"},
    ),
    "split blocks": (with_settings(simple([1, 2]), split_blocks=0), {"splits", "blocks"}),
    "alike weeks": (
        with_settings(changing(simple([2], days=(0, 7)), "A", away={0, 3}), same_weeks=True),
        {"weeks", "available"},
    ),
    # A must stay on Monday morning, B is pinned there, and there are nurses for one room only.
    "three together": (
        with_settings(
            simple(
                [2, 2],
                2,
                current=(*MONDAY, (None,) * 4),
                pins=(Pin("B", 0),),
                staff={"Nurses": (2, 4, 4, 4)},
            ),
            max_moves=0,
        ),
        {"moves", "pin", "staff"},
    ),
}


def assert_irreducible(hospital):
    conflict = find_conflict(hospital, Clock.after(300), counting_conflict(hospital))
    assert conflict.irreducible
    assert conflict.mends
    assert StudyModel(hospital, only=conflict.rules).least() is None
    for rule in conflict.rules:
        assert StudyModel(hospital, only=set(conflict.rules) - {rule}).least() is not None
    return conflict


@pytest.mark.parametrize("name", CONFLICTS)
def test_each_kind_of_conflict(name):
    hospital, kinds = CONFLICTS[name]
    assert {rule.kind.name for rule in assert_irreducible(hospital).rules} == kinds
    with pytest.raises(mss_xl.NoScheduleError, match="least change"):
        mss_xl.solve(hospital)


@pytest.mark.parametrize("made", [tiny, tiny_with_rules])
def test_random_conflicts(made):
    impossible = [h for h in map(made, range(100, 140)) if StudyModel(h).least() is None]
    assert len(impossible) > 5
    for hospital in impossible:
        assert_irreducible(hospital)


def test_counting_needs_no_solver():
    assert all(
        counting_conflict(CONFLICTS[name][0])
        for name in ("availability", "open blocks", "staff in all")
    )
    assert not counting_conflict(CONFLICTS["three together"][0])


def test_the_words_name_sheet_and_cell_and_the_mend_works(belgian, tmp_path):
    away = frozenset(range(10)) - {4, 5, 6}
    with pytest.raises(mss_xl.NoScheduleError) as raised:
        mss_xl.solve(saved(changing(belgian, "ORL", away=away), tmp_path / "away.xlsx"))
    assert [str(rule) for rule in raised.value.rules] == [
        "Case mix C11: ORL needs 4 blocks",
        "Availability row 11: ORL is available for 3 slots: Wed AM, Wed PM and Thu AM",
        "Case mix D11: ORL can be in 1 room at a time",
    ]
    [mend] = raised.value.mends
    slot = belgian.cycle.labels.index(mend.message.removeprefix("Make ORL available on "))
    mended = changing(belgian, "ORL", away=away - {slot})
    assert not mss_xl.solve(mended, time_limit=3).front[0].broken_rules
