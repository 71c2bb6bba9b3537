from datetime import UTC, date, datetime

import pytest
from pydantic import AwareDatetime, Field, ValidationError

from planning.core.model import Model, Quantity


class Inner(Model):
    size: float | None = Field(default=None, ge=0)


class Outer(Model):
    quantity: Quantity = 1
    counts: dict[str, list[int]] = {}
    inner: Inner | None = None
    due: AwareDatetime | None = None
    holidays: list[date] = []


@pytest.mark.parametrize(
    "given",
    [
        {"quantity": True},
        {"counts": {"a": [1, False]}},
        {"inner": {"size": True}},
        {"due": "20270102"},
        {"due": "20270102.5"},
        {"due": 20270102},
        {"due": 1798761600.0},
        {"holidays": [0]},
        {"holidays": ["86400"]},
    ],
)
def test_a_value_is_never_given_another_meaning(given):
    with pytest.raises(ValidationError) as caught:
        Outer.model_validate(given)
    assert [error["loc"][0] for error in caught.value.errors()] == list(given)


def test_harmless_conversions_stay():
    outer = Outer(quantity=5.0, inner={"size": "1.5"}, due="2027-01-02T01:00:00+01:00", holidays=["2027-01-02"])
    assert (outer.quantity, outer.inner.size, outer.holidays) == (5, 1.5, [date(2027, 1, 2)])
    assert outer.due == datetime(2027, 1, 2, tzinfo=UTC)
    assert Outer.model_json_schema()["properties"]["quantity"]["minimum"] == 1
