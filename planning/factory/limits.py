"""The largest factory objects that we accept. Each is well above real use."""

MAX_PLACEMENTS = 100_000
"""On a board, counting every copy of a panel."""
MAX_PANEL_SIDE = 100
MAX_PARTS = 50_000
MAX_HEADS = 64
MAX_NOZZLES = 60
MAX_BANKS = 256
MAX_SLOTS = 2_000
"""On a machine, over all its banks."""
MAX_MACHINES = 32
"""In a line."""
MAX_STATIONS = 100
MAX_PROCESS_CHANGES = 10_000
MAX_SHIFTS = 100
MAX_PERIODS = 2_000
"""Of each kind in a calendar: holidays, overtime and maintenance."""
