from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import emg_ros
from emg_ros.acquisition import make_device
from emg_ros.recordings import ReadOptions, read_recording
from emg_ros.recordings.recording import SEAM, Recording, is_seam
from emg_ros.recordings.timeline import Timeline
from emg_ros.signal.faults import Fault
from emg_ros.signal.gaps import LONGEST_GAP_MS, GapSettings
from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.quality import Quality
from emg_ros.signal.synthetic import perform
from emg_ros.signal.windows import Windower

pytestmark = pytest.mark.filterwarnings("ignore::emg_ros.EmgWarning")
SAMPLES = perform([("rest", 1), ("fist", 4)]).samples
PROFILE = SignalProfile.measure([SAMPLES], 200)


def windower():
    return Windower(200, 30, 10, [], PROFILE, GapSettings())


def holed(*places, value=np.nan, samples=SAMPLES):
    samples = samples.copy()
    for place in places:
        samples[place] = value
    return samples


def faults(samples):
    return [w.sample for w in windower().push(samples) if w.samples is None]


def good(windows):
    return {w.sample: w.samples.tolist() for w in windows if w.samples is not None}


def test_a_missing_sample_is_the_one_of_100_ms_earlier_and_the_input_is_left_alone():
    samples = holed(np.s_[403:405], np.s_[408, 2])
    expected = SAMPLES.copy()
    expected[[403, 404, 408]] = SAMPLES[[383, 384, 388]]
    assert good(windower().push(samples)) == good(windower().push(expected))
    assert np.isnan(samples).sum() == 17


@pytest.mark.parametrize("start", range(400, 410))
def test_40_ms_are_ridden_over_and_one_sample_more_is_a_fault(start):
    assert not faults(holed(np.s_[start : start + 8]))
    assert faults(holed(np.s_[start : start + 9]))[0] == (start + 8) // 10 * 10 + 10


def test_a_tenth_of_a_second_may_be_missing_and_no_more():
    assert not faults(holed(np.s_[100::10]))
    assert faults(holed(np.s_[100::10], 505))[0] == 510


def test_a_link_that_stays_bad_stays_a_fault():
    assert faults(holed(np.s_[100::8])) == list(range(270, 1001, 10))


@pytest.mark.parametrize("value", [np.inf, SEAM])
def test_an_infinite_value_and_a_seam_are_faults(value):
    assert faults(holed(403, value=value))[0] == 410


def test_no_echo_reaches_back_before_the_start_or_across_a_fault():
    assert faults(holed(15))[0] == 20
    assert max(faults(holed(425, samples=holed(403, value=SEAM)))) == 450


@pytest.mark.parametrize("kind", ["flat", "railed", "frozen", "hum", "noise"])
def test_gaps_neither_hide_nor_delay_a_fault(kind):
    spoiled = np.vstack([SAMPLES[:500], Fault(kind, 200, 127).spoil(SAMPLES[500:])])
    lossy = holed(np.s_[540::24], np.s_[541::24], samples=spoiled)
    assert faults(lossy) == faults(spoiled) != []
    assert Quality.LOST not in {max(w.quality) for w in windower().push(lossy)}


@given(st.lists(st.tuples(st.integers(1, 80), st.sampled_from([1, 2, 8, 9, 25, 70, 130]))))
def test_a_jump_in_the_count_and_missing_rows_give_the_same_windows(pieces):
    live, windows, rows, place = windower(), [], [], 0
    for kept, lost in [(100, 2), *pieces[:4], (50, 0)]:
        windows += [*live.push(SAMPLES[place : place + kept]), *live.skip(lost)]
        rows += [SAMPLES[place : place + kept], np.full((lost, 8), np.nan)]
        place += kept + lost
    assert good(windows) == good(windower().push(np.vstack(rows)))


def test_a_gesture_goes_on_over_lost_packets_unless_the_recipe_has_no_gaps(simulator_model):
    decoder = emg_ros.load(simulator_model)
    strict = replace(decoder, recipe=replace(decoder.recipe, gaps=None))
    lossy = holed(np.s_[500::200], np.s_[501::200])
    assert {d.command for d in decoder.stream().push(lossy) if d.sample > 500} == {"fist"}
    assert {d.command for d in strict.stream().push(lossy) if d.sample > 500} == {""}


def test_a_stored_model_keeps_its_layout_and_rides_over_nothing():
    decoder = emg_ros.load(Path(__file__).parents[1] / "stored" / "v1" / "default.emg")
    assert (decoder.recipe.gaps, decoder.layout) == (None, "80fe6060093b")


def test_the_seam_between_files_is_a_fault(tmp_path):
    for name, part in zip("ab", np.split(SAMPLES, [503]), strict=True):
        np.save(tmp_path / name, part)
    assert faults(read_recording(tmp_path, ReadOptions(rate=200)).samples)[0] == 510


def test_the_seam_of_a_looped_replay_is_a_fault(tmp_path):
    np.save(tmp_path / "a", SAMPLES[:100])
    device = make_device("replay", str(tmp_path / "a.npy"), 200, {"loop": True, "speed": 100})
    device.open()
    first, second = device.read(1.0), device.read(1.0)
    device.close()
    live = Windower(200, 30, 10, [], PROFILE, GapSettings(LONGEST_GAP_MS, 0.25))
    assert list(live.push(first.samples))[-1].samples is not None
    assert list(live.skip(second.lost))[-1].samples is None


def test_time_that_runs_backwards_is_a_seam_and_a_skipped_step_is_not():
    stamps = np.r_[0:300, 301:400, 0:100] / 200
    blocks = Timeline(stamps, 200).open_gaps(Recording(SAMPLES[:499], 200), stamps)
    samples = np.vstack([block.samples for block in blocks])
    assert np.flatnonzero(np.isnan(samples[:, 0])).tolist() == [300, 400]
    assert np.flatnonzero(is_seam(samples[:, 0])).tolist() == [400]


@pytest.mark.parametrize("settings", [{"longest_ms": 100}, {"share": 0.5}, {"share": -1}])
def test_limits_beyond_what_is_safe_are_refused(settings):
    with pytest.raises(emg_ros.EmgError, match="must be from 0 to"):
        GapSettings(**settings)
