"""Plans made without search."""

import numpy as np

from planning.kinds.line_assignment.evaluate import TIME_TOLERANCE
from planning.kinds.line_assignment.instance import Array, Lots


def fill(lots: Lots, begun: Array, preference: Array) -> Array | None:
    """Goes through the lots in order of preference, and makes each as large as it can be. None if units are left."""
    plan = begun.copy()
    room = (lots.available + TIME_TOLERANCE / 2 - lots.time_used(plan)).tolist()
    wanted = (lots.quantity - lots.made(plan)).tolist()
    columns = (lots.line, lots.product, lots.time, lots.setup_time * (plan == 0))
    for lot, line, product, time, setup_time in zip(
        preference, *(c[preference].tolist() for c in columns), strict=True
    ):
        if wanted[product] > 0 and (free := room[line] - setup_time) >= time:
            units = wanted[product] if wanted[product] * time <= free else int(free / time)
            plan[lot] += units
            wanted[product] -= units
            room[line] = free - units * time
    return plan if lots.legal(plan) else None


def plain_plan(lots: Lots) -> Array | None:
    """Each product in turn goes to its cheapest lines with time left; if that fails, to its fastest."""
    for each, once in ((lots.cost, lots.setup_cost), (lots.time, lots.setup_time)):
        preference = np.lexsort((each + once / lots.largest, lots.product))
        if (plan := fill(lots, np.zeros(len(lots)), preference)) is not None:
            return plan
    return None
