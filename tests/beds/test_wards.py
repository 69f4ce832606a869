"""Wards that close, wards that lend beds, and beds that could be shifted."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

import mss_xl
from mss_xl import samples
from mss_xl.beds.bed_shift import bed_shift
from mss_xl.excel import functions
from mss_xl.history.made_up import made_up_history
from mss_xl.hospital.data import Demand, Patients, Specialty, Ward
from tests.conftest import saved
from tests.reference.tiny import simple
from tests.workbook.books import cells_of, problems, read

WEEKDAYS_ONLY = (9.0,) * 5 + (0.0, 0.0)
# Four patients come in on Thursday night, are operated on Friday, and leave on Tuesday.
CLOSING = simple(
    [2],
    days=(4,),
    current=(("A", "A"),),
    wards=(
        Ward("Ward", WEEKDAYS_ONLY, WEEKDAYS_ONLY, when_closed="Long"),
        Ward("Long", (3.0,) * 7, (3.0,) * 7),
    ),
    pathways={Patients("General"): {"Ward": dict.fromkeys(range(-1, 4), 1.0)}},
)


def test_patients_go_to_the_other_ward_and_come_back():
    scored = mss_xl.score(CLOSING)
    assert scored.occupancy == {"Ward": [4, 0, 0, 4, 4, 0, 0], "Long": [0, 0, 0, 0, 0, 4, 4]}
    assert scored.risk.overflow.tolist() == [[0] * 7, pytest.approx([0] * 5 + [1, 1])]
    [simulated] = mss_xl.simulate(CLOSING, cycles=40).to_json()["schedules"]
    assert simulated["overrun_chance"] == {"Ward": [0] * 7, "Long": [0] * 5 + [1, 1]}


def test_it_reaches_the_cell_functions_and_the_replay(tmp_path):
    hospital = replace(CLOSING, pathways={}, stays={("Ward", None): (1.0,) * 4})
    book, expected = cells_of(hospital), mss_xl.score(hospital).beds
    assert read(book) == hospital
    names = "Current schedule", "Case mix", "Specialties", "Beds", "Transfers", "LOS"
    assert functions.MSS_OCCUPANCY(*map(book.get, names)) == expected.tolist()
    made_up_history(hospital, date(2025, 1, 6), 20).to_csv(tmp_path / "stays.csv", index=False)
    replay = mss_xl.replay(
        hospital, tmp_path / "stays.csv", "2025-02-05", until="2025-04-01", result={}
    )
    assert replay.schedules[0].mean.tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("host", "message"), [("Lnog", "did you mean 'Long'"), ("Ward", "pass the patients back")]
)
def test_a_wrong_host_is_refused(host, message):
    book = cells_of(CLOSING)
    book["Beds"][1][2], book["Beds"][2][2] = host, None
    assert problems(book)[0].startswith("Beds C2: ")
    assert message in problems(book)[0]


def two_wards(east, west):
    """Monday's 6 Poisson patients stay one night: two thirds in East, the rest in West."""
    wards = tuple(
        Ward(name, (beds,) * 7, (beds,) * 7, group="All")
        for name, beds in (("East", east), ("West", west))
    )
    return simple(
        [2],
        current=(("A", "A", None, None),),
        wards=wards,
        specialties=(Specialty("General", Demand(6, 6**0.5), {}, {"East": 2 / 3, "West": 1 / 3}),),
        stays={(ward.name, None): (1.0,) for ward in wards},
    )


def test_a_groups_overflow_is_parted_exactly():
    def overflow(mean, beds):
        return stats.poisson(mean).expect(lambda n: np.maximum(0, n - beds))

    no_bed, wrong_ward = mss_xl.score(two_wards(3, 4)).risk.groups["All"]
    assert no_bed == pytest.approx(overflow(6, 7))
    assert no_bed + wrong_ward == pytest.approx(overflow(4, 3) + overflow(2, 4))


def test_shifting_beds_saves_what_it_says():
    before = mss_xl.score(two_wards(2, 7))
    shift = bed_shift(before)
    assert shift.beds == {("West", "East"): 3}
    after = mss_xl.score(two_wards(5, 4))
    assert shift.saved == pytest.approx(
        before.risk.overflow_bed_days - after.risk.overflow_bed_days
    )
    assert bed_shift(after).beds == {}


def test_the_sample_leaves_nobody_in_short_stay_at_the_weekend():
    assert mss_xl.score(samples.BELGIAN).occupancy["Short Stay"][5:] == [0, 0]


@pytest.mark.parametrize("spread", [0.5, 1.4])
def test_spread_scales_the_sd_and_keeps_the_mean(belgian, tmp_path, spread):
    wards = tuple(replace(ward, spread=spread) for ward in belgian.wards)
    hospital = mss_xl.read_workbook(saved(replace(belgian, wards=wards), tmp_path / "s.xlsx"))
    plain, risk = mss_xl.score(belgian).risk, mss_xl.score(hospital).risk
    for before, after in ((plain.wards[0], risk.wards[0]), (plain.hospital, risk.hospital)):
        assert after.mean == pytest.approx(before.mean)
        assert after.variance == pytest.approx(spread**2 * before.variance)
    assert (risk.overflow_bed_days > plain.overflow_bed_days) == (spread > 1)
