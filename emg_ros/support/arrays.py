"""The array type of signatures, and one quick primitive."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Shapes matter more than dtypes here, and docstrings give them.
Array = NDArray[Any]

_vecdot = getattr(np, "vecdot", None)  # Twice as quick on short rows, but new in NumPy 2.


def row_energies(rows: Array) -> Array:
    """Σx² along the last axis."""
    return _vecdot(rows, rows) if _vecdot else np.einsum("...t,...t->...", rows, rows)
