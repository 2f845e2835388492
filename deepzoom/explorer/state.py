"""Where one page is: its view and style, and the views that it may still name."""

import dataclasses
import itertools
import threading
from decimal import Decimal

from deepzoom.color import Style
from deepzoom.errors import InputError
from deepzoom.explorer.messages import Send
from deepzoom.explorer.pictures.viewer import Viewer, Wanted
from deepzoom.formats import Location, style_settings, write_fragment
from deepzoom.view import View

_MOST_NAMED = 256
_FIRST_SIZE = (1280, 720)
_SPARE_DECIMALS, _SHOWN_ENDS = 4, (12, 8)  # of a coordinate


def zoom_text(view: View) -> str:
    zoom = Decimal(view.zoom)
    return f"{zoom:.3g}" if -2 <= zoom.adjusted() < 3 else f"{zoom:.1e}".replace("+", "")


def _shortened(coordinate: str, decimals: int) -> str:
    """Its first digits, and its last that matter."""
    number = Decimal(coordinate)
    text = f"{number:.{min(decimals, max(-int(number.as_tuple().exponent), 0))}f}"
    first, last = _SHOWN_ENDS
    return text if len(text) <= first + last + 1 else f"{text[:first]}…{text[-last:]}"


class State:
    def __init__(self, start: Location | None, send: Send) -> None:
        self.send = send
        self.viewer = Viewer(send)
        self.view, self.style = (start.view, start.style()) if start else (View(), Style())
        self.size = _FIRST_SIZE
        self.is_seen = False
        self.is_placed = start is not None
        self.trail = start or Location(self.view)  # the last place that came with more than a view, such as stops
        # The page names the views that its gestures lead to, from 1 up. Any other is named here, from −1 down.
        self._name = 0
        self._named = {0: self.view}
        self._own_names = itertools.count(-1, -1)
        self._editions = itertools.count(1)
        self._arrival = 0  # the edition of the last jump
        self._lock = threading.RLock()

    def named(self, name: int) -> View:
        if (view := self._named.get(name)) is None:
            raise InputError("that picture is no longer known")
        return view

    @property
    def location(self) -> Location:
        """With the stops that led here, if it is still centred where they end."""
        is_same = all(getattr(self.trail.view, key) == getattr(self.view, key) for key in ("re", "im", "power"))
        if not is_same:
            return Location(self.view)
        return dataclasses.replace(self.trail, view=self.view, size=None, samples=None, width=None)

    @property
    def shown_style(self) -> Style:
        """With the fit of the picture on the page, so that any other picture gives each point that colour."""
        if self.style.fit or self.style.cycle:
            return self.style
        return self.style.replace(fit=self.viewer.fit_since(self._arrival))

    def go(
        self, view: View | None = None, style: Style | None = None, *, name: int | None = None, gesture: int = 0
    ) -> None:
        """Change either or both, tell the page, and start on the pictures. A jump fits the colours anew."""
        with self._lock:
            edition = next(self._editions)
            if view is not None and name is None and view.replace(iterations=self.view.iterations) != self.view:
                self.style = self.style.replace(fit=None)
                self._arrival = edition
            if view is not None:
                self._name = next(self._own_names) if name is None else name
                self.view = self._named[self._name] = view
                self.is_placed = True
                if len(self._named) > _MOST_NAMED:
                    del self._named[next(iter(self._named))]
            self.style = style or self.style
            if self.is_seen:
                wanted = Wanted(self.view, self.style, self.size, self._name, edition)
                self.send(
                    {"kind": "view", "name": wanted.name, "edition": wanted.edition, "gesture": gesture} | self._told()
                )
                self.viewer.show(wanted, is_near=view is None or name is not None)

    def _told(self) -> dict[str, object]:
        view = self.view
        digits = max(Decimal(view.zoom).adjusted(), 0)
        return {
            "fragment": write_fragment(view, self.style),
            "zoom": zoom_text(view),
            "digits": digits,
            "centre": [_shortened(part, digits + _SPARE_DECIMALS) for part in (view.re, view.im)],
            "pinned": self.style.fit is not None,
            "power": view.power,
            "iterations": view.iterations,
            "look": style_settings(self.style).get("look", "default"),
            "palette": self.style.palette if isinstance(self.style.palette, str) else None,
            "layers": {key: value for key, value in vars(self.style).items() if isinstance(value, float)},
        }
