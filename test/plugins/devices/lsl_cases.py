"""The driver against real outlets. `test_lsl.py` runs this file in a network namespace."""

import contextlib
import socket
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from emg_ros import EmgError, EmgWarning
from emg_ros.acquisition import make_device
from emg_ros.cli.main import main
from emg_ros.recordings import read_recording
from emg_ros_plugins.devices.lsl.streams import library
from helpers.rig import Collector, Scripted, counts, emulated, wait_until

# The kernel may add tunnel devices to any namespace, but those have no routes.
with open("/proc/net/route") as routes:
    assert {line.split()[0] for line in routes} == {"Iface", "lo"}, "run test_lsl.py instead"
pytestmark = pytest.mark.filterwarnings("ignore:.*only rises")
pylsl = library()
EMG = [("FCR", "EMG", "microvolts"), ("ECU", "EMG", "mV"), ("Trigger", "Misc", "")]


@contextlib.contextmanager
def amplifier(name, channels=EMG, rate=500, source_id="", shift=0.0):
    """Sends 10 samples at once, with counted stamps. Each value is its sample's number."""
    info = pylsl.StreamInfo(name, "EMG", len(channels), rate, "float32", source_id or name)
    node = info.desc().append_child("channels")
    for described in filter(None, channels):
        channel = node.append_child("channel")
        for key, value in zip(("label", "type", "unit"), described, strict=True):
            channel.append_child_value(key, value)
    outlet, stop, start = pylsl.StreamOutlet(info), threading.Event(), pylsl.local_clock()

    def push(outlet):
        count = 0
        while not stop.wait(max(0, start + (count + 9) / 500 - pylsl.local_clock())):
            for n in range(count, count := count + 10):
                outlet.push_sample([n] * len(channels), start + n / 500 + shift, n == count - 1)

    thread = threading.Thread(target=push, args=(outlet,))
    thread.start()
    try:
        yield start
    finally:
        stop.set()
        thread.join()
        del outlet


def lsl(source, rate=None, **options):
    return make_device("lsl", source, rate, {"scan_seconds": 0.3, **options})


def test_a_recording_has_the_streams_rate_names_and_volts(tmp_path):
    with amplifier("arm"):
        record = ["record", "--device=lsl", "--source=arm", "--seconds=0.5"]
        assert main([*record, "-o", str(tmp_path / "take.csv")]) == 0
    take = read_recording(tmp_path / "take.csv")
    assert (take.rate, take.unit, take.channel_names) == (500, "V", ("FCR", "ECU"))
    assert np.diff(take.samples.astype(float) * [1e6, 1e3], axis=0) == pytest.approx(1, abs=1e-3)


def test_stamps_say_when_a_host_with_another_clock_took_the_samples():
    script = """if True:
        import pylsl, time
        outlet = pylsl.StreamOutlet(pylsl.StreamInfo("far", "EMG", 1, 100, "double64", "far"))
        start, wall = pylsl.local_clock(), time.time()
        for n in range(3000):
            time.sleep(max(0, wall + n / 100 + 0.08 - time.time()))
            outlet.push_sample([(wall + n / 100) % 100], start + n / 100)
    """
    ahead = ["unshare", "--time", "--monotonic", "20"]
    if subprocess.run([*ahead, "true"], capture_output=True).returncode:
        pytest.skip("this kernel has no time namespaces")
    with subprocess.Popen([*ahead, sys.executable, "-c", script]) as host:
        try:
            with Collector(lsl("far")) as got:
                got.wait_for(50)
        finally:
            host.kill()
    errors = [(f.stamp_ns / 1e9 - f.samples.item(0) + 50) % 100 - 50 for f in got.frames]
    assert np.abs(errors).max() < 0.01


def test_stamps_on_no_known_clock_give_way_to_arrival_times():
    with (
        amplifier("epoch", shift=1.7e9),
        pytest.warns(EmgWarning, match="not on LSL's clock"),
        Collector(lsl("epoch")) as got,
    ):
        got.wait_for(100)
        assert got.frames[-1].stamp_ns / 1e9 == pytest.approx(time.time(), abs=0.5)


