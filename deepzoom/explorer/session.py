"""One page's session. It knows nothing of WebSockets or notebooks: it takes messages, and is given a way to send them.

A message that has a `request` number is answered by one of the kind `done`, after whatever else it causes.
"""

import importlib.util
import warnings
from collections.abc import Callable, Mapping

from deepzoom.color import BUILT_IN, LOOKS
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.explorer import finding, navigation, saving
from deepzoom.explorer.famous import FAMOUS
from deepzoom.explorer.jobs.job_queue import JobQueue
from deepzoom.explorer.messages import MOST_BYTES, Message, Send
from deepzoom.explorer.reporting import explained, reporting_thread
from deepzoom.explorer.state import State
from deepzoom.explorer.touring import Tour
from deepzoom.formats import Location
from deepzoom.search import ROUTES
from deepzoom.stills import BAND_PIXELS
from deepzoom.support import cancellation, checks
from deepzoom.support.workers import LatestOnly

_Handler = Callable[[State, Message], Mapping[str, object] | None]


class Session:
    def __init__(
        self, start: Location | None, jobs: JobQueue, tour: Tour, send: Send, most_bytes: int = MOST_BYTES
    ) -> None:
        self._most_bytes = most_bytes
        self.state = State(start, send)
        self._jobs = jobs
        self._send = send
        search = reporting_thread(send, shows_progress=True)
        inspecting = reporting_thread(send)
        self._colouring = reporting_thread(send)
        listening = reporting_thread(send)
        self._threads = search, inspecting, listening, self._colouring
        finder = finding.Finder()
        saver = saving.Saver(jobs, finder, tour)
        # What may take long has a thread, where the next request replaces it.
        self._handlers: dict[str, tuple[_Handler, LatestOnly | None]] = {
            "hello": (self._hello, None),
            "seen": (lambda state, _: state.viewer.acknowledge(), None),
            "stop": (self._stop, None),
            "resize": (navigation.resize, None),
            "move": (navigation.move, None),
            "home": (navigation.home, None),
            "follow": (navigation.follow, None),
            "adjust": (navigation.adjust, None),
            "restyle": (navigation.restyle, None),
            "refit": (navigation.refit, None),
            "visit": (navigation.visit, None),
            "paste": (navigation.paste, search),
            "drop": (navigation.drop, search),
            "ray": (navigation.follow_ray, search),
            "seek": (finder.seek, search),
            "leap": (finder.leap, None),
            "names": (finder.names, search),
            "dive": (finder.dive, search),
            "inspect": (finding.inspect, inspecting),
            "swatches": (finding.swatches, self._colouring),
            "spell": (saving.spell, None),
            "marks": (saving.list_marks, None),
            "mark": (saving.mark, None),
            "unmark": (saving.unmark, None),
            "save": (saver.save, None),
            "tour": (tour.tell, None),
            "add_stop": (tour.add_stop, None),
            "remove_stop": (tour.remove_stop, None),
            "song": (tour.choose_song, listening),
            "script": (saver.save_script, None),
            "order": (saver.order, None),
            "cancel": (saver.cancel, None),
            "forget": (saver.forget, None),
            "fetch": (saver.fetch, None),
        }

    def _hello(self, state: State, message: Message) -> None:
        choices = {
            "looks": list(LOOKS),
            "palettes": list(BUILT_IN),
            "routes": list(ROUTES),
            "famous": list(FAMOUS),
            "suffixes": saving.SUFFIXES,
            "beats": importlib.util.find_spec("librosa") is not None,
        }
        limits = {"pixels": BAND_PIXELS, "bytes": self._most_bytes}
        self._send({"kind": "welcome", "folder": str(self._jobs.folder), **choices, **limits})
        self._jobs.watch(self._send)
        navigation.hello(state, message)

    def _stop(self, state: State, message: Message) -> None:
        state.viewer.stop()
        for thread in self._threads:
            thread.cancel()

    def _answer(self, handler: _Handler, message: Message, request: int | None) -> None:
        outcome: dict[str, object]
        try:
            cancellation.check()
            outcome = {"result": handler(self.state, message) or {}}
        except cancellation.Unwinding:
            outcome = {}
        except Exception as error:
            outcome = {}
            self._send({"kind": "trouble", "text": explained(error), "request": request})
        if request is not None:
            self._send({"kind": "done", "request": request, **outcome})

    def receive(self, read: Callable[[], Message]) -> None:
        """It returns quickly, and raises nothing, whatever the message holds."""
        try:
            message = read()
            request = message.whole("request") if message.has("request") else None
            handler, thread = self._handlers[checks.choice("message", kind := message.text("kind"), self._handlers)]
        except InputError as error:
            self._send({"kind": "trouble", "text": str(error)})
            return
        if kind == "move":
            self._colouring.cancel()  # its thumbnails are of the view before
        if thread:
            thread.submit(lambda: self._answer(handler, message, request))
            return
        # A centre that is zoomed into keeps its digits, and is no more wrong for that.
        with warnings.catch_warnings(action="ignore", category=DeepZoomWarning):
            self._answer(handler, message, request)

    def close(self) -> None:
        self._jobs.unwatch(self._send)
        for each in (self.state.viewer, *self._threads):
            each.close()
