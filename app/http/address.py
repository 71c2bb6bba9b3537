"""Refuses an address that would be taken for something else than was meant."""

from collections.abc import Collection
from difflib import get_close_matches
from urllib.parse import unquote_to_bytes

from fastapi import Request

from app.errors import invalid


async def require_utf8(request: Request) -> None:
    """Servers read every other byte as U+FFFD, so different ids would collide."""
    places = [(next(iter(request.path_params), ""), request.scope.get("raw_path") or b"")]
    places += [(pair.partition(b"=")[0].decode("latin-1"), pair) for pair in request.scope["query_string"].split(b"&")]
    for name, encoded in places:
        try:
            unquote_to_bytes(encoded).decode()
        except UnicodeDecodeError:
            raise invalid(name, "the address must be percent-encoded UTF-8, such as %C2%B5 for µ") from None


async def refuse_dry_run(request: Request) -> None:
    """For routes that have none, and would make the change that the client only wants to try."""
    for name, text in request.query_params.multi_items():
        if request.method != "GET" and resembled(name, ["dry_run"]) and text.lower() not in ("false", "0"):
            raise invalid(name, "only imports have a dry run; nothing was changed")


def resembled(name: str, fields: Collection[str]) -> str | None:
    """The field that a parameter is, or misspells. Other parameters are let be: gateways add their own."""
    return next(iter(get_close_matches(name.lower(), fields, n=1, cutoff=0.85)), None)
