"""What can be said against a problem without solving it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from math import fsum

from planning.core.errors import Fault
from planning.core.model import repeats
from planning.kinds.line_assignment.evaluate import TIME_TOLERANCE
from planning.kinds.line_assignment.model import MAX_RATES, LineAssignmentProblem, Product, ProductRate

MAX_GROUPS = 200
"""How many groups of lines are checked for time before a solve."""


def faults(problem: LineAssignmentProblem) -> Iterator[Fault]:
    for index, name in repeats(line.id for line in problem.lines):
        yield Fault(path=f"lines[{index}].id", message=f"line {name!r} appears twice")
    for index, name in repeats(product.id for product in problem.products):
        yield Fault(path=f"products[{index}].id", message=f"product {name!r} appears twice")
    lines = {line.id for line in problem.lines}
    for index, product in enumerate(problem.products):
        for name in product.lines:
            if name not in lines:
                yield Fault(path=f"products[{index}].lines.{name}", message=f"there is no line {name!r}")
    if (rates := sum(len(product.lines) for product in problem.products)) > MAX_RATES:
        yield Fault(path="products", message=f"there are {rates} pairs of product and line; the limit is {MAX_RATES}")


def shortages(problem: LineAssignmentProblem) -> Iterator[Fault]:
    available = {line.id: line.available_time for line in problem.lines}
    found = False
    for index, product in enumerate(problem.products):
        most = sum(largest_lot(product, rate, available[line]) for line, rate in product.lines.items())
        if most < product.quantity:
            found = True
            reason = f"its lines have time for {most}" if product.lines else "no line can make it"
            yield Fault(path=f"products[{index}]", message=f"{product.quantity} of {product.id} are wanted; {reason}")
    if not found:
        yield from islice(_overloaded_groups(problem, available), 1)


def _overloaded_groups(problem: LineAssignmentProblem, available: dict[str, float]) -> Iterator[Fault]:
    """Sets of lines that cannot hold the products which have nowhere else to go, the smallest first."""
    needs: dict[frozenset[str], float] = defaultdict(float)
    for product in problem.products:
        if product.quantity:
            needs[frozenset(product.lines)] += least_time(product)
    for group in [*sorted(needs, key=len)[:MAX_GROUPS], frozenset(available)]:
        needed = fsum(time for lines, time in needs.items() if lines <= group)
        total = fsum(available[line] for line in group)
        if needed > total * (1 + 1e-12) + TIME_TOLERANCE * len(group):
            names = ", ".join(line for line in available if line in group)
            message = f"the products that must run on {names} need at least {needed:.10g} s of {total:.10g} s"
            yield Fault(path="lines", message=message)


def largest_lot(product: Product, rate: ProductRate, available_time: float) -> int:
    """How many units fit on a line that does nothing else."""
    room = available_time + TIME_TOLERANCE / 2 - rate.setup_time
    if room >= product.quantity * rate.time:
        return product.quantity
    return int(room / rate.time) if room > 0 else 0


def least_time(product: Product) -> float:
    """Splitting a product only adds set-ups, so no plan takes less than its best single line."""
    return min(product.quantity * rate.time + rate.setup_time for rate in product.lines.values())
