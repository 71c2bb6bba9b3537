"""Compiles each method's kernels, by running them on the example."""

import numpy as np

from planning.kinds.changeover.bounds import Bounds, reloads_as_submitted
from planning.kinds.changeover.dg_plus import dg_plus
from planning.kinds.changeover.example import example
from planning.kinds.changeover.gmsa3 import gmsa3
from planning.kinds.changeover.keeping import Keeping
from planning.kinds.changeover.methods import DgPlusParameters, Gmsa3Parameters
from planning.kinds.changeover.model import ChangeoverPart, ChangeoverProblem
from planning.kinds.changeover.packing import Packer
from planning.kinds.changeover.sequencing import Sequencer
from planning.kinds.changeover.setups import Setups
from planning.kinds.changeover.shop import Shop, singly
from planning.kinds.changeover.slotting import Slotter
from planning.search.budget import Budget

AMPLE_SECONDS = 3600


def warm_up(method: str) -> None:
    shop = Shop(example())
    jobs = Setups.of(shop, Packer(shop, Budget(AMPLE_SECONDS)), singly(range(shop.jobs)))
    plan = jobs.stored()
    reloads_as_submitted(shop)
    if method == "gmsa3":
        list(gmsa3(jobs, Gmsa3Parameters(), Budget(AMPLE_SECONDS, 1), 0))
    if method in ("auto", "dg_plus"):
        list(dg_plus(jobs, DgPlusParameters(), Budget(AMPLE_SECONDS, 1), 0))
    if method == "auto":
        for walked in (shop, Shop(_classic(shop.problem))):
            Sequencer(walked, 0, 0).wander(singly(shop.turns), Budget(AMPLE_SECONDS))
        Bounds(shop).prove_reloads(plan.cost, Budget(AMPLE_SECONDS, 1))
        keeping = Keeping(0.0, np.zeros(0, np.int64), np.zeros(len(jobs.uses.part), bool), np.zeros(shop.jobs))
        Slotter(jobs, keeping).search(1, Budget(AMPLE_SECONDS), np.random.default_rng(0))


def _classic(problem: ChangeoverProblem) -> ChangeoverProblem:
    parts = [ChangeoverPart(id=part.id) for part in problem.parts]
    return problem.model_copy(update={"parts": parts, "stop_cost": 0})
