"""The explorer in a browser: the page, one WebSocket for each tab, and the files that jobs have made."""

import asyncio
import contextlib
import functools
import importlib
import secrets
import socket
import warnings
import webbrowser
from collections.abc import Callable, Mapping

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from deepzoom.errors import InputError
from deepzoom.explorer.guard import Guard
from deepzoom.explorer.jobs.job_queue import JobQueue
from deepzoom.explorer.messages import MOST_BYTES, Message, packed
from deepzoom.explorer.page_files import MEDIA_TYPES, page_files
from deepzoom.explorer.session import Session
from deepzoom.explorer.touring import Tour
from deepzoom.formats import Location
from deepzoom.search import Destination, location_of
from deepzoom.support import checks, files, workers
from deepzoom.support.files import PathLike
from deepzoom.support.keywords import with_checked_keywords

MOST_PAGES = 16
_MOST_UNSENT = 2000  # messages; a page that reads none is dropped
_LONGEST_HEADER = 2**18  # bytes: as much as Chromium will send
_HOST, _RECEIVED = "127.0.0.1", "websocket.receive"


class _Site:
    def __init__(self, start: Location | None, jobs: JobQueue, tour: Tour) -> None:
        self._tour = tour
        self._start = start
        self._jobs = jobs
        self._pages = 0
        self._files = page_files()

    def page(self, request: Request) -> Response:
        if not (path := self._files.get(request.path_params.get("name", "index.html"))):
            return PlainTextResponse("There is no such page.", 404)
        return Response(path.read_bytes(), media_type=MEDIA_TYPES[path.suffix])

    def result(self, request: Request) -> Response:
        try:
            return FileResponse(self._jobs.result(request.path_params["number"]))
        except InputError:
            return PlainTextResponse("There is no such file.", 404)

    async def talk(self, connection: WebSocket) -> None:
        if self._pages >= MOST_PAGES:
            return await connection.close(1013)
        await connection.accept()
        loop = asyncio.get_running_loop()
        outbox = asyncio.Queue[bytes]()

        def send(message: Mapping[str, object], data: bytes = b"") -> None:
            with contextlib.suppress(RuntimeError):  # the server has ended
                loop.call_soon_threadsafe(outbox.put_nowait, packed(message, data))

        async def write() -> None:
            with contextlib.suppress(WebSocketDisconnect, RuntimeError):
                while True:
                    await connection.send_bytes(await outbox.get())

        session = Session(self._start, self._jobs, self._tour, send)
        writer = asyncio.create_task(write())
        self._pages += 1
        try:
            while outbox.qsize() < _MOST_UNSENT and (frame := await connection.receive())["type"] == _RECEIVED:
                session.receive(functools.partial(Message.unpacked, frame.get("bytes") or frame.get("text") or ""))
        finally:
            self._pages -= 1
            writer.cancel()
            session.close()


def _listening(port: int) -> socket.socket:
    with files.refusing(f"cannot listen on port {port}"):
        listener = socket.create_server((_HOST, port))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # its connections inherit this
    return listener


def _allow_long_headers() -> None:
    """Every program on 127.0.0.1 is sent the cookies of all the others, and websockets takes only 8 kB by default."""
    for name in ("websockets.http11", "websockets.legacy.http"):  # uvicorn may use either
        with contextlib.suppress(ImportError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            vars(importlib.import_module(name))["MAX_LINE_LENGTH"] = _LONGEST_HEADER


@with_checked_keywords
def explore(
    start: Destination | None = None,
    *,
    port: int = 0,
    browser: bool = True,
    out: PathLike = ".",
    ready: Callable[[str], object] | None = None,
) -> None:
    """Serve the explorer on this machine alone, until Ctrl-C.

    Args:
        start: A view, a location or a minibrot; by default, the whole set.
        port: 0 takes any that is free.
        browser: Whether to open the page.
        out: The folder for the files that it makes.
        ready: Is given the address, with its token, once that can be opened.

    >>> import signal
    >>> try:
    ...     dz.explore(browser=False, ready=lambda address: signal.raise_signal(signal.SIGINT))  # Ctrl-C at once
    ... except KeyboardInterrupt:
    ...     pass
    """
    location = None if start is None else location_of(start)
    browser = checks.flag("browser", browser)
    if location:
        location.style()  # refuses a bad one now
    with (
        _listening(checks.integer("port", port, 0, 65535)) as listener,
        contextlib.closing(Tour()) as tour,
        contextlib.closing(JobQueue(out)) as jobs,
    ):
        site = _Site(location, jobs, tour)
        token = secrets.token_urlsafe(24)
        port = listener.getsockname()[1]
        routes = [Route("/", site.page), Route("/files/{number:int}", site.result), Route("/{name:path}", site.page)]
        app = Guard(Starlette(routes=[*routes, WebSocketRoute("/socket", site.talk)]), token, port)
        _allow_long_headers()
        config = uvicorn.Config(
            app,
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            h11_max_incomplete_event_size=_LONGEST_HEADER,
            ws_max_size=MOST_BYTES,
            ws_per_message_deflate=False,
            ws_ping_timeout=None,  # compiling can keep this process busy for longer than any
            timeout_graceful_shutdown=1,
        )
        address = f"http://{_HOST}:{port}/?token={token}"
        if ready:
            ready(address)
        if browser:
            workers.start(webbrowser.open, address)
        # On a thread of its own, so that it leaves Ctrl-C, and any event loop of the caller's, alone.
        server = uvicorn.Server(config)
        try:
            workers.run(lambda: server.run([listener]), 1)
        finally:
            server.should_exit = True
