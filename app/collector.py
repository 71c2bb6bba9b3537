"""The garbage collector's setting in every process that reads or solves problems."""

import gc


def collect_rarely() -> None:
    """By default, much of the time to parse or evaluate a large problem goes to the collector."""
    gc.set_threshold(200_000, 20, 20)
