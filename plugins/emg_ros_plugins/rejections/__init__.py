"""The built-in rejection rules."""

from emg_ros.plugin import hookimpl


@hookimpl
def emg_ros_rejections() -> dict[str, str]:
    return {
        "runner_up": f"{__name__}.runner_up:RunnerUp",
        "threshold": f"{__name__}.threshold:Threshold",
    }
