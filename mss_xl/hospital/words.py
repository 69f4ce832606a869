"""Small helpers for sentences."""

from collections.abc import Iterable


def count(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'' if number == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8, joint: str = "and") -> str:
    """'a, b and c', cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


class Amount(float):
    """A number for `str.format`, whose format is the noun that it counts."""

    def __format__(self, noun: str) -> str:
        return count(float(self), noun) if noun else f"{float(self):g}"
