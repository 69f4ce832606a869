"""One small case for each score and rule, worked out in the comments."""

import numpy as np
import pytest

import mss_xl
from mss_xl.beds.occupancy import BedModel, occupancy_rate
from mss_xl.beds.schedule import Schedule
from mss_xl.hospital.cycle import Cycle, Slot
from mss_xl.hospital.data import OTHER_ADMISSIONS, Demand, Patients, Pin, Ward
from tests.reference.tiny import changing, simple, with_settings

MONDAY = (("A", "A", None, None),)


def test_occupancy_gap_and_swing():
    # 4 patients on Monday, half of them still there on Tuesday; 2 funded beds.
    scored = mss_xl.score(simple([2], current=MONDAY))
    assert scored.occupancy == {"Ward": [4, 2, 0, 0, 0, 0, 0]}
    assert scored.bed_gap == 2 + 0 + 5 * 2
    assert scored.bed_swing == 2 + 2 + 4  # the last step is Sunday to Monday


def test_a_long_stay_wraps_around_the_cycle():
    hospital = simple([2], current=MONDAY, stays={("Ward", None): (1,) * 9})
    assert mss_xl.score(hospital).occupancy == {"Ward": [8, 8, 4, 4, 4, 4, 4]}


def test_two_weeks_of_demand_share_a_fortnights_blocks():
    hospital = simple([2], days=(0, 7), current=MONDAY)
    assert mss_xl.score(hospital).occupancy["Ward"] == [8, 4] + [0] * 12


def test_a_pathway_puts_patients_in_before_surgery_and_the_most_specific_one_wins():
    pathways = {
        Patients("General"): {"Ward": {0: 1.0}},
        Patients("General", None, 0): {"Ward": {-1: 0.5, 0: 1.0}},
        Patients("General", "B"): {"Ward": {3: 1.0}},
    }
    hospital = simple([2, 2], current=(("A", "B", "A", "B"),), pathways=pathways)
    # One patient a block. A on Monday: half from Sunday. A on Tuesday: that night. B: on day 3.
    assert mss_xl.score(hospital).occupancy == {"Ward": [1, 1, 0, 1, 1, 0, 0.5]}


def test_other_admissions_can_stay_longer_from_friday():
    ward = Ward("Ward", (2,) * 7, (3,) * 7, (Demand(2, 0),) * 7)
    friday = {Patients(OTHER_ADMISSIONS, None, 4): {"Ward": {0: 1, 1: 1, 2: 1}}}
    base = BedModel(simple([2], wards=(ward,), pathways=friday)).base
    assert base.tolist() == [[3, 3, 3, 3, 3, 4, 5]]


@pytest.mark.parametrize(
    ("day", "splits"),
    [
        (("A", "A", "A"), 0),
        (("A", "B", "B"), 2),
        (("A", "B", "A"), 4),
        (("A", "A", "CLOSED"), 0),
        (("A", "CLOSED", "A"), 0),
        (("A", "B", "CLOSED"), 2),
        (("CLOSED", "A", "CLOSED"), 1),
        ((None, "A", None), 2),
    ],
)
def test_split_blocks_in_a_day_of_three(day, splits):
    cycle = Cycle(tuple(Slot(0, part) for part in ("AM", "PM", "EVE")))
    assert mss_xl.score(simple([2, 1], cycle=cycle, current=(day,))).split_blocks == splits


def test_a_change_of_room_is_no_move():
    hospital = simple([2, 1], rooms=2, current=(("A", "A", None, None), ("B", None, None, None)))
    changed = Schedule(BedModel(hospital), np.array([[-1, -1, 1, -1], [0, 0, -1, -1]]))
    assert changed.moves == 1
    assert changed.changes == [
        "A changes room on Mon AM (OR 1 to OR 2), Mon PM (OR 1 to OR 2).",
        "B goes from Mon AM (OR 2) to Tue AM (OR 1).",
    ]


def test_occupancy_rate_leaves_out_ward_days_without_beds():
    patients, beds = np.array([[1.0, 3.0], [2.0, 9.0]]), np.array([[2.0, 4.0], [2.0, 0.0]])
    assert occupancy_rate(patients, beds) == pytest.approx(((0.5 + 1) / 2 + 0.75) / 2)


def test_a_schedule_that_breaks_every_rule_is_still_scored():
    current = (("A", "B", None, None), ("A", None, None, None))
    hospital = simple(
        [2, 2], 2, (0, 7), current=current, staff={"Nurses": (3,) * 4}, pins=(Pin("A", 3, "OR 1"),)
    )
    hospital = changing(changing(hospital, "A", allowed_rooms={"OR 1"}), "B", away={1})
    scored = mss_xl.score(with_settings(hospital, same_weeks=True))
    assert scored.split_blocks == 3
    assert scored.broken_rules == [
        "A has OR 2 on Mon AM, which is not an allowed room",
        "A is in 2 rooms on Mon AM; the limit is 1",
        "B operates on Mon PM but is not available then",
        "B has 1 block; the case mix says 2",
        "Nurses on Mon AM: 4 needed, 3 on duty",
        "A is pinned to W2 Mon PM in OR 1 but does not operate there",
        "A has 0 of 1 block the same in every week",
        "B has 0 of 1 block the same in every week",
    ]
