"""The annealer's inner loop: draw a move from the menu, and keep it if the temperature allows."""

from enum import IntEnum

from planning.kinds.placement.auto.rack import NONE
from planning.kinds.placement.auto.turret.moves import (
    bring_together,
    carry_reel,
    partner,
    placement_on_reel,
    relabel,
    shift_reels,
    switch_reel,
)
from planning.kinds.placement.auto.turret.state import State, Turret, retime
from planning.search.kernel import Array, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below


class Move(IntEnum):
    BRING_TOGETHER = 0
    SHIFT_REELS = 1
    CARRY_REEL = 2
    RELABEL = 3
    SWITCH_REEL = 4


@inner_inline
def _step(turret: Turret, state: State, rng: Array, move: int, allowed: float) -> bool:
    placement = below(rng, len(state.placements))
    if move == Move.BRING_TOGETHER:
        other = partner(turret, state, rng, placement)
        return other != NONE and bring_together(
            turret, state, rng, placement, other, allowed * state.placements[placement].weight
        )
    # From here on every reel is as likely as another, since a busy reel is slow to try and seldom moves.
    other = placement_on_reel(state, rng, below(rng, len(state.rack.reels)), placement)
    if move != Move.SWITCH_REEL:
        placement = placement_on_reel(state, rng, below(rng, len(state.rack.reels)), placement)
    if placement == NONE or other == NONE:
        return False
    if move == Move.SHIFT_REELS:
        return shift_reels(turret, state, rng, placement, allowed)
    if move == Move.CARRY_REEL:
        return carry_reel(turret, state, rng, placement, other, allowed)
    if move == Move.RELABEL:
        return relabel(turret, state, rng, placement, other, allowed)
    return switch_reel(turret, state, rng, placement, other, allowed)


@kernel
def time_turns(turret: Turret, state: State) -> None:
    for turn in range(len(state.turns)):
        retime(by_reference(turret), by_reference(state), state.turns[turn].placement, turn)


@kernel
def anneal(turret: Turret, state: State, rng: Array, menu: Array, temperature: float, moves: int) -> int:
    """Tries so many moves, going round the `menu`, and gives how many it kept."""
    turret_at, state_at = by_reference(turret), by_reference(state)
    kept, course = 0, below(rng, len(menu))
    for _ in range(moves):
        course = course + 1 if course + 1 < len(menu) else 0
        kept += _step(turret_at, state_at, rng, menu[course], allowance(rng, temperature))
    return kept
