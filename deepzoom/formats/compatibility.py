"""All that is written or read as it is only because a release stored it so. `tests/released/` holds such files.

A work folder is named by a hash of its job's description, so the keys of those descriptions are part of the format.
"""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from deepzoom.color import Style

# The last release to change what a kept band holds.
PIECES_RELEASE = "0.1.0"
# It rises when the same strips come to give other frames, so that kept segments are not mixed with new ones.
FRAMES_VERSION = 2

# A style has always been stored with these. Any other field is named only if it is on, so old styles keep their text.
_FIRST_STYLE_FIELDS = frozenset(
    "palette density cycle offset lines line_width line_color relief light atoms interior interior_color".split()  # noqa: SIM905
)

# The names that things have in a work folder, where those are not today's.
STORED_AS = {"texture": "weave", "cost": "work", "motion_blur": "shutter", "bits_a_channel": "depth"}
COST_IN_FIRST_SURVEYS = 500.0  # of a sample, which they did not store

_TEXTURED = "-woven"
_FIRST_STRIP_NAME = re.compile(r"strip-(-?[0-9]+)-([0-9]+)x([0-9]+)")
_NEARLY_AS_FINE = 0.9

Size = tuple[int, int]


def stored_style(style: "Style") -> dict[str, Any]:
    return {name: value for name, value in dataclasses.asdict(style).items() if value or name in _FIRST_STYLE_FIELDS}


def with_stored_names(values: Mapping[str, Any]) -> dict[str, Any]:
    return {STORED_AS.get(name, name): value for name, value in values.items()}


def with_current_names(values: Mapping[str, Any]) -> dict[str, Any]:
    current = {stored: name for name, stored in STORED_AS.items()}
    return {current.get(name, name): value for name, value in values.items()}


def strip_name(index: int, size: Size, has_texture: bool) -> str:
    return f"strip-{index}-{size[0]}x{size[1]}-filled" + (_TEXTURED if has_texture else "")


class FirstStrips:
    """The strips of a work folder that release 0.1.0 made. It kept one size of each, the largest that was needed."""

    def __init__(self, names: Iterable[str]) -> None:
        self._sizes: dict[int, Size] = {}
        for match in filter(None, map(_FIRST_STRIP_NAME.fullmatch, names)):
            index, width, height = map(int, match.groups())
            self._sizes[index] = max(self._sizes.get(index, (0, 0)), (width, height))

    @property
    def width(self) -> int:
        """Of the widest. A film that would have had just this width is laid out as it was then."""
        return max(self._sizes.values(), default=(0, 0))[0]

    def in_place_of(self, index: int, size: Size) -> tuple[str, Size] | None:
        """The name and size of one that is fine enough."""
        width, height = self._sizes.get(index, (0, 0))
        return (f"strip-{index}-{width}x{height}", (width, height)) if width >= _NEARLY_AS_FINE * size[0] else None
