"""Reads a request's body."""

import codecs
from typing import Any

from pydantic_core import from_json

from app.errors import invalid


def read_json(body: bytes) -> Any:
    """Refuses lone surrogates and deep nesting. NaN passes, for the models to refuse by the field's name."""
    try:
        return from_json(body.removeprefix(codecs.BOM_UTF8))
    except ValueError as error:
        raise invalid("", f"the body is not valid JSON in UTF-8: {error}") from None


def read_object(body: bytes) -> dict[str, Any]:
    if not isinstance(given := read_json(body), dict):
        raise invalid("", "the body must be a JSON object")
    return given


def merge_patch(target: Any, patch: Any) -> Any:
    """RFC 7396: objects merge, null removes a member, and anything else replaces it."""
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for name, value in patch.items():
        if value is None:
            merged.pop(name, None)
        else:
            merged[name] = merge_patch(merged.get(name), value)
    return merged
