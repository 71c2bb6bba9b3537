"""Who gets in, and who changed what.

Every path is guarded unless it is named here, so a new route cannot be left open by mistake.
"""

import hashlib
import hmac
import logging
import re
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.errors import Forbidden, Refusal, Unauthorized
from app.http.problems import refuse_unread
from app.http.root_path import route_address, route_path
from app.settings import Key, Settings, is_loopback

log = logging.getLogger(__name__)

COOKIE = "reelplan_session"
SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"
DOCS_ASSETS = "/docs-assets"
OPEN_PATHS = ("/healthz", "/readyz", "/docs", "/openapi.json", SIGN_IN)
READING_METHODS = ("GET", "HEAD", "OPTIONS")
STORE_NOTHING = ("/v1/evaluations", "/v1/calibrations", SIGN_IN, SIGN_OUT)
"""Any other request with a writing method counts as a change."""

_HOST = re.compile(r"(?:\[(?P<address>[^\]]+)\]|(?P<name>[^:]+))(?::\d*)?")


def session_of(secret: str) -> str:
    """The cookie's value. It does not reveal the key, and is void once the key is withdrawn."""
    return hmac.new(secret.encode(errors="replace"), b"reelplan session", hashlib.sha256).hexdigest()


class Keys:
    def __init__(self, settings: Settings) -> None:
        self._sessions = [(session_of(key.secret.get_secret_value()).encode(), key) for key in settings.keys]

    def __bool__(self) -> bool:
        return bool(self._sessions)

    def with_secret(self, secret: str) -> Key | None:
        """Compares digests, so that not even a key's length shows in the time taken."""
        return self.with_session(session_of(secret))

    def with_session(self, session: str) -> Key | None:
        found = [key for known, key in self._sessions if hmac.compare_digest(session.encode(), known)]
        return found[0] if found else None


class Access:
    """Routes find the key that was used, or None, in `request.auth`."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._keys = app, Keys(settings)
        self._trusted_origins = set(settings.cors_origins) - {"*"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        request = Request(scope)

        async def answer(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.setdefault("X-Content-Type-Options", "nosniff")
                headers.setdefault("X-Frame-Options", "SAMEORIGIN")
                if message["status"] < 300 and _is_a_change(request):
                    _log_change(request, message["status"], headers.get("location"))
            await send(message)

        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        bearer = self._keys.with_secret(secret.strip()) if scheme.lower() == "bearer" else None
        scope["auth"] = bearer or self._keys.with_session(request.cookies.get(COOKIE, ""))
        refusal = self._refusal(request, by_header=bearer is not None)
        if refusal is None:
            return await self._app(scope, receive, answer)
        if isinstance(refusal, Unauthorized) and _is_a_person(request):
            wanted = f"{route_address(scope)}?{scope['query_string'].decode('latin-1')}".rstrip("?")
            return await RedirectResponse(f"{SIGN_IN}?{urlencode({'next': wanted})}", 303)(scope, receive, answer)
        return await refuse_unread(refusal, scope, receive, answer)

    def _refusal(self, request: Request, by_header: bool) -> Refusal | None:
        # A page elsewhere can point its own name at 127.0.0.1, but cannot hide that name.
        if not self._keys and not _names_loopback(request.headers.get("host", "")):
            return Forbidden("without REELPLAN_API_KEYS the service answers only to localhost in the Host header")
        key, path = request.auth, route_path(request.scope)
        if self._keys and key is None and path not in OPEN_PATHS and not path.startswith(f"{DOCS_ASSETS}/"):
            return Unauthorized("send a valid API key as `Authorization: Bearer KEY`")
        if key is not None and key.read_only and _is_a_change(request):
            return Forbidden(f"the key {key.name} is read-only")
        if not by_header and request.method not in READING_METHODS and self._is_from_another_site(request):
            return Forbidden("a page on another site may not change anything here (REELPLAN_CORS_ORIGINS)")
        return None

    def _is_from_another_site(self, request: Request) -> bool:
        """Browsers send Sec-Fetch-Site only over HTTPS and to localhost. Programs send neither header."""
        if (origin := request.headers.get("origin")) in self._trusted_origins:
            return False
        if (site := request.headers.get("sec-fetch-site")) is not None:
            return site not in ("same-origin", "none")
        return origin is not None and origin.partition("://")[2].lower() != request.headers.get("host", "").lower()


def _names_loopback(host_header: str) -> bool:
    found = _HOST.fullmatch(host_header)
    return found is not None and is_loopback(found["address"] or found["name"])


def _is_a_person(request: Request) -> bool:
    accepted = request.headers.get("accept", "")
    return request.method == "GET" and accepted.startswith("text/html") and "authorization" not in request.headers


def _is_a_change(request: Request) -> bool:
    return request.method not in READING_METHODS and route_path(request.scope) not in STORE_NOTHING


def _log_change(request: Request, status: int, location: str | None) -> None:
    fields = {"key": request.auth and request.auth.name, "method": request.method, "path": route_address(request.scope)}
    log.info("change", extra=fields | {"status": status} | ({"location": location} if location else {}))
