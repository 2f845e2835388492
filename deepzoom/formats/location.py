"""What a location file or a picture's metadata can hold."""

import contextlib
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from deepzoom import color  # loads NumPy only when a style is asked for
from deepzoom.errors import InputError, naming
from deepzoom.formats.compatibility import stored_style
from deepzoom.support import checks
from deepzoom.view import View, log2_of, widened

Rgb = tuple[int, ...]  # from 0 to 255, with an opacity last if it has one
Stop = tuple[str, float]  # a zoom and a rotation

_SAME_ZOOM_LOG2 = 1e-6
ONLY_A_PALETTE = "it is a palette, and holds no location"


@dataclass(frozen=True)
class Location:
    """A view, with whatever else a file or a search says of it.

    Attributes:
        view: The place itself.
        colors: Another program's palette.
        size, samples: Those of the picture that it was stored with.
        width: The frame's width in the plane, if that is what was given. The view then suits a 16:9 picture.
        stops: The zoom and rotation of each landmark of the dive that led here.
        centres: If known, where each of those lies: from the view's centre, in half heights of its own frame.
        facts: What the search that found it prints. Files do not keep these.
        minibrot: The period, size and angle of the minibrot that it frames.
        style_settings: The arguments of its style, as they were stored.
        reading: If a convention had to be assumed to read it, one line that says what was read.
        source: What messages call it.

    >>> dz.Location(dz.View(zoom=8), size=(640, 360)).view.zoom
    '8'
    """

    view: View
    colors: list[Rgb] | None = dataclasses.field(default=None, repr=False)
    _: dataclasses.KW_ONLY
    size: tuple[int, int] | None = None
    samples: int | None = None
    width: str | None = None
    stops: tuple[Stop, ...] = ()
    centres: tuple[complex, ...] = dataclasses.field(default=(), repr=False)
    facts: Mapping[str, object] = dataclasses.field(default_factory=dict, compare=False, repr=False)
    minibrot: Mapping[str, object] = dataclasses.field(default_factory=dict, repr=False)
    style_settings: Mapping[str, Any] = dataclasses.field(default_factory=dict, repr=False)
    reading: str = dataclasses.field(default="", compare=False, repr=False)
    source: str = dataclasses.field(default="location", compare=False, repr=False)

    def style(self) -> "color.Style":
        """The style that it was stored with, or else the default.

        >>> dz.Location(dz.View()).style() == dz.Style()
        True
        """
        with naming(self.source):
            if unknown := self.style_settings.keys() - {each.name for each in dataclasses.fields(color.Style)}:
                raise InputError(f"unknown key {'style.' + min(unknown)[:60]!r}")
            return color.Style(**self.style_settings)

    def with_style(self, style: "color.Style | str") -> "Location":
        """A copy that stores this `style`, or the look of that name.

        >>> dz.Location(dz.View()).with_style(dz.Style(palette="gold")).style().palette
        'gold'
        """
        return dataclasses.replace(self, style_settings=stored_style(color.check_style(style)))

    def fitted(self, size: tuple[int, int]) -> "Location":
        """For a picture of this `size`, which matters if it was given by its width, or frames a minibrot.

        >>> dz.Location(dz.View(), width="2").fitted((500, 500)).view.zoom
        '2'
        """
        if self.width is not None:
            return dataclasses.replace(self, view=self.view.framed(width=self.width, size=size))
        return dataclasses.replace(self, view=widened(self.view, size)) if self._frames_its_minibrot else self

    @property
    def _frames_its_minibrot(self) -> bool:
        """Whether its zoom is still the one that the search chose."""
        with contextlib.suppress(InputError):
            chosen = checks.zoom_for("size", self.minibrot.get("size"), 1)
            return abs(log2_of(chosen) - log2_of(self.view.zoom)) < _SAME_ZOOM_LOG2
        return False

    def with_view(self, **changes: object) -> "Location":
        """A copy whose view has these `changes`. Another centre or power is no longer that minibrot.

        >>> dz.Location(dz.View()).with_view(rotate=90).view.rotate
        90.0
        """
        changed = dataclasses.replace(self, view=self.view.replace(**changes))
        changed = dataclasses.replace(changed, width=None) if "zoom" in changes else changed
        is_moved = changes.keys() & {"re", "im", "power"}
        return dataclasses.replace(changed, minibrot={}, facts={}, stops=(), centres=()) if is_moved else changed


@dataclass(frozen=True)
class NoLocation:
    """What is left of a file that has no view for us: why not, and the colours that it can still lend."""

    colors: list[Rgb] | None
    refusal: str = ONLY_A_PALETTE


Content = Location | NoLocation
