"""A network that was trained elsewhere, as an ONNX file, with a rejection around it."""

from emg_ros.plugin import hookimpl


@hookimpl
def emg_ros_models() -> dict[str, str]:
    return {"onnx": f"{__name__}.model:Onnx"}
