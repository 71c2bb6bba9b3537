"""The machines and lines that a new database starts with: generic models, and no vendor's."""

from planning.factory.line import Line, ProcessChange, Station
from planning.factory.machine import Bank, ChipShooter, Gantry, Machine, Nozzle, Trolley
from planning.factory.motion import Axis, Motion, Point

# The ranges overlap, as real nozzles' do, which lets a plan avoid changes.
SMALL = Nozzle(id="small", max_size=3.5)
MEDIUM = Nozzle(id="medium", min_size=2, max_size=12)
LARGE = Nozzle(id="large", min_size=8, max_size=56)


def ready_machines() -> list[Machine]:
    return [_desktop("desktop-2"), _beam("beam-6"), _revolver("revolver-12"), _chip_shooter("chip-shooter-12")]


def ready_lines() -> list[Line]:
    """No two of them share a machine id, so that one problem may use them all."""
    return [
        Line(
            id="prototype-line",
            machines=[_desktop("prototype-desktop")],
            cost_per_hour=35,
            transfer_time=25,
            stop_time=180,
            feeder_time=90,
        ),
        Line(
            id="flexible-line",
            machines=[_revolver("flexible-revolver"), _beam("flexible-beam")],
            cost_per_hour=110,
            transfer_time=5,
            stop_time=480,
            feeder_time=40,
        ),
        Line(
            id="volume-line",
            machines=[_chip_shooter("volume-chip-shooter"), _beam("volume-beam")],
            cost_per_hour=140,
            transfer_time=3.5,
            stop_time=720,
            feeder_time=50,
        ),
        trolley_line("trolley"),
    ]


def trolley_line(name: str) -> Line:
    """Two beams with four carts each, between a printer and an oven."""
    carts = [
        Bank(
            id=f"{side}-{number}",
            first_slot=Point(x=x, y=y),
            pitch=Point(x=10.5, y=0),
            slots=30,
            trolley=Trolley(exchange_time=90),
        )
        for side, y in (("front", 0), ("rear", 680))
        for number, x in ((1, 300), (2, 636))
    ]
    return Line(
        id=f"{name}-line",
        machines=[_beam(f"{name}-beam-{number}").model_copy(update={"banks": carts}) for number in (1, 2)],
        stations=[Station(id="printer", cycle_time=18), Station(id="oven", cycle_time=15)],
        cost_per_hour=125,
        transfer_time=4,
        stop_time=180,
        feeder_time=60,
        product_change_time=420,
        process_changes=[ProcessChange(time=1500)],
        kitting_time=45,
        kitting_cost_per_hour=25,
    )


def _motion(speed: float, acceleration: float) -> Motion:
    axis = Axis(speed=speed, acceleration=acceleration)
    return Motion(x=axis, y=axis)


def _bank(name: str, *, y: float, slots: int, pitch: float) -> Bank:
    return Bank(id=name, first_slot=Point(x=0, y=y), pitch=Point(x=pitch, y=0), slots=slots)


def _desktop(name: str) -> Gantry:
    return Gantry(
        id=name,
        type="gantry",
        heads=2,
        head_pitch=33,
        motion=_motion(500, 3000),
        banks=[_bank("front", y=0, slots=48, pitch=11), _bank("rear", y=420, slots=48, pitch=11)],
        nozzles=[SMALL, MEDIUM, Nozzle(id="large", min_size=8, max_size=32)],
        home=Point(x=260, y=40),
        board_origin=Point(x=170, y=90),
        pick_time=0.25,
        place_time=0.25,
        camera=Point(x=260, y=45),
        camera_time=0.4,
        nozzle_changer=Point(x=500, y=60),
        nozzle_change_time=3,
    )


def _beam(name: str) -> Gantry:
    return Gantry(
        id=name,
        type="gantry",
        heads=6,
        head_pitch=21,
        motion=_motion(1500, 15_000),
        banks=[_bank("front", y=0, slots=120, pitch=10.5), _bank("rear", y=680, slots=120, pitch=10.5)],
        nozzles=[SMALL, MEDIUM, LARGE],
        home=Point(x=620, y=70),
        board_origin=Point(x=520, y=140),
        pick_time=0.09,
        place_time=0.07,
        pick_tolerance=0.2,
        camera_time=0.05,
        nozzle_changer=Point(x=400, y=90),
        nozzle_change_time=1.2,
    )


def _revolver(name: str) -> Gantry:
    return Gantry(
        id=name,
        type="gantry",
        heads=12,
        motion=_motion(2000, 22_000),
        banks=[_bank("front", y=0, slots=120, pitch=10), _bank("rear", y=620, slots=120, pitch=10)],
        nozzles=[SMALL, Nozzle(id="medium", min_size=2, max_size=19)],
        home=Point(x=600, y=60),
        board_origin=Point(x=500, y=120),
        pick_time=0.06,
        place_time=0.06,
        nozzle_changer=Point(x=420, y=70),
        nozzle_change_time=0.8,
    )


def _chip_shooter(name: str) -> ChipShooter:
    return ChipShooter(
        id=name,
        type="chip_shooter",
        heads=12,
        motion=_motion(350, 9000),
        banks=[_bank("carrier", y=0, slots=180, pitch=16)],
        nozzles=[SMALL, MEDIUM],
        carrier_speed=200,
        index_time=0.09,
    )
