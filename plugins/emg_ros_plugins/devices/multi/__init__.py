"""Several devices as one signal."""
