"""Each of a real machine's further rules, as a random change to a gantry's JSON and its parts'."""


def head_offsets(rng, machine, parts):
    machine["head_offsets"] = [
        {"x": rng.choice([0, 10, 20, -10, 13]), "y": rng.choice([0, 0, 0, 3, 10])} for _ in range(machine["heads"])
    ]


def head_order(rng, machine, parts):
    machine["head_order"] = rng.choice(["rising", "listed"])


def nozzle_heads(rng, machine, parts):
    heads = range(1, machine["heads"] + 1)
    for nozzle in machine["nozzles"]:
        nozzle["heads"] = rng.choice([None, rng.sample(heads, rng.randint(1, len(heads)))])


def change_rules(rng, machine, parts):
    machine["max_nozzle_changes"] = rng.choice([None, 0, 2, 4])
    machine["idle_heads_change"] = rng.random() < 0.6


def nozzle_stop_time(rng, machine, parts):
    machine["nozzle_stop_time"] = rng.choice([0.3, 5])


def camera(rng, machine, parts):
    machine["camera_per_head"] = rng.random() < 0.5
    for part in parts:
        part["vision"] = rng.random() < 0.5


def speed(rng, machine, parts):
    for part in parts:
        part["speed"] = rng.choice([1, 1, 0.7, 0.25])


def free_standing(rng, machine, parts):
    """Every slot becomes a bank, and they are listed in any order."""
    machine["banks"] = [
        bank
        | {"id": f"{bank['id']} {slot}", "slots": 1, "slot_width": rng.choice([12, 24, 24]), "pitch": {"x": 0, "y": 0}}
        | {"first_slot": {axis: bank["first_slot"][axis] + slot * bank["pitch"][axis] for axis in "xy"}}
        for bank in machine["banks"]
        for slot in range(bank["slots"])
    ]
    rng.shuffle(machine["banks"])


def bank_times(rng, machine, parts):
    for bank in machine["banks"]:
        bank.update(pick_delay=rng.choice([0, 0.4]), feed_time=rng.choice([0, 0.3, 1.5]))


def supplies(rng, machine, parts):
    for bank in machine["banks"][1:]:
        bank["supplies"] = rng.choice([["tray"], ["tape", "tray"], ["tape"]])
    for part in parts:
        part["supply"] = rng.choice(["tape", "tape", "tape", "tray"])
        names = [bank["id"] for bank in machine["banks"]]
        part["banks"] = rng.choice([[], [], rng.sample(names, rng.randint(1, len(names)))])


REAL_RULES = {
    rule.__name__: rule
    for rule in (
        *(head_offsets, head_order, nozzle_heads, change_rules, nozzle_stop_time),
        *(camera, speed, free_standing, bank_times, supplies),
    )
}
PUBLISHED_RULES = "head_offsets", "nozzle_heads", "free_standing", "supplies"
"""Those that the published methods' models cover."""
