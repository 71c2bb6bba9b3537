"""A small problem for the API's documentation: three LED drivers on one line of two machines."""

from planning.kinds.placement.example import PARTS, example_board, example_machine
from planning.kinds.production_plan.model import ProductionPlanProblem


def example() -> ProductionPlanProblem:
    line = {
        "id": "line-a",
        "machines": [example_machine("a-1"), example_machine("a-2")],
        "cost_per_hour": 80,
        "transfer_time": 3,
        "stop_time": 300,
        "feeder_time": 45,
    }
    orders = [
        {"id": "order-1", "board": example_board("led-driver-4", 4), "quantity": 400},
        {"id": "order-2", "board": example_board("led-driver-2", 2), "quantity": 50, "due": "2027-03-01T07:00:00Z"},
        {"id": "order-3", "board": example_board("led-driver-6", 6), "quantity": 120},
    ]
    problem = {"orders": orders, "lines": [line], "parts": PARTS, "starts_at": "2027-03-01T06:00:00Z"}
    return ProductionPlanProblem.model_validate({"kind": "production_plan", **problem})
