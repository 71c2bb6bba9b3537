"""A page for each changeover: what to do at the line, in the order in which it is done."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, note, sheet, titled
from app.reports.markup import tag
from app.reports.sheets.plan import Plan, Run, Sheet, facts, run_facts
from app.reports.wording import counted, duration
from planning.kinds.production_plan.breakdown import MachineFeeder, RunChangeover


def changeover_sheets(plan: Plan) -> Iterator[Sheet]:
    for run in plan.runs():
        figures, change = run.figures, run.figures.changeover
        when = plan.moment(run.line.id, figures.changeover_start)
        times = {
            "Line": run.line.id,
            "Changeover": f"{when}, for {duration(change.time)}" if change.time else when,
            "First panel": plan.moment(run.line.id, figures.start),
            "Last panel done": plan.moment(run.line.id, figures.end),
        }
        steps = (titled(f"{n}. {title}", content) for n, (title, content) in enumerate(_steps(plan, run), 1))
        content = [tag("div", facts(times | run_facts(run)), id=run.anchor), *steps]
        yield Sheet(f"{run.name}: {run.order.id}, {figures.side}", f"{when} · {_summary(change)}", content)


def _summary(change: RunChangeover) -> str:
    counts = {"take off": len(change.take_off), "exchange": len(change.exchanges), "load": len(change.load)}
    return ", ".join(f"{action} {count:,}" for action, count in counts.items() if count) or "no feeder changes"


def _steps(plan: Plan, run: Run) -> Iterator[tuple[str, Markup]]:
    change = run.figures.changeover
    goes_to, comes_from = _moves(plan, change)
    if change.take_off:
        yield "Take off", plan.feeder_table(f"Take off · {run.name}", change.take_off, goes_to)
    if change.exchanges:
        rows = ((TICK_BOX, cart.machine, cart.bank, plan.moment(run.line.id, cart.end)) for cart in change.exchanges)
        yield "Exchange carts", sheet(["", "Machine", "Bank", "The spare is kitted by"], rows)
    if change.load:
        yield "Load", plan.feeder_table(f"Load · {run.name}", change.load, comes_from)
    if nozzles := list(_nozzles(run)):
        yield "Nozzles", sheet(["", "Machine", "On the heads at the start", "Needed in all"], nozzles)
    feeders = run.feeders()
    table = plan.set_up_table(f"Set-up · {run.name}", feeders, change.load)
    yield "Check the whole set-up", note(f"{counted(len(feeders), 'feeder')}. Those just loaded are bold.") + table


def _moves(plan: Plan, change: RunChangeover) -> tuple[dict[MachineFeeder, str], dict[MachineFeeder, str]]:
    """A reel that only moves says so, which saves a walk to the stores. None is sent to two places."""
    taken_off = defaultdict(list)
    for feeder in plan.in_walking_order(change.take_off):
        taken_off[feeder.part].append(feeder)
    goes_to, comes_from = {}, {}
    for new in plan.in_walking_order(change.load):
        if taken_off[new.part]:
            old = taken_off[new.part].pop(0)
            goes_to[old] = f"moves to {new.machine} {new.bank} {new.slot}"
            comes_from[new] = f"moves from {old.machine} {old.bank} {old.slot}"
        elif plan.parts[new.part].single_reel and change.exchanges:
            comes_from[new] = "the only reel: look on the carts that came off"
    return goes_to, comes_from


def _nozzles(run: Run) -> Iterator[tuple[str, str, str, str]]:
    for machine, program in zip(run.line.machines, run.planned.programs, strict=True):
        needed: Counter[str] = Counter()
        for nozzles in {tuple(cycle.nozzles) for cycle in program.cycles}:
            needed |= Counter(filter(None, nozzles))
        if needed:
            heads = ", ".join(f"{n}:\xa0{name}" for n, name in enumerate(program.cycles[0].nozzles, 1) if name)
            yield TICK_BOX, machine.id, heads, ", ".join(f"{n}\xa0×\xa0{name}" for name, n in sorted(needed.items()))
