"""The array type of signatures, and two quick primitives."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Shapes matter more than dtypes here, and docstrings give them.
Array = NDArray[Any]

_vecdot = getattr(np, "vecdot", None)  # Twice as quick on short rows, but new in NumPy 2.


def row_products(left: Array, right: Array) -> Array:
    """Σx·y along the last axis."""
    return _vecdot(left, right) if _vecdot else np.einsum("...t,...t->...", left, right)


def row_energies(rows: Array) -> Array:
    """Σx² along the last axis."""
    return row_products(rows, rows)
