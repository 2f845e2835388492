"""One page's session. It knows nothing of WebSockets or notebooks: it takes messages, and is given a way to send them.

A message that has a `request` number is answered by one of the kind `done`, after whatever else it causes.
"""

import warnings
from collections.abc import Callable, Mapping

from deepzoom import checks, progress
from deepzoom.color import BUILT_IN, LOOKS
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.explorer import finding, keeping, navigation
from deepzoom.explorer.jobs.workshop import Workshop
from deepzoom.explorer.lane import Lane, explained
from deepzoom.explorer.messages import MOST_BYTES, Message, Send
from deepzoom.explorer.state import State
from deepzoom.formats import Location
from deepzoom.search import ROUTES
from deepzoom.stills import BAND_PIXELS

_Handler = Callable[[State, Message], Mapping[str, object] | None]


class Session:
    def __init__(self, start: Location | None, workshop: Workshop, send: Send, most_bytes: int = MOST_BYTES) -> None:
        self._most_bytes = most_bytes
        self.state, self._workshop, self._send = State(start, send), workshop, send
        search, probing, self._colouring = self._lanes = Lane(send, shows_progress=True), Lane(send), Lane(send)
        finder = finding.Finder()
        keeper = keeping.Keeper(workshop, finder)
        # What may take long has a lane, where the next request replaces it.
        self._handlers: dict[str, tuple[_Handler, Lane | None]] = {
            "hello": (self._hello, None),
            "seen": (lambda state, _: state.viewer.acknowledge(), None),
            "stop": (self._stop, None),
            "resize": (navigation.resize, None),
            "move": (navigation.move, None),
            "home": (navigation.home, None),
            "follow": (navigation.follow, None),
            "adjust": (navigation.adjust, None),
            "restyle": (navigation.restyle, None),
            "paste": (navigation.paste, search),
            "drop": (navigation.drop, search),
            "ray": (navigation.follow_ray, search),
            "seek": (finder.seek, search),
            "leap": (finder.leap, None),
            "names": (finder.names, search),
            "dive": (finder.dive, search),
            "inspect": (finding.inspect, probing),
            "swatches": (finding.swatches, self._colouring),
            "spell": (keeping.spell, None),
            "marks": (keeping.list_marks, None),
            "mark": (keeping.mark, None),
            "unmark": (keeping.unmark, None),
            "save": (keeper.save, None),
            "order": (keeper.order, None),
            "cancel": (keeper.cancel, None),
            "forget": (keeper.forget, None),
            "fetch": (keeper.fetch, None),
        }

    def _hello(self, state: State, message: Message) -> None:
        choices = {
            "looks": list(LOOKS),
            "palettes": list(BUILT_IN),
            "routes": list(ROUTES),
            "suffixes": keeping.SUFFIXES,
        }
        limits = {"pixels": BAND_PIXELS, "bytes": self._most_bytes}
        self._send({"kind": "welcome", "folder": str(self._workshop.folder), **choices, **limits})
        self._workshop.watch(self._send)
        navigation.hello(state, message)

    def _stop(self, state: State, message: Message) -> None:
        state.viewer.stop()
        for lane in self._lanes:
            lane.cancel()

    def _answer(self, handler: _Handler, message: Message, request: int | None) -> None:
        outcome: dict[str, object]
        try:
            progress.check_wanted()
            outcome = {"result": handler(self.state, message) or {}}
        except progress.Cancelled:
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
            handler, lane = self._handlers[checks.choice("message", kind := message.text("kind"), self._handlers)]
        except InputError as error:
            self._send({"kind": "trouble", "text": str(error)})
            return
        if kind == "move":
            self._colouring.cancel()  # its thumbnails are of the view before
        if lane:
            lane.submit(lambda: self._answer(handler, message, request))
            return
        # A centre that is zoomed into keeps its digits, and is no more wrong for that.
        with warnings.catch_warnings(action="ignore", category=DeepZoomWarning):
            self._answer(handler, message, request)

    def close(self) -> None:
        self._workshop.unwatch(self._send)
        for each in (self.state.viewer, *self._lanes):
            each.close()
