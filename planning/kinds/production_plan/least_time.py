"""Times that no program can beat, from counts and distances alone. Cheap enough to check a request with."""

from collections.abc import Sequence

from planning.factory import Gantry, Line, Machine, PanelPlacement

Box = tuple[float, float, float, float]
"""Left, right, bottom and top."""


def least_cycle_time(line: Line, placements: Sequence[PanelPlacement]) -> float:
    """As if the machines could share the placements in any proportion."""
    xs, ys = [placement.x for placement in placements], [placement.y for placement in placements]
    each = [least_time_a_placement(machine, (min(xs), max(xs), min(ys), max(ys))) for machine in line.machines]
    if min(each) == 0:
        return 0.0
    return max(min(each), len(placements) / sum(1 / time for time in each))


def least_time_a_placement(machine: Machine, board: Box) -> float:
    """Every cycle makes a stroke and a round trip between a bank and the board, for one part a head at most.

    The first cycle comes from home and the last goes there, which together is no shorter than the way back.
    """
    if not isinstance(machine, Gantry):
        return machine.index_time
    (x, y), camera = machine.board_origin.xy, machine.camera
    table = _for_any_head(machine, (board[0] + x, board[1] + x, board[2] + y, board[3] + y))
    there, back = [], []
    for bank in machine.banks:
        xs, ys = (
            (first, first + (bank.slots - 1) * step)
            for first, step in zip(bank.first_slot.xy, bank.pitch.xy, strict=True)
        )
        picks = _for_any_head(machine, (min(xs), max(xs), min(ys), max(ys)))
        back.append(_between(machine, table, picks))
        via = camera and (camera.x, camera.x, camera.y, camera.y)
        there.append(_between(machine, picks, via) + _between(machine, via, table) if via else back[-1])
    strokes = machine.heads if machine.pick_tolerance is None else 1
    return (
        machine.place_time
        + (min(there) + min(back) + machine.camera_time + strokes * machine.pick_time) / machine.heads
    )


def _for_any_head(machine: Gantry, box: Box) -> Box:
    """Where the arm may stand for one of its heads to be within a box."""
    span = (machine.heads - 1) * machine.head_pitch
    return box[0] - max(span, 0), box[1] - min(span, 0), box[2], box[3]


def _between(machine: Gantry, a: Box, b: Box) -> float:
    return machine.motion.time((0, 0), (max(0, a[0] - b[1], b[0] - a[1]), max(0, a[2] - b[3], b[2] - a[3])))
