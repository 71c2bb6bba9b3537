"""A twelve-nozzle revolver head, three boards, and too little money for every board's best arm."""

from planning.kinds.nozzle_selection.model import NozzleBoard, NozzleSelectionProblem, PricedNozzle


def example() -> NozzleSelectionProblem:
    prices = {"0402": 90, "0805": 70, "SOIC": 110, "QFP": 180}
    return NozzleSelectionProblem(
        kind="nozzle_selection",
        capacity=12,
        budget=1400,
        nozzles=[PricedNozzle(id=name, price=price) for name, price in prices.items()],
        boards=[
            NozzleBoard(id="controller", batch=200, placements={"0402": 310, "0805": 64, "SOIC": 12, "QFP": 2}),
            NozzleBoard(id="power supply", batch=120, placements={"0402": 18, "0805": 140, "SOIC": 35}),
            NozzleBoard(id="backplane", batch=40, placements={"0805": 48, "SOIC": 96, "QFP": 16}),
        ],
    )
