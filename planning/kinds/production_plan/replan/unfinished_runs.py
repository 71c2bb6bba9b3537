"""The rest of an old plan, fitted to the new problem: which runs stay, with what quantities, and which are frozen."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from planning.factory import Feeder, Line, Side
from planning.kinds.placement.model import Program
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.model import (
    FrozenRun,
    FrozenSchedule,
    Order,
    PlannedRun,
    PreviousRun,
    PreviousSchedule,
)
from planning.kinds.production_plan.replan.progress import Progress
from planning.kinds.production_plan.rules import run_programs_are_legal
from planning.kinds.production_plan.work import Work


@dataclass
class _Run:
    line: str
    order: str
    side: Side
    position: float
    quantity: int = 0
    planned: PlannedRun | None = None
    """None for a side that the old plan lacked."""
    in_progress: bool = False
    frozen: bool = False
    frozen_whole: bool = False
    """With its programs."""
    stays: bool = False


_Lot = dict[Side, _Run]
"""An order's runs on one line."""


class UnfinishedRuns:
    def __init__(self, progress: Progress, work: Work, freeze: float) -> None:
        """`work` is the new problem's."""
        self._old, self._work = progress.work, work
        self._fits = {name: LineFit(work, line) for name, line in work.lines.items()}
        self._changed_parts = {name for name, part in self._old.parts.items() if part != work.parts[name]}
        self._changed_lines = {
            name
            for name in work.lines.keys() & self._old.lines.keys()
            if _equipment(work.lines[name]) != _equipment(self._old.lines[name])
        }
        self.frozen: list[FrozenSchedule] = []
        self.previous: list[PreviousSchedule] = []
        self.warnings: list[str] = []
        lots: dict[str, dict[str, _Lot]] = defaultdict(dict)
        for line in progress.runs:
            for run in _old_runs(progress, line, freeze):
                lots[run.order].setdefault(line, {})[run.side] = run
        on_line: dict[str, list[_Lot]] = {line: [] for line in progress.runs}
        for order in work.problem.orders:
            self._share_out(order, lots[order.id])
            for line, lot in lots[order.id].items():
                on_line[line].append({side: run for side, run in lot.items() if run.quantity})
        for line, own in on_line.items():
            self._schedule(line, own)

    def _share_out(self, order: Order, lots: dict[str, _Lot]) -> None:
        """Sets the quantities of the runs that can stay, so that with any new runs they finish the order."""
        work, sides = self._work, self._work.sides(order)
        allowed = [line.id for line in work.allowed_lines(order)]

        def is_able(line: str) -> bool:
            return line in allowed and not any(self._fits[line].side_obstacle(order, side) for side in sides)

        staying = [lot for line, lot in lots.items() if is_able(line)]
        # A difference falls on the last lot, so those that are under way or frozen go first.
        staying.sort(key=lambda lot: (not _left(lot), not any(run.frozen for run in lot.values())))
        staying = staying if order.split else staying[:1]
        elsewhere = order.split and any(not _left(lots.get(line, {})) and is_able(line) for line in allowed)
        bottoms = [_left(lot, "bottom") for lot in staying]
        more_tops = [max(0, _left(lot, "top") - _left(lot, "bottom")) for lot in staying]
        bottoms = _shares(bottoms, work.left(order, "bottom"), elsewhere)
        more_tops = _shares(more_tops, max(0, work.left(order, "top") - work.left(order, "bottom")), elsewhere)
        for lot, bottom, more in zip(staying, bottoms, more_tops, strict=True):
            other = next(iter(lot.values()))
            lot.setdefault("bottom", _Run(other.line, order.id, "bottom", other.position - 0.5)).quantity = bottom
            top = lot.setdefault("top", _Run(other.line, order.id, "top", other.position + 0.5))
            top.quantity = bottom + more if "top" in sides else 0
            top.stays = lot["bottom"].stays = True

    def _schedule(self, line: str, lots: Sequence[_Lot]) -> None:
        for lot in lots:
            if len(lot) == 2 and lot["top"].frozen:
                if lot["top"].in_progress:
                    self.warnings.append(
                        f"{line} is at the top of {lot['top'].order}, but must finish its bottom first"
                    )
                lot["top"] = replace(lot["top"], in_progress=False, frozen=lot["bottom"].frozen)
        runs = [run for lot in lots for run in lot.values()]
        runs.sort(key=lambda run: (not run.in_progress, not run.frozen, run.position))
        previous, frozen = [self._previous(run) for run in runs], []
        for run, kept in zip(runs, previous, strict=True):
            if run.frozen and run.stays:
                whole = {"programs": kept.programs, "exchanges": kept.exchanges} if run.frozen_whole else {}
                frozen.append(FrozenRun(order=run.order, side=run.side, quantity=run.quantity, **whole))
                if run.frozen_whole and kept.programs is None:
                    what = f"the {run.side} of {run.order} on {line}"
                    self.warnings.append(f"{what} is frozen, but gets new programs: the old ones no longer fit")
        if previous:
            self.previous.append(PreviousSchedule(line=line, runs=previous))
        if frozen:
            self.frozen.append(FrozenSchedule(line=line, runs=frozen))

    def _previous(self, run: _Run) -> PreviousRun:
        bare = PreviousRun(order=run.order, side=run.side, quantity=run.quantity, stays=run.stays)
        if not run.stays or run.planned is None:
            return bare
        line = self._work.lines[run.line]
        programs = list(_programs(self._old.lines[run.line], line, run.planned.programs))
        fitted = run.planned.model_copy(update={"programs": programs})
        if self._has_changed(run, programs) and any(run_programs_are_legal(self._work, line.id, fitted, "")):
            return bare
        carts = {(machine.id, bank.id) for machine in line.machines for bank in machine.banks if bank.trolley}
        carts -= {(machine.id, feeder.bank) for machine in line.machines for feeder in machine.locked}
        exchanges = [each for each in run.planned.exchanges if (each.machine, each.bank) in carts]
        return bare.model_copy(update={"programs": programs, "exchanges": exchanges})

    def _has_changed(self, run: _Run, programs: Sequence[Program]) -> bool:
        """Whether anything that its programs depend on has. Checking them all would take most of a replan's time."""
        old, new = self._old, self._work
        return (
            run.line in self._changed_lines
            or old.counts[run.order, run.side] != new.counts[run.order, run.side]
            or old.orders[run.order].board != new.orders[run.order].board
            or any(feeder.part in self._changed_parts for program in programs for feeder in program.feeders)
        )


