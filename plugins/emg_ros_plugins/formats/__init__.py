"""The built-in formats."""

from emg_ros.plugin import Parts, hookimpl


@hookimpl
def emg_ros_formats() -> Parts:
    return {
        "bag": f"{__name__}.bag:Bag",
        "c3d": f"{__name__}.biomedical:C3d",
        "edf": f"{__name__}.biomedical:Edf",
        "excel": f"{__name__}.workbook:Workbook",
        "hdf5": f"{__name__}.variables:Hdf5",
        "matlab": f"{__name__}.variables:Matlab",
        "npy": f"{__name__}.binary:Npy",
        "npz": f"{__name__}.variables:Npz",
        "raw": f"{__name__}.binary:RawBinary",
        "wfdb": f"{__name__}.physionet:Wfdb",
        "xdf": f"{__name__}.xdf:Xdf",
        "arduino": f"{__name__}.layouts.arduino:Arduino",
        "brainflow": f"{__name__}.layouts.brainflow:BrainFlow",
        "emgworks": f"{__name__}.delsys:EmgWorks",
        "myo-capture": f"{__name__}.delimited:MyoDataCapture",
        "noraxon": f"{__name__}.layouts.noraxon:Noraxon",
        "openbci": f"{__name__}.layouts.openbci:OpenBci",
        "opensignals": f"{__name__}.layouts.opensignals:OpenSignals",
        "printed": f"{__name__}.layouts.printed:PrintedSequences",
        "rostopic": f"{__name__}.layouts.rostopic:RostopicEcho",
        "tagged": f"{__name__}.layouts.tagged:TaggedRows",
        "trigno-discover": f"{__name__}.delsys:TrignoDiscover",
        "vicon": f"{__name__}.layouts.vicon:ViconNexus",
        "text": f"{__name__}.delimited:DelimitedText",
    }
