"""The papers' method: Ho and Ji's `hierarchical`, on the later stages of `auto/`."""