def test_with_no_source_or_several_matches_it_lists_what_it_sees():
    with amplifier("twin", source_id="left"), amplifier("twin", source_id="right"):
        for source in ("", "twin", f"twin@{socket.gethostname()}", "other"):
            with pytest.raises(EmgError, match=r"'twin' \(EMG, 3 channels, 500 Hz.*left.*right"):
                lsl(source).open()
        with contextlib.closing(lsl("right")) as device:
            assert device.open().channels == 2


@pytest.mark.parametrize(
    ("channels", "rate", "options", "outcome"),
    [
        ([None, None], 500, {}, ("unknown", ("ch1", "ch2"))),
        ([None], 0, {"rate": 500, "unit": "uV"}, ("V", ("ch1",))),
        ([("a", "eeg", "-6"), ("b", "eeg", "µV")], 500, {"channels": "b,a"}, ("V", ("b", "a"))),
        ([None], 0, {}, "give it with --rate"),
        (EMG, 500, {"rate": 1000}, "contradicts the LSL stream, which has 500 Hz"),
        (EMG, 500, {"channels": "all"}, r"differ in unit.*Trigger \(no unit\)"),
        (EMG, 500, {"unit": "V"}, "whose unit is microvolts"),
    ],
)
def test_what_a_stream_leaves_open_is_asked_for(channels, rate, options, outcome):
    with amplifier("vague", channels, rate), contextlib.closing(lsl("vague", **options)) as device:
        if isinstance(outcome, str):
            with pytest.raises(EmgError, match=outcome):
                device.open()
        else:
            info = device.open()
            assert (info.unit, info.channel_names) == outcome


def test_it_reconnects_but_not_to_other_channels():
    with Collector(lsl("again")) as got:
        with amplifier("again"):
            got.wait_for(50)
        with amplifier("again"):
            wait_until(lambda: got.status().reconnections)
        with amplifier("again", EMG[1::-1]):
            wait_until(lambda: "is back with another" in got.status().problem)
    assert got.status().lost > 100 and (np.diff(got.numbers) > 1).sum() == 1


def test_markers_label_from_their_own_time_and_the_emg_outlasts_them():
    def cues():
        return pylsl.StreamOutlet(pylsl.StreamInfo("cues", "Markers", 1, 0, "string", "cues"))

    outlet = cues()
    with amplifier("cued") as start, Collector(lsl("cued", markers="cues")) as got:
        first = round(got.wait_for(1)[0, 0] * 1e6) + 300
        for offset, label in ((0, "fist"), (100, ""), (150, "rest")):
            outlet.push_sample([label], start + (first + offset - 0.5) / 500)
        got.wait_for(500)
        labels = np.concatenate([frame.labels for frame in got.frames])[:500]
        assert labels.tolist() == [""] * 300 + ["fist"] * 100 + [""] * 50 + ["rest"] * 50
        with pytest.warns(EmgWarning, match="marker stream 'cues' has gone"):
            del outlet
            wait_until(lambda: got.frames[-1].labels[-1] == "")
        outlet = cues()
        wait_until(lambda: outlet.push_sample(["open"]) or got.frames[-1].labels[-1] == "open")
    assert got.status().reconnections == got.status().lost == 0


def test_jitter_and_a_slow_clock_lose_nothing_and_each_loss_shows():
    sent = counts(800)
    sent[300:302] = sent[400] = np.nan
    with (
        emulated("lsl", Scripted(sent), jitter_ms=80, clock_error=-0.02) as rig,
        rig.collector() as got,
    ):
        got.wait_for(500)
    taken = sent[np.rint(np.arange(got.numbers[-1] + 1) / 0.98).astype(int)]
    np.testing.assert_array_equal(got.samples, taken[got.numbers])
    assert got.status().lost == np.isnan(taken[:, 0]).sum() > 0


def test_the_emulator_comes_back_after_a_drop():
    with (
        emulated("lsl", Scripted(counts(900)), drop_after=0.3, loss=0.02) as rig,
        rig.collector() as got,
    ):
        wait_until(lambda: got.status().reconnections)
    assert got.frames[0].info.unit == "counts"
