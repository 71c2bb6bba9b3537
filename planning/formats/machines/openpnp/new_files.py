"""A job for a board, and a simulated machine for a gantry, where the user has no files of their own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from planning.factory import Feeder, Gantry, Part
from planning.factory.motion import XY, Axis
from planning.formats.machines.files import safe_name
from planning.formats.machines.model import Files, Inexpressible, Planned, made_unique
from planning.formats.machines.openpnp.document import escaped
from planning.formats.machines.openpnp.times import Times
from planning.kinds.placement.model import Cycle, Program

REFERENCE = "org.openpnp.machine.reference."
JOB_NOTES = [
    "The job is new. Set the board's location and its height, which is the safe one for now, and add its fiducials.",
    "Angles are the board's own. Check on the first board that each polarised part lies the way OpenPnP expects.",
]
CONFIGURATION_NOTES = [
    "The configuration is new, and drives only OpenPnP's simulator: give it a folder of its own, and never copy it "
    "over a real machine's. It has no pick heights, part heights or angles in tape. To run the plan on a real machine, "
    "import that machine's configuration and plan on it."
]
UNLIMITED = 1e6


def _xml(tag: str, *children: str, **attributes: object) -> str:
    """An attribute's underscores stand for hyphens, and a last one is dropped."""
    texts = {
        name.rstrip("_").replace("_", "-"): str(v).lower() if isinstance(v, bool) else str(v)
        for name, v in attributes.items()
    }
    opening = "<" + tag + "".join(f' {name}="{escaped(text)}"' for name, text in texts.items())
    inner = "\n".join(children).replace("\n", "\n   ")
    return f"{opening}>\n   {inner}\n</{tag}>" if children else f"{opening}/>"


def _location(tag: str, xy: XY, rotation: float = 0, z: float = 0) -> str:
    return _xml(tag, units="Millimeters", x=float(xy[0]), y=float(xy[1]), z=float(z), rotation=float(rotation))


def _length(tag: str, value: float) -> str:
    return _xml(tag, value=float(value), units="Millimeters")


def _tip_list(tips: list[str]) -> str:
    strings = (f"<string>{escaped(tip)}</string>" for tip in tips)
    return _xml("compatible-nozzle-tip-ids", *strings, class_="java.util.ArrayList")


def new_job(planned: Planned, height: float) -> Files:
    """A panel becomes one board. Rows that are not fitted are there, but disabled."""
    board, side = planned.board, planned.side.title()
    fitted = {placement.ref for placement in board.panel_placements(planned.side)}
    every_row = board.model_copy(update={"placements": [p.model_copy(update={"fit": True}) for p in board.placements]})
    across, up = (0.0, 0.0)
    if board.panel:
        across, up = (board.panel.columns - 1) * board.panel.pitch.x, (board.panel.rows - 1) * board.panel.pitch.y
    size = board.edges().width + max(0, across), board.edges().height + max(0, up)
    placements = [
        _xml(
            "placement",
            _location("location", (p.x if side == "Top" else size[0] - p.x, p.y), p.rotation),
            version="1.4",
            side=side,
            id=p.ref,
            part_id=planned.file_ids.get(p.part, p.part),
            type="Placement",
            enabled=p.ref in fitted,
        )
        for p in every_row.panel_placements(planned.side)
    ]
    name = safe_name(f"{board.id[:60]}-{planned.side}")
    board_file = f"{name}.board.xml"
    located = _xml(
        "object",
        _location("location", planned.machine.board_origin.xy, z=height),
        class_="org.openpnp.model.BoardLocation",
        side=side,
        id="Brd1",
        file_name=board_file,
        check_fiducials=False,
        locally_enabled=True,
    )
    panel = _xml(
        "root-panel", _location("dimensions", (0, 0)), _xml("placements"), _xml("children", located), version="2.0"
    )
    contents = _location("dimensions", size), _xml("placements", *placements)
    return {
        f"{name}.job.xml": _xml("openpnp-job", panel, version="2.0").encode(),
        board_file: _xml("openpnp-board", *contents, version="1.1", name=board_file).encode(),
    }


