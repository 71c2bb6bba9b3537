"""How long one annealing move takes on boards of growing size. Run as `python -m benchmarks.moves`."""

from benchmarks.cases.placement import case
from planning.kinds.placement import auto
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.search import search_for
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.placement.plain import plain_set_up
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.rng import new_rng

MACHINES = ("beam-6", "revolver-12", "chip-shooter-12", "listed-4")
SIZES = (300, 1000, 3000, 10_000)
PARTS = 60


def nanoseconds_a_move(machine: str, placements: int) -> float:
    """Over a whole cooling of single placements, with the usual mix of moves."""
    task, rng = Task.of(PlacementProblem.model_validate(case(machine, placements, PARTS)["problem"])), new_rng(0)
    search = search_for(Instance(task.machine, task.parts, [Batch(task.placements)], plain_set_up(task, Budget(60))))
    solution = search.attempt(search.configurations(rng, 1, Budget(60))[0], rng, Budget(0.5))
    budget = Budget(1.5)
    search.refine(solution, rng, budget)
    return 1e9 * budget.elapsed / budget.spent


def main() -> None:
    auto.warm_up()
    print("| Nanoseconds a move |", " | ".join(f"{size:,}" for size in SIZES), "|")
    print("|---" * (len(SIZES) + 1) + "|")
    for machine in MACHINES:
        print(f"| {machine} |", " | ".join(f"{nanoseconds_a_move(machine, size):.0f}" for size in SIZES), "|")


if __name__ == "__main__":
    main()
