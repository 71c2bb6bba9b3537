"""How well a calibration predicts unseen programs: `python -m benchmarks.calibration`.

A machine whose true constants are 0.6 to 1.6 times those given runs random programs, and each is timed with 2% noise.
Exits with 1 if, with 12 samples, any simulated machine's mean error on unseen programs is above 3%.
"""

import random
import sys
from statistics import fmean
from typing import Any

from planning import evaluate
from planning.factory import Machine
from planning.factory.ready import ready_machines
from planning.kinds.placement.calibration.constants import values_of, with_values
from planning.kinds.placement.calibration.fit import calibrate
from planning.kinds.placement.calibration.model import Measurements

NOISE, TARGET, UNSEEN, TRIALS = 0.02, 0.03, 20, 10
FEW, ENOUGH = 5, 12
PARTS = [{"id": f"part {n}", "size": 2, "vision": n % 3 > 0, "speed": 0.5 if n == 1 else 1} for n in range(8)]


def random_run(machine: Machine, rng: random.Random) -> dict[str, Any]:
    """Boards differ in size, and programs in how full their cycles are and where their reels stand."""
    bank, side = machine.banks[0], rng.uniform(20, 250)
    parts = rng.sample([str(part["id"]) for part in PARTS], rng.randint(1, 6))
    slots = dict(zip(parts, rng.sample(range(1, bank.slots + 1), len(parts)), strict=True))
    rows: list[dict[str, Any]] = [
        {"ref": f"R{n}", "part": rng.choice(parts), "x": rng.uniform(0, side), "y": rng.uniform(0, side)}
        for n in range(rng.randint(20, 80))
    ]
    load = rng.randint(1, machine.heads) if machine.type == "gantry" else 1
    cycles = []
    for first in range(0, len(rows), load):
        taken = list(enumerate(rows[first : first + load], 1))
        picks = [{"head": head, "ref": row["ref"], "bank": bank.id, "slot": slots[row["part"]]} for head, row in taken]
        cycles.append({"picks": picks, "places": [pick["ref"] for pick in picks]})
    feeders = [{"bank": bank.id, "slot": slot, "part": part} for part, slot in slots.items()]
    return {"board": {"id": "board", "placements": rows}, "program": {"feeders": feeders, "cycles": cycles}}


def seconds(machine: Machine, run: dict[str, Any]) -> float:
    problem = {"kind": "placement", "board": run["board"], "machine": machine, "parts": PARTS}
    return evaluate(problem, run["program"]).objective or 0


def errors_on_unseen(given: Machine, samples: int, seed: int) -> tuple[list[float], list[float]]:
    """Before and after the calibration."""
    rng, given = random.Random(seed), given.model_copy(update={"nozzles": []})
    true = with_values(given, {field: value * rng.uniform(0.6, 1.6) for field, value in values_of(given).items()})
    runs = [random_run(given, rng) for _ in range(samples + UNSEEN)]
    timed = [run | {"seconds": seconds(true, run) * rng.gauss(1, NOISE)} for run in runs[:samples]]
    fitted = calibrate(Measurements.model_validate({"machine": given, "parts": PARTS, "samples": timed})).machine
    before, after = ([abs(seconds(m, run) / seconds(true, run) - 1) for run in runs[samples:]] for m in (given, fitted))
    return before, after


def main() -> int:
    print(
        "| Machine | Samples | Mean error before | Mean error after | Worst machine's mean |\n|---|---:|---:|---:|---:|"
    )
    worst = 0.0
    for machine in ready_machines():
        for samples in (FEW, ENOUGH):
            trials = [[fmean(errors) for errors in errors_on_unseen(machine, samples, seed)] for seed in range(TRIALS)]
            before, after = zip(*trials, strict=True)
            print(
                f"| {machine.id} | {samples} | {fmean(before):.1%} | {fmean(after):.1%} | {max(after):.1%} |",
                flush=True,
            )
            worst = max(worst, max(after) if samples == ENOUGH else 0)
    return 1 if worst > TARGET else 0


if __name__ == "__main__":
    sys.exit(main())
