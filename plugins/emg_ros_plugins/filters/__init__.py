"""The built-in filters."""

from emg_ros.plugin import hookimpl


@hookimpl
def emg_ros_filters() -> dict[str, str]:
    names = ("highpass", "lowpass", "bandpass", "notch")
    return {name: f"{__name__}.linear:{name}" for name in names} | {
        "rectify": f"{__name__}.amplitude:Rectifier",
        "envelope": f"{__name__}.amplitude:Envelope",
    }