def new_configuration(planned: Planned) -> tuple[Files, Planned]:
    """And the plan in its terms, with a bank for each feeder and a nozzle for each physical tip."""
    machine, cycles = planned.machine, planned.program.cycles
    names = made_unique(
        f.bank if f.slot == 1 and _slots(machine, f) == 1 else f"{f.bank} {f.slot}" for f in planned.feeders
    )
    banks = {(feeder.bank, feeder.slot): name for feeder, name in zip(planned.feeders, names, strict=True)}
    feeders = [Feeder(bank=banks[f.bank, f.slot], slot=1, part=f.part) for f in planned.feeders]
    tips = _tips(machine, cycles)
    renamed = [
        Cycle(
            nozzles=[tips.get((head, _nozzle(machine, cycle, head))) for head in range(1, machine.heads + 1)],
            picks=[pick.model_copy(update={"bank": banks[pick.bank, pick.slot], "slot": 1}) for pick in cycle.picks],
            places=cycle.places,
        )
        for cycle in cycles
    ]
    ours = replace(planned, program=Program(feeders=feeders, cycles=renamed), feeders=feeders, file_ids={})
    parts = [planned.parts[id] for id in dict.fromkeys(feeder.part for feeder in feeders)]
    if len({part.id.upper() for part in parts}) < len(parts):
        raise Inexpressible("OpenPnP takes parts whose ids differ only in case for one")
    files = {"machine.xml": _machine(planned, banks, tips, renamed[-1]), **_parts(ours, parts, list(tips.values()))}
    return {name: text.encode() for name, text in files.items()}, ours


def _slots(machine: Gantry, feeder: Feeder) -> int:
    return next(bank.slots for bank in machine.banks if bank.id == feeder.bank)


def _nozzle(machine: Gantry, cycle: Cycle, head: int) -> str | None:
    return cycle.nozzles[head - 1] if machine.nozzles else "tip"


def _tips(machine: Gantry, cycles: list[Cycle]) -> dict[tuple[int, str | None], str]:
    """By head and nozzle. Each head has a copy of its own, unless there is only one."""
    heads_of = defaultdict(set)
    for cycle in cycles:
        for head in range(1, machine.heads + 1):
            if nozzle := _nozzle(machine, cycle, head):
                heads_of[nozzle].add(head)
    counts = {nozzle.id: nozzle.count for nozzle in machine.nozzles}
    tips: dict[tuple[int, str | None], str] = {}
    for nozzle, heads in heads_of.items():
        if 1 < (counts.get(nozzle) or len(heads)) < len(heads):
            raise Inexpressible(f"{len(heads)} heads share the copies of {nozzle}; list each as a nozzle of its own")
        shared = counts.get(nozzle) == 1 or len(heads) == 1
        tips |= {(head, nozzle): nozzle if shared else f"{nozzle} on head {head}" for head in sorted(heads)}
    return tips


def _machine(
    planned: Planned, names: Mapping[tuple[str, int], str], tips: Mapping[tuple[int, str | None], str], last: Cycle
) -> str:
    machine, banks = planned.machine, {bank.id: bank for bank in planned.machine.banks}
    feeders = [
        _xml(
            "feeder",
            _location("location", banks[f.bank].pick_point(f.slot, planned.parts[f.part])),
            class_=REFERENCE + "feeder.ReferenceAutoFeeder",
            id=f"F{number}",
            name=names[f.bank, f.slot],
            enabled=True,
            part_id=f.part,
        )
        for number, f in enumerate(planned.feeders, 1)
    ]
    dock = machine.nozzle_changer.xy if machine.nozzle_changer else machine.home.xy
    docks = [_location(f"changer-{stop}-location", dock) for stop in ("start", "mid", "end")]
    tip_class = REFERENCE + "ReferenceNozzleTip"
    listed = (_xml("nozzle-tip", *docks, class_=tip_class, id=tip, name=tip) for tip in dict.fromkeys(tips.values()))
    up = [_camera("SimulatedUpCamera", "Up", machine.camera.xy, machine.camera_time)] if machine.camera else []
    alignment = _xml(
        "part-alignment", class_=REFERENCE + "vision.ReferenceBottomVision", enabled=bool(up), pre_rotate=False
    )
    described = _xml(
        "machine",
        _xml("axes", *_axes(machine)),
        _xml("heads", _head(machine, tips, last)),
        _xml("feeders", *feeders),
        _xml("cameras", *up),
        _xml("nozzle-tips", *listed),
        _xml("part-alignments", alignment),
        _xml("drivers", _xml("driver", class_=REFERENCE + "driver.NullDriver", id="DRV", name="Simulator")),
        class_=REFERENCE + "ReferenceMachine",
    )
    times = Times(
        feeders=[(banks[f.bank].pick_delay, banks[f.bank].feed_time) for f in planned.feeders],
        **{name: getattr(machine, name) for name in Times.model_fields if name != "feeders"},
    )
    return _xml("openpnp-machine", times.as_comment(), described)


