import pytest

from planning import evaluate
from planning.formats.machines import Inexpressible, export_programs
from planning.formats.machines.rows import charmhigh
from planning.formats.machines.rows.lines import Line
from planning.kinds.placement.example import example
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.production_plan.model import ProductionPlanProblem
from tests.planning.formats.machines import openpnp_model, row_files
from tests.planning.formats.machines.openpnp_files import configuration, placement, simple_job
from tests.planning.formats.machines.steps import imported, planned
from tests.planning.formats.machines.test_imports import Library
from tests.planning.formats.machines.test_openpnp import assert_followed

AWKWARD = '=R1,"<&>\r\nµ'
PANEL = {"columns": 2, "rows": 1, "pitch": {"x": 70, "y": 0}}


def own_machine(side, **fields):
    """A problem that no file stands behind, on a panel, with text that would break a row or the XML."""
    problem = example().model_dump()
    problem["machine"] |= {"pick_tolerance": None, "camera": {"x": 9, "y": 9}, "camera_per_head": True} | fields
    problem["machine"]["nozzles"][1]["min_size"] = 3.1
    for row in problem["board"]["placements"]:
        row["side"] = side
    problem["board"]["placements"][1]["ref"] = AWKWARD
    problem["board"]["placements"][2]["fit"] = False
    problem["board"] |= {"id": "../" + AWKWARD, "panel": PANEL}
    return PlacementProblem.model_validate(problem | {"side": side})


@pytest.mark.parametrize("side", ["top", "bottom"])
def test_new_openpnp_files_are_followed_and_take_the_planned_time(side):
    problem = own_machine(side, head_order="rising", idle_heads_change=False)
    result = planned(problem)
    [export] = export_programs(problem, result.solution, {}, "openpnp")
    found = [[(head, landing.key[5:]) for head, landing, _, _ in cycle] for cycle in openpnp_model.run(export.files)]
    assert found == [[(pick.head, pick.ref) for pick in cycle.picks] for cycle in result.solution.cycles]
    landed = {landing.key[5:]: landing[1:5] for landing in openpnp_model.landings(export.files)}
    assert landed == {p.ref: (p.part, p.x + 40, p.y + 80, p.rotation) for p in problem.board.panel_placements(side)}
    back = imported(export.files)
    assert evaluate(back.problem(), back.answer.program).objective == pytest.approx(result.objective)
    assert not any("/" in name for name in export.files)


@pytest.mark.parametrize("side", ["top", "bottom"])
def test_a_new_yy1_file_has_a_plain_row_for_each_placement(side):
    problem = own_machine(side, head_order="listed", max_nozzle_changes=4)
    program = planned(problem).solution
    [export] = export_programs(problem, program, {}, "neoden-yy1")
    [content] = export.files.values()
    rows, placements = row_files.cells(content)[12:], {p.ref: p for p in problem.board.panel_placements(side)}
    assert content.isascii()
    for row, pick in zip(rows, [pick for cycle in program.cycles for pick in cycle.picks], strict=True):
        wanted = placements[pick.ref]
        assert (len(row), row[1], int(row[6]), int(row[7])) == (13, wanted.part, pick.head, pick.slot)
        assert (float(row[3]), float(row[4]), float(row[5]) % 360) == wanted[2:]
        assert not row[0].startswith("=")


def test_a_machine_with_more_slots_than_a_yy1_has_its_used_ones_numbered():
    bank = {"id": "front", "first_slot": {"x": -900, "y": 0}, "pitch": {"x": 12, "y": 0}, "slots": 90}
    problem = own_machine("top", head_order="listed", max_nozzle_changes=4, banks=[bank])
    [export] = export_programs(problem, planned(problem).solution, {}, "neoden-yy1")
    rows = {(row[7], row[1]) for content in export.files.values() for row in row_files.cells(content)[12:]}
    assert sorted(number for number, _ in rows) == ["1", "2", "3", "4"]
    assert all(f"{number} is {part}" in export.notes[-1] for number, part in rows)


@pytest.mark.parametrize(
    ("format", "fields", "reason"),
    [
        (None, {}, "not imported from its own files"),
        ("neoden-yy1", {"heads": 3}, "a YY1 has two heads"),
        ("neoden-yy1", {"head_order": "free"}, "needs head_order `listed`"),
        ("openpnp", {"head_order": "free"}, "needs head_order `rising`"),
    ],
)
def test_what_a_format_cannot_express_is_refused_with_the_reason(format, fields, reason):
    problem = own_machine("top", **fields, nozzle_change_time=50)
    program = planned(problem).solution
    cycles = [c.model_copy(update={"places": [pick.ref for pick in c.picks[::-1]]}) for c in program.cycles]
    with pytest.raises(Inexpressible, match=reason):
        export_programs(problem, program.model_copy(update={"cycles": cycles}), {}, format)


