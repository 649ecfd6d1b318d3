"""The functions that `emg_ros` offers at its top. They need no ROS; see docs/python.md."""
