"""The annealer's inner loop: draw a move from the mix, and keep it if the temperature allows."""

from enum import IntEnum

from planning.kinds.placement.auto.acceptance import allowed_rise
from planning.kinds.placement.auto.chip_shooter.moves import (
    bring_together,
    carry_reel,
    partner,
    placement_on_reel,
    relabel,
    shift_reels,
    switch_reel,
)
from planning.kinds.placement.auto.chip_shooter.state import Mechanics, State, retime
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import below


class Move(IntEnum):
    BRING_TOGETHER = 0
    SHIFT_REELS = 1
    CARRY_REEL = 2
    RELABEL = 3
    SWITCH_REEL = 4


@inner_inline
def _step(mechanics: Mechanics, state: State, rng: Array, move: int, allowed: float) -> bool:
    placement = below(rng, len(state.placements))
    if move == Move.BRING_TOGETHER:
        other = partner(mechanics, state, rng, placement)
        return other != NONE and bring_together(
            mechanics, state, rng, placement, other, allowed * state.placements[placement].weight
        )
    # From here on every reel is as likely as another, since a busy reel is slow to try and seldom moves.
    other = placement_on_reel(state, rng, below(rng, len(state.set_up.reels)), placement)
    if move != Move.SWITCH_REEL:
        placement = placement_on_reel(state, rng, below(rng, len(state.set_up.reels)), placement)
    if placement == NONE or other == NONE:
        return False
    if move == Move.SHIFT_REELS:
        return shift_reels(mechanics, state, rng, placement, allowed)
    if move == Move.CARRY_REEL:
        return carry_reel(mechanics, state, rng, placement, other, allowed)
    if move == Move.RELABEL:
        return relabel(mechanics, state, rng, placement, other, allowed)
    return switch_reel(mechanics, state, rng, placement, other, allowed)


@kernel
def time_turns(mechanics: Mechanics, state: State) -> None:
    for turn in range(len(state.turns)):
        retime(by_reference(mechanics), by_reference(state), state.turns[turn].placement, turn)


@kernel
def anneal(mechanics: Mechanics, state: State, rng: Array, mix: Array, temperature: float, moves: int) -> int:
    """Tries so many moves, going round the `mix`, and gives how many it kept."""
    mechanics_at, state_at = by_reference(mechanics), by_reference(state)
    kept, position = 0, below(rng, len(mix))
    for _ in range(moves):
        position = position + 1 if position + 1 < len(mix) else 0
        kept += _step(mechanics_at, state_at, rng, mix[position], allowed_rise(rng, temperature))
    return kept
