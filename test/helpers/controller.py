"""A simulated ros2_control, which treats commands as joint_trajectory_controller does."""

import threading
import time

import numpy as np
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

PERIOD = 0.01


class TrajectoryController:
    """It rejects what the real one rejects, and then carries on with the trajectory before.

    Its joints sag a little under load, so a hold that is taken again and again creeps.
    """

    SAG = 0.001

    def __init__(self, node, joints, topic):
        self.joints = list(joints)
        self.rejected = []
        self.received = []
        self.reporting = True
        self._node = node
        self._lock = threading.Lock()
        self._times, self._points = np.array([0.0]), np.zeros((1, len(self.joints)))
        self._states = node.create_publisher(JointState, "joint_states", 10)
        node.create_subscription(JointTrajectory, topic, self._on_trajectory, 10)
        node.create_timer(PERIOD, self._report)

    @property
    def stops_at(self):
        """When the present trajectory ends, on the monotonic clock."""
        return self._times[-1]

    def position(self):
        with self._lock:
            now = time.monotonic()
            return np.array([np.interp(now, self._times, joint) for joint in self._points.T])

    def _on_trajectory(self, message):
        ends = [p.time_from_start.sec + p.time_from_start.nanosec / 1e9 for p in message.points]
        stamp = message.header.stamp.sec + message.header.stamp.nanosec / 1e9
        delay = stamp - time.time() if stamp else 0.0
        if (
            not ends
            or list(message.joint_names) != self.joints
            or any(message.points[-1].velocities)
            or delay + ends[-1] < 0
            or np.any(np.diff(ends) <= 0)
        ):
            self.rejected.append(message)
            return
        here, now = self.position(), time.monotonic()
        with self._lock:
            self._times = now + np.array([0.0, *np.add(ends, delay)])
            self._points = np.array([here, *(point.positions for point in message.points)])
        self.received.append(message)

    def _report(self):
        if self.reporting:
            state = JointState(name=self.joints, position=(self.position() - self.SAG).tolist())
            state.header.stamp = self._node.get_clock().now().to_msg()
            self._states.publish(state)
