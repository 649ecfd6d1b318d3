"""Keeping numerical libraries from starting thread pools."""

import os


def keep_numerics_single_threaded() -> None:
    """Call before NumPy is imported. On matrices this small, pools only spin and add jitter."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
