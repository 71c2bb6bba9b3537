"""The paper's methods: exact ones for `one_board`, and the heuristics `mbnsa` for several."""
