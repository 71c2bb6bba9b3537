"""An OpenPnP configuration, with or without a job, as a machine, a board and a program."""

from collections.abc import Iterator, Sequence

from planning.factory import Board, Feeder, Gantry, LoadedFeeder, Nozzle, Part, Placement, Side
from planning.factory.limits import MAX_BANKS
from planning.formats.machines.files import about, stem
from planning.formats.machines.layers import layers_of
from planning.formats.machines.model import NO_FEEDER, Contents, Files, bounding_box, one_slot_bank, point
from planning.formats.machines.openpnp.configuration import Configuration, configuration_files, kind_of
from planning.formats.machines.openpnp.job import Job, JobPlacement, job_name
from planning.formats.machines.openpnp.planner import RANK_WINDOW, Planner, ranks_are_a_plan, tips_by_cycle
from planning.formats.machines.openpnp.times import times_of
from planning.formats.machines.openpnp.tips import TipLists, listed_tips, narrowed_tips
from planning.formats.upload import Unreadable, listing
from planning.kinds.placement.evaluate import evaluate
from planning.kinds.placement.model import Cycle, Pick, PlacementProblem, Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown

NO_PART = "no part"
ORDER_ASSUMED = "program: a model of OpenPnP's planner, which is exact only for an Unsorted job run FullyAsPlanned"
TIPS_ASSUMED = (
    "nozzle.heads, part.nozzles: narrowed to one tip for a part on each nozzle, since only those lists steer OpenPnP"
)
FEEDERS_ASSUMED = (
    "part.banks: a part is picked from one of its feeders, since OpenPnP cannot be told which pick by pick; a reel may "
    "move only among feeders with the same tape settings, height and angle"
)


def read(files: Files) -> Contents:
    own_files, name = configuration_files(files), job_name(files)
    contents = _Reader(Configuration(own_files), Job(files, name) if name else None).contents(own_files)
    if not name and (boards := [path for path, content in files.items() if kind_of(content) == "board"]):
        contents.warnings.append(f"a board is read only with the job that says where it lies: {listing(boards)}")
    return contents


def program_of(
    configuration: Configuration, tips: TipLists, placements: Sequence[JobPlacement], rising: bool = False
) -> Program:
    """As OpenPnP runs these placements, each of which has a feeder and a tip."""
    planned = list(Planner(configuration, tips, placements, rising).cycles())
    banks = {part: feeders[0].bank for part, feeders in configuration.feeders_of.items()}
    cycles = []
    for loads, nozzles in zip(planned, tips_by_cycle(planned, configuration.mounted), strict=True):
        picks = [
            Pick(head=head + 1, ref=placement.ref, bank=banks[configuration.part_id(placement.part)], slot=1)
            for head, (placement, _) in loads.items()
        ]
        cycles.append(Cycle(nozzles=nozzles if configuration.tips else [], picks=picks, places=[p.ref for p in picks]))
    feeders = [Feeder(bank=f.bank, slot=1, part=configuration.part_id(f.part)) for f in configuration.feeders]
    return Program(feeders=feeders, cycles=cycles)


