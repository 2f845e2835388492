"""The explorer in a notebook: the same page and session, over the notebook's own connection."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from deepzoom import checks
from deepzoom.color import Style, check_style
from deepzoom.errors import InputError
from deepzoom.explorer.jobs.workshop import Workshop
from deepzoom.explorer.messages import Message
from deepzoom.explorer.session import Session
from deepzoom.files import PathLike
from deepzoom.search import Destination, location_of
from deepzoom.view import View, check_view

_PAGE = Path(__file__).with_name("page")
_MOST_BYTES = 9 * 2**20  # of one message: Jupyter's server closes its socket at 10 MiB

try:
    from anywidget import AnyWidget
except ImportError:

    class AnyWidget:  # type: ignore[no-redef]
        def __init__(self) -> None:
            raise InputError("the explorer needs anywidget in a notebook: install deepzoom with its 'notebook' extra")


class Explorer(AnyWidget):
    """The explorer as a notebook widget, `height` pixels high. Its `view` and `style` can be read and set.

    It starts at a view, a location or a minibrot, or else at the whole set. Files go into the folder `out`.
    """

    _esm = (_PAGE / "widget.js").read_text(encoding="utf-8")

    def __init__(
        self, view: Destination | None = None, style: Style | None = None, *, height: int = 540, out: PathLike = "."
    ) -> None:
        start, height = None if view is None else location_of(view), checks.integer("height", height, 100, 10_000)
        super().__init__()
        import traitlets

        # A notebook loads one module and can follow no import from it, so it is handed the text of the rest.
        paths = [*_PAGE.glob("*.js"), *_PAGE.glob("panels/*.js"), _PAGE / "style.css"]
        modules = {path.relative_to(_PAGE).as_posix(): path.read_text("utf-8") for path in paths}
        self.add_traits(_modules=traitlets.Dict(modules).tag(sync=True), height=traitlets.Int(height).tag(sync=True))
        self._workshop = Workshop(out)
        self._session = Session(start, self._workshop, self._tell, _MOST_BYTES)
        self._session.state.go(style=style and check_style(style))
        self.on_msg(self._hear)

    def _tell(self, message: Mapping[str, object], data: bytes = b"") -> None:
        self.send(dict(message), [data] if data else [])

    def _hear(self, _: object, content: object, buffers: Sequence[memoryview]) -> None:
        self._session.receive(lambda: Message(content, bytes(buffers[0][:_MOST_BYTES]) if buffers else b""))

    @property
    def view(self) -> View:
        return self._session.state.view

    @view.setter
    def view(self, view: View) -> None:
        self._session.state.go(check_view(view), gesture=-1)

    @property
    def style(self) -> Style:
        return self._session.state.style

    @style.setter
    def style(self, style: Style) -> None:
        self._session.state.go(style=check_style(style), gesture=-1)

    def close(self) -> None:
        """Stop its threads and jobs, and remove it from the notebook."""
        if session := self.__dict__.get("_session"):
            session.close()
            self._workshop.close()
        super().close()
