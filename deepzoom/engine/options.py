"""The options that every job has, and those of `render`."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from deepzoom.engine.reference import Reference, check_reference
from deepzoom.errors import InputError
from deepzoom.support import checks, workers
from deepzoom.support.options import Options, option

if TYPE_CHECKING:
    from distributed import Client

TOLERANCE = 1e-5  # pixels by which one skip may move a pixel


@dataclass(frozen=True)
class JobOptions(Options):
    """How large a job's pictures are, and where its work runs."""

    size: tuple[int, int] = option((1280, 720), lambda _, value: checks.size(value))
    _: dataclasses.KW_ONLY
    threads: int | None = option(None, lambda _, value: workers.thread_count(value))
    scheduler: "str | Client | None" = None
    reference: Reference | None = option(None, check_reference)

    @property
    def thread_count(self) -> int:
        return workers.thread_count(self.threads)


@dataclass(frozen=True, kw_only=True)
class FlatOptions(JobOptions):
    """What `render` and `render_file` share."""

    tolerance: float | None = option(None, checks.between, 0, 1000)
    bits: int | None = option(None, checks.integer, 8, 2**24)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.reference and (self.bits or not self.skip_tolerance):
            raise InputError("`bits` and a `tolerance` of 0 need an orbit of their own, so leave out `reference`")

    def shared(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(FlatOptions)}

    @property
    def skip_tolerance(self) -> float:
        return TOLERANCE if self.tolerance is None else self.tolerance


@dataclass(frozen=True, kw_only=True)
class RenderOptions(FlatOptions):
    atoms: bool = option(False, checks.flag)
    interior: bool = option(False, checks.flag)
    phase: bool = option(False, checks.flag)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.skip_tolerance and (self.atoms or self.interior):
            raise InputError("atoms and interior need skips: give a tolerance above 0")
