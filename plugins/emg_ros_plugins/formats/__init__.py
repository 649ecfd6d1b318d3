"""The built-in formats."""

from emg_ros import hookimpl
from emg_ros.hookspecs import Parts


@hookimpl
def emg_ros_formats() -> Parts:
    return {
        "myo-capture": f"{__name__}.delimited:MyoDataCapture",
        "text": f"{__name__}.delimited:DelimitedText",
    }
