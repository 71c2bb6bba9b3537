"""The JSON of a changeover problem, its solution and its breakdown."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field, field_validator

from planning.core.model import Id, Model, Money, require_unique
from planning.factory.limits import MAX_SLOTS

MAX_JOBS = 1_000
MAX_PARTS = 20_000
MAX_PLAN_FEEDERS = 600_000
"""A plan lists the whole bank for each job, so this limits jobs times the feeders that the bank can hold."""

Slot = Annotated[int, Field(ge=-(10**6), le=10**6)]
"""Wider than any bank, so that a wrong slot is reported as a broken rule."""


class ChangeoverPart(Model):
    """A part's reel, on its feeder."""

    id: Id
    slots: int = Field(default=1, ge=1, le=MAX_SLOTS)
    """How many adjacent slots its feeder takes."""
    cost: Money = 1
    """Of loading its feeder once, in any unit that `stop_cost` shares."""


class ChangeoverJob(Model):
    """A run of one board side."""

    id: Id
    parts: list[Id] = Field(max_length=MAX_PARTS)
    """The parts that must be on the bank while it runs."""
    after: list[Id] = Field(default=[], max_length=MAX_JOBS)
    """The jobs that must run earlier."""


class ChangeoverFeeder(Model):
    """A part's feeder on the bank."""

    part: Id
    slot: Slot
    """The first of its slots, counting from 1."""


class ChangeoverLoadedFeeder(ChangeoverFeeder):
    """A feeder that is on the bank before the first job."""

    locked: bool = False
    """It stays in its slot throughout."""


class ChangeoverProblem(Model):
    """Jobs to run one after another on one feeder bank."""

    kind: Literal["changeover"]
    slots: int = Field(ge=0, le=MAX_SLOTS)
    """How many slots the bank has."""
    parts: list[ChangeoverPart] = Field(max_length=MAX_PARTS)
    jobs: list[ChangeoverJob] = Field(max_length=MAX_JOBS)
    loaded: list[ChangeoverLoadedFeeder] = Field(default=[], max_length=MAX_SLOTS)
    stop_cost: Money = 0
    """Of each step that loads any feeder, in the unit of the parts' `cost`."""
    circular: bool = False
    """A feeder may span the last and first slots."""
    fixed_order: bool = False
    """The jobs run in the order given."""
    count_first_load: bool = True
    """If false, the first step is free."""

    @field_validator("parts")
    @classmethod
    def _unique_parts(cls, parts: list[ChangeoverPart]) -> list[ChangeoverPart]:
        require_unique((part.id for part in parts), "part")
        return parts

    @field_validator("jobs")
    @classmethod
    def _unique_jobs(cls, jobs: list[ChangeoverJob]) -> list[ChangeoverJob]:
        require_unique((job.id for job in jobs), "job")
        return jobs

    def widths(self) -> dict[str, int]:
        return {part.id: part.slots for part in self.parts}

    def slots_under(self, first: int, width: int) -> Sequence[int]:
        """The slots that a feeder covers, in order."""
        covered = range(first, first + width)
        wraps = self.circular and first + width - 1 > self.slots
        return [(slot - 1) % self.slots + 1 for slot in covered] if wraps else covered

    def has_room_at(self, first: int, width: int) -> bool:
        """Whether a feeder that starts at this slot lies within the bank."""
        last_start = self.slots if self.circular else self.slots - width + 1
        return width <= self.slots and 1 <= first <= last_start


class ChangeoverStep(Model):
    """One job, and the whole bank while it runs."""

    job: Id
    feeders: list[ChangeoverFeeder] = Field(max_length=MAX_SLOTS)


class ChangeoverSolution(Model):
    """The jobs in their running order."""

    steps: list[ChangeoverStep] = Field(max_length=MAX_JOBS)


class ChangeoverSwap(Model):
    """What the operator does before a job. A feeder that moves is in both lists."""

    job: str
    group: int
    """The job's group, counting from 1."""
    unload: list[ChangeoverFeeder]
    """The feeders to take off, by slot."""
    load: list[ChangeoverFeeder]
    """The feeders to put on, by slot."""
    cost: float
    """Of the loads and the stop, in the result's `unit`."""


class ChangeoverBreakdown(Model):
    """Where the cost goes. A free first step counts in none of the four totals."""

    loads: int
    """How many times a feeder is put on."""
    load_cost: float
    """Of those loads, in the result's `unit`."""
    stops: int
    """How many steps load any feeder."""
    stop_cost: float
    """Of those stops, in the result's `unit`."""
    groups: list[list[str]]
    """The jobs that share each set-up, in running order."""
    steps: list[ChangeoverSwap]
