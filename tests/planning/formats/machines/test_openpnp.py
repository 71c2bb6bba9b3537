import pytest

from planning import evaluate
from planning.formats.machines import Inexpressible
from planning.formats.machines.openpnp.document import Document
from tests.planning.formats.machines import openpnp_model
from tests.planning.formats.machines.openpnp_files import (
    at,
    board,
    child,
    configuration,
    feeder,
    job,
    placement,
    plain_feeders,
    random_files,
    simple_job,
)
from tests.planning.formats.machines.steps import assert_runs_as_planned, imported, planned, refusal

HOLES = at("reference-hole-location", 10, 50) + at("last-hole-location", 10, 46) + '<part-pitch value="4"/>'
SLOTS = (
    '<properties><entry><string>banks</string><object><banks><bank id="b"><feeders><feeder id="7" part-id="1k">'
    f"{at('offsets', 5, 0)}</feeder></feeders></bank></banks></object></entry></properties>"
)


def unranked(files):
    return sorted(landing._replace(rank=0) for landing in openpnp_model.landings(files, unplaced_only=False))


def assert_followed(files, program):
    found = [
        [(head, landing.key, tip, name) for head, landing, tip, name in cycle] for cycle in openpnp_model.run(files)
    ]
    wanted = [
        [(p.head, p.ref if "⇒" in p.ref else f"Brd1⇒{p.ref}", cycle.nozzles[p.head - 1], p.bank) for p in cycle.picks]
        for cycle in program.cycles
    ]
    assert found == wanted


@pytest.mark.parametrize("seed", range(24))
def test_openpnp_follows_an_export_cycle_for_cycle_and_every_part_lands_as_before(seed):
    files = random_files(seed)
    machine = imported(files, move_reels=seed % 2 == 1)
    assert evaluate(machine.problem(), machine.answer.program).feasible
    result = planned(machine.problem(), seed, machine.answer.program)
    [export] = machine.export(result.solution)
    assert_followed(export.files, result.solution)
    assert unranked(export.files) == unranked(files)
    assert openpnp_model.angles_in_feeders(export.files) <= openpnp_model.angles_in_feeders(files)
    assert_runs_as_planned(export.files, result.solution, result.objective)


@pytest.mark.parametrize("seed", range(6))
def test_the_board_lies_where_openpnp_puts_it(seed):
    answer = imported(random_files(seed)).answer
    origin, found = answer.machine.board_origin, answer.board.panel_placements(answer.side)
    wanted = {landing.key: landing for landing in unranked(random_files(seed))}
    assert len(found) == len(wanted)
    for ref, part, x, y, angle in found:
        landing = wanted[ref if "⇒" in ref else f"Brd1⇒{ref}"]
        assert part == landing.part
        assert (x + origin.x, y + origin.y, (angle - landing.angle + 180) % 360) == pytest.approx((*landing[2:4], 180))


def test_the_machine_is_read_in_its_own_units_and_at_its_own_speed():
    answer = imported(configuration(names=("N2", "N1"))).answer
    machine = answer.machine
    assert (answer.board, answer.side, answer.program, answer.format) == (None, None, None, "openpnp")
    assert machine.offsets == [(30, -4), (0, -4)]
    assert (machine.motion.x.speed, machine.motion.x.acceleration) == (200, 750)
    assert (machine.home.xy, machine.camera.xy, machine.camera_time) == ((100, 200), (60, 40), 0.2)
    assert len(machine.locked) == 5


@pytest.mark.parametrize(
    ("element", "point", "supply"),
    [
        (feeder("f", "1k", 0, 0, "ReferenceStripFeeder", inside=HOLES, feed_count=3), (13.5, 40), "tape"),
        (
            feeder(
                "f",
                "1k",
                5,
                6,
                "ReferenceTrayFeeder",
                inside=at("offsets", 10, 20),
                tray_count_x=3,
                tray_count_y=2,
                feed_count=3,
            ),
            (15, 26),
            "tray",
        ),
        (
            feeder(
                "f",
                "1k",
                5,
                6,
                "ReferenceRotatedTrayFeeder",
                inside=at("offsets", 10, 20),
                tray_count_cols=3,
                tray_count_rows=2,
                feed_count=4,
            ),
            (25, 16),
            "tray",
        ),
        (feeder("f", "", 5, 6, "SlotSchultzFeeder", bank_id="b", feeder_id="7"), (5, 11), "tape"),
        (feeder("f", "1k", 5, 6, "ReferenceTubeFeeder"), (5, 6), "stick"),
    ],
)
def test_each_class_of_feeder_has_its_pick_point(element, point, supply):
    answer = imported(configuration([element, feeder("off", "10k", 1, 1, enabled="false")], more=SLOTS)).answer
    [bank], [part] = answer.machine.banks, answer.parts
    assert (bank.first_slot.xy, part.id, part.supply) == (pytest.approx(point), "1k", supply)


def test_a_reel_moves_only_to_feeders_that_present_it_alike():
    feeders = [*plain_feeders(), feeder("turned", "a", 6, 5, rotation=0), feeder("opposite", "b", 20, 300)]
    files = configuration(feeders)
    files["parts.xml"] = files["parts.xml"].replace(
        b"<part ", b'<part id="a" package-id="R0603"/><part id="b" package-id="R0603"/><part ', 1
    )
    banks = {part.id: part.banks for part in imported(files, move_reels=True).answer.parts}
    assert (banks["10k"], banks["mcu"], banks["a"], banks["b"]) == (
        ["f0", "f1", "f2"],
        ["f4"],
        ["turned"],
        ["opposite"],
    )