def _equipment(line: Line) -> list[object]:
    """Its machines, without the feeders that a program may change."""
    without = {"loaded": True, "banks": {"__all__": {"trolley"}}}
    return [(machine.model_dump(exclude=without), machine.locked) for machine in line.machines]  # type: ignore[arg-type]


def _old_runs(progress: Progress, line: str, freeze: float) -> Iterator[_Run]:
    """Finished ones too, since an order may have grown."""
    frozen_before, last_begun = progress.work.frozen[line], len(progress.begun(line)) - 1
    for position, run in enumerate(progress.runs[line]):
        planned = run.planned.model_copy(update={"exchanges": []}) if run.begun else run.planned
        in_progress, was_frozen = position == last_begun, position < len(frozen_before) and run.left > 0
        soon = freeze > 0 and run.left > 0 and run.start <= progress.elapsed + freeze
        whole = in_progress or soon or (was_frozen and bool(frozen_before[position].programs))
        yield _Run(
            line, planned.order, planned.side, position, run.left, planned, in_progress, whole or was_frozen, whole
        )


def _left(lot: _Lot, side: Side | None = None) -> int:
    return sum(run.quantity for run in lot.values() if side in (None, run.side))


def _shares(wanted: Iterable[int], total: int, elsewhere: bool) -> list[int]:
    """Each gets what it wants while the total lasts. The last gets any rest, unless that can go `elsewhere`."""
    shares = []
    for quantity in wanted:
        shares.append(min(quantity, total))
        total -= shares[-1]
    if shares and not elsewhere:
        shares[-1] += total
    return shares


def _programs(old: Line, new: Line, programs: Sequence[Program]) -> Iterator[Program]:
    """A machine that is new to the line stands idle."""
    by_machine = {machine.id: program for machine, program in zip(old.machines, programs, strict=True)}
    for machine in new.machines:
        locked = [Feeder(bank=feeder.bank, slot=feeder.slot, part=feeder.part) for feeder in machine.locked]
        yield by_machine.get(machine.id) or Program(feeders=locked, cycles=[])
