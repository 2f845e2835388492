"""Who may talk to the server: only a page that it served, to someone who has its token."""

import re
import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

# Any other name may be one that a web site has pointed here. The port may be any, since SSH can forward it.
_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; media-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


_NO_TOKEN = "Open the address that deepzoom explore printed, with its token."
# A form without an action keeps the address's fragment, which holds the place.
_ASKING_PAGE = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="dark"><title>deepzoom</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<h1>This server needs its token</h1>
<p>It has a new one each time that it starts. {_NO_TOKEN}
<p>Or paste that address here, to go on from the place that this tab was at.
<form><input name="token" aria-label="The server's address" size="50" required autofocus> <button>Go on</button></form>
"""
_ASKING_HEADERS = _HEADERS | {
    "Content-Security-Policy": "default-src 'none'; form-action 'self'; frame-ancestors 'none'"
}
_OUR_COOKIE = re.compile(r"deepzoom-[0-9]{1,5}")
_MOST_COOKIES = 20  # of other ports: each start leaves one, and all are sent to every port
_MOST_EXPIRED = 50  # in one response, since some clients take only 100 headers


def _refused(request: HTTPConnection, refusal: str) -> Response | WebSocketClose:
    if request.scope["type"] == "websocket":
        return WebSocketClose(1008)
    if refusal == _NO_TOKEN and request.scope["path"] == "/":
        return HTMLResponse(_ASKING_PAGE, 403, _ASKING_HEADERS)
    return PlainTextResponse(refusal, 403, _HEADERS)


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._token = token
        self._cookie = f"deepzoom-{port}"  # ports share their cookies

    def _is_token(self, text: str | None) -> bool:
        """Or an address that ends in it."""
        token = (text or "").strip().rpartition("?token=")[2]
        return secrets.compare_digest(token.encode(errors="replace"), self._token.encode())

    def _refusal(self, request: HTTPConnection) -> str | None:
        host = request.headers.get("host", "")
        if not _LOCAL_HOST.fullmatch(host):
            return "This server answers only as 127.0.0.1 or localhost."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "This server answers only its own page."
        if not (self._is_token(request.query_params.get("token")) or self._is_token(request.cookies.get(self._cookie))):
            return _NO_TOKEN
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            return await _refused(request, refusal)(scope, receive, send)
        # Browsers send the oldest first.
        others = [name for name in request.cookies if _OUR_COOKIE.fullmatch(name) and name != self._cookie]

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers.append("Set-Cookie", f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/")
                for name in others[:-_MOST_COOKIES][:_MOST_EXPIRED]:
                    headers.append("Set-Cookie", f"{name}=; Max-Age=0; Path=/")
            await send(message)

        return await self._app(scope, receive, with_headers)
