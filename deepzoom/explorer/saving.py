"""Requests that save or copy something: texts, bookmarks, files and jobs."""

import dataclasses

from deepzoom.errors import InputError
from deepzoom.explorer import bookmarks
from deepzoom.explorer.finding import THUMBNAIL, Finder
from deepzoom.explorer.jobs.job_queue import JobQueue
from deepzoom.explorer.messages import Message
from deepzoom.explorer.pictures import drafts
from deepzoom.explorer.state import State
from deepzoom.explorer.texts import TEXTS
from deepzoom.formats import OUTPUTS, location_text, metadata
from deepzoom.support import checks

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
    if not (field := state.viewer.field):
        raise InputError("there is no picture yet")
    rgb = drafts.rough_rgb(drafts.thinned(field, THUMBNAIL[1]), state.style)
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

    def save(self, state: State, message: Message) -> dict[str, object]:
        location = state.location.with_style(state.style)
        suffix = checks.choice("format", message.text("suffix"), SUFFIXES["location"])
        return {"file": self.jobs.save(location, message.stem(_STEM), suffix).name}

    def order(self, state: State, message: Message) -> None:
        what = checks.choice("job", message.text("what"), _MOST_PIXELS)
        location = self.finder.dived if message.has("of_dive") and self.finder.dived else state.location
        order = {
            "location": location_text(location.with_style(state.style)),
            "size": message.size(_MOST_PIXELS[what]) if message.has("size") else state.size,
            "duration": message.number("duration", 0.1, _LONGEST_FILM) if message.has("duration") else None,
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
