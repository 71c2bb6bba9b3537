"""What a client may ask of Ho and Ji's matrix genetic algorithm. It loads no kernel."""

from pydantic import Field

from planning.core.model import Model

MAX_CELLS = 50_000


class MatrixGaParameters(Model):
    """The defaults are the book's. The option `iterations` counts generations."""

    population: int = Field(default=25, ge=2, le=200)
    crossover_rate: float = Field(default=0.4, ge=0, le=1)
    """The share of the population that is paired in each generation."""
    mutation_rate: float = Field(default=0.3, ge=0, le=1)
    """The share of the population that is mutated in each generation."""


def too_large(rows: int, columns: int) -> str | None:
    if rows * columns > MAX_CELLS:
        return f"ga takes a matrix of {MAX_CELLS} cells at most; this one has {rows} by {columns}"
    return None
