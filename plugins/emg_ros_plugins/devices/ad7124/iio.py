"""An AD7124 on the computer's own SPI bus, through the buffer of the Linux IIO driver."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import select
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emg_ros.plugin import RATE_TOLERANCE, Array, Chunk, Device, DeviceError, EmgError, StreamInfo
from emg_ros.plugin import select as choose
from emg_ros_plugins.devices.ad7124 import chip

_MAX_BUFFERED_CHANNELS = 8
_SINC_ORDER = 4
_TYPE = re.compile(r"([bl])e:([su])(\d+)/(8|16|32|64)>>(\d+)")


@dataclass(frozen=True)
class Element:
    """One channel of a scan: its `_type`, such as `be:u24/32>>0`, its offset and its scale."""

    type: str
    offset: float
    millivolts: float


class ScanDecoder:
    """Turns the bytes of scans into volts: (raw + offset) × scale / 1000."""

    def __init__(self, elements: Sequence[Element]) -> None:
        self._elements, self._bytes = elements, b""
        self._types = []
        for element in elements:
            if not (found := _TYPE.fullmatch(element.type)):
                raise EmgError(f"the IIO driver names an unknown sample type '{element.type}'")
            self._types.append(found)
        words = [f"{'>' if t[1] == 'b' else '<'}u{int(t[4]) // 8}" for t in self._types]
        self._scan = np.dtype([(str(n), word) for n, word in enumerate(words)], align=True)

    def feed(self, data: bytes) -> Array:
        data = self._bytes + data
        whole = len(data) - len(data) % self._scan.itemsize
        scans, self._bytes = np.frombuffer(data[:whole], self._scan), data[whole:]
        volts = np.empty((len(scans), len(self._elements)))
        for n, (element, kind) in enumerate(zip(self._elements, self._types, strict=True)):
            bits = int(kind[3])
            raw = (scans[str(n)].astype(np.int64) >> int(kind[5])) % 2**bits
            if kind[2] == "s":
                raw = np.where(raw >> (bits - 1), raw - 2**bits, raw)
            volts[:, n] = (raw + element.offset) * element.millivolts / 1000
        return volts


def filter_word(rate: float, channels: int, settling: bool = False) -> int:
    """The FS that gives this rate. The driver runs freely, so the rates are few."""
    rates = {fs: _rate_of(channels, fs, settling) for fs in range(1, 2048)}
    nearest = sorted(rates, key=lambda fs: abs(rates[fs] - rate))[:2]
    if abs(rates[nearest[0]] / rate - 1) > RATE_TOLERANCE:
        choices = " and ".join(f"{rates[fs]:.1f}" for fs in nearest)
        raise EmgError(
            f"an AD7124 cannot give {rate:g} Hz on each of {channels} channels; "
            f"the nearest rates are {choices}"
        )
    return nearest[0]


def _rate_of(channels: int, fs: int, settling: bool) -> float:
    """A kernel that counts the settling time also makes a lone channel settle for each sample."""
    return _frequency(fs, settling) if channels == 1 else chip.scan_rate(channels, fs)


def _frequency(fs: int, settling: bool) -> float:
    """What the kernel calls `sampling_frequency`: the rate that one channel would have alone."""
    return chip.scan_rate(1, fs) / (_SINC_ORDER if settling else 1)


def _counts_settling(frequency: Path) -> bool:
    """Tell the kernels apart by the highest frequency that they grant."""
    frequency.write_text(f"{_frequency(1, settling=False):.0f}")
    highest = float(frequency.read_text())
    for settling in (False, True):
        if abs(highest / _frequency(1, settling) - 1) < RATE_TOLERANCE:
            return settling
    raise EmgError(
        f"the AD7124's highest sampling_frequency is {highest:g}, not 19200 or 4800; "
        "give it full power with an mclk of 614400 Hz in the device tree"
    )


class Ad7124Iio(Device):
    """An AD7124 through Linux IIO. The source is `iio:deviceN`, or empty to find it."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        channels: str = "all",
        amplifier_gain: float = 1.0,
        root: str = "/",
    ) -> None:
        if rate is None:
            raise EmgError("give the rate for each channel with --rate, such as 537 for four")
        if amplifier_gain <= 0:
            raise EmgError(f"amplifier_gain must be above 0, not {amplifier_gain:g}")
        self._name, self._rate, self._channels = Path(source).name, rate, channels
        self._amplifier_gain, self._root = amplifier_gain, Path(root)
        self._enable: Path | None = None
        self._node: int | None = None

    def open(self) -> StreamInfo:
        try:
            folder = self._find()
            # Only one program can open the node, so this comes before any setting is touched.
            self._node = os.open(self._root / "dev" / folder.name, os.O_RDONLY | os.O_NONBLOCK)
            return self._start(folder)
        except PermissionError as error:
            raise DeviceError(
                f"no permission for {error.filename}; give your user access to the IIO device "
                "and its sysfs files with a udev rule"
            ) from error
        except OSError as error:
            advice = "close the program that uses it" if error.errno == errno.EBUSY else "see dmesg"
            raise DeviceError(f"cannot set up the IIO device ({error}); {advice}") from error

    def read(self, timeout: float) -> Chunk | None:
        assert self._node is not None
        try:
            if not select.select([self._node], [], [], timeout)[0]:
                return None
            data = os.read(self._node, 2**16)
        except BlockingIOError:
            return None
        except OSError:
            data = b""
        if not data:
            raise DeviceError("the IIO device has gone away; see dmesg")
        return Chunk(self._decoder.feed(data)[:, self._order] / self._amplifier_gain)

    def close(self) -> None:
        if self._enable:
            with contextlib.suppress(OSError):
                self._enable.write_text("0")
        if self._node is not None:
            os.close(self._node)
        self._enable = self._node = None

    def _find(self) -> Path:
        found = [
            name.parent
            for name in sorted(self._root.glob("sys/bus/iio/devices/iio:device*/name"))
            if name.read_text().startswith("ad7124") and self._name in ("", name.parent.name)
        ]
        if len(found) > 1:
            names = ", ".join(folder.name for folder in found)
            raise EmgError(f"there are several AD7124; choose with --source: {names}")
        if not found:
            raise DeviceError(
                f"no IIO device {self._name or 'here'} is an AD7124; "
                "load its device-tree overlay and run `sudo modprobe ad7124`"
            )
        return found[0]

    def _start(self, folder: Path) -> StreamInfo:
        buffer = scan = folder / "buffer0"
        if not buffer.is_dir():
            buffer, scan = folder / "buffer", folder / "scan_elements"
        present = [path.name.removesuffix("_en") for path in scan.glob("in_*_en")]
        present.sort(key=lambda name: int((scan / f"{name}_index").read_text()))
        voltages = [name for name in present if name.startswith("in_voltage")]
        wanted = [voltages[n] for n in choose(voltages, self._channels, "channels")]
        if not 0 < len(wanted) <= _MAX_BUFFERED_CHANNELS:
            raise EmgError(
                f"the driver buffers 1 to {_MAX_BUFFERED_CHANNELS} channels, not {len(wanted)}; "
                "choose with --option channels=1-4"
            )
        self._enable = buffer / "enable"
        self._enable.write_text("0")
        for name in wanted:
            if (filter_type := folder / f"{name}_filter_type").exists():
                filter_type.write_text("sinc4")
        settling = _counts_settling(folder / f"{wanted[0]}_sampling_frequency")
        fs = filter_word(self._rate, len(wanted), settling)
        for name in present:
            (scan / f"{name}_en").write_text(str(int(name in wanted)))
        enabled = [name for name in present if name in wanted]
        elements = []
        for name in enabled:
            (folder / f"{name}_sampling_frequency").write_text(f"{_frequency(fs, settling):.0f}")
            offset, scale = (
                float((folder / f"{name}_{n}").read_text()) for n in ("offset", "scale")
            )
            elements.append(Element((scan / f"{name}_type").read_text().strip(), offset, scale))
        self._decoder, self._order = ScanDecoder(elements), [enabled.index(n) for n in wanted]
        rate = _rate_of(len(wanted), fs, settling)
        (buffer / "length").write_text(str(max(128, round(2 * rate))))
        if (buffer / "watermark").exists():
            (buffer / "watermark").write_text(str(max(1, round(rate / 100))))
        self._enable.write_text("1")
        return StreamInfo(rate, len(wanted), "V", f"AD7124 {folder.name}", max_lag=0.05)
