"""Requests that save or copy something: texts, bookmarks, files and jobs."""

import dataclasses
import functools
from pathlib import Path

from deepzoom.errors import InputError
from deepzoom.explorer import bookmarks
from deepzoom.explorer.finding import Finder, present_thumbnail
from deepzoom.explorer.jobs.job_queue import JobQueue
from deepzoom.explorer.messages import Message
from deepzoom.explorer.state import State
from deepzoom.explorer.texts import TEXTS
from deepzoom.explorer.touring import Tour
from deepzoom.formats import OUTPUTS, location_text, metadata, write_location
from deepzoom.support import checks, files

SUFFIXES = {"location": OUTPUTS["location"], "still": OUTPUTS["still"], "film": (".mp4", ".webm")}
_MOST_PIXELS = {"still": 2**28, "film": 3840 * 2160, "verify": 2**24}
_LONGEST_FILM = 3600  # seconds
_MOST_SENT = 2**28  # bytes of a file, for a page that has no server to ask
_STEM = "mandelbrot"


def spell(state: State, message: Message) -> dict[str, object]:
    return {"text": TEXTS[checks.choice("text", message.text("what"), TEXTS)](state.view, state.style, state.size)}


def list_marks(state: State, message: Message) -> None:
    state.send({"kind": "unmarked"})
    for name, fragment, picture in bookmarks.bookmarks():
        state.send({"kind": "thumbnail", "group": "mark", "label": name, "fragment": fragment}, picture)


def mark(state: State, message: Message) -> None:
    rgb = present_thumbnail(state)
    stem = message.stem(f"1e{max(checks.number('zoom', state.view.zoom).adjusted(), 0)}")
    bookmarks.add_bookmark(stem, rgb, metadata(state.view, state.style, state.size))
    list_marks(state, message)


def unmark(state: State, message: Message) -> None:
    bookmarks.remove_bookmark(message.text("name"))
    list_marks(state, message)


@dataclasses.dataclass(frozen=True)
class Saver:
    jobs: JobQueue
    finder: Finder
    tour: Tour

    def save(self, state: State, message: Message) -> dict[str, object]:
        write = functools.partial(write_location, state.location.with_style(state.style))
        suffix = checks.choice("format", message.text("suffix"), SUFFIXES["location"])
        return {"file": self.jobs.save("location", write, message.stem(_STEM), suffix).name}

    def save_script(self, state: State, message: Message) -> None:
        script = self.tour.script()

        def write(path: Path) -> None:
            with files.atomic(path) as temporary:
                temporary.write_text(script, encoding="utf-8")

        self.jobs.save("script", write, message.stem("tour"), ".toml")

    def _film_options(self, message: Message) -> dict[str, object]:
        """Keywords of `zoom_video`."""
        options: dict[str, object] = {"title": message.text("title"), "counter": message.has("counter")}
        if song := self.tour.song:
            options |= {"audio": str(song.path), "duration": "audio", "bpm": "auto" if message.has("beats") else None}
        if message.has("duration"):
            options["duration"] = message.number("duration", 0.1, _LONGEST_FILM)
        elif song and song.seconds > _LONGEST_FILM:
            raise InputError(f"a film may last {_LONGEST_FILM:,} s here, and the song is longer; give its seconds")
        return options

    def order(self, state: State, message: Message) -> None:
        what = checks.choice("job", message.text("what"), _MOST_PIXELS)
        location = state.location.with_style(state.shown_style)
        if message.has("of_dive") and self.finder.dived:
            location = self.finder.dived.with_style(state.style.replace(fit=None))
        order = {
            "location": location_text(location),
            "size": message.size(_MOST_PIXELS[what]) if message.has("size") else state.size,
            "film": self._film_options(message) if what == "film" else None,
            "tour": self.tour.script() if message.has("of_tour") else None,
        }
        suffix = checks.choice("format", message.text("suffix"), SUFFIXES[what]) if what in SUFFIXES else ""
        self.jobs.start(what, order, message.stem(_STEM), suffix)

    def cancel(self, state: State, message: Message) -> None:
        self.jobs.cancel(message.whole("number"))

    def forget(self, state: State, message: Message) -> None:
        self.jobs.forget(message.whole("number"))

    def fetch(self, state: State, message: Message) -> None:
        path = self.jobs.result(number := message.whole("number"))
        if path.stat().st_size > _MOST_SENT:
            raise InputError(f"{path.name} is too large to show here; it is in {path.parent}")
        state.send({"kind": "file", "number": number}, path.read_bytes())
