"""The stops and the song that have been chosen for a film, and the requests that change them."""

import collections
import dataclasses
import itertools
import tempfile
from pathlib import Path
from typing import NamedTuple

from deepzoom.errors import InputError
from deepzoom.explorer.finding import present_thumbnail
from deepzoom.explorer.jobs.job_queue import MOST_JOBS
from deepzoom.explorer.messages import Message
from deepzoom.explorer.pictures import drafts
from deepzoom.explorer.state import State, zoom_text
from deepzoom.formats import Location, tour_script, write_fragment
from deepzoom.support import checks, files
from deepzoom.video import check_audio, check_tour

MOST_STOPS = 50


class _Stop(NamedTuple):
    place: Location
    thumbnail: bytes


class _Song(NamedTuple):
    path: Path
    name: str
    seconds: float


class Tour:
    """It belongs to the server, so that it outlasts a reload."""

    def __init__(self) -> None:
        self._stops: dict[int, _Stop] = {}
        self._numbers = itertools.count(1)
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._uploads = collections.deque[Path]()  # a job that waits may need any of these
        self.song: _Song | None = None

    def script(self) -> str:
        if not self._stops:
            raise InputError("the tour has no stops yet")
        return tour_script([stop.place for stop in self._stops.values()])

    def tell(self, state: State, message: Message) -> None:
        song = self.song and {"name": self.song.name, "seconds": self.song.seconds}
        state.send({"kind": "tour", "count": len(self._stops), "song": song})
        for number, (place, thumbnail) in list(self._stops.items()):
            about = {"label": zoom_text(place.view), "fragment": write_fragment(place.view, place.style())}
            state.send({"kind": "thumbnail", "group": "tour", "number": number, **about}, thumbnail)

    def add_stop(self, state: State, message: Message) -> None:
        if len(self._stops) >= MOST_STOPS:
            raise InputError(f"a tour may have {MOST_STOPS} stops")
        place = Location(state.view).with_style(state.shown_style)
        check_tour([*(stop.place for stop in self._stops.values()), dataclasses.replace(place, source="this view")])
        self._stops[next(self._numbers)] = _Stop(place, drafts.encoded(present_thumbnail(state)))
        self.tell(state, message)

    def remove_stop(self, state: State, message: Message) -> None:
        self._stops.pop(message.whole("number"), None)
        self.tell(state, message)

    def choose_song(self, state: State, message: Message) -> None:
        """With no name, there is to be none."""
        self.song = self._uploaded(message) if message.has("name") else None
        self.tell(state, message)

    def _uploaded(self, message: Message) -> _Song:
        name = message.text("name")
        with files.refusing("cannot keep the song"):
            self._folder = self._folder or tempfile.TemporaryDirectory(prefix="deepzoom-")
            (path := Path(self._folder.name) / f"song-{next(self._numbers)}").write_bytes(message.data)
        try:
            seconds = check_audio(path).seconds
        except InputError as error:
            path.unlink()
            raise InputError(str(error).replace(str(path), checks.brief(name))) from None
        self._uploads.append(path)
        if len(self._uploads) > MOST_JOBS + 1:
            self._uploads.popleft().unlink()
        return _Song(path, name, seconds)

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()
