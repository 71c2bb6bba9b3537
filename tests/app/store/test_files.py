import json

from app.handlers.jobs import submit
from app.store.entries import board_entry, machine_entry
from planning import Board, Gantry, Part
from tests.harness.fixtures import board, machine


def test_files_outlast_edits_and_a_job_keeps_its_own_copy(store):
    arm, card = Gantry(**machine()), Board(**board("card", "a"))
    store.library.put_all([machine_entry(arm, b"\0arm"), board_entry(card, b"card")], lacking=[Part(id="a")])
    store.library.put(machine_entry(arm.model_copy(update={"heads": 3})))
    assert store.library.files("machines", ["M1", "beam-6"]) == {"M1": b"\0arm"}

    job = submit(store, json.dumps({"problem": {"kind": "placement", "board": "card", "machine": "M1"}}).encode())
    store.library.put(board_entry(card, b"newer"))
    store.library.remove("machines", "M1")
    assert store.library.files("machines", ["M1"]) == {}
    assert store.jobs.files(job.id) == {("machines", "M1"): b"\0arm", ("boards", "card"): b"card"}


def test_a_dry_run_counts_but_stores_nothing(store):
    with store.library.change(dry_run=True) as change:
        assert change.put([machine_entry(Gantry(**machine(id))) for id in ("new", "beam-6")]) == 1
    assert store.library.find("machines", ["new"]) == {}
