"""The base of every JSON object, and the field types that bound what a client may send."""

from collections.abc import Iterable, Iterator
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field


class Model(BaseModel):
    """Unknown fields are errors, so that a misspelt rule is never dropped in silence."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, use_attribute_docstrings=True)


Id = Annotated[str, Field(min_length=1, max_length=300, pattern=r"^[^\x00]*$")]
Text = Annotated[str, Field(max_length=1000, pattern=r"^[^\x00]*$")]

# These ranges are far beyond any factory, and keep every sum and product finite and within 64 bits.
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
Length = Annotated[float, Field(ge=0, le=1e6)]
Seconds = Annotated[float, Field(ge=0, le=1e9)]
Rate = Annotated[float, Field(ge=1e-3, le=1e9)]
Money = Annotated[float, Field(ge=0, le=1e9)]
Count = Annotated[int, Field(ge=0, le=10**8)]
Quantity = Annotated[int, Field(ge=1, le=10**8)]
Position = Annotated[int, Field(ge=1, le=10**6)]


def repeats(ids: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yields the index and id of each entry whose id came before."""
    seen: set[str] = set()
    for index, name in enumerate(ids):
        if name in seen:
            yield index, name
        seen.add(name)


def require_unique(ids: Iterable[str], what: str) -> None:
    """For field validators, which report a `ValueError` at the field's path."""
    for index, name in repeats(ids):
        raise ValueError(f"{what} {name!r} appears twice, the second time at index {index}")
