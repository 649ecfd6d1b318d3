"""The firmware's logic, compiled for this computer, against a model of the chip."""

import ctypes
import math
import subprocess
from ctypes import CFUNCTYPE, POINTER, c_bool, c_size_t, c_uint8, c_uint16, c_uint32
from pathlib import Path

import numpy as np
import pytest

from emg_ros_plugins.devices.ad7124.chip import Scale
from emg_ros_plugins.devices.ad7124.framing import FrameParser
from helpers import ad7124_model as model

SOURCES = Path(__file__).parents[2] / "firmware" / "ad7124"
CALLS = (
    CFUNCTYPE(None, POINTER(c_uint8), c_size_t),
    CFUNCTYPE(c_bool, c_uint8),
    CFUNCTYPE(c_uint32),
)


class Io(ctypes.Structure):
    _fields_ = tuple(zip(("exchange", "try_send", "microseconds"), CALLS, strict=True))


class Settings(ctypes.Structure):
    _fields_ = (("channels", c_uint8), ("gain", c_uint8), ("filter_word", c_uint16))


@pytest.fixture(scope="module")
def firmware(tmp_path_factory):
    path = tmp_path_factory.mktemp("firmware") / "streamer.so"
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"]
    sources = [SOURCES / "ad7124.c", SOURCES / "streamer.c"]
    subprocess.run(["cc", *strict, "-O2", "-shared", "-fPIC", *sources, "-o", path], check=True)
    return ctypes.CDLL(str(path))