@pytest.mark.parametrize(
    ("change", "reason"),
    [({"x": 1.0}, "lies elsewhere"), ({"rotation": 7.0}, "is turned"), ({"fit": True}, "is not placed")],
)
def test_a_board_that_no_longer_agrees_with_its_file_is_refused(change, reason):
    machine = imported(row_files.charmhigh(0))
    problem = machine.problem()
    rows = [row.model_copy(update=change) for row in problem.board.placements]
    problem = problem.model_copy(update={"board": problem.board.model_copy(update={"placements": rows})})
    kept = {("machines", "program"): machine.machine_files, ("boards", "program"): machine.board_files}
    with pytest.raises(Inexpressible, match=reason):
        export_programs(problem, planned(problem).solution, kept)


def test_a_fault_in_a_writer_is_caught_by_reading_back(monkeypatch):
    machine = imported(row_files.charmhigh(0))
    with_whole = Line.with_whole
    monkeypatch.setattr(Line, "with_whole", lambda *given: with_whole(*given).with_text(charmhigh.ANGLE, "33"))
    with pytest.raises(Inexpressible, match=r"read back.*is turned otherwise"):
        machine.export(machine.answer.program)


def test_a_board_from_cad_gets_a_new_job_on_the_users_own_configuration():
    machine = imported(configuration())
    rows = [{"ref": f"R{n}", "part": part, "x": 3 * n, "y": n % 4} for n, part in enumerate(["10k", "mcu", "100n"] * 3)]
    given = {"machine": machine.answer.machine, "parts": machine.answer.parts, "board": {"id": "b", "placements": rows}}
    problem = PlacementProblem(kind="placement", **given)
    program = planned(problem).solution
    [export] = export_programs(problem, program, {("machines", "openpnp"): machine.machine_files})
    assert b"kept: " in export.files["machine.xml"]
    assert_followed(export.files, program)


def plan_on(library, machines, boards):
    orders = [{"id": f"order/{board.id}", "board": board, "quantity": 50} for board in boards]
    line = {"id": "line", "machines": [library.machines[id][0] for id in machines], "feeder_time": 1}
    problem = ProductionPlanProblem(
        kind="production_plan", orders=orders, lines=[line], parts=[*library.stored.values()]
    )
    kept = {("machines", id): files for id, (_, files) in library.machines.items()}
    kept |= {("boards", id): files for id, files in library.boards.items()}
    return export_programs(problem, planned(problem).solution, kept)


def test_a_plan_has_a_folder_for_each_run_with_that_boards_own_file():
    library, files = Library(), {f"{seed}.dpv": row_files.charmhigh(seed) for seed in (4, 5)}
    boards = [library.take({name: content}, id="m", move_reels=True).answer.board for name, content in files.items()]
    exports = plan_on(library, ["m"], boards)
    assert sorted(export.run.folder[4:] for export in exports) == [f"line order_{seed} top/1 m/" for seed in (4, 5)]
    for export in exports:
        [(name, content)] = export.files.items()
        assert row_files.run_charmhigh(content)[0] == row_files.run_charmhigh(files[name])[0]


def test_two_machines_of_a_line_place_each_part_once_between_them():
    library = Library()
    rows = [placement(f"R{n}", part, 3 * n, 4) for n, part in enumerate(["10k", "1k", "100n"] * 4)]
    board = library.take(configuration() | simple_job(*rows), id="first").answer.board
    library.take(configuration(), id="second")
    shares = [
        openpnp_model.landings(export.files)
        for export in plan_on(library, ["first", "second"], [board])
        if export.files
    ]
    assert sorted(landing.key for share in shares for landing in share) == sorted(f"Brd1⇒R{n}" for n in range(12))


def test_the_operator_is_told_of_the_new_order_and_of_files_from_another_machine():
    ours, theirs = (imported(row_files.neoden_4(2), id=id) for id in ("ours", "theirs"))
    [own], [lent] = (ours._replace(board_files=m.board_files).export(ours.answer.program) for m in (ours, theirs))
    assert any("tall part" in note for note in own.notes)
    [added] = set(lent.notes) - set(own.notes)
    assert "came from the machine theirs" in added
