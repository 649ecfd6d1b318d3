import contextlib
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ros import EmgError
from emg_ros.acquisition import make_device
from emg_ros_plugins.devices.ad7124 import chip
from emg_ros_plugins.devices.ad7124.framing import FrameParser, LineParser, encode_frame
from emg_ros_plugins.devices.ad7124.iio import Element, ScanDecoder
from emg_ros_plugins.devices.emulators.terminal import Terminal
from helpers.rig import Collector, Scripted, as_counts, counts, emulated, wait_until

FIRMWARE = Path(__file__).parents[3] / "firmware"
PROGRAM = """
#include <stdio.h>
#include "emg_frame.h"
int main(void) {
    uint8_t frame[EMG_FRAME_SIZE(3)];
    for (uint32_t n = 0; n < 5; n++) {
        const uint32_t codes[3] = {n, 0x123456, 0xffffff};
        const uint8_t status = n == 2 ? EMG_FRAME_ADC_ERROR : 0;
        fwrite(frame, 1, emg_frame_encode(frame, (uint16_t)(65534 + n), codes, 3, status), stdout);
    }
    return emg_frame_crc((const uint8_t *)"123456789", 9) != 0x29b1;
}
"""


def parsed(parser, wire, cut=1000):
    for start in range(0, len(wire), cut):
        parser.feed(wire[start : start + cut])
    return [(chunk.lost, chunk.samples.tolist()) for chunk in iter(parser.backlog.take, None)]


def test_codes_and_rates_are_those_of_the_published_tables():
    codes = np.array([0, 0x800000, 0xC00000, 0xFFFFFF])
    assert chip.Scale().volts(codes) == pytest.approx([-2.5, 0, 1.25, 2.4999997], abs=1e-8)
    unipolar = chip.Scale(bipolar=False).volts(codes)
    assert unipolar == pytest.approx([0, 1.25, 1.875, 2.49999985], abs=1e-8)
    assert chip.Scale(gain=128).volts(0x800001) == pytest.approx(2.328e-9, rel=1e-3)
    rates = [chip.scan_rate(4, 2), chip.scan_rate(4, 1, order=3), chip.scan_rate(1, 2047)]
    assert rates == pytest.approx([537.1, 1219.0, 9.38], abs=0.05)


def test_the_c_header_compiles_and_its_frames_decode(tmp_path):
    (tmp_path / "main.c").write_text(PROGRAM)
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"]
    subprocess.run(["cc", *strict, "-I", FIRMWARE, "main.c"], cwd=tmp_path, check=True)
    wire = subprocess.check_output(tmp_path / "a.out")
    assert wire[:15] == bytes.fromhex("a55a fffe 03 00 000000 123456 ffffff")
    assert wire[:17] == encode_frame(65534, [0, 0x123456, 0xFFFFFF])
    scans = [[n, 0x123456, 0xFFFFFF] for n in range(5)]
    assert parsed(FrameParser(), wire) == [(0, scans[:2]), (1, scans[3:])]


@given(st.integers(0, 139), st.integers(0, 20), st.binary(max_size=40), st.integers(1, 50))
def test_corruption_costs_only_the_frames_it_touches_and_is_counted(at, removed, garbage, cut):
    frames = [encode_frame(n, [n, 0xA55A02]) for n in range(20)]
    middle = b"".join(frames[1:])
    wire = frames[0] + middle[:at] + garbage + middle[at + removed :]
    position = kept = 0
    for lost, scans in parsed(FrameParser(), wire, cut):
        position += lost
        assert scans == [[position + n, 0xA55A02] for n in range(len(scans))]
        position, kept = position + len(scans), kept + len(scans)
    assert position == 20 and kept >= 17


@given(st.binary(max_size=300), st.integers(1, 50))
def test_lines_resume_after_any_garbage(garbage, cut):
    wire = b"10,20\r\n" * 5 + garbage + b"\n" + b"30,40\r\n" * 2
    runs = parsed(LineParser(), wire, cut)
    assert runs[0][1][:5] == [[10, 20]] * 5 and runs[-1][1][-2:] == [[30, 40]] * 2


def test_lines_skip_a_banner_and_a_cut_first_line_and_count_torn_ones():
    wire = b"2,500\nready\n" + b"a:512 b:500\n" * 4 + b"512\n510, 499,\n"
    assert parsed(LineParser(), wire) == [(1, [[512, 500]] * 4), (1, [[510, 499]])]


@pytest.mark.live
def test_comma_separated_lines_arrive_as_volts():
    sent = counts(100, 4)
    with emulated("ad7124", Scripted(sent), framing="lines") as rig, rig.collector() as got:
        np.testing.assert_array_equal(as_counts("ad7124", got.wait_for(100)), sent)


@pytest.mark.parametrize(
    ("options", "refusal"),
    [
        ({"rate": 2000}, "at most 1219 Hz on each of 4 channels"),
        ({"rate": 1000, "baud": 115200}, "need 200000 baud"),
        ({"rate": None}, "give it with --rate"),
        ({"gain": 3}, "gain must be one of"),
    ],
)
def test_settings_that_cannot_work_are_refused(options, refusal):
    with (
        emulated("ad7124", Scripted(counts(400, 4))) as rig,
        pytest.raises(EmgError, match=refusal),
        contextlib.closing(rig.device(**options)) as device,
    ):
        device.open()


