"""The reports' colours."""

from collections.abc import Iterable
from itertools import cycle

GREEN = "#0f7a5a"
COPPER = "#d9822b"
RED = "#c2362b"
BLUE = "#3572b0"
VIOLET = "#8a5fb0"
GREY = "#9aa5ad"
PALE = "#dde3e6"
WASH = "#f3f6f6"
INK = "#17242b"

# Light enough to write on.
MINT = "#a9d8c5"
SKY = "#b3cdea"
ROSE = "#f2b3ad"
SAND = "#f5cf9f"

SERIES = (
    *(GREEN, BLUE, COPPER, VIOLET, "#3aa6b9", "#c9567f", "#8c9a2b", "#8a6a4f", "#5b6b7a", "#d4b022"),
    *(MINT, SKY, SAND, ROSE, INK),
)


def colours_for(names: Iterable[str]) -> dict[str, str]:
    """A colour for each name, in order of first appearance."""
    return dict(zip(dict.fromkeys(names), cycle(SERIES)))