class _Reader:
    def __init__(self, configuration: Configuration, job: Job | None) -> None:
        self._configuration, self._job = configuration, job
        self._placements = job.placements if job else []
        self._fitted = [placement for placement in self._placements if placement.fit]
        self._listed, self._tips = listed_tips(configuration), narrowed_tips(configuration)

    def contents(self, own_files: Files) -> Contents:
        with about("machine.xml"):
            machine, assumed = self._machine()
        with about("parts.xml"):
            parts = self._parts()
        contents = Contents("openpnp", machine, parts, own_files, assumed=assumed, warnings=[*self._warnings(parts)])
        if self._tips.of_head != self._listed.of_head or any(p.nozzles != self._listed.of_part(p.id) for p in parts):
            assumed.append(TIPS_ASSUMED)
        if self._job and self._placements:
            with about(self._job.document.name):
                self._add_job(contents, self._job)
        return contents

    def _machine(self) -> tuple[Gantry, list[str]]:
        configuration, feeders = self._configuration, self._configuration.feeders
        if not configuration.tips:
            raise Unreadable("the machine has no nozzle tips")
        if len(feeders) > MAX_BANKS:
            raise Unreadable(f"{len(feeders)} feeders are enabled; the limit is {MAX_BANKS}")
        times, assumed = times_of(configuration)
        banks = [
            one_slot_bank(f.bank, (f.at.real, f.at.imag), supplies=[f.supply], pick_delay=delay, feed_time=wait)
            for f, (delay, wait) in zip(feeders, times.feeders, strict=True)
        ]
        home, camera = configuration.head.location("park-location")[:2], configuration.camera
        machine = Gantry(
            id="openpnp",
            type="gantry",
            heads=len(configuration.nozzles),
            head_offsets=[point(nozzle.location("head-offsets")[:2]) for nozzle in configuration.nozzles],
            head_order="rising",
            idle_heads_change=False,
            nozzles=[
                Nozzle(
                    id=tip, count=1, heads=[h for h, tips in enumerate(self._tips.of_head, 1) if tip in tips] or None
                )
                for tip in configuration.tips
            ],
            banks=banks or [one_slot_bank(NO_FEEDER, home)],
            loaded=[LoadedFeeder(bank=f.bank, slot=1, part=configuration.part_id(f.part)) for f in feeders],
            home=point(home),
            board_origin=point(configuration.machine.location("default-board-location")[:2]),
            camera=point(camera.location("head-offsets")[:2]) if camera else None,
            camera_per_head=True,
            **{name: value for name, value in times if name != "feeders"},
        )
        assumed.append(FEEDERS_ASSUMED)
        if not self._placements:
            assumed.append("board_origin: OpenPnP's default place for a board, until a job gives its own")
        if any(feeder.is_a("Photon") for feeder in feeders):
            assumed.append("banks[].first_slot: Photon feeders fill the slots in order")
        return machine, assumed

    def _part_id(self, placement: JobPlacement) -> str:
        return self._configuration.part_id(placement.part) or NO_PART

    def _parts(self) -> list[Part]:
        configuration = self._configuration
        layers, parts = layers_of(self._stages()), []
        for id in dict.fromkeys([*configuration.feeders_of, *map(self._part_id, self._placements)]):
            part, footprint = configuration.part(id), configuration.package(id).one("footprint")
            feeders = configuration.feeders_of.get(id, [])
            banks = [feeder.bank for feeder in feeders[:1]]
            parts.append(
                Part(
                    id=id,
                    value=part.get("name")[:1000] or None,
                    package=part.get("package-id")[:1000] or None,
                    size=max(footprint.figure("body-width"), footprint.figure("body-height"), 0) * footprint.scale()
                    or None,
                    nozzles=self._tips.of_part(id),
                    manual=not self._tips.of_part(id),
                    max_feeders=max(1, len(feeders)),
                    supply=feeders[0].supply if feeders else "tape",
                    banks=configuration.banks_like(banks[0]) if len(feeders) == 1 else banks,
                    vision=configuration.is_aligned(id),
                    speed=min(1, max(part.figure("speed", 1), 0.01)),
                    layer=layers.get(id, 0),
                )
            )
        return parts

    def _stages(self) -> list[set[str]]:
        """The parts of each band of the user's ranks."""
        stages: list[set[str]] = []
        last = None
        for placement in [] if ranks_are_a_plan(self._fitted) else sorted(self._fitted, key=lambda p: p.rank):
            if last is None or placement.rank >= last + RANK_WINDOW:
                stages.append(set())
            stages[-1].add(self._part_id(placement))
            last = placement.rank
        return stages

    def _add_job(self, contents: Contents, job: Job) -> None:
        """The board is the table's whole load, laid out as the machine sees it."""
        side: Side = "bottom" if all(board.frame.flipped for board in job.boards) else "top"
        xs = [placement.at.real for placement in self._placements]
        placements = [
            Placement(
                ref=p.ref,
                part=self._part_id(p),
                x=p.at.real if side == "top" else min(xs) + max(xs) - p.at.real,
                y=p.at.imag,
                rotation=p.angle if side == "top" else 180 - p.angle,
                side=side,
                fit=p.fit,
            )
            for p in self._placements
        ]
        outline = bounding_box(placements)
        board = Board(id=stem(job.document.name), outline=outline, placements=placements)
        contents.board, contents.side, contents.board_files = board, side, job.files
        contents.machine = contents.machine.model_copy(update={"board_origin": point((outline.x, outline.y))})
        held = [placement for placement in self._fitted if self._tips.of_part(self._part_id(placement))]
        if unfed := [p.ref for p in held if self._part_id(p) not in self._configuration.feeders_of]:
            contents.warnings.append(f"there is no present program, since no enabled feeder serves {listing(unfed)}")
            return
        contents.assumed.append(ORDER_ASSUMED)
        contents.program = program_of(self._configuration, self._listed, held)
        problem = PlacementProblem(
            kind="placement", board=board, machine=contents.machine, side=side, parts=contents.parts
        )
        if not evaluate(problem, contents.program).feasible:
            today = breakdown(Task.of(problem), contents.program).total
            contents.program = program_of(self._configuration, self._tips, held, rising=True)
            contents.warnings.append(
                f"OpenPnP now chooses tips more freely than the program shown can, and takes {today:.1f} s: "
                "hold a plan against that"
            )

    def _warnings(self, parts: Sequence[Part]) -> Iterator[str]:
        configuration, fitted = self._configuration, {self._part_id(placement) for placement in self._fitted}
        needed = [part for part in parts if part.id in fitted or part.id in configuration.feeders_of]
        if not configuration.lists_parts:
            yield "without parts.xml and packages.xml, it is not known which tips fit a part"
        elif unknown := [part.id for part in needed if not configuration.package(part.id)]:
            yield f"parts.xml and packages.xml do not describe {listing(unknown)}"
        if loose := [part.id for part in needed if part.manual]:
            yield f"no nozzle has a tip for these parts, which are left for hand placement: {listing(loose)}"
        if photons := [feeder.bank for feeder in configuration.feeders if feeder.is_a("Photon")]:
            yield f"OpenPnP does not save Photon feeders' slots; correct `first_slot` of the banks {listing(photons)}"
        if self._job and self._job.repeated:
            yield f"OpenPnP runs no board on which a reference repeats: {listing(self._job.repeated)}"
        if self._job and any(flag.one("boolean").text == "true" for flag in self._job.placed_flags()):
            yield "the job marks placements as placed; the plan is for a bare board, and an export clears the marks"
