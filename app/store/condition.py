"""What a client requires of the stored objects before they may change."""

from typing import NamedTuple

from app.errors import Stale


class Condition(NamedTuple):
    """A request's `If-Match` and `If-None-Match`. Where it writes many objects, they must hold for each."""

    match: str | None = None
    none_match: str | None = None

    def excludes(self, etag: str | None) -> bool:
        return self.none_match is not None and _lists(self.none_match, etag)

    def require(self, what: str, etag: str | None) -> None:
        if self.match is not None and etag is None:
            raise Stale(f"{what} is not stored, but If-Match requires that it is")
        if self.match is not None and not _lists(self.match, etag):
            raise Stale(f"{what} has changed since the ETag in If-Match; read it again")
        if self.excludes(etag):
            raise Stale(f"{what} already exists, which If-None-Match forbids")


ALWAYS = Condition()


def _lists(header: str, etag: str | None) -> bool:
    # A compressing proxy weakens the tags that it passes on.
    tags = {tag.strip().removeprefix("W/") for tag in header.split(",")}
    return etag is not None and bool(tags & {"*", etag})
