"""The annealer's inner loop: draw a move from the mix, and keep it if the temperature allows."""

from enum import IntEnum

from planning.kinds.placement.auto.acceptance import allowed_rise
from planning.kinds.placement.auto.gantry.cycles.state import PICKS, PLACES, Arm, State
from planning.kinds.placement.auto.gantry.cycles.trial import complete, try_edits, undo
from planning.kinds.placement.auto.gantry.moves.cells import (
    cross_cycles,
    cross_routes,
    placement_picked_alongside,
    placement_placed_alongside,
    rotate_heads,
    swap_cells,
    trade_placements,
)
from planning.kinds.placement.auto.gantry.moves.choices import cycle_of_family, placement_of_part
from planning.kinds.placement.auto.gantry.moves.orders import relocate_cycles, reorder_stops
from planning.kinds.placement.auto.gantry.moves.reels import (
    align_reel,
    placement_by_reel,
    reel_of,
    relabel,
    shift_reels,
    switch_reel,
    touch_moved_reels,
)
from planning.kinds.placement.auto.log import entries
from planning.kinds.placement.auto.neighbours import neighbour
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import below


class Move(IntEnum):
    TRADE_NEAR = 0
    TRADE_ANY = 1
    SWAP_PICKED_ALONGSIDE = 2
    SWAP_PLACED_ALONGSIDE = 3
    SWAP_ANY = 4
    SWAP_HEADS = 5
    ROTATE_HEADS = 6
    CROSS_CYCLES = 7
    CROSS_ROUTES = 8
    REORDER_PLACES = 9
    REORDER_PICKS = 10
    RELOCATE_CYCLES = 11
    ALIGN_REEL = 12
    SHIFT_REELS = 13
    RELABEL = 14
    SWITCH_REEL = 15


@inner_inline
def _trade(arm: Arm, state: State, rng: Array, move: int, placement: int, allowed: float) -> bool:
    if move == Move.TRADE_NEAR:
        other = neighbour(state.near_same_part, rng, placement)
    else:
        own = state.placements[placement]
        other = placement_of_part(state, rng, own.part, state.cycles[own.cycle].family)
    return trade_placements(arm, state, placement, other, allowed)


@inner_inline
def _swap(arm: Arm, state: State, rng: Array, move: int, placement: int, allowed: float) -> bool:
    cycle, head = state.placements[placement].cycle, below(rng, state.cells.shape[1])
    if move == Move.SWAP_ANY:
        cycle = cycle_of_family(state, rng, state.cycles[cycle].family)
    elif move != Move.SWAP_HEADS:
        if move == Move.SWAP_PICKED_ALONGSIDE:
            other = placement_picked_alongside(arm, state, rng, placement)
        else:
            other = placement_placed_alongside(state, rng, placement)
        if other == NONE:
            return False
        cycle, head = state.placements[other].cycle, state.placements[other].head
    return swap_cells(arm, state, placement, cycle, head, allowed)


@inner_inline
def _relabel_partner(state: State, rng: Array, placement: int) -> int:
    """A placement whose reel is about as busy."""
    family = state.cycles[state.placements[placement].cycle].family
    uses = state.set_up.reels[reel_of(state, placement)].uses
    for _ in range(4):
        if below(rng, 2):
            other = placement_placed_alongside(state, rng, placement)
        else:
            other = placement_of_part(state, rng, below(rng, len(state.first_placement)), family)
        if other != NONE and abs(state.set_up.reels[reel_of(state, other)].uses - uses) <= 1 + uses // 4:
            return other
    return NONE


@inner
def _rearrange_reels(arm: Arm, state: State, rng: Array, move: int) -> bool:
    placement = below(rng, len(state.placements)) if move == Move.SWITCH_REEL else placement_by_reel(state, rng)
    if placement == NONE:
        return False
    if move == Move.ALIGN_REEL:
        edited = align_reel(arm, state, rng, placement)
    elif move == Move.SHIFT_REELS:
        edited = shift_reels(state, rng, placement)
    elif move == Move.RELABEL:
        other = _relabel_partner(state, rng, placement)
        edited = other != NONE and relabel(state, placement, other)
    else:
        edited = switch_reel(arm, state, rng, placement)
    if edited:
        touch_moved_reels(state)
    return edited


@inner_inline
def _step(arm: Arm, state: State, rng: Array, move: int, allowed: float) -> bool:
    placement = below(rng, len(state.placements))
    cycle = state.placements[placement].cycle
    if move <= Move.TRADE_ANY:
        edited = _trade(arm, state, rng, move, placement, allowed)
    elif move <= Move.SWAP_HEADS:
        edited = _swap(arm, state, rng, move, placement, allowed)
    elif move == Move.ROTATE_HEADS:
        edited = rotate_heads(state, rng, cycle)
    elif move == Move.CROSS_CYCLES:
        edited = cross_cycles(state, rng, cycle)
    elif move == Move.CROSS_ROUTES:
        other = placement_picked_alongside(arm, state, rng, placement)
        edited = other != NONE and cross_routes(state, rng, placement, other, PICKS if below(rng, 4) else PLACES)
    elif move <= Move.REORDER_PICKS:
        return reorder_stops(arm, state, rng, cycle, PICKS if move == Move.REORDER_PICKS else PLACES, allowed)
    elif move == Move.RELOCATE_CYCLES:
        return relocate_cycles(arm, state, rng, cycle, allowed)
    else:
        edited = _rearrange_reels(arm, state, rng, move)
    if edited:
        return try_edits(arm, state, allowed)
    if len(entries(state.touched)) or len(entries(state.set_up.moved)):
        undo(state)
    return False


@kernel
def build_routes(arm: Arm, state: State) -> None:
    complete(by_reference(arm), by_reference(state))


@kernel
def anneal(arm: Arm, state: State, rng: Array, mix: Array, temperature: float, moves: int) -> int:
    """Tries so many moves, going round the `mix`, and gives how many it kept."""
    arm_at, state_at = by_reference(arm), by_reference(state)
    kept, position = 0, below(rng, len(mix))
    for _ in range(moves):
        position = position + 1 if position + 1 < len(mix) else 0
        kept += _step(arm_at, state_at, rng, mix[position], allowed_rise(rng, temperature))
    return kept