def test_only_the_three_settings_and_the_ranks_change():
    files = configuration(names=("N1",)) | simple_job(
        placement("U1", "mcu", 1, 2), placement("U2", "opamp", 3, 4, rank=0)
    )
    machine = imported(files)
    [export] = machine.export(machine.answer.program)
    settings = b'job-order="Unsorted" optimize-multiple-nozzles="false"'
    machine_xml = files["machine.xml"].replace(b'job-order="PartHeight"', settings)
    assert export.files == files | {
        "machine.xml": machine_xml.replace(b'Planner"', b'Planner" strategy="FullyAsPlanned"'),
        "a.job.xml": files["a.job.xml"].replace(b"C:\\jobs\\", b""),
        "a.board.xml": files["a.board.xml"].replace(b'"mcu"', b'"mcu" rank="1"').replace(b'rank="0"', b'rank="21"'),
    }


def test_the_users_ranks_become_layers_and_a_plan_against_them_is_refused():
    rows = placement("U1", "mcu", 1, 2, rank=10), placement("R1", "1k", 3, 4), placement("R2", "1k", 5, 4)
    machine = imported(configuration(names=("N1",)) | simple_job(*rows))
    assert {part.id: part.layer for part in machine.answer.parts if part.layer} == {"mcu": 1}
    program = machine.answer.program
    with pytest.raises(Inexpressible, match="ranks put R2 before U1"):
        machine.export(program.model_copy(update={"cycles": program.cycles[::-1]}))


def older_job(check_fiducials):
    places = "".join(
        f'<board-location side="Top" board-file="a.board.xml" panel-id="P" enabled="{enabled}">{at("location", x, 50)}'
        "<placed><entry><string>R1</string><boolean>true</boolean></entry></placed></board-location>"
        for x, enabled in ((50, "true"), (100, "false"), (150, "true"))
    )
    panels = f"<panels><panel><columns>3</columns><check-fids>{check_fiducials}</check-fids></panel></panels>"
    job_xml = f"<openpnp-job>{panels}<board-locations>{places}</board-locations></openpnp-job>".encode()
    rows = placement("R1", "1k", 3, 4, type="Place"), placement("R2", "1k", 5, 4, type="Ignore")
    return imported(configuration() | {"a.job.xml": job_xml, "a.board.xml": board(*rows)})


def test_an_older_panel_becomes_boards_of_their_own_unless_it_checks_fiducials():
    machine = older_job("false")
    assert [p.ref for p in machine.answer.board.placements if p.fit] == ["Brd1⇒R1", "Brd3⇒R1"]
    result = planned(machine.problem())
    [export] = machine.export(result.solution)
    assert not any(tag in export.files["a.job.xml"] for tag in (b"<panel>", b"<entry>"))
    assert_runs_as_planned(export.files, result.solution, result.objective)
    with pytest.raises(Inexpressible, match="checks its fiducials"):
        older_job("true").export(result.solution)


def test_a_placement_without_a_feeder_leaves_no_program():
    answer = imported(configuration(plain_feeders()[:1]) | simple_job(placement("U1", "mcu", 1, 2), side="Top")).answer
    assert answer.program is None
    assert "no enabled feeder serves U1" in answer.warnings[-1]


LOOP = f"<openpnp-panel><children>{child('Pnl1', 'a.panel.xml', 0, 0)}</children></openpnp-panel>".encode()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.job.xml": job(child("Brd1", "/jobs/b.board.xml", 0, 0))}, "a.job.xml: line 1: send b.board.xml too"),
        ({"a.job.xml": job(child("Pnl1", "a.panel.xml", 0, 0)), "a.panel.xml": LOOP}, "panels hold themselves"),
        (simple_job(placement("R1", "1k", "1,5", 2)), "a.board.xml: line 2: `x` is '1,5'"),
        (simple_job(placement("R1", "1k", 1e9, 2)), "a.job.xml: placement x: Input should be less"),
        (simple_job() | {"b.job.xml": job()}, "one job at a time"),
        ({"parts.xml": b'<!DOCTYPE a [<!ENTITY b "c">]><openpnp-parts>&b;</openpnp-parts>'}, "entities is not read"),
        ({"parts.xml": b"<openpnp-parts>\n<part>"}, "parts.xml: the XML is damaged: no element found: line 2"),
        ({"parts.xml": b"<openpnp-parts>" + b"<a>" * 200}, "100 levels"),
    ],
)
def test_faulty_files_are_refused_with_the_place(files, message):
    assert message in refusal(configuration() | files)


def test_an_edit_keeps_users_text_text_and_every_other_byte():
    document = Document("a.xml", b"<a  x = '1>' \r\n><b y='\xe9'/><!-- c --></a>")
    document.set(document.root, "x", '"<&\n\u2603')
    document.set(document.root.one("b"), "z", "1")
    document.append(document.root.one("b"), "<c/>")
    assert (
        document.content() == b'<a  x = "&quot;&lt;&amp;&#10;&#9731;" \r\n><b y=\'\xe9\' z="1"><c/></b><!-- c --></a>'
    )
