"""Films before they are encoded, and the frames that they ought to have."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter

import deepzoom as dz
from deepzoom.color import linear_light, pack, quantise
from deepzoom.engine import Scene, Setup, flat_grid
from deepzoom.stills.antialias import nudges
from deepzoom.video.making.flats import Format
from deepzoom.video.options import FilmOptions
from deepzoom.video.planning import plan, song_of


def planned(target, size=(160, 90), **options):
    options = FilmOptions(size, **options)
    return plan(target, options, song_of(options))


def camera_of(target, size=(1280, 720), **options):
    return planned(target, size, **options).direction.camera


def film_of(target, size, **options):
    return planned(target, size, threads=2, **options).film(None)


def frames_of(film, numbers):
    return [np.array(frame) for frame in film.frames([numbers], Format())]


def direct_frame(film, number, samples=16, view=None):
    """In the film's colours, with every sample iterated where it lies."""
    view, pose = view or film.view_of(number), film.shots.pose(number)
    scene = Scene(view, flat_grid(view, film.options.size), Setup(2, phase=film.strips[0].has_texture))
    moment = max(film.colours.blend(number), key=lambda each: each[1])[0]
    painter = film.colours.painter(moment, pose.leg, film.shots.turn_of(pose))
    everywhere = np.arange(scene.grid.count)
    fields = (scene.field(scene.grid.points(everywhere, each)) for each in (nudges(samples) if samples > 1 else [0j]))
    linear = sum(linear_light(painter, painter.resolved(pack(field)), 2) for field in fields) / samples
    return quantise(linear.reshape(*scene.grid.shape, 3), 8)


def blurred(rgb, radius=2):
    return np.asarray(Image.fromarray(rgb).filter(ImageFilter.GaussianBlur(radius)), float)


def rgbs(target, size=(96, 54), **options):
    return np.array([frame.rgb for frame in dz.frames(target, size, **options)])


def still_of(view, size, style=None):
    """As `render` makes it."""
    with tempfile.TemporaryDirectory() as folder:
        dz.render_file(view, path := Path(folder, "a.png"), size, style=style)
        return np.asarray(Image.open(path).convert("RGB"))


def difference(a, b, radius=2):
    """In levels, after a slight blur."""
    return abs(blurred(a, radius) - blurred(b, radius)).mean()


def detail(rgb):
    return (rgb - blurred(rgb, 1)).std()
