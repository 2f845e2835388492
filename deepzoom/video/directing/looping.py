"""An endless zoom. Round a Misiurewicz point, zooming and turning by its cycle's multiplier gives the same picture."""

import math
from typing import NamedTuple

import gmpy2

from deepzoom.errors import InputError
from deepzoom.search import misiurewicz_near
from deepzoom.support import progress
from deepzoom.support.bignum import to_text
from deepzoom.video.directing.camera import Camera
from deepzoom.video.directing.curves import Track, track
from deepzoom.video.options import FilmOptions
from deepzoom.view import View, log2_of

_SPEED, _SECONDS = 0.7, 4.0  # doublings a second, and a loop's length, if neither is given
_SIMILAR_LOG2 = 26  # this far within the point's own region, the seam is under a hundredth of a pixel
_SPARE_BITS = 100
_TURNING = 0.5  # what a radian of turn counts against a count of repeats, beside the logarithm of its error in speed


class Looping(NamedTuple):
    view: View  # of its first frame
    camera: Camera
    lag: Track  # how much greater escape times have become, by time


def _repeats(multiplier: complex, octaves: float) -> int:
    """The count that zooms by about so much, with little turning."""
    ideal = octaves * math.log(2) / multiplier.real

    def fault(count: int) -> float:
        return abs(math.log(count / ideal)) + _TURNING * abs(math.remainder(count * multiplier.imag, math.tau))

    return min(range(max(math.floor(ideal / 1.5), 1), math.ceil(ideal * 1.5) + 1)[:10_000], key=fault)


def looping(view: View, options: FilmOptions) -> Looping:
    if view.stretch != 1:
        raise InputError("a stretched picture does not repeat when it is turned, so a loop needs a stretch of 1")
    found = misiurewicz_near(view)
    speed = options.speed or _SPEED
    repeats = _repeats(found.multiplier, speed * (options.seconds or _SECONDS))
    octaves = repeats * found.multiplier.real / math.log(2)
    frames = max(round((options.seconds or octaves / speed) * options.fps), 2)
    duration = frames / options.fps

    # Whole repeats deeper than the view, so that it starts on the picture that the user saw.
    each = found.multiplier.real / math.log(2)
    needed = _SIMILAR_LOG2 - found.log2_size - math.log2(min(each, 1))
    deeper = max(math.ceil((needed - log2_of(view.zoom)) / each), 0)
    depth = log2_of(view.zoom) + deeper * each
    rotate = math.remainder(view.rotate - math.degrees(deeper * found.multiplier.imag), 360)
    turn = -math.degrees(math.remainder(repeats * found.multiplier.imag, math.tau))
    re, im = (to_text(part, -depth - octaves - _SPARE_BITS) for part in (found.point.real, found.point.imag))
    with gmpy2.context(precision=64):
        start = view.replace(re=re, im=im, zoom=str(gmpy2.exp2(depth)), rotate=rotate, iterations=None)
    progress.note(
        f"Looping at the point of preperiod {found.preperiod:,} and period {found.period:,}: "
        f"{octaves:.2f} doublings and {round(turn)}° in {duration:.2f} s."
    )

    def evenly(first: float, change: float) -> Track:
        """For longer than the loop, since a shutter is open on both sides of its seam."""
        return track({-duration: first - change, 2 * duration: first + 2 * change}, rests=False)

    camera = Camera(duration, evenly(depth, octaves), evenly(rotate, turn))
    return Looping(start, camera, evenly(0, repeats * found.period))
