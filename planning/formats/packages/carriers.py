"""The width of the tape that a body usually comes on. It depends on the body's kind as well as on its length."""

import math

Steps = tuple[tuple[float, float], ...]
"""The longest body that each width of tape carries."""

ANY_BODY: Steps = ((3.3, 8), (5.5, 12), (10, 16), (16, 24), (20, 32), (32, 44))
TWO_ROWS: Steps = ((5.3, 12), (10, 16), (16, 24), (20, 32), (32, 44))
FOUR_ROWS: Steps = ((5, 12), (7.2, 16), (14.2, 24), (16, 32), (32, 44))
LEADLESS: Steps = ((5.3, 12), (9.2, 16), (15, 24), (19, 32), (32, 44))
CANS: Steps = ((5.4, 12), (6.9, 16), (10.6, 24), (13.6, 32), (32, 44))
CONNECTORS: Steps = ((4, 12), (7, 16), (14, 24), (20, 32), (30, 44))
WIDEST = 56


def tape_by(steps: Steps, length: float) -> float:
    return next((tape for longest, tape in steps if length <= longest), WIDEST)


def moulded_tape(length: float, width: float) -> float:
    """Tantalums, diodes, coils and the like. A slim body has a small pocket, and goes on narrower tape."""
    if length <= 3.7 and width <= 2.9:
        return 8
    if 3.3 < length <= 7.5 and width <= (5.3 if length <= 6.5 else 4.5):
        return 12
    return max(tape_by(ANY_BODY, length), 24 if width > 9.5 else 8)


def chip_tape(length: float, width: float) -> float:
    return min(moulded_tape(length, width), 12) if length <= 7 else max(moulded_tape(length, width), 16)


def can_tape(diameter: float, height: float = math.inf) -> float:
    return 16 if 6.9 < diameter <= 8.6 and height <= 7 else tape_by(CANS, diameter)


def crystal_tape(length: float, width: float) -> float:
    """The slim 3.2 mm watch crystals come on wider tape than the 3.2 by 2.5 mm ones."""
    return 12 if 3 <= length <= 5 and width <= 1.9 else 16 if 6.5 < length <= 10 else moulded_tape(length, width)


def family_tape(family: str, pins: int, length: float, width: float) -> float:
    """For integrated circuits; `length` is the longer side."""
    if family == "QFP":
        return tape_by(FOUR_ROWS, length)
    if family == "PLCC":
        return moulded_tape(length, width) if pins <= 6 else tape_by(ANY_BODY, length + 1)
    if family in ("QFN", "DFN", "BGA", "LGA"):
        if length <= 3.1 and length * width <= 7.2:
            return 8
        return 12 if length <= 6.2 and width <= 5.3 else tape_by(LEADLESS, length)
    if family == "SO" and pins >= 8 and width >= 5:
        return 16 if pins <= 16 else 24 if pins <= 28 else 32
    return 8 if length <= 3.1 and width <= 2.4 else tape_by(TWO_ROWS, length)
