"""The annealer's moves on a gantry.

The `loop` goes round a `mix` of moves on `cells`, `reels` and `orders`, which share their random `choices`.
"""
