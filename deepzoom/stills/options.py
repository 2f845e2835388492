"""The options of a still."""

from dataclasses import dataclass

from deepzoom import checks
from deepzoom.color import Style, check_style
from deepzoom.engine import FlatOptions, RenderOptions
from deepzoom.files import PathLike
from deepzoom.formats import MOST_SAMPLES
from deepzoom.options import option


@dataclass(frozen=True, kw_only=True)
class StillOptions(FlatOptions):
    style: Style | None = option(None, lambda _, value: check_style(value))
    samples: int | None = option(None, checks.integer, 1, MOST_SAMPLES)
    annotate: bool = option(False, checks.flag)
    phase: bool = option(False, checks.flag)
    work: PathLike | None = None

    @property
    def look(self) -> Style:
        return self.style or Style()

    def for_field(self) -> RenderOptions:
        """What must be rendered for it."""
        look = self.look
        return RenderOptions(
            atoms=bool(look.atoms), interior=bool(look.interior), phase=self.phase or look.needs_phase, **self.shared()
        )

    def in_pixels(self) -> dict[str, object]:
        """What decides its pixels, beside the metadata. A work folder is named by these."""
        always = {"annotate": self.annotate, "tolerance": self.skip_tolerance, "bits": self.bits}
        return self.changed("size", "style", "samples", "phase", "work", "threads", "scheduler") | always
