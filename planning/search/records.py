"""Arrays of records, whose fields kernels read by name."""

import numpy as np


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)
