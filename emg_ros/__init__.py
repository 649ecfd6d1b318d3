"""Surface EMG to robot commands, with a hold whenever the decoder is not sure.

>>> decisions = emg_ros.load("me.emg").stream().push(samples)  # doctest: +SKIP
"""

from __future__ import annotations

import os
import sys
from pkgutil import extend_path
from typing import TYPE_CHECKING

from emg_ros.hookspecs import hookimpl
from emg_ros.support.errors import EmgError, EmgWarning

if TYPE_CHECKING:
    from emg_ros.decoding.decoder import Decoder

__all__ = ["EmgError", "EmgWarning", "__version__", "hookimpl", "load"]
__version__ = "0.1.0"

# The generated `emg_ros.msg` is never in the source folder, which hides the installed package
# when Python starts in a checkout. An editable install keeps it under the prefix.
__path__ = [*extend_path(__path__, __name__), os.path.join(sys.prefix, "lib/emg_ros/generated")]


def load(path: str | os.PathLike[str]) -> Decoder:
    """Open an `.emg` model file. It needs no ROS and runs no code from the file."""
    from emg_ros.decoding.model_file import load_decoder

    return load_decoder(path)
