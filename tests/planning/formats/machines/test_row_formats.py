import random

import pytest

from planning import evaluate
from planning.formats.machines import Inexpressible
from planning.kinds.placement.model import Program
from tests.planning.formats.machines import row_files
from tests.planning.formats.machines.row_files import cells, yy1
from tests.planning.formats.machines.steps import assert_runs_as_planned, imported, planned, refusal

FORMATS = ["charmhigh", "neoden_4", "neoden_yy1"]
ROWS = ("EComponent", "Station", "FILE", "comp", "stack")
LED = ("D1", "LED", "0603", 5, 5, 90, 1, 3, False)


def shuffled(machine, rng):
    """A legal program that is as unlike the user's as can be: any order within a layer, and reels anywhere allowed."""
    answer = machine.answer
    parts, places = (
        {part.id: part for part in answer.parts},
        {feeder.part: feeder.bank for feeder in answer.machine.loaded},
    )
    for part in places:
        bank = rng.choice(parts[part].banks)
        other = next((other for other in places if places[other] == bank), part)
        if places[part] in parts[other].banks:
            places[other], places[part] = places[part], bank
    part_of = {placement.ref: placement.part for placement in answer.board.placements}
    loads = [(pick, cycle.nozzles) for cycle in answer.program.cycles for pick in cycle.picks]
    cycles = []
    for pick, nozzles in sorted(loads, key=lambda load: (parts[part_of[load[0].ref]].layer, rng.random())):
        if not cycles or any(other["head"] == pick.head for other in cycles[-1]["picks"]):
            cycles.append({"nozzles": list(nozzles), "picks": [], "places": []})
        cycles[-1]["nozzles"][pick.head - 1] = nozzles[pick.head - 1]
        cycles[-1]["picks"].append({"head": pick.head, "ref": pick.ref, "bank": places[part_of[pick.ref]], "slot": 1})
        cycles[-1]["places"].append(pick.ref)
    return Program(feeders=[{"bank": bank, "slot": 1, "part": part} for part, bank in places.items()], cycles=cycles)


def exported(format, content, machine, program):
    """After checking that every part lands as it did, on a nozzle that has held it."""
    [export] = machine.export(program)
    [written], run = export.files.values(), getattr(row_files, f"run_{format}")
    (landed, skipped, nozzles), (now_landed, now_skipped, now_nozzles) = run(content), run(written)
    assert now_landed == landed
    assert set(skipped) <= set(now_skipped)
    assert len(now_skipped) <= len(skipped) + (format == "neoden_4")
    assert format == "neoden_4" or now_nozzles <= nozzles
    assert_runs_as_planned(export.files, program, evaluate(machine.problem(), program).objective)
    return written


@pytest.mark.parametrize("format", FORMATS)
def test_no_order_of_rows_or_place_of_reels_changes_what_lands_where(format):
    moves = 0
    for seed in range(60):
        content = getattr(row_files, format)(seed)
        machine = imported(content, move_reels=True)
        program = shuffled(machine, random.Random(seed))
        written = exported(format, content, machine, program)
        moves += len({f.key for f in program.feeders} - {f.key for f in machine.answer.machine.loaded})
        if format != "neoden_yy1":
            kept = [
                [line for line in text.splitlines(keepends=True) if not line.startswith(tuple(map(str.encode, ROWS)))]
                for text in (content, written)
            ]
            assert kept[0] == kept[1]
    assert moves > 60


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("move_reels", [False, True])
def test_a_solved_plan_makes_the_round_trip(format, move_reels):
    for seed in range(4):
        content = getattr(row_files, format)(seed)
        machine = imported(content, move_reels=move_reels)
        assert {feeder.locked for feeder in machine.answer.machine.loaded} == {not move_reels}
        exported(format, content, machine, planned(machine.problem(), seed, machine.answer.program).solution)


def test_a_charmhigh_pick_correction_stays_with_its_station_and_the_file_has_its_own_name():
    machine = imported({"my board.dpv": row_files.charmhigh(3)}, move_reels=True)
    known = {row[2] for row in cells(row_files.charmhigh(3), "Station")}
    [export] = machine.export(shuffled(machine, random.Random(1)))
    stations = cells(export.files["my board.dpv"], "Station")
    assert {row[2] for row in stations} != known
    assert all(float(row[3]) == (int(row[2]) / 100 if row[2] in known else 0) for row in stations)
    assert any("calibrate it" in note for note in export.notes)
    assert cells(export.files["my board.dpv"], "FILE") == [["FILE", "my board.dpv"]]


def test_a_second_neoden_4_export_adds_no_second_copy_of_the_first_row():
    content = row_files.neoden_4(2)
    counts = []
    for seed in range(3):
        machine = imported(content, move_reels=True)
        content = exported("neoden_4", content, machine, shuffled(machine, random.Random(seed)))
        counts.append(len(cells(content, "comp")))
    assert set(counts) == {len(cells(row_files.neoden_4(2), "comp")) + 1}


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_neoden_4_flags_in_chinese(encoding):
    text = row_files.neoden_4(2).decode().replace("Yes", "是").replace("No,", "否,").replace("10k", "电阻")
    machine = imported(text.encode(encoding))
    assert machine.answer.board.placements == [
        p.model_copy(update={"part": p.part.replace("10k", "电阻")})
        for p in imported(row_files.neoden_4(2)).answer.board.placements
    ]
    [export] = machine.export(shuffled(machine, random.Random(0)))
    assert b"Yes" not in export.files["program.csv"]


