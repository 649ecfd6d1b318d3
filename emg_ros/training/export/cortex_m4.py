"""Building an exported folder for a Cortex-M4F, and running it in QEMU."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError

PACKAGES = {
    "make": "make",
    "arm-none-eabi-gcc": "gcc-arm-none-eabi libnewlib-arm-none-eabi",
    "qemu-system-arm": "qemu-system-arm",
}
PROGRAM = "cortex_m4.elf"
# With `-icount shift=0` an instruction takes 1 ns, and the board's timer runs at 25 MHz.
INSTRUCTIONS_A_TICK = 40
_QEMU = (
    "qemu-system-arm -machine mps2-an386 -icount shift=0 -display none -serial none "
    "-monitor none -nic none -semihosting-config enable=on,target=native -kernel"
)


class Sizes(NamedTuple):
    """In bytes, of a whole program with the maths library."""

    flash: int
    static_ram: int


class Emulation(NamedTuple):
    """The arrays hold one value a decision."""

    samples: Array
    commands: Array
    """The gesture's index, or −1."""
    instructions: Array
    """Since the decision before, so with the samples in between."""
    stack: int
    """The most bytes that it took."""


def build(folder: Path) -> Sizes:
    _require("make", "arm-none-eabi-gcc")
    _run(["make", "--silent", PROGRAM], folder)
    text, data, zeroed = map(int, _run(["arm-none-eabi-size", PROGRAM], folder).split()[6:9])
    return Sizes(text + data, data + zeroed)


def emulate(folder: Path, samples: Array) -> Emulation:
    """Run the built program on (time, channels) samples, which it reads from the folder."""
    _require("qemu-system-arm")
    np.asarray(samples, dtype="<f4").tofile(folder / "samples.bin")
    _run([*_QEMU.split(), PROGRAM], folder)
    words = np.fromfile(folder / "decisions.bin", dtype="<i4")
    counts, commands, ticks = words[:-1].astype(np.int64).reshape(-1, 3).T
    if not len(counts):
        raise EmgError("the recording is shorter than one window, so there is no decision")
    return Emulation(counts, commands, ticks * INSTRUCTIONS_A_TICK, int(words[-1]))


def _require(*tools: str) -> None:
    if absent := [PACKAGES[tool] for tool in tools if not shutil.which(tool)]:
        raise EmgError(f"it needs: apt install {' '.join(absent)}")


def _run(command: list[str], folder: Path) -> str:
    done = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise EmgError(f"{command[0]} failed: {' '.join(done.stderr.split())[:300]}")
    return done.stdout
