"""The whole problem as a mixed-integer program, after Tang and Denardo's, with slot positions and stops added."""

import numpy as np

from planning.kinds.changeover.instance import Instance, singly
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.multi_tool_manager import NOWHERE
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip, Values


class Program:
    """If every feeder takes one slot, positions do not matter, and the bank is modelled as one place."""

    def __init__(self, instance: Instance, packer: Packer) -> None:
        self._instance, self._packer, self._mip = instance, packer, Mip()
        self._positions = bool(instance.width.max() > 1)
        self._unit = instance.unit_for(max(instance.cost.max(), instance.problem.stop_cost))
        fits = (
            instance.bank.reach >= instance.width[:, None]
            if self._positions
            else np.ones((len(instance.parts), 1), bool)
        )
        charged = np.arange(instance.jobs) >= instance.free_start
        self._load_costs = (charged[:, None] * instance.cost / self._unit)[..., None]
        self._stop_costs = charged * instance.problem.stop_cost / self._unit
        self._runs = self._mip.binaries((instance.jobs, instance.jobs))
        """By step and job."""
        self._sits = self._mip.binaries((instance.jobs, *fits.shape), allowed=fits)
        """By step, part and first slot."""
        self._loads = self._mip.variables(self._sits.shape, upper=fits, cost=self._load_costs)
        self._stops = self._mip.binaries(instance.jobs, cost=self._stop_costs)
        self._order_jobs()
        for step in range(instance.jobs):
            self._fill_bank(step)
            self._count_loads(step)
        for part in np.flatnonzero(instance.first_slot == NOWHERE):  # implied, but it tightens the relaxation
            self._mip.row((self._loads[:, part], 1), lower=1)

    def beat(self, objective: float, budget: Budget, seed: int) -> tuple[Plan | None, float]:
        """The best plan found that costs less than `objective`, and a bound on every plan."""
        ceiling = objective - self._instance.quantum / 2
        terms = (self._loads, self._load_costs), (self._stops, self._stop_costs)
        self._mip.row(*terms, upper=ceiling / self._unit)
        outcome = self._mip.solve(budget, seed=seed)
        plan = None if outcome.values is None else self._plan(outcome.values)
        return plan, objective if outcome.status == "infeasible" else min(objective, outcome.bound * self._unit)

    def _order_jobs(self) -> None:
        for line in (*self._runs, *self._runs.T):
            self._mip.row((line, 1), lower=1, upper=1)
        for earlier, later in np.unique(self._instance.precedence, axis=0):
            for step in range(self._instance.jobs):
                self._mip.row((self._runs[: step + 1, later], 1), (self._runs[:step, earlier], -1), upper=0)

    def _fill_bank(self, step: int) -> None:
        instance, sits = self._instance, self._sits[step]
        for part in range(len(instance.parts)):
            self._mip.row((sits[part], 1), (self._runs[step, instance.needs[:, part]], -1), lower=0)
            self._mip.row((sits[part], 1), upper=1)
        self._mip.row((sits, instance.width[:, None]), upper=instance.capacity)
        slots = np.arange(instance.problem.slots)
        for slot in slots if self._positions else ():
            self._mip.row((sits[(slot - slots) % len(slots) < instance.width[:, None]], 1), upper=1)

    def _count_loads(self, step: int) -> None:
        instance, loads, sits = self._instance, self._loads[step], self._sits[step]
        for part, slot in np.ndindex(sits.shape):
            loaded = instance.first_slot[part] == slot if self._positions else instance.first_slot[part] != NOWHERE
            before = self._sits[max(0, step - 1) : step, part, slot]
            self._mip.row((loads[part, slot], 1), (sits[part, slot], -1), (before, 1), lower=-int(loaded and not step))
        for part in range(len(instance.parts) if instance.problem.stop_cost else 0):
            self._mip.row((self._stops[step], 1), (loads[part], -1), lower=0)

    def _plan(self, values: Values) -> Plan:
        groups, sits = singly(values[self._runs].argmax(axis=1).tolist()), values[self._sits]
        contents: list[Array] = [np.flatnonzero(bank.any(axis=1)) for bank in sits]
        if not self._positions:
            return Setups.holding(self._instance, self._packer, groups, contents).stored()
        slots = [bank[parts].argmax(axis=1) for bank, parts in zip(sits, contents, strict=True)]
        setups = Setups(self._instance, groups, contents, slots)
        return setups.plan(setups.uses.packed, setups.as_listed)
