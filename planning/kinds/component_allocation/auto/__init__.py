"""Our own method: the `annealer` tries `moves` at the dual prices of the `program`, which also proves the bound."""
