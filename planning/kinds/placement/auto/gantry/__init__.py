"""The search for a gantry's programs."""
