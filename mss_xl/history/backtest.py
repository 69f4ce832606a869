"""Predict a later period from an earlier one, and compare with what happened."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mss_xl.beds.occupancy import BedModel
from mss_xl.beds.risk import exact_risk
from mss_xl.errors import InputError
from mss_xl.history.estimate import filled
from mss_xl.history.export.dates import as_date
from mss_xl.history.export.period import census, check_window, mean_cycle
from mss_xl.history.export.spells import History
from mss_xl.history.parameters import estimate_parameters
from mss_xl.history.training import Training, operations, planned
from mss_xl.hospital.cycle import Cycle, Slot
from mss_xl.hospital.data import Demand, Floats, Hospital, Specialty, Surgeon, Ward
from mss_xl.hospital.settings import Settings

BAND = (0.05, 0.95)


def error(predicted: Floats, actual: Floats) -> float:
    return float(np.abs(predicted - actual).sum() / max(actual.sum(), 1e-9))


def shape_error(predicted: Floats, actual: Floats) -> float:
    """Beds a day, after each ward's mean error is removed."""
    miss = predicted - actual
    return float(np.abs(miss - miss.mean(axis=1, keepdims=True)).sum() / 7)


@dataclass(frozen=True)
class Backtest:
    """Arrays are wards × weekdays, or one value for each ward and then the hospital."""

    history: History
    trained: tuple[int, int]
    tested: tuple[int, int]
    actual: Floats
    predicted: Floats
    study: Floats
    # The share of nights below and above the 90% band, and the band's own chance.
    below: Floats
    above: Floats
    band_chance: Floats
    # The real spread of the census around its weekday means, over the model's.
    spread_ratio: Floats
    notes: tuple[str, ...]

    @property
    def inside(self) -> Floats:
        return 1 - self.below - self.above

    def to_json(self) -> dict[str, Any]:
        def errors(predicted: Floats) -> dict[str, float]:
            return {
                "error": error(predicted, self.actual),
                "shape_error": shape_error(predicted, self.actual),
            }

        columns = {"predicted": self.predicted, "actual": self.actual, "study": self.study}
        columns |= {"inside_band": self.inside, "spread_ratio": self.spread_ratio}
        return {
            "wards": {
                ward: {name: values[index].tolist() for name, values in columns.items()}
                for index, ward in enumerate(self.history.wards)
            },
            **errors(self.predicted),
            "study": errors(self.study),
            "inside_band": float(self.inside[:-1].mean()),
            "hospital_inside_band": float(self.inside[-1]),
            "history": self.history.to_json(),
            "notes": list(self.notes),
        }


def run_backtest(history: History, train_until: int, test_until: int) -> Backtest:
    training = Training.of(history, train_until)
    first, last = train_until + 1, test_until
    if last - first < 6:
        raise InputError(f"The test must run to at least a week after {as_date(train_until)}")
    notes = check_window(history.period, first, last)
    beds = census(history.spells, first, last)
    study, _ = _model(training, first, last, with_pathways=False)
    model, blocks = _model(training, first, last, with_pathways=True)

    risk, weekday = exact_risk(model, blocks), np.arange(first, last + 1) % 7
    rows = []
    for expected, seen in zip((*risk.wards, risk.hospital), (*beds, beds.sum(axis=0)), strict=True):
        low, high = (expected.beds_needed(level) for level in BAND)
        chance = expected.overrun_chance(low.astype(float) - 1)
        chance -= expected.overrun_chance(high.astype(float))
        spread = (seen - mean_cycle(seen[None], first % 7, 7)[0][weekday]).std()
        ratio = (
            spread / max(math.sqrt(expected.variance.mean()), 1e-9) if expected.mean.any() else 0
        )
        rows.append(
            ((seen < low[weekday]).mean(), (seen > high[weekday]).mean(), chance.mean(), ratio)
        )
    below, above, band_chance, spread_ratio = np.array(rows, dtype=float).T
    return Backtest(
        history,
        (training.first, training.last),
        (first, last),
        mean_cycle(beds, first % 7, 7),
        model.occupancy(blocks),
        study.occupancy(blocks),
        below,
        above,
        band_chance,
        spread_ratio,
        tuple(notes),
    )


def _model(
    training: Training, first: int, last: int, with_pathways: bool
) -> tuple[BedModel, Floats]:
    """The model is told each specialty's planned operations per weekday, and nothing else."""
    history = training.history
    trained = training.planned_operations
    names = sorted(set(trained["specialty"]))
    if not names:
        raise InputError("The training period has no planned operations")
    found = estimate_parameters(training, names, with_pathways)
    tested = operations(history.spells[planned(history.spells, names)], first, last)
    days = np.bincount(np.arange(first, last + 1) % 7)
    weekly = (
        np.array(
            [
                np.bincount(tested["surgery"][tested["specialty"] == n] % 7, minlength=7)
                for n in names
            ]
        )
        / days
    )
    for name, week in zip(names, weekly, strict=True):
        mean, sd = found.patients[name]
        found.patients[name] = Demand(week.sum(), sd * math.sqrt(week.sum() / mean))
    # One block for each specialty, spread over the week as its operations were.
    hospital = Hospital(
        cycle=Cycle(tuple(Slot(day, "") for day in range(7))),
        rooms=(),
        current=(),
        surgeons=tuple(Surgeon(name, name, 1) for name in names),
        specialties=tuple(Specialty(name, Demand(0.0, 0.0)) for name in names),
        wards=tuple(Ward(name, (0.0,) * 7, (0.0,) * 7) for name in history.wards),
        stays={},
        settings=Settings(service_level=0.5),
    )
    model = BedModel(filled(hospital, found, history.wards))
    blocks = weekly / weekly.sum(axis=1, keepdims=True).clip(1e-9)
    return model, blocks
