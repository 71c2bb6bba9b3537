"""How often each move is tried."""

from planning.kinds.placement.auto.cooling import mix_of
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.gantry.moves.loop import Move
from planning.search.kernel import Array

CELLS_A_REEL = 5
SHARES: dict[Move, tuple[float, float, float, float]] = {
    # in line: sketch, route; revolver: sketch, route
    Move.TRADE_NEAR: (0, 12, 0, 4),
    Move.TRADE_ANY: (0, 15, 0, 4),
    Move.SWAP_PICKED_ALONGSIDE: (35, 28, 35, 28),
    Move.SWAP_PLACED_ALONGSIDE: (0, 10, 0, 25),
    Move.SWAP_ANY: (10, 4, 10, 4),
    Move.SWAP_HEADS: (8, 5, 1, 1),
    Move.ROTATE_HEADS: (3, 1, 0, 0),
    Move.CROSS_CYCLES: (3, 2, 0, 0),
    Move.CROSS_ROUTES: (0, 0, 8, 16),
    Move.REORDER_PLACES: (3, 12, 3, 12),
    Move.REORDER_PICKS: (0, 0.5, 0, 0.5),
    Move.RELOCATE_CYCLES: (0, 6, 0, 4),
    Move.ALIGN_REEL: (22, 3, 10, 3),
    Move.SHIFT_REELS: (1, 0.5, 2, 0.5),
    Move.RELABEL: (10, 5, 8, 4),
    Move.SWITCH_REEL: (8, 3, 8, 3),
}
NEED_HEADS = Move.SWAP_HEADS, Move.ROTATE_HEADS, Move.CROSS_ROUTES, Move.REORDER_PLACES, Move.REORDER_PICKS


def mix(geometry: Geometry, routed: bool, further_reels: bool, cells: int) -> Array:
    """Leaves out the moves that can do nothing here. `cells` is how many have work."""
    machine, reels = geometry.machine, geometry.instance.blank.reels
    shares = {move: row[routed + 2 * (not geometry.in_line)] for move, row in SHARES.items()}
    if machine.head_order == "rising":  # the heads are the order
        shares[Move.SWAP_HEADS] += shares[Move.REORDER_PLACES]
        shares[Move.ROTATE_HEADS] += 1
        shares[Move.REORDER_PLACES] = shares[Move.REORDER_PICKS] = 0
    elif not geometry.plain:
        shares[Move.REORDER_PICKS] += 3
    if machine.heads == 1:
        shares |= dict.fromkeys(NEED_HEADS, 0)
        shares[Move.RELOCATE_CYCLES] *= 20
    # A reel's move takes longer the more cells it has, so it is tried less often in step.
    often = min(1, CELLS_A_REEL * len(reels) / cells)
    for move in (Move.ALIGN_REEL, Move.SHIFT_REELS, Move.RELABEL):
        shares[move] *= 0 if reels["locked"].all() else often
    if not (further_reels and geometry.instance.has_further_reels):
        shares[Move.SWITCH_REEL] = 0
    return mix_of(shares)
