"""Lines of machines."""

from pydantic import Field, field_validator

from planning.core.model import Id, Model, Money, Seconds, require_unique
from planning.factory.limits import MAX_MACHINES
from planning.factory.machine import Machine


class Line(Model):
    """Machines that a board passes through in order."""

    id: Id
    machines: list[Machine] = Field(min_length=1, max_length=MAX_MACHINES)
    available_time: Seconds | None = None
    """The most seconds that the line may run."""
    cost_per_hour: Money = 1
    """In the factory's currency."""
    transfer_time: Seconds = 0
    """Seconds to move each board or panel on."""
    stop_time: Seconds = 0
    """Seconds that the line stands for any changeover."""
    feeder_time: Seconds = 0
    """Seconds to load one feeder."""

    @field_validator("machines")
    @classmethod
    def _unique_machines(cls, machines: list[Machine]) -> list[Machine]:
        require_unique((machine.id for machine in machines), "machine")
        return machines
