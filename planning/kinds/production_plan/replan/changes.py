"""What a planner says has changed since a plan was made."""

from typing import Self

from pydantic import AwareDatetime, Field, model_validator

from planning.core.model import Id, Model, Seconds, require_unique
from planning.factory import Line, Parts
from planning.kinds.production_plan.model import MAX_LINES, MAX_ORDERS, Done, Order


class Changes(Model):
    """With none of them, the same problem is planned again from the old plan."""

    at: AwareDatetime | None = None
    """The new `starts_at`. Without it the start stays, which makes a what-if."""
    done: dict[Id, Done] = Field(default={}, max_length=2 * MAX_ORDERS)
    """True counts since each order began. Other orders get their stored counts if those have risen, or the plan's."""
    freeze: Seconds = 0
    """Runs that were planned to start within this many seconds of `at` are frozen whole."""
    add: list[Order] = Field(default=[], max_length=MAX_ORDERS)
    """Orders to add, or to replace by id."""
    remove: list[Id] = Field(default=[], max_length=MAX_ORDERS)
    """Orders to take out."""
    lines: list[Line] = Field(default=[], max_length=MAX_LINES)
    """To add, or to replace by id."""
    parts: Parts = []
    """To add, or to replace by id."""
    remove_lines: list[Id] = Field(default=[], max_length=MAX_LINES)
    """Lines that are down."""

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        require_unique((order.id for order in self.add), "in `add`, order")
        require_unique((line.id for line in self.lines), "in `lines`, line")
        return self
