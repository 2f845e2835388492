"""A film's styles and captions, over time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deepzoom.color import Style
from deepzoom.formats import Keyframe
from deepzoom.video.directing.curves import NO_CHANGE, Track, eased

_FADE_SECONDS = 0.4
_TITLE_SECONDS, _READING_SECONDS = 3.5, 3.0
_TITLE_SHARE = 0.4  # of a short film
_LETTERS_A_SECOND = 12


class Change(NamedTuple):
    """From one style to the next."""

    start: float
    end: float
    ease: str
    after: Style

    def share(self, times: np.ndarray) -> np.ndarray:
        if self.end <= self.start:
            return (times >= self.end) * 1.0
        return eased((times - self.start) / (self.end - self.start), self.ease)


@dataclass(frozen=True)
class Styles:
    first: Style
    changes: tuple[Change, ...] = ()
    offset: Track = NO_CHANGE  # cycles that are added to theirs
    lag: Track = NO_CHANGE  # iterations by which every escape time counts as less
    is_lit_from_the_frame: bool = False  # rather than by a light that turns with the picture

    @property
    def all(self) -> list[Style]:
        return [self.first, *(change.after for change in self.changes)]

    def at(self, time: float) -> Style:
        """The last to have been reached."""
        return self.all[sum(change.end <= time for change in self.changes)]


def keyed_styles(base: Style, keyframes: Sequence[Keyframe], times: Mapping[int, float]) -> Styles:
    """Each change runs from the last keyframe that had one, or from the start."""
    first = style = base
    changes, start = [], 0.0
    for frame in sorted((each for each in keyframes if each.has_style), key=lambda each: times[each.number]):
        before, style, time = style, frame.styled(style), times[frame.number]
        is_first_place = frame.time is None and frame is keyframes[0]  # the way to it has no other style to start from
        if not time or is_first_place:
            first = style
        elif style != before:
            changes.append(Change(min(start, time), time, frame.ease, style))
        start = time + (frame.hold or 0)
    return Styles(first, tuple(changes))


class Caption(NamedTuple):
    text: str
    is_title: bool
    start: float  # it is whole from here to its end, and fades outside them
    end: float

    def opacity(self, time: float) -> float:
        return float(eased(np.array(1 - max(self.start - time, time - self.end) / _FADE_SECONDS), "smooth"))


def reading_time(text: str) -> float:
    return max(_READING_SECONDS, len(text) / _LETTERS_A_SECOND)


def title_caption(text: str, duration: float, is_loop: bool) -> Caption:
    seconds = min(max(_TITLE_SECONDS, reading_time(text)), _TITLE_SHARE * duration)
    return Caption(text, True, 0.0, duration if is_loop else seconds)


def keyed_captions(keyframes: Sequence[Keyframe], times: Mapping[int, float], reverse: bool) -> list[Caption]:
    """Each stays for its hold, or else long enough to be read, but gives way to the next."""
    if reverse:  # which arrives where the hold ends
        mirrored = {frame.number: -times[frame.number] - (frame.hold or 0) for frame in keyframes}
        return [each._replace(start=-each.end, end=-each.start) for each in keyed_captions(keyframes, mirrored, False)]
    keyed = sorted((times[frame.number], frame.text, frame.hold or 0) for frame in keyframes if frame.text is not None)
    captions = []
    for (start, text, hold), following in zip(keyed, [*keyed[1:], None], strict=False):
        end = start + max(hold, reading_time(text))
        if following:
            end = max(min(end, following[0] - _FADE_SECONDS * (1 + bool(following[1]))), start)
        captions += [Caption(text, False, start, end)] if text.strip() else []
    return captions
