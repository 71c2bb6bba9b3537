"""A page for each cart to kit, in the order in which its line's crew works."""

from collections.abc import Iterator

from app.reports.blocks import note, titled
from app.reports.sheets.plan import Plan, Run, Sheet, facts, run_facts
from app.reports.wording import listed
from planning.kinds.production_plan.breakdown import CartExchange


def cart_sheets(plan: Plan) -> Iterator[Sheet]:
    return (_cart_sheet(plan, run, cart) for run in plan.runs() for cart in run.figures.changeover.exchanges)


def _cart_sheet(plan: Plan, run: Run, cart: CartExchange) -> Sheet:
    line, name = run.line.id, f"{cart.machine} {cart.bank}, run {run.position}"
    times = {
        "Line": line,
        "Spare cart of": f"{cart.machine}, {cart.bank}",
        "Kit from": plan.moment(line, cart.start),
        "Goes in": plan.moment(line, run.figures.changeover_start),
    }
    at_the_stop = {f for f in run.figures.changeover.load if (f.machine, f.bank) == (cart.machine, cart.bank)}
    kit = [f for f in run.feeders() if (f.machine, f.bank) == (cart.machine, cart.bank) and f not in at_the_stop]
    free = [f"{plan.slots(feeder)} ({feeder.part})" for feeder in plan.in_walking_order(at_the_stop)]
    whole = plan.set_up_table(f"Cart · {name}", kit, cart.load)
    # It names the cart, as it may be alone on a second page.
    only = note(f"The cart for {name}, {'must hold nothing else' if kit else 'goes in empty'}.")
    steps = {
        "Take off": plan.feeder_table(f"Take off · {name}", cart.take_off) if cart.take_off else None,
        "Load": plan.feeder_table(f"Load · {name}", cart.load) if cart.load else None,
        "Leave free": note(f"For reels that the line is still using: {listed(free, len(free))}.") if free else None,
        "Check the whole cart": whole if len(kit) > len(cart.load) else only,
    }
    wanted = ((title, content) for title, content in steps.items() if content)
    content = [facts(times | run_facts(run)), *(titled(f"{n}. {a}", b) for n, (a, b) in enumerate(wanted, 1))]
    summary = f"{times['Kit from']} · take off {len(cart.take_off):,}, load {len(cart.load):,}"
    return Sheet(f"{line}, cart for {name}", summary, content)
