"""Toth et al.'s evolutionary algorithm, `mea`, and its `operators`."""