def _axes(machine: Gantry) -> Iterator[str]:
    drives = {("X", "X"): machine.motion.x, ("Y", "Y"): machine.motion.y}
    for head in range(1, machine.heads + 1):
        drives |= {(f"Z{head}", "Z"): machine.motion.x, (f"C{head}", "Rotation"): Axis(speed=3000)}
    for (id, kind), drive in drives.items():
        limits = (
            _length("feedrate-per-second", drive.speed),
            _length("acceleration-per-second-2", drive.acceleration or UNLIMITED),
        )
        yield _xml(
            "axis",
            *limits,
            *(_length(name, 0) for name in ("home-coordinate", "safe-zone-low", "safe-zone-high")),
            class_=REFERENCE + "axis.ReferenceControllerAxis",
            id=id,
            name=id,
            type=kind,
            driver_id="DRV",
            letter=id,
            safe_zone_low_enabled=kind == "Z",
            safe_zone_high_enabled=kind == "Z",
        )
    for id, kind in (("ZC", "Z"), ("CC", "Rotation")):
        yield _xml("axis", class_=REFERENCE + "axis.ReferenceVirtualAxis", id=id, name=id, type=kind)


def _on_axes(suffix: object) -> dict[str, str]:
    return {"axis_X_id": "X", "axis_Y_id": "Y", "axis_Z_id": f"Z{suffix}", "axis_rotation_id": f"C{suffix}"}


def _head(machine: Gantry, tips: Mapping[tuple[int, str | None], str], last: Cycle) -> str:
    nozzles, valves = [], []
    for head, (offset, mounted) in enumerate(zip(machine.offsets, last.nozzles, strict=True), 1):
        name = f"N{head:0{len(str(machine.heads))}}"
        valve = f"{name} vacuum"
        valves.append(
            _xml(
                "actuator",
                _location("head-offsets", (0, 0)),
                class_=REFERENCE + "ReferenceActuator",
                id=valve,
                name=valve,
                index=0,
            )
        )
        nozzles.append(
            _xml(
                "nozzle",
                _location("head-offsets", offset),
                f"<vacuum-actuator-name>{valve}</vacuum-actuator-name>",
                _tip_list([tip for (carrier, _), tip in tips.items() if carrier == head]),
                class_=REFERENCE + "ReferenceNozzle",
                **_on_axes(head),
                id=name,
                name=name,
                pick_dwell_milliseconds=round(1000 * machine.pick_time),
                place_dwell_milliseconds=round(1000 * machine.place_time),
                changer_enabled=True,
                **({"current_nozzle_tip_id": mounted} if mounted else {}),
            )
        )
    return _xml(
        "head",
        _xml("nozzles", *nozzles),
        _xml("actuators", *valves),
        _xml("cameras", _camera("ImageCamera", "Down", (0, 0), 0, **_on_axes("C"))),
        _location("park-location", machine.home.xy),
        class_=REFERENCE + "ReferenceHead",
        id="H1",
        name="H1",
    )


def _camera(kind: str, looking: str, at: XY, seconds: float, **axes: str) -> str:
    contents = [_location("units-per-pixel", (0.03, 0.03)), _location("head-offsets", at)]
    contents.append(_xml("vision-provider", class_=REFERENCE + "vision.OpenCvVisionProvider"))
    if kind == "ImageCamera":
        contents.append("<source-uri>classpath://samples/pnp-test/pnp-test.png</source-uri>")
    names = {"id": looking, "name": looking, "looking": looking}
    return _xml(
        "camera", *contents, class_=f"{REFERENCE}camera.{kind}", **axes, **names, settle_time_ms=round(1000 * seconds)
    )


def _parts(planned: Planned, parts: list[Part], every_tip: list[str]) -> dict[str, str]:
    """Each part has a package of its own, which lists the tips that the plan gives it."""
    part_of = {placement.ref: placement.part for placement in planned.board.panel_placements(planned.side)}
    used = {
        (part_of[pick.ref], cycle.nozzles[pick.head - 1]) for cycle in planned.program.cycles for pick in cycle.picks
    }
    packages, listed = [], []
    for part in parts:
        size = part.size or 1.0
        pad = _xml("pad", name="1", x=0.0, y=0.0, width=size, height=size / 2, rotation=0.0, roundness=0.0)
        footprint = _xml("footprint", pad, units="Millimeters", body_width=size, body_height=size / 2)
        tips = [tip for tip in dict.fromkeys(every_tip) if (part.id, tip) in used] or every_tip[:1]
        packages.append(_xml("package", footprint, _tip_list(tips), version="1.1", id=part.id))
        vision = {} if part.vision else {"bottom_vision_id": "BVS_None"}
        listed.append(
            _xml(
                "part",
                **vision,
                id=part.id,
                height_units="Millimeters",
                height=1.0,
                package_id=part.id,
                speed=part.speed,
            )
        )
    files = {"parts.xml": _xml("openpnp-parts", *listed), "packages.xml": _xml("openpnp-packages", *packages)}
    if not all(part.vision for part in parts):
        pipeline = _xml("cv-pipeline", _xml("stages"))
        none = _xml(
            "vision-settings",
            pipeline,
            class_="org.openpnp.model.BottomVisionSettings",
            id="BVS_None",
            name="None",
            enabled=False,
        )
        files["vision-settings.xml"] = _xml("openpnp-vision-settings", none)
    return files
