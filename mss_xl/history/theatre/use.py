"""How well blocks are used: by holder, room, slot and block, each with its interval."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mss_xl.history.theatre.ledger import Ledger
from mss_xl.hospital.data import Hospital

CONFIDENCE, AIM = 0.95, 0.85
# Minutes that still count as on time.
GRACE = 15
_FEWEST_WEEKS = 6
MEASURES = ("raw", "adjusted", "capped")


class Share(NamedTuple):
    """Without block time there is none, and with too few weeks no interval."""

    value: float | None
    low: float | None = None
    high: float | None = None

    @classmethod
    def of(cls, used: pd.Series, available: pd.Series) -> "Share":
        """A ratio of sums, with each week as one observation."""
        if not (total := float(available.sum())):
            return cls(None)
        share, weeks = float(used.sum()) / total, int((available > 0).sum())
        if weeks < 3:
            return cls(share)
        error = math.sqrt(((used - share * available) ** 2).sum() * weeks / (weeks - 1)) / total
        margin = float(stdtrit(weeks - 1, (1 + CONFIDENCE) / 2)) * error
        return cls(share, max(0.0, share - margin), share + margin)


class Use(NamedTuple):
    cases: int
    hours_in_room: float
    block_hours: float
    raw: Share
    adjusted: Share
    capped: Share
    blocks: int
    unused_blocks: int
    # A list is one holder's consecutive blocks in one room; these count those that took place.
    lists: int
    late_starts: int
    early_finishes: int
    overruns: int
    weeks: int

    def to_json(self) -> dict[str, Any]:
        shares = {name: getattr(self, name) for name in MEASURES}
        intervals = {name: [share.low, share.high] for name, share in shares.items()}
        return self._asdict() | {n: s.value for n, s in shares.items()} | {"intervals": intervals}


class Release(NamedTuple):
    holder: int
    # (room, slot), least used first.
    blocks: list[tuple[int, int]]


def block_rows(ledger: Ledger, own_cases_only: bool) -> pd.DataFrame:
    """The ledger's blocks, each with what happened in it."""
    blocks, pairs = ledger.blocks, ledger.pairs
    pairs = pairs[pairs["is_own"]] if own_cases_only else pairs
    sums = pairs.groupby("block")[["is_nearest", "charged", "turnover", "inside"]].sum()
    sums = sums.set_axis(["cases", "in_room", "turnover", "inside"], axis=1)
    rows = blocks.join(sums.reindex(blocks.index, fill_value=0))
    rows = rows.assign(blocks=1, minutes=rows["closes"] - rows["opens"], unused=rows["inside"] == 0)

    same = blocks[["room", "day", "holder"]]
    number = (same != same.shift()).any(axis=1).cumsum()
    pairs = pairs[(pairs["inside"] > 0) | pairs["is_nearest"]]
    ran = pairs.groupby(number[pairs["block"]].to_numpy()).agg(
        start=("start", "min"), end=("end", "max")
    )
    start, end = (ran[name].reindex(number).to_numpy() for name in ("start", "end"))
    is_first, is_last = number != number.shift(), number != number.shift(-1)
    return rows.assign(
        lists=is_first & ~np.isnan(start),
        late=is_first & (start > rows["opens"] + GRACE),
        early=is_last & (end < rows["closes"] - GRACE),
        over=is_last & (end > rows["closes"] + GRACE),
    )


def holder_rows(ledger: Ledger) -> pd.DataFrame:
    """A holder's time in the room counts wherever it was spent, as lists get swapped."""
    blocks = block_rows(ledger, own_cases_only=True).assign(cases=0, in_room=0, turnover=0)
    cases = ledger.cases[ledger.cases["holder"] >= 0]
    cases = cases[ledger.calendar.week_of(cases["day"].to_numpy()) >= 0]
    done = cases[["holder", "day", "turnover"]].assign(cases=1, in_room=cases["minutes"])
    return pd.concat([blocks.astype(float), done]).fillna(0).astype({"holder": int})


def use_by(rows: pd.DataFrame, *keys: str) -> dict[Any, Use]:
    counted = ["cases", "in_room", "turnover", "inside", "minutes", "blocks", "unused", "lists"]
    counted += ["late", "early", "over"]
    weekly = rows.groupby([*keys, rows["day"] // 7])[counted].sum().astype(float)
    return {
        key: _use(weeks) for key, weeks in weekly.groupby(level=keys if len(keys) > 1 else keys[0])
    }


def _use(weeks: pd.DataFrame) -> Use:
    total, minutes = weeks.sum(), weeks["minutes"]
    return Use(
        cases=int(total["cases"]),
        hours_in_room=float(total["in_room"]) / 60,
        block_hours=float(total["minutes"]) / 60,
        raw=Share.of(weeks["in_room"], minutes),
        adjusted=Share.of(weeks["in_room"] + weeks["turnover"], minutes),
        capped=Share.of(weeks["inside"], minutes),
        blocks=int(total["blocks"]),
        unused_blocks=int(total["unused"]),
        lists=int(total["lists"]),
        late_starts=int(total["late"]),
        early_finishes=int(total["early"]),
        overruns=int(total["over"]),
        weeks=int((minutes > 0).sum()),
    )


def releases(
    hospital: Hospital, holders: dict[int, Use], blocks: dict[tuple[int, int], Use]
) -> Iterator[Release]:
    """Blocks without which even the top of the holder's interval would stay within the aim."""
    for holder, use in holders.items():
        if use.adjusted.high is None or use.weeks < _FEWEST_WEEKS:
            continue
        spare = use.block_hours * (1 - use.adjusted.high / AIM)
        own = [at for at in blocks if hospital.current_grid[at] == holder]
        freed = []
        for at in sorted(own, key=lambda at: blocks[at].capped.value or 0):
            spare -= blocks[at].block_hours
            if spare > -1e-9:
                freed.append(at)
        if freed:
            yield Release(holder, freed)
