"""Measurements of accuracy, speed and memory. Run each as `python -m benchmarks.NAME`."""

from emg_ros.support.threads import keep_numerics_single_threaded

keep_numerics_single_threaded()
