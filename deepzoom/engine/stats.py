"""Where a render's time and work went."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import ClassVar

SKIP_WORK, WIDE_STEP_WORK = 70, 60  # in plain steps


@dataclass
class Stats:
    """Diagnostics for people. The fields follow the engine, and may change with it."""

    WORK: ClassVar = ("skips", "skip_lanes", "steps", "step_lanes", "wide_steps", "searching")

    seconds: dict[str, float] = field(default_factory=dict)
    pixels: int = 0
    period: int | None = None  # None when the reference is not a nucleus
    orbit_length: int = 0
    bits: int = 0
    table_skips: int = 0
    skips: int = 0
    skip_lanes: int = 0
    steps: int = 0
    step_lanes: int = 0
    wide_steps: int = 0
    searching: int = 0  # for cycles, as work

    @property
    def useful_work(self) -> int:
        """In about the time of a plain step. Idle lanes do not count, so it is the same for any threads."""
        return self.steps + self.searching + SKIP_WORK * self.skips + WIDE_STEP_WORK * self.wide_steps

    def add_work(self, counts: dict[str, int]) -> None:
        for name in self.WORK:
            setattr(self, name, getattr(self, name) + int(counts.get(name, 0)))

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] = self.seconds.get(stage, 0.0) + time.perf_counter() - start

    def __str__(self) -> str:
        def work(done: int, lanes: int) -> str:
            return f"{done / self.pixels:,.1f} a pixel" + (f", {done / lanes:.0%} of lanes busy" if lanes else "")

        kind = f"nucleus of period {self.period:,}" if self.period else f"centre, {self.orbit_length:,} steps"
        lines = {
            "time": ", ".join(f"{stage} {seconds:.3f} s" for stage, seconds in self.seconds.items()),
            "reference": f"{kind}, {self.bits:,} bits, {self.table_skips:,} skips in the table",
            "skips": work(self.skips, self.skip_lanes),
            "plain steps": work(self.steps, self.step_lanes),
            "wide steps": work(self.wide_steps, 0),
        }
        return "\n".join(f"{name:12} {text}" for name, text in lines.items())
