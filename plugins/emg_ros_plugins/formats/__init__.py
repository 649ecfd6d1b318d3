"""The built-in formats."""

from emg_ros import hookimpl
from emg_ros.hookspecs import Parts


@hookimpl
def emg_ros_formats() -> Parts:
    return {
        "bag": f"{__name__}.bag:Bag",
        "c3d": f"{__name__}.biomedical:C3d",
        "edf": f"{__name__}.biomedical:Edf",
        "emgworks": f"{__name__}.delsys:EmgWorks",
        "matlab": f"{__name__}.variables:Matlab",
        "npy": f"{__name__}.binary:Npy",
        "npz": f"{__name__}.variables:Npz",
        "raw": f"{__name__}.binary:RawBinary",
        "trigno-discover": f"{__name__}.delsys:TrignoDiscover",
        "myo-capture": f"{__name__}.delimited:MyoDataCapture",
        "text": f"{__name__}.delimited:DelimitedText",
    }
