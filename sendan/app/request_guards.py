"""The checks that let only the user's own page make requests to the app's port."""

import re
import secrets
import unicodedata
from http import HTTPStatus

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sendan.language import language, say

HOST = "127.0.0.1"
MEGABYTE = 1024**2
MAX_UPLOAD = 100 * MEGABYTE
#: In bytes of UTF-8. Windows allows a whole path 260 characters.
MAX_NAME = 150
_REPORTS = "/files/"
_READ_METHODS = ("GET", "HEAD")
_HTTP_PORT = 80
_POLICY = (
    "default-src 'none'; script-src {scripts}; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "font-src 'self' data:; connect-src {own}; frame-src 'self'; form-action {own}; base-uri 'none'; "
    "frame-ancestors 'self'"
)
_PAGE_POLICY = _POLICY.format(scripts="'self'", own="'self'")
# A report carries its own script, and has nothing to ask of the server.
_REPORT_POLICY = _POLICY.format(scripts="'unsafe-inline'", own="'none'")
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
}
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
# Control characters, direction marks, surrogates and line breaks.
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")
_MAX_SUFFIX = 16


def new_token() -> str:
    return secrets.token_urlsafe(32)


def safe_name(typed: str) -> str:
    """A file name for an upload that is safe on any disk. The extension is kept, because it gives the format."""
    name = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:", "", typed))[-1]
    name = "".join(char for char in name if unicodedata.category(char) not in _INVISIBLE_CATEGORIES)
    name = re.sub(r'[<>:"|?*]', "_", unicodedata.normalize("NFC", name))
    stem, dot, ending = name.rstrip(". \u3000").rpartition(".")
    suffix = dot + ending
    if not dot or len(suffix.encode()) > _MAX_SUFFIX:
        stem, suffix = stem + suffix, ""
    room = MAX_NAME - len(suffix.encode()) - len("_")
    stem = stem.lstrip(". \u3000").encode()[:room].decode(errors="ignore").rstrip(". \u3000")
    name = (stem or "upload") + suffix
    return f"_{name}" if _DEVICE.match(name) else name


class Guard:
    """Lets through only the requests of the user's own page, and tells the browser to trust nothing else."""

    def __init__(self, app: ASGIApp, token: str, port: int, lang: str) -> None:
        self._app, self._token, self._lang = app, token, lang
        self._cookie = f"sendan-{port}"  # a browser keeps one set of cookies for all the ports of a host
        names = (HOST, "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == _HTTP_PORT else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        if scope["type"] != "http":
            await send({"type": "websocket.close"})
            return
        request = HTTPConnection(scope)
        has_token = scope["method"] in _READ_METHODS and self._is_token(request.query_params.get("token"))
        refusal = self._refusal(request, has_token)
        send = self._with_headers(send, scope["path"], with_cookie=has_token and refusal is None)
        if refusal is None:
            await self._within_limit(scope, receive, send)
        else:
            await refusal(scope, receive, send)

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _refusal(self, request: HTTPConnection, has_token: bool) -> PlainTextResponse | None:
        headers = request.headers
        host = ",".join(headers.getlist("host")).lower()
        if host not in self._hosts:
            return self._answer(HTTPStatus.FORBIDDEN, "serving.wrong_host")
        if not (has_token or self._is_token(request.cookies.get(self._cookie))):
            return self._answer(HTTPStatus.FORBIDDEN, "serving.no_token")
        if not _is_same_origin(request, f"http://{host}", has_token):
            return self._answer(HTTPStatus.FORBIDDEN, "serving.other_site")
        length = headers.get("content-length", "")
        if length.isdecimal() and float(length) > MAX_UPLOAD:
            return self._too_large()
        return None

    def _answer(self, status: HTTPStatus, key: str, **values: object) -> PlainTextResponse:
        with language(self._lang):
            return PlainTextResponse(say(key, **values), status)

    def _too_large(self) -> PlainTextResponse:
        return self._answer(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "serving.too_large", limit=MAX_UPLOAD // MEGABYTE)

    def _with_headers(self, send: Send, path: str, with_cookie: bool) -> Send:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                message.setdefault("headers", [])
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                # Added to any policy of the site's own: a browser obeys them all.
                headers.append("Content-Security-Policy", _REPORT_POLICY if path.startswith(_REPORTS) else _PAGE_POLICY)
                if with_cookie:
                    headers.append("Set-Cookie", f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict")
            await send(message)

        return sending

    async def _within_limit(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Count the request's body as it arrives. If it passes the limit, answer 413 in place of the app's response."""
        size, answering = 0, False

        async def counting() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > MAX_UPLOAD:
                raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
            return message

        async def unless_refused(message: Message) -> None:
            nonlocal answering
            answering = answering or size <= MAX_UPLOAD
            if answering:
                await send(message)

        try:
            await self._app(scope, counting, unless_refused)
        except Exception:
            if size <= MAX_UPLOAD:
                raise
        if size > MAX_UPLOAD and not answering:
            await self._too_large()(scope, receive, send)


def _is_same_origin(request: HTTPConnection, origin: str, has_token: bool) -> bool:
    """Whether a request came from the app's page or from the user.

    The cookie does not prove this, because pages on other ports of this host send it too.
    """
    headers = request.headers
    sender = headers.get("sec-fetch-site", "none")
    # Told to send no referrer, a browser may withhold the origin of the page's own request.
    if headers.get("origin", origin) not in ((origin, "null") if sender == "same-origin" else (origin,)):
        return False
    # The printed address may be followed as a link, from a notebook for instance.
    if sender not in ("none", "same-origin") and not has_token:
        return False
    # A form cannot add a header, and another site's script would need CORS permission, which is never given.
    return request.scope["method"] in _READ_METHODS or headers.get("x-sendan") == "1"
