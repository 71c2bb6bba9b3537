"""A line's working clock and its cost. It follows the evaluator's `line_clock.py` step by step."""

from planning.kinds.production_plan.auto.schedule.state import NONE, State, Tables
from planning.search.kernel import Array, inner, inner_inline

ROUNDING = 1e-6


@inner_inline
def _on_the_wall(spans: Array, span: int, now: float) -> tuple[int, float]:
    """The wall clock at a working time, and its span, which is no earlier than the one given."""
    while now > spans[span].worked + ROUNDING:
        span += 1
    return span, now + spans[span].closed if now > 0 else 0.0


@inner
def _kit(state: State, line: int, position: int, crew_free: float) -> tuple[float, float, float]:
    """The crew takes the carts in the order in which they came off.

    Gives when it is done, the seconds that it works, and the seconds that the exchanges take.
    """
    waiting, came_off = state.schedule.changeovers[position].carts, state.schedule.came_off
    kitting = exchanging = 0.0
    while waiting:
        first = NONE
        for cart in range(state.tables.lines[line].carts):
            if waiting >> cart & 1 and (first == NONE or came_off[cart] < came_off[first]):
                first = cart
        seconds = state.schedule.kits[position, first] * state.tables.lines[line].kitting_time
        crew_free, waiting = max(crew_free, came_off[first]) + seconds, waiting ^ 1 << first
        kitting, exchanging = kitting + seconds, exchanging + state.tables.carts[line, first].exchange_time
    return crew_free, kitting, exchanging


@inner
def time_line(state: State, row: int, line: int) -> None:
    """Works out a row's times and totals from its changeovers."""
    tables, schedule, own = state.tables, state.schedule, state.tables.lines[line]
    runs, times, total, changeovers = (
        schedule.runs[row],
        schedule.times[row],
        schedule.totals[row],
        schedule.changeovers,
    )
    sides, on_line, spans = tables.sides, tables.on_line[line], tables.spans[line]
    process_times, board, process = tables.process_times[own.process_table], own.board, own.process
    schedule.shared_ends[row].fill(0.0)
    schedule.came_off.fill(0.0)
    now = crew_free = late_cost = cost = 0.0
    span = 0
    for position in range(total.runs):
        run, time = runs[position], times[position]
        side, here = sides[run.side], on_line[run.side]
        feeder_work, panel_time, carts, delay = 0.0, here.panel_time, 0, 0.0
        if own.has_loads:
            changeover = changeovers[position]
            carts, delay, panel_time = (
                changeover.carts,
                changeover.delay,
                panel_time + changeover.foreign * here.slowing,
            )
            if carts or changeover.loads > 0:
                feeder_work = own.stop_time + own.feeder_time * changeover.loads
            if carts:
                crew_free, kitting, exchanging = _kit(state, line, position, crew_free)
                cost += own.kitting_rate * kitting + own.feeder_work_rate * max(0.0, crew_free - now)
                now, feeder_work = max(now, crew_free), feeder_work + exchanging
            cost += own.feeder_work_rate * feeder_work
        now += max(feeder_work, process_times[process, side.process]) + own.product_change_time * (side.board != board)
        board, process = side.board, side.process if side.process else process
        for cart in range(own.carts if carts else 0):
            if carts >> cart & 1:
                schedule.came_off[cart], cost = now, cost + own.exchange_cost
        time.start = max(now, here.release)
        now = time.start + run.panels * panel_time + delay
        time.end, time.overdue, time.late_rate = now, now - here.due, side.late_rate
        if now > here.due:
            span, end = _on_the_wall(spans, span, now)
            if side.shared_end == NONE:
                late_cost += side.late_rate * max(0.0, end - side.due)
            else:
                schedule.shared_ends[row, side.shared_end] = end
    total.cost, total.late_cost = cost + own.rate * now + late_cost, late_cost
    total.overtime = now - own.time_limit if now > own.time_limit + ROUNDING else 0.0
    total.end = _on_the_wall(spans, span, now)[1]


@inner_inline
def row_of(state: State, line: int) -> int:
    """The trial that stands for a line, or else the line's own row."""
    changed, lines = state.schedule.changed, len(state.tables.lines)
    return lines if line == changed[0] else lines + 1 if line == changed[1] else line


@inner
def costs(state: State) -> tuple[float, float, float, float]:
    """Over all lines: the cost without the makespan, the overtime, the makespan, and the sum of the ends' weights."""
    tables, schedule = state.tables, state.schedule
    cost = overtime = makespan = weights = 0.0
    for line in range(len(tables.lines)):
        total = schedule.totals[row_of(state, line)]
        cost, overtime = cost + total.cost, overtime + total.overtime
        makespan, weights = max(makespan, total.end), weights + total.end_weight
    for number, index in enumerate(tables.shared_sides):
        end = 0.0
        for line in range(len(tables.lines)):
            end = max(end, schedule.shared_ends[row_of(state, line), number])
        cost += tables.sides[index].late_rate * max(0.0, end - tables.sides[index].due)
    return cost, overtime, makespan, weights


@inner_inline
def _pairwise_change(tables: Tables, line: int, before: int, after: int) -> float:
    own, side = tables.lines[line], tables.sides[after]
    board = own.board if before == NONE else tables.sides[before].board
    process = own.process if before == NONE else tables.sides[before].process
    seconds = tables.process_times[own.process_table, process, side.process]
    return float(seconds + own.product_change_time * (side.board != board))


@inner
def cost_of_swap(state: State, line: int, cuts: tuple[int, int, int, int], allowed: float) -> float:
    """On a pairwise line, what swapping two stretches adds, or anything above `allowed` if it adds more.

    Each stretch only shifts in time, so this needs no trial.
    """
    runs, times, count = state.schedule.runs[line], state.schedule.times[line], state.schedule.totals[line].runs
    first, middle, second, tail = cuts
    before, now = (runs[first - 1].side, times[first - 1].end) if first else (NONE, 0.0)
    added = shift = 0.0
    for begin, end in ((second, tail), (middle, second), (first, middle), (tail, count)):
        if begin < end:
            shift = now + _pairwise_change(state.tables, line, before, runs[begin].side) - times[begin].start
            if begin == tail and shift >= 0 and added > allowed:
                return added
            for position in range(begin, end if shift != 0 else begin):
                time = times[position]
                added += time.late_rate * (max(0.0, time.overdue + shift) - max(0.0, time.overdue))
            before, now = runs[end - 1].side, times[end - 1].end + shift
    return float(added + state.tables.lines[line].rate * (now - times[count - 1].end))
