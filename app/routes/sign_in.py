"""The page on which a person enters a key once, for a cookie that opens pages, reports and events."""

from importlib.resources import files
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Template

from app.http.access import COOKIE, SIGN_IN, SIGN_OUT, Keys, session_of
from app.services import Provided
from planning.core.model import Model

router = APIRouter()

SESSION_SECONDS = 30 * 86_400
_PAGE = Template(files(__package__).joinpath("sign_in.html").read_text(encoding="utf-8"), autoescape=True)
_POLICY = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'"}


class Rights(Model):
    """What the key of this request may do."""

    name: str | None
    """The key's, as the log gives it; null where the service has no keys."""
    read_only: bool
    keys: bool
    """Whether the service asks for a key at all."""


@router.get("/v1/access", tags=["operations"])
async def get_access(request: Request) -> Rights:
    key = request.auth
    return Rights(name=key and key.name, read_only=bool(key and key.read_only), keys=key is not None)


@router.get(SIGN_IN, include_in_schema=False)
async def show_sign_in(services: Provided, next: str = "/") -> Response:
    if not services.settings.keys:
        return RedirectResponse(_on_this_site(next), 303)
    return HTMLResponse(_PAGE.render(next=next, refused=False), headers=_POLICY)


@router.post(SIGN_IN, include_in_schema=False)
async def sign_in(
    request: Request, services: Provided, key: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "/"
) -> Response:
    if Keys(services.settings).with_secret(key.strip()) is None:
        return HTMLResponse(_PAGE.render(next=_on_this_site(next), refused=True), 401, _POLICY)
    answer = RedirectResponse(_on_this_site(next), 303)
    answer.set_cookie(
        COOKIE,
        session_of(key.strip()),
        SESSION_SECONDS,
        path=f"{services.settings.root_path}/",
        httponly=True,
        samesite="lax",  # so that a link to a report from another system's page works
        secure=request.url.scheme == "https",
    )
    return answer


@router.post(SIGN_OUT, include_in_schema=False)
async def sign_out(services: Provided) -> Response:
    answer = RedirectResponse(SIGN_IN, 303)
    answer.delete_cookie(COOKIE, path=f"{services.settings.root_path}/")
    return answer


def _on_this_site(address: str) -> str:
    is_ours = address.startswith("/") and not address.startswith("//")
    return quote(address, errors="replace", safe="/%?=&+") if is_ours else "/"
