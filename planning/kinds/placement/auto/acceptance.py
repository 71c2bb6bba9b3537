"""The Metropolis test by table. A logarithm would take a twentieth of a move's time."""

import numpy as np

from planning.search.kernel import Array, inner_inline
from planning.search.rng import below

QUANTILES = 2048
EXPONENTIAL = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)


@inner_inline
def allowed_rise(rng: Array, temperature: float) -> float:
    """How much worse a move may be and still be kept. Drawn first, it lets a move give up early."""
    return float(temperature * EXPONENTIAL[below(rng, QUANTILES)])
