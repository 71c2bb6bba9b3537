import pytest
from pydantic import ValidationError

from planning.factory import Axis, Bank, Motion, Nozzle, Part
from planning.factory.ready import ready_machines

GANTRY, _, _, CHIP_SHOOTER = ready_machines()
BANK = CHIP_SHOOTER.banks[0].model_dump()


@pytest.mark.parametrize(
    ("acceleration", "distance", "time"), [(None, 50, 5), (4, 9, 3), (4, 25, 5), (4, 45, 7), (4, 0, 0)]
)
def test_an_axis_ramps_up_to_its_speed(acceleration, distance, time):
    assert Axis(speed=10, acceleration=acceleration).time(distance) == pytest.approx(time)


@pytest.mark.parametrize(("path", "time"), [("independent", 8), ("straight", 5)])
def test_a_move_takes_the_slower_axis_or_the_straight_line(path, time):
    assert Motion(x=Axis(speed=1), y=Axis(speed=0.5), path=path).time((0, 0), (3, 4)) == time


@pytest.mark.parametrize(("width", "slots", "x"), [(8, 1, 20), (12, 2, 25), (24, 3, 30)])
def test_a_feeder_is_picked_at_the_middle_of_its_slots(width, slots, x):
    bank = Bank(id="b", first_slot={"x": 0, "y": 7}, pitch={"x": 10, "y": 0}, slots=9)
    part = Part(id="p", feeder_width=width)
    assert (bank.slots_for(part), bank.pick_point(3, part)) == (slots, (x, 7))


@pytest.mark.parametrize(
    ("fields", "fits"),
    [
        ({}, True),
        ({"size": 2}, True),
        ({"size": 4}, True),
        ({"size": 4.1}, False),
        ({"size": 9, "nozzles": ["n"]}, True),
        ({"size": 3, "nozzles": ["other"]}, False),
    ],
)
def test_a_part_names_its_nozzles_or_else_its_size_decides(fields, fits):
    assert Nozzle(id="n", min_size=2, max_size=4).fits(Part(id="p", **fields)) is fits


def changed(model, **fields):
    return type(model).model_validate(model.model_dump() | fields)


@pytest.mark.parametrize(
    ("model", "fields", "words"),
    [
        (GANTRY, {"head_offsets": [{"x": 0, "y": 0}]}, "1 points for 2 heads"),
        (GANTRY, {"nozzles": [{"id": "n", "heads": [3]}]}, "heads names head 3"),
        (GANTRY, {"nozzles": [{"id": "n", "heads": []}]}, "at least 1 item"),
        (GANTRY, {"banks": [BANK | {"trolley": {"exchange_time": 1, "spare": [{"slot": 999, "part": "a"}]}}]}, "999"),
        (CHIP_SHOOTER, {"head_order": "rising"}, "only a gantry has head_order"),
        (CHIP_SHOOTER, {"max_nozzle_changes": 0}, "only a gantry has max_nozzle_changes"),
        (CHIP_SHOOTER, {"banks": [BANK | {"feed_time": 1}]}, "feed_time"),
        (CHIP_SHOOTER, {"nozzles": [{"id": "n", "heads": [1]}]}, "heads"),
        (Part(id="p"), {"single_reel": True, "max_feeders": 2}, "single_reel"),
        (Part(id="p"), {"speed": 0}, "speed"),
    ],
)
def test_fields_that_contradict_are_refused(model, fields, words):
    with pytest.raises(ValidationError, match=words):
        changed(model, **fields)


def test_a_chip_shooter_takes_a_gantrys_further_fields_at_their_defaults():
    assert changed(CHIP_SHOOTER, head_order="free", camera_per_head=False, nozzle_stop_time=0) == CHIP_SHOOTER
