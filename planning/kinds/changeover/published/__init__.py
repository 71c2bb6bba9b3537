"""The papers' methods: `gmsa3` and `genius_star` on the tours of `genius`, `dg_plus`, and the program in `exact`."""
