"""The options of a still."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from deepzoom.color import Shader, ShaderFunction, Style, check_shader, check_style
from deepzoom.dynamics.core import angle_text
from deepzoom.engine import FlatOptions, RenderOptions
from deepzoom.formats import MOST_SAMPLES
from deepzoom.stills.rays import check_rays
from deepzoom.support import checks
from deepzoom.support.files import PathLike
from deepzoom.support.options import option


@dataclass(frozen=True, kw_only=True)
class StillOptions(FlatOptions):
    style: Style | str | None = option(None, lambda _, value: check_style(value))
    shader: ShaderFunction | None = option(None, check_shader)
    samples: int | None = option(None, checks.integer, 1, MOST_SAMPLES)
    annotate: bool = option(False, checks.flag)
    rays: Iterable[Fraction | str] | str | None = option(None, check_rays)
    phase: bool = option(False, checks.flag)
    work: PathLike | None = None

    @property
    def chosen_style(self) -> Style:
        return check_style(self.style)

    @property
    def chosen_shader(self) -> Shader | None:
        return check_shader("shader", self.shader) if self.shader else None

    @property
    def angles(self) -> tuple[Fraction, ...]:
        return check_rays("rays", self.rays or ())

    def for_field(self) -> RenderOptions:
        """What must be rendered for it."""
        style = Style() if self.shader else self.chosen_style
        return RenderOptions(
            atoms=bool(style.atoms),
            interior=bool(style.interior),
            phase=self.phase or style.needs_phase or bool(self.shader),
            **self.shared(),
        )

    def in_pixels(self) -> dict[str, object]:
        """What decides its pixels, beside the metadata. A work folder is named by these."""
        always: dict[str, object] = {"annotate": self.annotate, "tolerance": self.skip_tolerance, "bits": self.bits}
        always |= {"rays": " ".join(map(angle_text, self.angles))} if self.rays else {}
        return (
            self.changed(
                "size", "style", "shader", "samples", "phase", "rays", "work", "threads", "scheduler", "reference"
            )
            | always
        )
