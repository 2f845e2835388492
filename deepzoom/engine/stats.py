"""Where a render's time went, and what it cost. A cost is counted in plain steps."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

SKIP_COST, PASSAGE_COST, PERTURBED_STEP_COST = 70, 600, 60
_SUMMED = ("skips", "skip_lanes", "steps", "step_lanes", "passages", "perturbed_steps", "search_cost")


@dataclass
class Stats:
    """Diagnostics for people. The fields follow the engine, and may change with it."""

    seconds: dict[str, float] = field(default_factory=dict)
    pixels: int = 0
    period: int | None = None  # None when the reference is not a nucleus
    orbit_length: int = 0
    bits: int = 0
    jumps: int = 0  # that were made for the reference
    table_skips: int = 0
    skips: int = 0
    skip_lanes: int = 0  # with the idle ones
    steps: int = 0
    step_lanes: int = 0
    passages: int = 0  # through a gate
    perturbed_steps: int = 0  # of glitched pixels
    search_cost: int = 0  # of the searches for attracting cycles

    @property
    def cost(self) -> int:
        """Idle lanes do not count, so it is the same for any threads."""
        operations = self.steps + SKIP_COST * self.skips + PASSAGE_COST * self.passages
        return operations + self.search_cost + PERTURBED_STEP_COST * self.perturbed_steps

    def add_counts(self, counts: Mapping[str, int]) -> None:
        for name in _SUMMED:
            setattr(self, name, getattr(self, name) + int(counts.get(name, 0)))

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] = self.seconds.get(stage, 0.0) + time.perf_counter() - start

    def __str__(self) -> str:
        def per_pixel(done: int, lanes: int) -> str:
            return f"{done / max(self.pixels, 1):,.1f} a pixel" + (
                f", {done / lanes:.0%} of lanes busy" if lanes else ""
            )

        kind = f"nucleus of period {self.period:,}" if self.period else f"centre, {self.orbit_length:,} steps"
        lines = {
            "time": ", ".join(f"{stage} {seconds:.3f} s" for stage, seconds in self.seconds.items()),
            "reference": f"{kind}, {self.bits:,} bits, {self.jumps:,} jumps, {self.table_skips:,} skips in the table",
            "skips": per_pixel(self.skips, self.skip_lanes),
            "plain steps": per_pixel(self.steps, self.step_lanes),
            "passages": per_pixel(self.passages, 0),
            "perturbation": per_pixel(self.perturbed_steps, 0),
        }
        return "\n".join(f"{name:12} {text}" for name, text in lines.items())
