"""Names for the array types in signatures."""

from typing import Any

from numpy.typing import NDArray

# Shapes matter more than dtypes here, and docstrings give them.
Array = NDArray[Any]
