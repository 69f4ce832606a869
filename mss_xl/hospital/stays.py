"""A stay curve from a mean stay."""

import math
from functools import lru_cache
from itertools import pairwise
from statistics import NormalDist

_LONGEST, _NEGLIGIBLE = 400, 0.002


def _lognormal(mean: float, sigma: float) -> list[float]:
    """A night's share is the part of that day which stays cover, so the shares sum to the mean."""
    below, mu = NormalDist().cdf, math.log(mean) - sigma**2 / 2

    def nights_within(days: int) -> float:
        z = (math.log(days) - mu) / sigma
        return mean * below(z - sigma) + days * (1 - below(z))

    totals = [0.0, *map(nights_within, range(1, _LONGEST + 1))]
    return [after - before for before, after in pairwise(totals)]


def sd_of(curve: list[float] | tuple[float, ...]) -> float:
    squares = sum((2 * night + 1) * share for night, share in enumerate(curve))
    return math.sqrt(max(0.0, squares - sum(curve) ** 2))


@lru_cache(maxsize=4096)
def curve_from_mean(mean: float, sd: float | None) -> tuple[float, ...]:
    """Lognormal stays in whole nights. Without an SD, it equals the mean."""
    if not mean:
        return ()
    low, high = 1e-6, 2.0
    for _ in range(20):
        middle = (low + high) / 2
        is_narrow = sd_of(_lognormal(mean, middle)) < (mean if sd is None else sd)
        low, high = (middle, high) if is_narrow else (low, middle)
    shares = _lognormal(mean, low)
    curve = [shares[0], *(share for share in shares[1:] if share >= _NEGLIGIBLE * shares[0])]
    # The thin tail is cut off, and its nights are added at the curve's last height.
    while (left := mean - sum(curve)) > 1e-12 and len(curve) < _LONGEST:
        curve.append(min(left, curve[-1]))
    # What lies beyond the longest curve is shared out over the room that the others have left.
    lift = max(0.0, mean - sum(curve)) / max(len(curve) - sum(curve), 1e-12)
    return tuple(min(1.0, share + lift * (1 - share)) for share in curve)
