"""The papers' methods: `hga/` and `hea/`, which share `evolution/`, and the integer programs in `exact/`."""
