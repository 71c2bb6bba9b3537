"""Follows one line through its runs, on its working clock. docs/shop-floor.md has the same steps in words."""

from collections.abc import Sequence
from typing import NamedTuple

from planning.factory import Line, SetFor
from planning.kinds.production_plan.model import PlannedRun
from planning.kinds.production_plan.work import Work, panels

Cart = tuple[str, str]
"""A machine and one of its banks."""
Mounted = tuple[str, str, int, str]
"""A feeder: its machine, bank, slot and part."""


class Kit(NamedTuple):
    """The crew's work on one spare cart."""

    cart: Cart
    start: float
    end: float
    take_off: set[Mounted]
    load: set[Mounted]


class RunTimes(NamedTuple):
    """A run in working seconds, in the order in which things happen."""

    kits: list[Kit]
    wait_for_kitting: float
    changeover_start: float
    take_off: set[Mounted]
    load: set[Mounted]
    feeder_work: float
    old_process: str | None
    process_change: float
    new_product: bool
    product_change: float
    changeover_end: float
    start: float
    panels: int
    panel_time: float
    end: float

    @property
    def changeover_time(self) -> float:
        return max(self.feeder_work, self.process_change) + self.product_change


class LineClock:
    def __init__(self, work: Work, line: Line) -> None:
        self._work, self._line = work, line
        self._trolleys = {(m.id, bank.id): bank.trolley for m in line.machines for bank in m.banks if bank.trolley}
        self.now = 0.0
        self.set_for = line.set_for or SetFor()
        self.loaded: set[Mounted] = {(m.id, *feeder.key) for m in line.machines for feeder in m.loaded}
        self.spares: dict[Cart, set[Mounted]] = {
            cart: {(*cart, feeder.slot, feeder.part) for feeder in trolley.spare}
            for cart, trolley in self._trolleys.items()
        }
        self._crew_free = 0.0
        self._came_off = dict.fromkeys(self._trolleys, 0.0)
        self._single_reels = {part.id for part in work.problem.parts if part.single_reel} if self._trolleys else set()
        self._in_use = {cart: self._single_reels_among(self.loaded) for cart in self._trolleys}
        """For each spare, the single reels that the line has held since it came off."""

    def run(self, run: PlannedRun, cycle_time: float) -> RunTimes:
        """Moves on to the end of the next run, given its slowest program's time."""
        line, order = self._line, self._work.orders[run.order]
        board, carts = order.board, [(exchange.machine, exchange.bank) for exchange in run.exchanges]
        wanted = {
            (machine.id, feeder.bank, feeder.slot, feeder.part)
            for machine, program in zip(line.machines, run.programs, strict=True)
            for feeder in program.feeders
        }

        # 1. The line waits until the run's carts are kitted.
        kits = [self._kit(cart, wanted) for cart in carts]
        changeover_start = max([self.now, *(kit.end for kit in kits)])

        # 2. Feeder work. Moving a reel counts as loading it, and taking one off is free.
        staying = self.loaded.difference(*(_on(cart, self.loaded) for cart in carts))
        load = wanted.difference(staying, *(self.spares[cart] for cart in carts))
        feeder_work = self._feeder_work(carts, len(load))

        # 3. The process changes meanwhile, and then the product.
        old_process = self.set_for.process if board.process not in (None, self.set_for.process) else None
        process_change = self._work.process_time(line, old_process, board.process)
        new_product = (self.set_for.board, self.set_for.side) != (board.id, run.side)
        product_change = line.product_change_time if new_product else 0.0
        changeover_end = changeover_start + max(feeder_work, process_change) + product_change

        # 4. The line waits for the order's release, and makes its panels.
        start = max(changeover_end, self._work.released(line, order))
        count, panel_time = panels(order, run.quantity), line.panel_time(board, cycle_time)
        end = start + count * panel_time

        wait_for_kitting, self.now = changeover_start - self.now, end
        self.set_for = SetFor(board=board.id, side=run.side, process=board.process or self.set_for.process)
        self._change_feeders(carts, wanted, changeover_end)
        return RunTimes(
            kits=kits,
            wait_for_kitting=wait_for_kitting,
            changeover_start=changeover_start,
            take_off=staying - wanted,
            load=load,
            feeder_work=feeder_work,
            old_process=old_process,
            process_change=process_change,
            new_product=new_product,
            product_change=product_change,
            changeover_end=changeover_end,
            start=start,
            panels=count,
            panel_time=panel_time,
            end=end,
        )

    def _kit(self, cart: Cart, wanted: set[Mounted]) -> Kit:
        """The one crew starts on a cart once that has come off. A single reel that is in use cannot be kitted."""
        before = self.spares[cart]
        after = self.spares[cart] = {feeder for feeder in _on(cart, wanted) if feeder[3] not in self._in_use[cart]}
        start = max(self._crew_free, self._came_off[cart])
        self._crew_free = start + len(after - before) * self._line.kitting_seconds
        return Kit(cart, start, self._crew_free, take_off=before - after, load=after - before)

    def _feeder_work(self, carts: Sequence[Cart], loads: int) -> float:
        if not carts and not loads:
            return 0.0
        exchanging = sum(self._trolleys[cart].exchange_time for cart in carts)
        return self._line.stop_time + exchanging + loads * self._line.feeder_time

    def _change_feeders(self, carts: Sequence[Cart], wanted: set[Mounted], changeover_end: float) -> None:
        """A cart that comes off keeps its feeders, and is now the spare."""
        for cart in carts:
            self.spares[cart], self._came_off[cart], self._in_use[cart] = _on(cart, self.loaded), changeover_end, set()
        self.loaded, held = wanted, self._single_reels_among(wanted)
        for in_use in self._in_use.values():
            in_use |= held

    def _single_reels_among(self, feeders: set[Mounted]) -> set[str]:
        return self._single_reels and self._single_reels.intersection(feeder[3] for feeder in feeders)


class TimedRun(NamedTuple):
    planned: PlannedRun
    machine_times: dict[str, float]
    times: RunTimes


class TimedLine(NamedTuple):
    line: Line
    runs: list[TimedRun]
    clock: LineClock
    """As it stands after the last run."""


def _on(cart: Cart, feeders: set[Mounted]) -> set[Mounted]:
    machine, bank = cart
    return {feeder for feeder in feeders if feeder[1] == bank and feeder[0] == machine}
