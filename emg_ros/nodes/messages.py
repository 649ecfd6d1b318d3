"""Between the core's plain types and ROS messages."""

from __future__ import annotations

import array
from typing import Any

import numpy as np
from geometry_msgs.msg import TwistStamped
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from emg_ros.contracts import Decision, Frame, Status, StreamInfo
from emg_ros.decoding.extractor import FeatureVector
from emg_ros.msg import EmgFrame, Features, Gesture
from emg_ros.safety.commander import PERIOD, Command
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError

COMMAND_TYPES = {
    "trajectory": JointTrajectory,
    "positions": Float64MultiArray,
    "twist": TwistStamped,
}
_STATUS_CODES = {status: getattr(Gesture, status.name) for status in Status}
_STATUSES = {code: status for status, code in _STATUS_CODES.items()}


def stamp_ns(message: Any) -> int:
    stamp = message.header.stamp
    return int(stamp.sec * 10**9 + stamp.nanosec)


def stamped(message: Any, nanoseconds: int) -> Any:
    stamp = message.header.stamp
    stamp.sec, stamp.nanosec = divmod(max(nanoseconds, 0), 10**9)
    return message


def frame_message(samples: Array, first_sample: int, rate: float, unit: str) -> Any:
    return EmgFrame(
        first_sample=first_sample,
        sample_rate=float(rate),
        channels=samples.shape[1],
        unit=unit,
        data=array.array("f", np.asarray(samples, dtype=np.float32).tobytes()),
    )


def frame_samples(frame: Any) -> Array:
    """(time, channels)"""
    if not frame.channels or len(frame.data) % frame.channels:
        raise EmgError(f"a frame of {len(frame.data)} values cannot hold {frame.channels} channels")
    return np.frombuffer(frame.data, dtype=np.float32).reshape(-1, frame.channels)


def frame_of(message: Any) -> Frame:
    speed = message.speed or 1.0
    info = StreamInfo(message.sample_rate, message.channels, message.unit, "", speed)
    return Frame(frame_samples(message), message.first_sample, stamp_ns(message), info)


def features_message(vector: FeatureVector, layout: str) -> Any:
    return Features(
        sample=vector.sample,
        layout=layout,
        values=array.array("d", vector.values.tobytes()),
        amplitude=array.array("d", vector.amplitude.tobytes()),
        quality=array.array("B", vector.quality),
        problem=vector.problem,
    )


def feature_vector(message: Any) -> FeatureVector:
    values, amplitude = np.frombuffer(message.values), np.frombuffer(message.amplitude)
    return FeatureVector(message.sample, values, amplitude, bytes(message.quality), message.problem)


def gesture_message(decision: Decision, header: Any) -> Any:
    return Gesture(
        header=header,
        sample=decision.sample,
        time=float(decision.time),
        status=_STATUS_CODES[decision.status],
        label=decision.gesture,
        accepted_by=list(decision.accepted_by),
        confidence=float(decision.confidence),
        novelty=float(decision.novelty),
        intensity=float(decision.intensity),
        resting=bool(decision.resting),
        drift=float(decision.drift),
        reason=decision.reason,
    )


def decision_of(message: Any) -> Decision:
    if message.status not in _STATUSES:
        raise EmgError(f"a decision has the unknown status {message.status}")
    return Decision(
        sample=message.sample,
        # A classifier of someone else's may fill the stamp alone.
        time=message.time or stamp_ns(message) / 1e9,
        status=_STATUSES[message.status],
        gesture=message.label,
        accepted_by=tuple(message.accepted_by),
        confidence=message.confidence,
        novelty=message.novelty,
        intensity=message.intensity,
        resting=message.resting,
        drift=message.drift,
        reason=message.reason,
    )


def command_message(command: Command, now_ns: int) -> Any:
    controller, points = command
    if controller.output == "positions":
        return Float64MultiArray(data=points[0])
    if controller.output == "twist":
        message = stamped(TwistStamped(), now_ns)
        message.header.frame_id = controller.frame
        linear, angular = message.twist.linear, message.twist.angular
        linear.x, linear.y, linear.z, angular.x, angular.y, angular.z = points[0]
        return message
    # The stamp stays zero, which means "now" on the controller's own clock. Velocities are left
    # out, since newer controllers refuse a trajectory that ends in motion.
    waypoints = [JointTrajectoryPoint(positions=array.array("d", row)) for row in points]
    for number, waypoint in enumerate(waypoints, start=1):
        waypoint.time_from_start.nanosec = round(number * PERIOD * 1e9)
    return JointTrajectory(joint_names=list(controller.joints), points=waypoints)
