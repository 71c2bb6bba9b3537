"""The methods of `placement`, their parameters, and the problems that each can take."""

from typing import Annotated

from pydantic import Field

from planning.core.kind import Method
from planning.core.model import Model
from planning.factory import ChipShooter, Gantry, Machine
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.placement.task import Task

MAX_EVOLVED_PLACEMENTS = 10_000
"""Both evolutionary methods build each first solution by comparing every pair of placements."""
MAX_FIRST_STAGE_VARIABLES = 20_000
MAX_EXACT_ONE_HEAD, MAX_EXACT_CHIP_SHOOTER, MAX_EXACT_MULTI_HEAD = 20, 10, 6
"""Placements."""
MAX_EXACT_HEADS = 8
MAX_EXACT_VARIABLES = 250_000

Share = Annotated[float, Field(ge=0, le=1)]
Population = Annotated[int, Field(ge=2, le=200)]
Times = Annotated[int, Field(ge=1, le=10**9)]


class HgaParameters(Model):
    """The defaults are Ho and Ji's."""

    population: Population = 25
    generations: Times = 3000
    """In each run."""
    crossover_rate: Share = 0.4
    """The share of the population that is paired in each generation."""
    mutation_rate: Share = 0.2
    """The share of the population that undergoes each of the two mutations."""
    runs: Times | None = None
    """How many times to start afresh, keeping the best; without it, until the time is up."""


class HeaParameters(Model):
    """The defaults are Luo, Liu and Hu's, where they give one."""

    population: Population = 20
    generations: Times = 150
    """The most in each run."""
    patience: Times = 60
    """A run ends after this many generations without a better plan."""
    crossover_rate: Share = 0.6
    """The chance that a solution's placements are crossed with another's."""
    mutation_rate: Share = 0.3
    """The chance that two of a solution's placements are swapped."""
    feeder_crossover_rate: Share | None = None
    """The chance that a reel takes the differential step; without it, `1 - 5 / parts`."""
    tabu_rate: Share = 0.1
    """The chance that a solution gets a tabu search."""
    tabu_length: int = Field(default=9, ge=0, le=10**6)
    """Rounds for which a moved placement or cycle stays put."""
    tabu_patience: int = Field(default=1, ge=0, le=10**6)
    """How many times in a row a tabu search leaves a local optimum without finding a better plan."""
    workload_weight: float = Field(default=0.6, ge=0.001, le=1000)
    """In the first stage, the cost of a cycle."""
    nozzle_weight: float = Field(default=0.4, ge=0, le=1000)
    """In the first stage, the cost of a nozzle on a head."""
    runs: Times | None = None
    """How many times to start afresh, keeping the best; without it, until the time is up."""


def further_times(task: Task) -> list[str]:
    """The fields that bear on a gantry's time here, and that no published method's model has."""
    machine, parts = task.machine, [task.parts[part] for part in task.counts]
    if not isinstance(machine, Gantry):
        return []
    in_force = {
        "speed": any(part.speed < 1 for part in parts),
        "vision": bool(machine.camera or machine.camera_time) and not all(part.vision for part in parts),
        "camera_per_head": machine.camera_per_head,
        "pick_delay": any(bank.pick_delay for bank in machine.banks),
        "feed_time": machine.heads > 1 and any(bank.feed_time for bank in machine.banks),
        "nozzle_stop_time": len(machine.nozzles) > 1 and machine.nozzle_stop_time > 0,
    }
    return [field for field, given in in_force.items() if given]


def _further_rules(machine: Machine) -> list[str]:
    """The fields that forbid programs which a published method may make."""
    in_force = {
        "head_order": machine.heads > 1 and machine.head_order != "free",
        "max_nozzle_changes": bool(machine.nozzles) and machine.max_nozzle_changes is not None,
        "idle_heads_change": bool(machine.nozzles) and machine.heads > 1 and not machine.idle_heads_change,
    }
    return [field for field, given in in_force.items() if given]


def _cannot_honour(method: str, fields: list[str]) -> str | None:
    return f"{method} cannot honour {', '.join(fields)}: use auto" if fields else None


def _hga_misfit(problem: PlacementProblem) -> str | None:
    machine = problem.machine
    if isinstance(machine, Gantry) and machine.heads > 1:
        return (
            f"hga is for one-head gantries and chip shooters; {machine.id} has {machine.heads} heads: use hea or auto"
        )
    if reason := _cannot_honour("hga", _further_rules(machine)):
        return reason
    return _too_many("hga", len(Task.of(problem).placements), MAX_EVOLVED_PLACEMENTS, "placements")


def _hea_misfit(problem: PlacementProblem) -> str | None:
    machine = problem.machine
    if isinstance(machine, ChipShooter) or machine.heads == 1:
        return f"hea is for gantries with several heads, which {machine.id} is not: use hga or auto"
    if reason := _cannot_honour("hea", _further_rules(machine)):
        return reason
    task = Task.of(problem)
    layers = len({task.parts[part].layer for part in task.counts})
    variables = layers * machine.heads * max(1, len(machine.nozzles))
    return _too_many("hea", len(task.placements), MAX_EVOLVED_PLACEMENTS, "placements") or _too_many(
        "hea", variables, MAX_FIRST_STAGE_VARIABLES, "combinations of layer, head and nozzle"
    )


def _exact_misfit(problem: PlacementProblem) -> str | None:
    task, machine = Task.of(problem), problem.machine
    placements = len(task.placements)
    if reason := _cannot_honour("exact", _further_rules(machine) + further_times(task)):
        return reason
    if isinstance(machine, ChipShooter):
        return _too_many("exact", placements, MAX_EXACT_CHIP_SHOOTER, "placements on a chip shooter")
    if machine.heads == 1:
        if reason := _too_many("exact", placements, MAX_EXACT_ONE_HEAD, "placements on one head"):
            return reason
        mounts = sum(
            max(1, sum(n.fits(task.parts[placement.part]) for n in machine.nozzles)) for placement in task.placements
        )
        variables = mounts**2 * machine.slots
    else:
        reason = _too_many("exact", placements, MAX_EXACT_MULTI_HEAD, "placements on several heads")
        if reason := reason or _too_many("exact", machine.heads, MAX_EXACT_HEADS, "heads"):
            return reason
        sites = sum(bank.slots * len({bank.slots_for(task.parts[p]) for p in task.counts}) for bank in machine.banks)
        variables = placements * (machine.heads * (sites + placements)) ** 2
    return _too_many("exact", variables, MAX_EXACT_VARIABLES, "variables (they grow with placements and slots)")


def _too_many(method: str, count: int, limit: int, what: str) -> str | None:
    return f"{method} takes up to {limit:,} {what}, and this problem has {count:,}: use auto" if count > limit else None


METHODS: list[Method[PlacementProblem]] = [
    Method("auto", "Anneals nozzles, feeders, cycles and the order of picks and placements together."),
    Method(
        "hga",
        "Ho and Ji's hybrid genetic algorithm, for one-head gantries and chip shooters.",
        HgaParameters,
        _hga_misfit,
    ),
    Method(
        "hea",
        "Luo, Liu and Hu's two-stage hybrid evolutionary algorithm, for gantries with several heads.",
        HeaParameters,
        _hea_misfit,
    ),
    Method("exact", "An integer program that proves the optimum of a very small board.", misfit=_exact_misfit),
]
