import pytest
from pydantic import ValidationError

from planning.factory import Board


def board(*placements, **fields):
    rows = [{"ref": f"R{n}", "part": "r", **row} for n, row in enumerate(placements, 1)]
    return Board.model_validate({"id": "b", "placements": rows, **fields})


def test_placements_count_from_the_bounding_box_of_all_placements_fitted_or_not():
    placements = board({"x": -5, "y": 2, "fit": False}, {"x": 10, "y": 7}).panel_placements("top")
    assert [(s.ref, s.x, s.y) for s in placements] == [("R2", 15, 5)]


def test_the_bottom_side_is_mirrored_and_turned():
    outline = {"x": 10, "y": 0, "width": 100, "height": 50}
    (placement,) = board({"x": 30, "y": 5, "rotation": 270, "side": "bottom"}, outline=outline).panel_placements(
        "bottom"
    )
    assert (placement.x, placement.y, placement.rotation) == (80, 5, 270)
    (placement,) = board({"x": 30, "y": 5, "rotation": 30, "side": "bottom"}, outline=outline).panel_placements(
        "bottom"
    )
    assert placement.rotation == 150


@pytest.mark.parametrize(("side", "xs"), [("top", [0, 50, 0, 50]), ("bottom", [50, 0, 50, 0])])
def test_a_panel_is_numbered_from_the_top_and_flipped_whole(side, xs):
    panel = {"columns": 2, "rows": 2, "pitch": {"x": 50, "y": 40}}
    placements = board({"x": 0, "y": 0, "side": side}, panel=panel).panel_placements(side)
    assert [(s.ref, s.x, s.y) for s in placements] == list(
        zip(["R1#1", "R1#2", "R1#3", "R1#4"], xs, [0, 0, 40, 40], strict=True)
    )


@pytest.mark.parametrize(("given", "stored"), [(-90, 270), (360, 0), (450, 90), (-1e-20, 0)])
def test_rotations_are_stored_within_one_turn(given, stored):
    assert board({"x": 0, "y": 0, "rotation": given}).placements[0].rotation == stored


def test_a_repeated_reference_is_refused():
    with pytest.raises(ValidationError, match="'R1' appears twice"):
        board({"x": 0, "y": 0}, {"x": 1, "y": 1, "ref": "R1"})


def test_the_limit_counts_every_copy_of_a_panel():
    panel = {"columns": 100, "rows": 100, "pitch": {"x": 1, "y": 1}}
    with pytest.raises(ValidationError, match="expands to 110,000 placements"):
        board(*[{"x": 0, "y": 0}] * 11, panel=panel)
