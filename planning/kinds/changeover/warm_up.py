"""Compiles each method's kernels, by running them on the example."""

import numpy as np

from planning.kinds.changeover.auto.population_annealing import PopulationAnnealer
from planning.kinds.changeover.auto.slot_search import SlotSearch, warm_up_packing
from planning.kinds.changeover.bounds.total import Bounds, reloads_as_submitted
from planning.kinds.changeover.example import example
from planning.kinds.changeover.instance import Instance, singly
from planning.kinds.changeover.loads.linear_program import KeptFeeders
from planning.kinds.changeover.methods import DgPlusParameters, Gmsa3Parameters
from planning.kinds.changeover.model import ChangeoverPart, ChangeoverProblem
from planning.kinds.changeover.published.dg_plus import dg_plus
from planning.kinds.changeover.published.gmsa3 import gmsa3
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.plan import Setups
from planning.search.budget import Budget

AMPLE_SECONDS = 3600


def warm_up(method: str) -> None:
    instance = Instance(example())
    jobs = Setups.of(instance, Packer(instance, Budget(AMPLE_SECONDS)), singly(range(instance.jobs)))
    plan = jobs.stored()
    reloads_as_submitted(instance)
    if method in ("gmsa3", "genius_star"):  # they share their kernels
        list(gmsa3(jobs, Gmsa3Parameters(), Budget(AMPLE_SECONDS, 1), 0))
    if method in ("auto", "dg_plus"):
        list(dg_plus(jobs, DgPlusParameters(), Budget(AMPLE_SECONDS, 1), 0))
    if method == "auto":
        for walked in (instance, Instance(_classic(instance.problem))):
            annealer = PopulationAnnealer(walked, 0, 0)
            annealer.cost(annealer.wander(singly(instance.turns), Budget(AMPLE_SECONDS)))
        Bounds(instance).prove_reloads(plan.cost, Budget(AMPLE_SECONDS, 1))
        keeping = KeptFeeders(0.0, np.zeros(0, np.int64), np.zeros(len(jobs.uses.part), bool), np.zeros(instance.jobs))
        SlotSearch(jobs, keeping).search(1, Budget(AMPLE_SECONDS), np.random.default_rng(0))
        warm_up_packing(jobs)


def _classic(problem: ChangeoverProblem) -> ChangeoverProblem:
    parts = [ChangeoverPart(id=part.id) for part in problem.parts]
    return problem.model_copy(update={"parts": parts, "stop_cost": 0})
