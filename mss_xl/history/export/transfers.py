"""A row with its transfers in numbered columns, as one row for each spell."""

import numpy as np
import pandas as pd

from mss_xl.history.export.cleaning import NEXT_SPELL, Cleaner
from mss_xl.history.export.dates import NO_DATE
from mss_xl.history.export.stay_columns import TRANSFER_DATE, TRANSFER_END, TRANSFER_WARD


def spread_transfers(cleaner: Cleaner) -> None:
    stays = cleaner.spells
    numbers = sorted(int(name.split()[-1]) for name in stays if name.startswith(TRANSFER_DATE))
    if not numbers:
        return
    common = stays[[name for name in stays if not name.startswith("Transfer")]]
    common = common.assign(Row=stays.index)
    following, spells = stays["To"].to_numpy(), []
    undated = np.zeros(len(stays), bool)
    for place, number in reversed(list(enumerate(numbers, 1))):
        start, ward = (
            stays[f"{TRANSFER_DATE} {number}"].to_numpy(),
            stays[f"{TRANSFER_WARD} {number}"],
        )
        own_end = np.asarray(stays.get(f"{TRANSFER_END} {number}", NO_DATE))
        happened = start != NO_DATE
        undated |= ~happened & (ward != "").to_numpy()
        spell = common.assign(
            From=start, To=np.where(own_end == NO_DATE, following, own_end), Ward=ward
        )
        spells.append(spell.set_axis(stays.index + place * NEXT_SPELL)[happened])
        following = np.where(happened, start, following)
    cleaner.note("repaired", "a transfer without a date: left out", undated)
    # Where the first numbered ward is that of admission, no spell comes before it.
    is_numbered = stays[f"{TRANSFER_DATE} {numbers[0]}"] != NO_DATE
    has_no_nights = (stays["From"] == NO_DATE) | (stays["From"] == following)
    has_none = is_numbered & has_no_nights & (stays["Ward"] == "")
    cleaner.spells = pd.concat([common.assign(To=following)[~has_none], *reversed(spells)])