@pytest.fixture
def iio(tmp_path):
    """The files of the kernel's driver, with a pipe for its character device."""
    folder = tmp_path / "sys/bus/iio/devices/iio:device2"
    files = {"name": "ad7124-4", "buffer0/enable": "0", "buffer0/watermark": "1"}
    for n in range(4):
        name = f"in_voltage{2 * n}-voltage{2 * n + 1}"
        files |= {f"buffer0/{name}_en": "0", f"buffer0/{name}_index": n}
        files |= {f"buffer0/{name}_type": "be:u24/32>>0", f"{name}_offset": -8388608}
        files |= {f"{name}_scale": "0.000298023", f"{name}_sampling_frequency": 10}
    (folder / "buffer0").mkdir(parents=True)
    for name, value in files.items():
        (folder / name).write_text(f"{value}\n")
    (tmp_path / "dev").mkdir()
    os.mkfifo(tmp_path / "dev/iio:device2")
    return folder


def test_iio_sets_the_buffer_up_and_gives_a_real_recording_in_volts(iio, tmp_path, data):
    sent = np.loadtxt(data / "electrode_shift/subject2/training/R_4_C_0.csv", delimiter=",")[:, :4]
    wire = (sent + 2**23).astype(">u4").tobytes()
    with contextlib.closing(make_device("ad7124-iio", "", 537, {"root": str(tmp_path)})) as device:
        assert device.open().rate == pytest.approx(537.1, abs=0.05)
        assert (iio / "in_voltage0-voltage1_sampling_frequency").read_text() == "9600"
        assert (iio / "buffer0/enable").read_text() == "1"
        with (tmp_path / "dev/iio:device2").open("wb", buffering=0) as kernel:
            pieces = [
                kernel.write(part) and device.read(1).samples for part in (wire[:9], wire[9:])
            ]
        np.testing.assert_array_equal(as_counts("ad7124", np.concatenate(pieces)), sent)
        with pytest.raises(EmgError, match="gone away"):
            device.read(1)
    assert (iio / "buffer0/enable").read_text() == "0"


def test_iio_refuses_a_rate_between_the_chips_and_names_the_nearest(iio, tmp_path):
    device = make_device("ad7124-iio", "iio:device2", 500, {"root": str(tmp_path)})
    with contextlib.closing(device), pytest.raises(EmgError, match=r"537\.1 and 371\.0"):
        device.open()
    with pytest.raises(EmgError, match="modprobe ad7124"):
        make_device("ad7124-iio", "iio:device0", 537, {"root": str(tmp_path)}).open()


@given(st.binary(max_size=100))
def test_iio_scans_follow_their_type_files(rest):
    decoder = ScanDecoder([Element("le:s12/16>>4", 0, 1000), Element("be:u24/32>>0", -1, 1000)])
    volts = decoder.feed(bytes.fromhex("f0ff 0000 ff000003") + rest)
    assert volts[0].tolist() == [-1, 2] and len(volts) == 1 + len(rest) // 8


@pytest.mark.parametrize(
    ("cycles", "channels", "rate", "word"),
    [
        (32, "1-4", 537, 2),
        (128, "1-4", 537, 2),
        (128, "1-4", 283, 4),
        (32, "1", 2400, 8),
        (128, "1", 2400, 2),
    ],
)
def test_iio_sets_the_same_filter_on_old_and_new_kernels(
    iio, tmp_path, monkeypatch, cycles, channels, rate, word
):
    words, write = {}, Path.write_text

    def as_the_kernel(path, text):
        if path.name.endswith("sampling_frequency"):
            words[path] = min(max(round(614400 / cycles / int(text)), 1), 2047)
            text = f"{614400 / cycles / words[path]:.6f}\n"
        return write(path, text)

    monkeypatch.setattr(Path, "write_text", as_the_kernel)
    device = make_device("ad7124-iio", "", rate, {"root": str(tmp_path), "channels": channels})
    with contextlib.closing(device):
        assert device.open().rate == pytest.approx(rate, rel=0.002)
    assert set(words.values()) == {word}


@contextlib.contextmanager
def printing(**options):
    """A driver on a bare port, and a function that prints lines until the driver has some."""
    with (
        contextlib.closing(Terminal()) as port,
        Collector(make_device("ad7124", str(port.path), 100, options)) as got,
    ):

        def until_read(line):
            count = len(got.frames)
            wait_until(
                lambda: port.write(line) or len(got.frames) > count + 8 or got.status().fatal
            )
            return got.frames[-1].samples[-1].tolist(), got.frames[-1].info.unit

        yield got, port, until_read


@pytest.mark.live
def test_signed_numbers_keep_their_meaning_though_they_begin_positive_or_reconnect():
    with printing() as (_, port, until_read):
        assert until_read(b"12,700\n") == ([12, 700], "unknown")
        assert until_read(b"-12,700\n") == ([-12, 700], "unknown")
        port.replug()
        assert until_read(b"8388608,8000000\n") == ([8388608, 8000000], "unknown")


@pytest.mark.live
def test_signs_in_what_began_like_codes_are_never_converted():
    with printing() as (got, _, until_read):
        assert until_read(b"8388608,12582912\n") == ([0, 1.25], "V")
        until_read(b"-5,12582912\n")
    assert got.status().fatal and "--option unit=counts" in got.status().problem
    assert np.nanmin(got.samples) == 0


@pytest.mark.live
@pytest.mark.parametrize(("options", "volts"), [({"unit": "codes"}, -2.5), ({"bipolar": False}, 0)])
def test_small_numbers_are_codes_if_the_options_say_so(options, volts):
    with printing(**options) as (_, _, until_read):
        assert until_read(b"0\n") == ([volts], "V")
