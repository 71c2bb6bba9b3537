"""Problems and results travel and rest as compressed JSON, so that only their final reader has to parse them."""

import gzip
from typing import Any

from pydantic_core import from_json

from planning.core.model import Model


def pack(model: Model, exclude: set[str] | None = None) -> bytes:
    return gzip.compress(model.model_dump_json(exclude=exclude, by_alias=True).encode(), compresslevel=1, mtime=0)


def json_of(packed: bytes) -> bytes:
    return gzip.decompress(packed)


def unpack(packed: bytes) -> Any:
    return from_json(json_of(packed))