def test_a_part_stays_on_its_heads_unless_the_nozzles_are_alike():
    content = yy1([LED, ("R1", "1k", "0603", 9, 5, 0, 0, 4, False)])
    assert [part.nozzles for part in imported(content).answer.parts] == [["head 1"], ["head 1", "head 2"]]
    assert imported(content, same_nozzles=True).answer.parts[0].nozzles == ["head 1", "head 2"]


def test_rows_without_a_feeder_have_no_program_but_can_be_planned():
    machine = imported(yy1([(f"R{n}", f"{n % 2}k", "0603", n, 5, 0, 0, 0, False) for n in range(5)]))
    assert machine.answer.program is None
    assert "no feeder: R0, R1" in machine.answer.warnings[0]
    result = planned(machine.problem())
    assert_runs_as_planned(machine.export(result.solution)[0].files, result.solution, result.objective)


def test_the_feeder_decides_a_rows_part_and_a_difference_is_told():
    answer = imported(
        yy1([LED, ("D2", "LED", "0603", 6, 5, 0, 1, 3, False), ("C1", "1u", "0603", 7, 5, 0, 1, 3, False)])
    ).answer
    assert {placement.part for placement in answer.board.placements} == {"LED 0603"}
    assert answer.warnings == ["the rows of feeder 3 name different parts, but get one reel: 1u 0603, LED 0603"]


