"""Our own method, which `search` leads.

The `annealer` tries `moves`, each followed by a `reel_repair`. `branch_and_bound` raises the bound in between.
"""
