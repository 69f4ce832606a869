"""What counts as a gain on today's schedule, and as no worse."""

from collections.abc import Sequence

from mss_xl.beds.schedule import Schedule

MEASURES = ("split_blocks", "bed_gap", "bed_swing", "overflow_bed_days")
# Overflow comes last, as it takes far longer to work out.
_QUICK = ("split_blocks", "bed_gap", "bed_swing", "peak_beds")
NOISE = 1e-7
_LEAST_DIVISOR = 0.01


class Yardstick:
    def __init__(self, today: Schedule, redesigns: Sequence[Schedule]) -> None:
        self.today = today
        self.best = {name: min(getattr(s, name) for s in redesigns) for name in MEASURES}
        now = {name: getattr(today, name) for name in MEASURES if getattr(today, name) > 10 * NOISE}
        # What one unit of each measure adds to the gain. One that is 0 today is left out.
        self.weights = {
            name: 1 / max(value - self.best[name], _LEAST_DIVISOR * value) / len(now)
            for name, value in now.items()
        }

    def gain(self, schedule: Schedule) -> float:
        return sum(
            weight * (getattr(self.today, name) - getattr(schedule, name))
            for name, weight in self.weights.items()
        )

    def _no_worse(self, schedule: Schedule, names: Sequence[str]) -> bool:
        return all(getattr(schedule, name) <= getattr(self.today, name) + NOISE for name in names)

    def passes_quick_checks(self, schedule: Schedule) -> bool:
        return self._no_worse(schedule, _QUICK)

    def is_no_worse(self, schedule: Schedule) -> bool:
        return self._no_worse(schedule, (*_QUICK, "missed_blocks", "overflow_bed_days"))