@pytest.mark.parametrize(("array", "warned"), [("0,0,50,50", False), ("95,0,2,1", True)])
def test_a_panel_array_of_pitch_0_is_one_board(array, warned):
    answer = imported(row_files.charmhigh(0).replace(b"95,0,2,1", array.encode())).answer
    assert answer.board.copies == 1
    assert any("panel's 2 boards" in text for text in answer.warnings) == warned


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (yy1([LED, ("C1", "0,47u", *LED[2:])]), "program.csv: line 14: the row has more cells"),
        (yy1([(*LED[:3], "nan", *LED[4:])]), "line 13: Mid X is 'nan'"),
        (yy1([(*LED[:6], 3, *LED[7:])]), "line 13: Head is 3"),
        (b"NEODEN,YY1,P&P FILE\rR1,1k", "line 2: the heading that begins with Designator is missing"),
        (row_files.neoden_4(0) + b"comp,1,1,R9,,,1,2,0,Maybe", "Skip is 'Maybe'"),
        (row_files.neoden_4(0) + b"comp,90,0,U9,,,1,2,0,No", "Nozzle is 0; it must be from 1 to 4"),
        (row_files.charmhigh(0) + b"EComponent,99,9,0,25,1,2,0,0,6,0,U9,MCU", "PHead is 0; it must be from 1 to 2"),
        (b"Designator,Footprint,Mid X,Mid Y,Layer,Rotation\nR1,0603,1,2,T,0", "imported as a board"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(content, message):
    assert message in refusal(content)


def test_nozzle_changes_that_do_not_add_up_are_told_and_stay_before_their_rows():
    rows = [("H1", *LED[1:7], 9, True), LED, ("U1", "MCU", *LED[2:7], 60, False)]
    machine = imported(yy1(rows, [(3, 1, 2, 2)]))
    assert machine.answer.warnings == ["line 7 picks a nozzle up at station 2, which was empty"]
    program = machine.answer.program
    assert (
        b"ON,BeforeComponent,2,Head1,Drop,Station2,PickUp,Station2" in machine.export(program)[0].files["program.csv"]
    )
    with pytest.raises(Inexpressible, match="not known which nozzle"):
        machine.export(program.model_copy(update={"cycles": program.cycles[::-1]}))


@pytest.mark.parametrize("seed", range(4))
def test_the_nozzles_end_where_they_began_though_one_head_works_through_every_change(seed):
    rng, rows = random.Random(seed), []
    for number, feeder in enumerate([3, 3, 40, 40, 60, 60, 4]):
        rows.append((f"R{number}", "1k", "0603", rng.randint(1, 90), 5, 0, 2, 5, False))
        rows.append((f"U{number}", f"on {feeder}", "SO8", rng.randint(1, 90), 50, 0, 1, feeder, False))
    content = yy1(rows, [(5, 1, 1, 2), (9, 1, 2, 3), (13, 1, 3, 1)])
    machine = imported(content)
    exported("neoden_yy1", content, machine, planned(machine.problem(), seed).solution)


def test_a_station_that_is_listed_twice_keeps_its_reel():
    station = cells(row_files.charmhigh(0), "Station")[0][2]
    answer = imported(row_files.charmhigh(0) + f"Station,9,{station},0,0,4,x".encode(), move_reels=True).answer
    assert [part.banks for part in answer.parts if station in part.banks] == [[station]]
    assert f"feeder {station} is listed more than once" in answer.warnings


def test_a_reel_is_never_written_to_a_feeder_that_might_turn_it():
    machine = imported(yy1([LED]), move_reels=True)
    [part] = machine.answer.parts
    assert set(part.banks) == {str(number) for number in range(1, 21)}
    program = Program.model_validate_json(machine.answer.program.model_dump_json().replace('"3"', '"40"'))
    with pytest.raises(Inexpressible, match="cannot move from feeder 3 to 40"):
        machine.export(program)


def with_a_large_part(heads, changes=((3, 1, 1, 2), (5, 1, 2, 1))):
    """Head 1 fetches another nozzle for the MCUs."""
    parts = [("1k", 3), ("1k", 3), ("MCU", 60), ("MCU", 60), ("LED", 4)]
    rows = [(f"P{n}", value, "", 9 * n, 5, 0, heads[n], feeder, False) for n, (value, feeder) in enumerate(parts)]
    return yy1(rows, changes)


def nozzles_by_value(content, **settings):
    return {part.value: part.nozzles for part in imported(content, **settings).answer.parts}


def test_nozzles_that_are_alike_do_not_include_one_from_the_changer():
    both = ["head 1", "head 2"]
    content = with_a_large_part([2, 2, 1, 1, 1])
    assert nozzles_by_value(content, same_nozzles=True) == {"1k": both, "MCU": ["station 2"], "LED": ["head 1"]}
    unclear = with_a_large_part([2, 2, 1, 1, 1], [(3, 1, 2, 2)])
    assert nozzles_by_value(unclear, same_nozzles=True)["MCU"] == ["head 1"]


def test_rows_for_either_head_keep_the_nozzle_that_was_fetched_for_them():
    both = ["head 1", "head 2"]
    assert nozzles_by_value(with_a_large_part([0] * 5)) == {"1k": both, "MCU": ["station 2"], "LED": ["head 1"]}
    assert nozzles_by_value(with_a_large_part([0] * 5, [(3, 1, 2, 2)]))["MCU"] == ["head 1"]


@pytest.mark.parametrize("rows", ["stack", "comp"])
def test_a_neoden_4_reel_of_wide_tape_stays_though_its_pitch_is_small(rows):
    lines = row_files.neoden_4(2).splitlines(keepends=True)
    content = b"".join(line.replace(b"SOD-323", b"SMA") if line.startswith(rows.encode()) else line for line in lines)
    banks = {part.value: part.banks for part in imported(content, move_reels=True).answer.parts}
    assert (len(banks["1N4148"]), len(banks["10k"])) == (1, 3)


def test_a_skipped_first_row_of_a_neoden_4_follows_its_reel():
    content = row_files.neoden_4(2)
    first, feeders = cells(content, "comp")[0], {row[8]: row[1] for row in cells(content, "stack")}
    variant = ",".join(["comp", feeders["10k"], *first[2:9], "Yes,\n"])
    content = content.replace(b"comp,", variant.encode() + b"comp,", 1)
    machine = imported(content, move_reels=True)
    written = [exported("neoden_4", content, machine, shuffled(machine, random.Random(seed))) for seed in range(5)]
    assert {cells(file, "comp")[0][1] for file in written} - {feeders["10k"]}


def test_a_yy1_plan_that_ends_with_a_fetched_nozzle_is_reordered_on_request():
    small = [(f"R{n}", "1k", "0603", 9 * n, 5, 0, 1 + n % 2, 3, False) for n in range(3)]
    content = yy1(
        [*small, ("U1", "MCU", "", 50, 50, 0, 1, 60, False), ("R3", *small[0][1:])], [(4, 1, 1, 2), (5, 1, 2, 1)]
    )
    machine = imported(content)
    loads = [("head 1", "3", "R0", "R1"), ("head 1", "3", "R2", "R3"), ("station 2", "60", "U1")]
    cycles = [
        {
            "nozzles": [nozzle, "head 2"],
            "picks": [{"head": head, "ref": ref, "bank": bank, "slot": 1} for head, ref in enumerate(refs, 1)],
            "places": refs,
        }
        for nozzle, bank, *refs in loads
    ]
    plan = Program(feeders=machine.answer.program.feeders, cycles=cycles)
    with pytest.raises(Inexpressible, match="end your file with a part"):
        machine.export(plan)
    [export] = machine.export_nearest(plan)
    assert sorted(cycle.places for cycle in export.run.program.cycles) == [["R0", "R1"], ["R2", "R3"], ["U1"]]
    exported("neoden_yy1", content, machine, export.run.program)


@pytest.mark.parametrize(("heads", "same_nozzles"), [([2, 2, 1, 1, 1], True), ([0] * 5, False)])
def test_a_plan_with_a_choice_of_heads_still_brings_the_nozzle_back(heads, same_nozzles):
    machine = imported(with_a_large_part(heads), same_nozzles=same_nozzles)
    [export] = machine.export(planned(machine.problem()).solution)
    _, _, nozzles = row_files.run_neoden_yy1(export.files["program.csv"])
    assert {nozzle for (value, _), nozzle in nozzles if value == "MCU"} == {"c"}
