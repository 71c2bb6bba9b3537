"""How many of each product each line makes: Ho and Ji's line assignment problem, with set-ups."""

from typing import Literal

from pydantic import Field

from planning.core.model import Count, Id, Model, Money, Quantity, Seconds

MAX_LINES = 100
MAX_PRODUCTS = 5_000
MAX_RATES = 100_000
"""Pairs of a product and a line that can make it."""


class LineCapacity(Model):
    """A line, as far as this problem cares."""

    id: Id
    available_time: Seconds
    """Seconds, for set-ups and production together."""


class ProductRate(Model):
    """What a product takes on one line."""

    time: Seconds
    """Seconds for each unit."""
    cost: Money
    """For each unit."""
    setup_time: Seconds = 0
    """Seconds for each lot."""
    setup_cost: Money = 0
    """For each lot."""


class Product(Model):
    """A board to be made."""

    id: Id
    quantity: Count
    lines: dict[Id, ProductRate] = Field(max_length=MAX_LINES)
    """The lines that can make it."""


class LineAssignmentProblem(Model):
    """Share the products' quantities among the lines at the least cost."""

    kind: Literal["line_assignment"]
    lines: list[LineCapacity] = Field(max_length=MAX_LINES)
    products: list[Product] = Field(max_length=MAX_PRODUCTS)


class Lot(Model):
    """Units of one product, made on one line after one set-up."""

    line: Id
    product: Id
    quantity: Quantity


class LineAssignmentSolution(Model):
    lots: list[Lot] = Field(max_length=MAX_RATES)


class LineLoad(Model):
    """One line's share of the plan."""

    line: str
    lots: int
    units: int
    run_time: float
    """Seconds of production."""
    setup_time: float
    """Seconds of set-ups."""
    available_time: float
    """Seconds."""
    utilisation: float
    """The fraction of `available_time` that is used."""
    cost: float
    """Of production and set-ups."""


class LineAssignmentBreakdown(Model):
    run_cost: float
    """Of the units, in the problem's currency."""
    setup_cost: float
    """Of the set-ups, in the problem's currency."""
    lines: list[LineLoad]
