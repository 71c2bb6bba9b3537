"""One shift on three lines. The cheap line cannot take everything, so a product has to be split."""

from planning.kinds.line_assignment.model import LineAssignmentProblem, LineCapacity, Product, ProductRate


def example() -> LineAssignmentProblem:
    def rate(time: float, cost: float) -> ProductRate:
        return ProductRate(time=time, cost=cost, setup_time=1800, setup_cost=120)

    return LineAssignmentProblem(
        kind="line_assignment",
        lines=[LineCapacity(id=name, available_time=28_800) for name in ("fast", "flexible", "old")],
        products=[
            Product(id="controller", quantity=600, lines={"fast": rate(32, 1.1), "flexible": rate(45, 1.5)}),
            Product(
                id="sensor",
                quantity=1500,
                lines={"fast": rate(12, 0.4), "flexible": rate(17, 0.6), "old": rate(26, 0.7)},
            ),
            Product(id="power supply", quantity=400, lines={"flexible": rate(38, 1.3), "old": rate(55, 1.4)}),
            Product(id="display", quantity=250, lines={"fast": rate(21, 0.8), "old": rate(40, 1.0)}),
        ],
    )
