"""Refuses an address that is not UTF-8. Servers read every such byte as U+FFFD, so different ids would collide."""

from urllib.parse import unquote_to_bytes

from fastapi import Request

from app.errors import invalid


async def require_utf8(request: Request) -> None:
    places = [(next(iter(request.path_params), ""), request.scope.get("raw_path") or b"")]
    places += [(pair.partition(b"=")[0].decode("latin-1"), pair) for pair in request.scope["query_string"].split(b"&")]
    for name, encoded in places:
        try:
            unquote_to_bytes(encoded).decode()
        except UnicodeDecodeError:
            raise invalid(name, "the address must be percent-encoded UTF-8, such as %C2%B5 for µ") from None
