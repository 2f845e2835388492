"""The explorer in a notebook: the same page and session, over the notebook's own connection."""

from collections.abc import Mapping, Sequence

from deepzoom.color import Style, check_style
from deepzoom.errors import InputError
from deepzoom.explorer.jobs.job_queue import JobQueue
from deepzoom.explorer.messages import Message
from deepzoom.explorer.page_files import PAGE, page_files
from deepzoom.explorer.session import Session
from deepzoom.explorer.touring import Tour
from deepzoom.search import Destination, location_of
from deepzoom.support import checks
from deepzoom.support.files import PathLike
from deepzoom.view import View, check_view

_MOST_BYTES = 9 * 2**20  # of one message: Jupyter's server closes its socket at 10 MiB

try:
    from anywidget import AnyWidget
except ImportError:

    class AnyWidget:  # type: ignore[no-redef]
        def __init__(self) -> None:
            raise InputError("the explorer needs anywidget in a notebook: install deepzoom with its 'notebook' extra")


class Explorer(AnyWidget):
    """The explorer as a notebook widget. Its `view` and `style` can be read and set.

    Args:
        view: Where it starts: a view, a location or a minibrot; by default, the whole set.
        style: Its colours.
        height: In pixels.
        out: The folder for the files that it makes.

    >>> explorer = dz.Explorer(dz.View(re=0, im=1, zoom=30))
    >>> explorer.view.im
    '1'
    >>> explorer.close()
    """

    _esm = (PAGE / "widget.js").read_text(encoding="utf-8")

    def __init__(
        self,
        view: Destination | None = None,
        style: Style | str | None = None,
        *,
        height: int = 540,
        out: PathLike = ".",
    ) -> None:
        start = None if view is None else location_of(view)
        height = checks.integer("height", height, 100, 10_000)
        super().__init__()
        import traitlets

        # A notebook loads one module and can follow no import from it, so it is handed the text of the rest.
        modules = {
            name: path.read_text("utf-8") for name, path in page_files().items() if name.endswith((".js", ".css"))
        }
        self.add_traits(_modules=traitlets.Dict(modules).tag(sync=True), height=traitlets.Int(height).tag(sync=True))
        self._jobs = JobQueue(out)
        self._tour = Tour()
        self._session = Session(start, self._jobs, self._tour, self._tell, _MOST_BYTES)
        self._session.state.go(style=check_style(style) if style else None)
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
            self._jobs.close()
            self._tour.close()
        super().close()
