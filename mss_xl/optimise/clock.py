"""A deadline that the planner can also bring forward by stopping the run."""

import threading
import time
from dataclasses import dataclass, field

# The one thread that no clock can interrupt.
COMPILER_THREAD = "mss_xl compiler"


@dataclass(frozen=True)
class Clock:
    deadline: float
    stop: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def after(cls, seconds: float, stop: threading.Event | None = None) -> "Clock":
        return cls(time.monotonic() + seconds, stop or threading.Event())

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    def plus(self, seconds: float) -> "Clock":
        return Clock(self.deadline + seconds, self.stop)

    def within(self, seconds: float) -> "Clock":
        return Clock.after(min(seconds, self.left), self.stop)

    def share(self, part: float) -> "Clock":
        """A clock that runs out after this part of the time left."""
        return Clock.after(part * self.left, self.stop)
