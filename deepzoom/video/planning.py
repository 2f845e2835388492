"""From a target and options to a film. All that can be refused is refused before any long work."""

import dataclasses
import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

from deepzoom.color import Style, has_layers, warn_if_styled
from deepzoom.engine import Cluster
from deepzoom.errors import InputError
from deepzoom.formats import Location, Script, load_script
from deepzoom.search import Destination, dive, is_dive, location_of
from deepzoom.support import checks, files, progress
from deepzoom.video.directing.beats import Beats, beats_in, even_beats
from deepzoom.video.directing.direction import Direction, direct
from deepzoom.video.directing.timeline import Caption
from deepzoom.video.encoding import sound
from deepzoom.video.film import Film
from deepzoom.video.making.compiling import compiling_beside
from deepzoom.video.making.flats import Format
from deepzoom.video.making.lettering import Lettering, load_font
from deepzoom.video.options import AS_THE_AUDIO, FOUND_IN_AUDIO, FilmOptions
from deepzoom.video.seeded_look import clear_look, first_look

Target = Destination | Sequence[Destination]

_BYTES_PER_PIXEL = 300  # of a square as wide as the frame's diagonal: strips, levels and encoder
_TRIAL_STOPS = 100


def song_of(options: FilmOptions) -> sound.Song | None:
    return None if options.audio is None else sound.check_audio(files.as_path(options.audio, "audio"))


def _places(target: Target, options: FilmOptions) -> list[Location]:
    is_tour = isinstance(target, list | tuple) and len(target) > 0 and not is_dive(target)
    places = [location_of(each) for each in target] if is_tour else [location_of(target)]  # type: ignore[union-attr, arg-type]
    for name in ("depth", "loop", "reference") if len(places) > 1 else ():
        if getattr(options, name):
            raise InputError(f"`{name}` is for one place, not for a tour")
    for place in places if len(places) > 1 and options.style is None else ():
        place.style()  # refuses a bad one now
    return places


def _lettering(options: FilmOptions, captions: Sequence[Caption]) -> Lettering | None:
    if not (captions or options.counter or options.font):
        return None
    return Lettering(load_font(options.font), tuple(captions), options.counter)


def _stand_in(start: Location, script: Script | None, options: FilmOptions) -> Location:
    """For the end of a dive that has yet to be made. Whatever that turns out to be, the film must manage this much."""
    count = max([1, *(frame.stop for frame in (script.keyframes if script else ()) if isinstance(frame.stop, int))])
    stops = tuple((str(4 + number), 0.0) for number in range(min(count, _TRIAL_STOPS)))
    return Location(start.view.replace(re="0", im="0", zoom=8 + len(stops)), stops=stops)


@dataclass(frozen=True)
class Plan:
    places: list[Location]
    options: FilmOptions
    script: Script | None
    beats: Beats | None
    direction: Direction | None  # None until a dive has found the place

    def film(self, cluster: Cluster | None) -> Film:
        options = self.options
        if self.direction:
            return Film(self.direction, options, _lettering(options, self.direction.captions), cluster)
        assert options.depth is not None
        start, seed = self.places[0], options.seed or 0
        found = location_of(dive(options.depth, start.view, seed=seed, route=options.route))
        progress.note("Found a minibrot of period {period:,} and size {size}.".format(**found.facts))
        found = found.with_view(iterations=start.view.iterations).fitted(options.size)

        def directed(style: Style | str | None) -> Direction:
            return direct([found], self.script, self.beats, dataclasses.replace(options, style=style))

        direction = directed(first_look(seed) if self.chooses_its_look else options.style)
        options.frames_of(len(direction.frame_times(options)))
        film = Film(direction, options, lettering := _lettering(options, direction.captions), cluster)
        if self.chooses_its_look:
            scale = next(iter(film.leg_colours[0].scales.values()))
            film.restyle(directed(clear_look(found, scale, seed)), lettering)
        return film

    @property
    def chooses_its_look(self) -> bool:
        is_styled = self.options.style or self.options.shader or self.places[0].style_settings
        return self.direction is None and not is_styled

    def compiling(self, form: Format) -> AbstractContextManager[None]:
        styles = self.direction.styles.all if self.direction else [self.options.chosen_style]
        is_layered = self.chooses_its_look or any(map(has_layers, styles))
        return compiling_beside(self.places[0].view.power, form, is_layered, self.options.thread_count)


def plan(target: Target, options: FilmOptions, song: sound.Song | None) -> Plan:
    places = _places(target, options)
    width, height = options.size
    checks.memory(f"a film of {width}x{height}", _BYTES_PER_PIXEL * options.samples * (width**2 + height**2) / 2)
    script = None if options.script is None else load_script(options.script)
    if shader := options.chosen_shader:
        shader.trial()
        warn_if_styled(options.style)
    texts = [options.title, *(frame.text for frame in (script.keyframes if script else ()))]
    _lettering(options, [Caption(text, False, 0, 0) for text in texts if text])
    files.check_work_folder(options.work)
    if song and options.duration == AS_THE_AUDIO:
        options = dataclasses.replace(options, duration=math.ceil(song.seconds * options.fps - 1e-3) / options.fps)
    beats = even_beats(options.bpm) if isinstance(options.bpm, float) else None
    beats = beats_in(song) if song and options.bpm == FOUND_IN_AUDIO else beats
    if options.depth is not None:
        direct([_stand_in(places[0], script, options)], script, beats, options)
        if options.seconds:
            options.frames_of(round(options.seconds * options.fps))
        return Plan(places, options, script, beats, None)
    direction = direct([place.fitted(options.size) for place in places], script, beats, options)
    options.frames_of(len(direction.frame_times(options)))
    return Plan(places, options, script, beats, direction)
