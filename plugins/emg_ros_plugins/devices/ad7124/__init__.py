"""The AD7124 converter, behind a serial port or the Linux IIO driver."""
