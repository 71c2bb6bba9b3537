"""The papers' methods: a `feeder_assignment` chooses the reels, and `tape_construction` the stops."""
