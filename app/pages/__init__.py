"""The planner's pages at `/`. They are static ES modules in `assets/`, and do everything through the public API.

`main.js` picks a page by the address. A page lives in the folder of its subject, is built from `controls/`, and
reaches the service through `core/`. `vendor/` holds Preact, htm and the typeface, unchanged.
"""

import base64
import hashlib
import re
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePath
from typing import Annotated

from fastapi import APIRouter, Header, HTTPException
from fastapi.responses import Response

MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".woff2": "font/woff2",
}


def _assets(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _assets(entry, f"{prefix}{entry.name}/")
        elif PurePath(entry.name).suffix in MEDIA_TYPES:
            yield prefix + entry.name, entry.read_bytes()


def _digest(content: bytes) -> str:
    return base64.b64encode(hashlib.sha256(content).digest()).decode()


def _policy(page: bytes) -> str:
    """An import map must stand in the page, so it is allowed by its hash, with line ends as a browser reads them."""
    (import_map,) = re.findall(rb'<script type="importmap">(.*?)</script>', page.replace(b"\r\n", b"\n"), re.S)
    scripts = f"script-src 'self' 'sha256-{_digest(import_map)}'"
    return f"default-src 'self'; {scripts}; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"


ASSETS = dict(_assets(files("app.pages") / "assets"))
HEADERS = {
    "Cache-Control": "no-cache",  # or an upgrade could leave old scripts with a new page
    "Content-Security-Policy": _policy(ASSETS["index.html"]),
}

router = APIRouter(include_in_schema=False)


@router.get("/")
async def first_page() -> Response:
    return await asset("index.html")


@router.get("/assets/{name:path}")
async def asset(name: str, if_none_match: Annotated[str, Header()] = "") -> Response:
    if name not in ASSETS:
        raise HTTPException(404, "there is no such asset")
    headers = HEADERS | {"ETag": f'"{_digest(ASSETS[name])}"'}
    if headers["ETag"] in if_none_match:
        return Response(status_code=304, headers=headers)
    return Response(ASSETS[name], media_type=MEDIA_TYPES[PurePath(name).suffix], headers=headers)
