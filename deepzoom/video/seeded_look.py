"""The look of a film that chooses for itself."""

import functools

import numpy as np

from deepzoom.color import Painter, Scale, Style, looks_for_seed, to_oklab
from deepzoom.engine import Scene, Setup, flat_grid
from deepzoom.formats import Location
from deepzoom.search import landmarks_of
from deepzoom.support import progress, workers

_SIZE = (192, 108)  # of a preview
_BLOCK = 3  # pixels each way whose mean is judged, as a film's samples are blended
_MOST_PREVIEWS = 5
# In Oklab. Mud is neither vivid nor pale: greys, olives and browns, and whatever is too dark to have a hue.
_VIVID_CHROMA, _PALE = 0.055, 0.8
_BROWN_HUES, _BROWN_LIGHTNESS = (50, 120), 0.68  # degrees
_MOST_MUD = 0.5  # the share of any one stop


def muddiness(linear: np.ndarray, is_outside: np.ndarray) -> float:
    """The share of a picture, outside the set, that is mud."""
    shape = len(linear) // _BLOCK, _BLOCK, -1, _BLOCK
    blocks = linear.reshape(*shape, 3).mean(axis=(1, 3))[is_outside.reshape(shape).all(axis=(1, 3))]
    lightness, a, b = to_oklab(blocks).T
    hue = np.degrees(np.arctan2(b, a))
    is_brown = (hue > _BROWN_HUES[0]) & (hue < _BROWN_HUES[1]) & (lightness < _BROWN_LIGHTNESS)
    return float(np.mean(is_brown | ((np.hypot(a, b) < _VIVID_CHROMA) & (lightness < _PALE)))) if len(blocks) else 0.0


def _style(look: str, palette: str) -> Style:
    return Style.preset(look).replace(palette=palette)


def first_look(seed: int) -> Style:
    return _style(*looks_for_seed(seed)[0])


def clear_look(dive: Location, scale: Scale, seed: int) -> Style:
    """The seed's first that, on the film's scale, is muddy at none of the last stops; or else the least muddy."""
    setup = Setup(workers.thread_count(None), phase=True)
    with progress.stage("Look", None), progress.only_notes():
        views = [*landmarks_of(dive), dive.view][-_MOST_PREVIEWS:]
        fields = [Scene(view, flat_grid(view, _SIZE), setup).field() for view in views]

    @functools.cache
    def mud(choice: tuple[str, str]) -> float:
        painter = Painter(_style(*choice), scale, dive.view.power)
        return max(muddiness(painter.linear(field, 1), np.isfinite(field.escape_time)) for field in fields)

    choices = looks_for_seed(seed)
    look, palette = next((each for each in choices if mud(each) <= _MOST_MUD), None) or min(choices, key=mud)
    progress.note(f"The seed chose `look={look}` `palette={palette}`.")
    return _style(look, palette)
