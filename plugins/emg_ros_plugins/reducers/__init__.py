"""The built-in reducers."""

from emg_ros import hookimpl


@hookimpl
def emg_ros_reducers() -> dict[str, str]:
    return {"tangent_space": f"{__name__}.tangent_space:TangentSpace"}
