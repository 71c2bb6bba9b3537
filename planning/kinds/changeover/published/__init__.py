"""The papers' methods: `gmsa3` on the tours of `genius`, `dg_plus`, and the integer program in `exact`."""
