"""The built-in features."""

from emg_ros import hookimpl

_MODULES = {
    "hudgins": ("mav", "zc", "ssc", "wl"),
    "amplitude": ("rms", "log_rms"),
    "correlation": ("covariance", "autocorrelation"),
}


@hookimpl
def emg_ros_features() -> dict[str, str]:
    return {
        name: f"{__name__}.{module}:{name}" for module, names in _MODULES.items() for name in names
    }
