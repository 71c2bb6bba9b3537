"""A small plan of each kind, written out so that no solver is needed. `name` makes every id."""

from planning.core.check import check_problem
from planning.core.solve import evaluate

AXIS = {"speed": 100}


def plain(text):
    return text


def finished(problem, solution, **changes):
    """The checked problem, and the solution as a result."""
    kind, checked = check_problem(problem)
    verdict = evaluate(checked, solution)
    assert verdict.violations == []
    result = {
        "kind": kind.name,
        "method": "auto",
        "objective": verdict.objective,
        "unit": kind.unit(checked),
        "lower_bound": verdict.objective * 0.9,
        "gap": 0.1,
        "optimal": False,
        "baseline": verdict.objective * 2,
        "solution": solution,
        "breakdown": verdict.breakdown,
        "manual": kind.manual(checked),
        "warnings": kind.warnings(checked),
        "history": [{"time": 0, "objective": verdict.objective * 2}, {"time": 1.5, "objective": verdict.objective}],
        "tables": list(kind.tables),
        "solve_time": 4,
        "stop_reason": "time_limit",
    }
    return checked, kind.result.model_validate(result | changes)


def machine(name, called="m1", **changes):
    return {
        "id": name(called),
        "type": "gantry",
        "heads": 1,
        "motion": {"x": AXIS, "y": AXIS},
        "banks": [{"id": name("front"), "first_slot": {"x": 0, "y": 0}, "pitch": {"x": 10, "y": 0}, "slots": 8}],
        "home": {"x": 0, "y": 0},
        "board_origin": {"x": 0, "y": 100},
        "pick_time": 0.5,
        "place_time": 0.25,
    } | changes


def board(name, parts):
    rows = [{"ref": name(f"R{at}"), "part": name(part), "x": 10 * at, "y": 0} for at, part in enumerate(parts)]
    return {"id": name("amp"), "placements": rows}


def program(name, parts, slots, nozzle=None):
    """One placement a cycle, in the board's order."""
    feeders = [{"bank": name("front"), "slot": slot, "part": name(part)} for part, slot in slots.items()]
    picks = [{"head": 1, "ref": name(f"R{at}"), "bank": name("front"), "slot": slots[p]} for at, p in enumerate(parts)]
    return {"feeders": feeders, "cycles": [{"nozzles": [nozzle], "picks": [p], "places": [p["ref"]]} for p in picks]}


def placement(name=plain):
    parts = [{"id": name("10µF"), "feeder_width": 16, "value": name("ten")}, {"id": name("1k")}, {"id": name("old")}]
    loaded = [{"bank": name("front"), "slot": slot, "part": name(part)} for slot, part in ((4, "1k"), (7, "old"))]
    problem = {
        "kind": "placement",
        "board": board(name, ["10µF", "1k", "1k", "jack"]),
        "machine": machine(name, loaded=loaded, nozzles=[{"id": name("fine")}]),
        "parts": [*parts, {"id": name("jack"), "manual": True}],
    }
    return problem, program(name, ["10µF", "1k", "1k"], {"10µF": 1, "1k": 4}, name("fine"))


def production_plan(name=plain):
    orders = [
        {"id": name("first"), "board": board(name, ["a", "b"]), "quantity": 1000, "due": "2030-01-07T09:00:00+01:00"},
        {"id": name("second"), "board": board(name, ["b", "c"]), "quantity": 500, "due": "2030-01-07T06:00:00Z"},
    ]
    line = {"id": name("north"), "machines": [machine(name)], "stop_time": 480, "feeder_time": 60}
    problem = {
        "kind": "production_plan",
        "orders": orders,
        "lines": [line],
        "parts": [{"id": name(part)} for part in "abc"],
        "starts_at": "2030-01-07T06:00:00+01:00",
    }
    runs = [
        {"order": name("first"), "side": "top", "quantity": 1000, "programs": [program(name, "ab", {"a": 1, "b": 2})]},
        {"order": name("second"), "side": "top", "quantity": 500, "programs": [program(name, "bc", {"b": 3, "c": 1})]},
    ]
    return problem, {"lines": [{"line": name("north"), "runs": runs}]}


