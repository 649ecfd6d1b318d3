"""Recordings: reading any format through its plugin, and writing bags and CSV files."""

from emg_ros.recordings.bags.reading import BagReader, is_bag
from emg_ros.recordings.bags.writing import BagWriter
from emg_ros.recordings.format import Format
from emg_ros.recordings.options import ReadOptions
from emg_ros.recordings.reading import read_blocks, read_recording
from emg_ros.recordings.recording import UNKNOWN_UNIT, Recording

__all__ = [
    "UNKNOWN_UNIT",
    "BagReader",
    "BagWriter",
    "Format",
    "ReadOptions",
    "Recording",
    "is_bag",
    "read_blocks",
    "read_recording",
]
