"""The `emg-ros` command."""
