"""The built-in devices."""

from emg_ros import hookimpl
from emg_ros.hookspecs import Parts


@hookimpl
def emg_ros_devices() -> Parts:
    return {
        "replay": f"{__name__}.replay:Replay",
        "simulator": f"{__name__}.simulator:Simulator",
    }
