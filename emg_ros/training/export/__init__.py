"""Writing a trained decoder as C, for a microcontroller."""
