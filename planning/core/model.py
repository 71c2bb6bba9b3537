"""The base of every JSON object, and the field types that bound what a client may send."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema


def _not_a_boolean(value: object) -> object:
    if value is True or value is False:
        raise ValueError(f"a number is needed, not {str(value).lower()}")
    return value


def _not_a_number(value: Any) -> object:
    """pydantic would take 20270102, or "20270102", for seconds since 1970."""
    with suppress(TypeError, ValueError):
        if isinstance(value, str):
            value = float(value)
    if isinstance(value, int | float):
        raise ValueError("write a date as 2027-01-02, and a moment as 2027-01-02T06:00:00Z or with its offset from UTC")
    return value


_GUARDS = {"int": _not_a_boolean, "float": _not_a_boolean, "date": _not_a_number, "datetime": _not_a_number}
_INNER_SCHEMAS = ("schema", "items_schema", "values_schema", "choices")


def _guarded(schema: Any) -> Any:
    """Puts a guard before each number and date in a field's schema. A nested model has its own."""
    if isinstance(schema, list):
        return [_guarded(each) for each in schema]
    if not isinstance(schema, dict) or schema.get("type", "model") == "model":  # a tagged union holds only models
        return schema
    if guard := _GUARDS.get(schema["type"]):
        return core_schema.no_info_before_validator_function(guard, schema)
    return schema | {key: _guarded(schema[key]) for key in _INNER_SCHEMAS if key in schema}


class Model(BaseModel):
    """Unknown fields are errors, so that a misspelt rule is never dropped in silence.

    So are the two conversions of pydantic's that change a meaning: `true` to 1, and a number to a date. Its strict mode
    would also refuse "5" and 5.0 for 5, which clients send.
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, use_attribute_docstrings=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        if not cls.__pydantic_complete__:  # or else the schema is the one that was guarded before
            inner: Any = handler.resolve_ref_schema(schema)
            while inner["type"] != "model-fields":
                inner = inner["schema"]
            for field in inner["fields"].values():
                field["schema"] = _guarded(field["schema"])
        return schema


Moment = Annotated[AwareDatetime, BeforeValidator(_not_a_number)]
"""For use outside a `Model`."""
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