def changeover(name=plain):
    banks = {"j1": {"a": 2, "wide": 3}, "j2": {"a": 2, "wide": 3}, "j3": {"b": 2, "wide": 3}}
    needs = {"j1": ["a", "wide"], "j2": ["a"], "j3": ["b", "wide"]}
    problem = {
        "kind": "changeover",
        "slots": 3,
        "circular": True,
        "parts": [{"id": name("a")}, {"id": name("b")}, {"id": name("wide"), "slots": 2}],
        "jobs": [{"id": name(job), "parts": [*map(name, parts)]} for job, parts in needs.items()],
        "loaded": [{"part": name("a"), "slot": 2}],
    }
    steps = [
        {"job": name(job), "feeders": [{"part": name(part), "slot": slot} for part, slot in bank.items()]}
        for job, bank in banks.items()
    ]
    return problem, {"steps": steps}


def line_assignment(name=plain):
    rates = {name(line): {"time": 10, "cost": 2, "setup_time": 50, "setup_cost": 5} for line in ("north", "south")}
    problem = {
        "kind": "line_assignment",
        "lines": [{"id": line, "available_time": 500} for line in rates],
        "products": [{"id": name("amp"), "quantity": 50, "lines": rates}],
    }
    lots = {"south": 10, "north": 40}
    return problem, {"lots": [{"line": name(line), "product": name("amp"), "quantity": n} for line, n in lots.items()]}


def component_allocation(name=plain):
    problem = {
        "kind": "component_allocation",
        "machines": [{"id": name("fast"), "setup_time": 2, "slots": 5}, {"id": name("fine")}],
        "parts": [{"id": name("1k"), "count": 10, "times": {name("fast"): 1, name("fine"): 3}}],
    }
    counts = {"fast": 8, "fine": 2}
    return problem, {"allocations": [{"machine": name(m), "part": name("1k"), "count": n} for m, n in counts.items()]}


def module_configuration(name=plain):
    problem = {
        "kind": "module_configuration",
        "modules": 2,
        "slots": 4,
        "heads": [{"id": name("twin"), "capacity": 2, "place_time": 1, "travel_time": 2, "nozzles": [name("fine")]}],
        "parts": [{"id": name("1k"), "nozzles": [name("fine")]}],
        "boards": [{"id": name("amp"), "batch": 10, "placements": {name("1k"): 6}}],
    }
    module = {"head": name("twin"), "nozzles": [name("fine")] * 2, "parts": [name("1k")]}
    loads = [
        {"board": name("amp"), "module": at, "position": position, "part": name("1k"), "count": at}
        for at in (1, 2)
        for position in (1, 2)
    ]
    return problem, {"modules": [module, module], "loads": loads}


def head_assignment(name=plain):
    def part(called, grades):
        suitability = {name(nozzle): grade for nozzle, grade in grades.items()}
        return {"id": name(called), "count": 2, "distance": 50, "handling_time": 1, "suitability": suitability}

    def point(workload, suitability, nozzle, proven):
        pairs = ("a", "fine"), ("b", nozzle)
        tasks = [{"head": name("h1"), "part": name(p), "nozzle": name(n), "count": 2} for p, n in pairs]
        return {"workload": workload, "suitability": suitability, "assignments": tasks, "proven": proven}

    problem = {
        "kind": "head_assignment",
        "arm_speed": 100,
        "heads": [{"id": name("h1"), "change_time": 3}],
        "parts": [part("a", {"fine": 9}), part("b", {"fine": 1, "wide": 9})],
    }
    return problem, {"front": [point(8, 20, "fine", proven=True), point(11, 36, "wide", proven=False)]}


def nozzle_selection(name=plain):
    fine, wide = name("fine"), name("wide")
    problem = {
        "kind": "nozzle_selection",
        "capacity": 4,
        "budget": 40,
        "nozzles": [{"id": fine, "price": 10}, {"id": wide, "price": 15}],
        "boards": [{"id": name("amp"), "batch": 5, "placements": {fine: 12, wide: 2}}],
    }
    curve = [
        {"price": 15 + 10 * n, "steps": 60 // n, "purchase": {fine: n, wide: 1}, "proven": True} for n in (1, 2, 3)
    ]
    return problem, {"purchase": {fine: 2, wide: 1}, "arms": {name("amp"): {fine: 2, wide: 1}}, "curve": curve}


def radial_sequencer(name=plain):
    slow, quick = name("slow"), name("quick")
    problem = {
        "kind": "radial_sequencer",
        "slots": 4,
        "parts": [{"id": slow, "delay": 0.5}, {"id": quick}],
        "tapes": [{"id": name("amp"), "lot": 10, "parts": [slow, quick, slow, slow]}],
    }
    return problem, {"slots": [slow, slow, quick, None], "sources": {name("amp"): [1, 3, 2, 1]}}