def pins(pin, microseconds):
    """Each pair has a level of its own, and a 37 Hz wave that tells the scans apart."""
    wave = 0.001 * math.sin(2 * math.pi * 37e-6 * microseconds)
    return 1.65 + (0 if pin % 2 else 0.004 * (pin // 2 - 1) + wave)


class Bench:
    """The firmware between the chip and a UART. The microsecond counter wraps after 0.1 s."""

    def __init__(self, firmware, chip=None, channels=4, gain=1, filter_word=2, baud=230400):
        self.firmware, self.chip, self.channels = firmware, chip or model.Chip(pins), channels
        self.now, self.wire, self.sent_at, self.byte_us = 0.0, bytearray(), 0.0, 1e7 / baud
        self.spoil = lambda data: data
        calls = self.exchange, self.try_send, self.microseconds
        self.io = Io(*(kind(call) for kind, call in zip(CALLS, calls, strict=True)))
        self.state = (ctypes.c_uint64 * 128)()
        settings = Settings(channels, gain, filter_word)
        firmware.streamer_init(self.state, ctypes.byref(self.io), settings)

    def exchange(self, data, size):
        self.now += 20 + 4 * size
        ctypes.memmove(data, self.spoil(self.chip.exchange(bytes(data[:size]), self.now)), size)

    def try_send(self, byte):
        if self.now < self.sent_at:
            return False
        self.sent_at = self.now + self.byte_us
        self.wire.append(byte)
        return True

    def microseconds(self):
        self.now += 3
        return (int(self.now) - 100_000) % 2**32

    def run(self, seconds):
        end = self.now + 1e6 * seconds
        while self.now < end:
            self.now += 1
            self.firmware.streamer_step(self.state)
        return self

    def received(self):
        """The scans that the driver accepts, by their numbers."""
        parser, scans, number = FrameParser(), {}, 0
        parser.feed(bytes(self.wire))
        for chunk in iter(parser.backlog.take, None):
            number += chunk.lost
            scans |= dict(enumerate(chunk.samples.astype(int).tolist(), number))
            number += len(chunk.samples)
        return scans

    def converted(self):
        codes = [code for _, _, code in self.chip.conversions]
        return [codes[n : n + self.channels] for n in range(0, len(codes), self.channels)]

    def lost(self):
        """How many scans are missing, once each of the others is known to be in its place."""
        scans, truth = self.received(), self.converted()
        assert all(scan == truth[number] for number, scan in scans.items())
        return max(scans) + 1 - len(scans)


def test_the_model_has_the_published_checksums():
    messages = (b"123456789", *map(bytes.fromhex, ("4280000000", "4212345603", "010580")))
    assert [model.crc8(message) for message in messages] == [0xF4, 0x3D, 0x76, 0xA3]


def test_the_registers_are_set_as_published_and_every_scan_arrives(firmware):
    bench = Bench(firmware).run(0.3)
    registers = bench.chip.registers
    assert registers[model.CHANNEL : model.CHANNEL + 5] == [0x8001, 0x8043, 0x8085, 0x80C7, 1]
    assert [registers[n] for n in (model.CONFIG, model.FILTER, model.CONTROL)] == [
        0x0870,
        0x060002,
        0x0580,
    ]
    assert bench.lost() == 0
    assert len(bench.received()) == pytest.approx(537.1 * 0.29, abs=3)


@pytest.mark.parametrize(("identity", "channels", "gain"), [(0x04, 2, 1), (0x16, 8, 64)])
@pytest.mark.parametrize("clock", [0.95, 1.05])
def test_the_driver_gets_the_volts_at_the_pins(firmware, identity, channels, gain, clock):
    bench = Bench(firmware, model.Chip(pins, identity, clock), channels, gain, 3).run(0.15)
    assert bench.lost() == 0
    volts = Scale(gain=gain).volts(np.array(list(bench.received().values())))
    assert volts.mean(axis=0) == pytest.approx(0.004 * (np.arange(channels) - 1), abs=2e-4)
    assert np.ptp(volts, axis=0) == pytest.approx(0.002, rel=0.1)


@pytest.mark.parametrize("stall_us", [1000, 1862, 2300, 3724, 20_000])
def test_conversions_that_a_stall_misses_are_counted_and_never_mixed(firmware, stall_us):
    bench = Bench(firmware).run(0.03)
    for _ in range(5):
        bench.now += stall_us
        bench.run(0.0101)
    assert 5 * (stall_us // 1862 or 1) <= bench.lost() <= 5 * (stall_us // 1862 + 2)


def test_no_bit_that_flips_on_the_bus_reaches_the_host(firmware):
    bench, random = Bench(firmware).run(0.03), np.random.default_rng(0)

    def spoil(data):
        flip = int(random.random() < 0.02) << int(random.integers(8 * len(data)))
        return (int.from_bytes(data, "big") ^ flip).to_bytes(len(data), "big")

    bench.spoil = spoil
    assert 0 < bench.run(0.3).lost() < 30


def test_a_scan_with_the_error_flag_is_discarded_and_the_flag_cleared(firmware):
    bench = Bench(firmware).run(0.05)
    bench.chip.registers[model.ERROR] = model.CRC_ERROR
    assert bench.run(0.05).lost() == 1


def test_a_slow_port_loses_whole_frames_and_shows_it(firmware):
    bench = Bench(firmware, baud=57600).run(0.3)
    assert bench.lost() > 40 and len(bench.wire) // 20 == len(bench.received())


def test_a_chip_that_loses_power_is_set_up_again_and_the_gap_counted(firmware):
    bench = Bench(firmware).run(0.05)
    bench.chip.power_on(bench.now)
    scans = bench.run(0.2).received()
    assert max(scans) == pytest.approx(537.1 * 0.24, abs=3)
    assert 25 < max(scans) - len(scans) < 40
    assert np.abs(Scale().volts(np.array(list(scans.values())))).max() < 0.01


@pytest.mark.parametrize("level", [b"\x00", b"\xff"])
def test_nothing_is_sent_until_a_chip_answers(firmware, level):
    bench = Bench(firmware)
    bench.spoil = lambda data: level * len(data)
    assert not bench.run(0.05).wire
    bench.spoil = lambda data: data
    assert bench.run(0.05).received()


@pytest.mark.parametrize("wrong", [{"channels": 5}, {"gain": 3}, {"filter_word": 0}])
def test_settings_that_the_chip_cannot_have_send_nothing(firmware, wrong):
    assert not Bench(firmware, **wrong).run(0.05).wire
