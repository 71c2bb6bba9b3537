import pytest

from planning import evaluate
from planning.factory import Part
from planning.formats.machines.files import zipped
from planning.formats.machines.layers import layers_of
from tests.planning.formats.machines import row_files
from tests.planning.formats.machines.openpnp_files import configuration, placement, simple_job
from tests.planning.formats.machines.steps import imported, refusal

JOB = simple_job(placement("R1", "10k", 3, 4), placement("U1", "mcu", 20, 9))


class Library:
    def __init__(self, *parts):
        self.stored, self.machines, self.boards = {part.id: part for part in parts}, {}, {}

    def parts(self, ids):
        return {id: self.stored[id] for id in ids if id in self.stored}

    def machine(self, id):
        return self.machines.get(id)

    def board_files(self, id):
        return self.boards.get(id)

    def take(self, files, **settings):
        taken = imported(files, self, **settings)
        self.stored = {part.id: part for part in taken.answer.parts} | self.stored
        self.machines[taken.answer.machine.id] = taken.answer.machine, taken.machine_files
        if taken.answer.board:
            self.boards[taken.answer.board.id] = taken.board_files
        return taken


def seconds(machine):
    return evaluate(machine.problem(), machine.answer.program).objective


@pytest.mark.parametrize("field", [{"nozzles": ["other"]}, {"supply": "tray"}, {"vision": False}, {"speed": 0.5}])
def test_a_part_that_conflicts_gets_the_machines_name_and_is_exported_under_its_own(field):
    library = Library(Part(**{"id": "mcu", "nozzles": ["D"]} | field))
    machine = library.take(configuration() | JOB, id="left")
    assert [p.part for p in machine.answer.board.placements] == ["10k", "mcu (left)"]
    assert f"other {next(iter(field))}, so they are mcu (left)" in machine.answer.warnings[0]
    assert b"(left)" not in b"".join(machine.export(machine.answer.program)[0].files.values())
    assert library.take(configuration() | JOB, id="left").answer.parts == machine.answer.parts


def test_a_part_that_agrees_is_the_librarys():
    mine = Part(id="mcu", nozzles=["D"], stock=7, feeder_width=24)
    assert mine in Library(mine).take(configuration() | JOB).answer.parts


def test_reels_that_share_a_name_are_never_taken_for_another_files():
    rows = [(f"C{feeder}", "Capacitor", "0603", feeder, 1, 0, 1, feeder, False) for feeder in (1, 2)]
    library, content = Library(), row_files.yy1([*rows, ("R1", "1k", "0603", 5, 1, 0, 1, 3, False)])
    first, second = ({part.id for part in library.take({name: content}, id="yy1").answer.parts} for name in "ab")
    assert first == {"Capacitor 0603 of a", "Capacitor 0603 (2) of a", "1k 0603"}
    assert first & second == {"1k 0603"}


def test_a_job_alone_runs_on_the_stored_machine_as_it_would_with_its_configuration():
    library = Library(Part(id="mcu", supply="tray"))
    stored = library.take(configuration(), id="left").answer.machine
    alone = library.take(JOB, id="left")
    assert alone.answer.machine == stored
    assert seconds(alone) == pytest.approx(seconds(imported(configuration() | JOB)))
    assert {"machine.xml", "a.job.xml"} < alone.export(alone.answer.program)[0].files.keys()


def test_a_job_alone_needs_an_openpnp_machine():
    library = Library()
    library.take(row_files.charmhigh(0), id="small")
    assert "or the `id` of a machine" in refusal(JOB)
    assert "or the `id` of a machine" in refusal(JOB, library=library, id="unknown")
    assert "cannot run on small" in refusal(JOB, library=library, id="small")


def test_a_further_program_keeps_the_machines_calibration_and_feeders():
    library = Library()
    first = library.take({"a.csv": row_files.neoden_4(0)}, id="n4")
    library.machines["n4"] = first.answer.machine.model_copy(update={"camera_time": 0.9}), first.machine_files
    machine = library.take({"b.csv": row_files.neoden_4(1)}, id="n4").answer.machine
    assert machine.camera_time == 0.9
    assert {bank.id for bank in first.answer.machine.banks} < {bank.id for bank in machine.banks}


def test_a_yy1_keeps_the_nozzles_that_an_earlier_program_changed_to():
    library = Library()
    first = library.take({"a.csv": row_files.neoden_yy1(1)}, id="yy1")
    machine = library.take({"b.csv": row_files.neoden_yy1(2)}, id="yy1").answer.machine
    assert all(machine.has_nozzle_for(part) for part in first.answer.parts)
    assert machine.fixed_heads == [2]


def test_only_the_same_machines_import_replaces_a_board():
    library = Library()
    ids = [library.take({"a.dpv": row_files.charmhigh(0)}, id=id).answer.board.id for id in ("one", "one", "two")]
    assert ids == ["a", "a", "a (two)"]


def test_a_zip_is_read_like_its_files_and_backups_are_passed_over():
    files = configuration() | JOB
    packed = {f"../setup/{name}": content for name, content in files.items()}
    packed |= {"setup/backups/1/machine.xml": configuration(names=("N1",))["machine.xml"], "setup/log.txt": b"log"}
    assert imported({"all.zip": zipped(packed)}).answer == imported(files).answer


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.zip": zipped({"a.csv": row_files.neoden_4(0)})[:-30]}, "a.zip: the archive is damaged"),
        ({"a.zip": zipped({"a.csv": row_files.neoden_4(0)}), "b.csv": b"1"}, "either one zip or"),
        ({"a.csv": row_files.neoden_4(0), "b.dpv": row_files.charmhigh(0)}, "one machine's program at a time"),
        ({"a.csv": b""}, "none of the files is"),
    ],
)
def test_an_upload_that_is_not_one_machines_is_refused(files, message):
    assert message in refusal(files)


def test_a_zip_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("planning.formats.tables.archive.MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to more than" in refusal({"a.zip": zipped({"a.csv": b" " * 2000})})


def test_stages_that_share_a_part_share_a_layer():
    assert layers_of([{"a"}, {"b", "c"}, set(), {"b"}, {"d"}]) == {"a": 0, "b": 1, "c": 1, "d": 2}
