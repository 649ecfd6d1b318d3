"""NumPy, MATLAB, EDF and the layouts of Delsys exports that no public file shows."""

import edfio
import numpy as np
import pytest
from scipy.io import savemat

from emg_ros import EmgError, EmgWarning
from emg_ros.recordings import ReadOptions, limits, read_recording
from helpers.rig import counts

pytestmark = pytest.mark.filterwarnings("ignore::emg_ros.EmgWarning")
SAMPLES = counts(400, 3)
LABELS = np.repeat([0, 7], 200)


def test_an_npy_matrix_is_read_either_way_round(tmp_path):
    np.save(tmp_path / "a.npy", np.c_[SAMPLES, LABELS].T)
    with pytest.warns(EmgWarning, match=r"read as \(channels, time\)"):
        recording = read_recording(tmp_path / "a.npy", ReadOptions(rate=200, label_column="4"))
    np.testing.assert_array_equal(recording.samples, SAMPLES)
    assert set(recording.labels) == {"0", "7"}


@pytest.mark.parametrize("name", ["a.npz", "a.mat", "struct.mat"])
def test_named_arrays_give_rate_unit_and_labels(tmp_path, name):
    variables = {"EMG": SAMPLES, "Fs": 500, "unit": "mV", "label": LABELS, "acc": SAMPLES + 1}
    if name == "a.npz":
        np.savez(tmp_path / name, **variables)
    else:
        savemat(tmp_path / name, variables if name == "a.mat" else {"session": variables})
    recording = read_recording(tmp_path / name)
    np.testing.assert_allclose(recording.samples, SAMPLES / 1000, rtol=1e-6)
    assert (recording.rate, recording.unit, recording.labels[-1]) == (500, "V", "7")


def test_two_possible_arrays_are_listed(tmp_path):
    np.savez(tmp_path / "a.npz", left=SAMPLES, right=-SAMPLES)
    with pytest.raises(EmgError, match=r"--variable among left \(400, 3\), right"):
        read_recording(tmp_path / "a.npz")
    chosen = read_recording(tmp_path / "a.npz", ReadOptions(rate=9, variable="right"))
    np.testing.assert_array_equal(chosen.samples, -SAMPLES)


def test_pickles_and_oversized_archives_are_refused(tmp_path, monkeypatch):
    np.savez(tmp_path / "a.npz", emg=np.array([{}, {}]))
    with pytest.raises(EmgError, match="pickle"):
        read_recording(tmp_path / "a.npz")
    monkeypatch.setattr(limits, "SMALL_BYTES", 100_000)
    np.savez_compressed(tmp_path / "a.npz", emg=np.zeros((99_999, 2)))
    with pytest.raises(EmgError, match="unpack to 1,600,112 or more; the limit"):
        read_recording(tmp_path / "a.npz")


@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_edf_and_bdf_annotations_become_labels(tmp_path, kind, monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_VALUES", 8 * 130)
    signal = getattr(edfio, f"{kind}Signal")
    signals = [
        signal(column.astype(float), 200, label=name, physical_dimension="uV")
        for name, column in zip(("biceps", "triceps", "ECG"), SAMPLES.T, strict=True)
    ]
    path = tmp_path / f"a.{kind.lower()}"
    getattr(edfio, kind)(signals, annotations=[edfio.EdfAnnotation(0.5, 1.0, "fist")]).write(path)
    recording = read_recording(path)
    np.testing.assert_allclose(recording.samples, SAMPLES[:, :2] * 1e-6, atol=1e-8)
    assert recording.labels.tolist() == [""] * 100 + ["fist"] * 200 + [""] * 100


DISCOVER_2 = """Application:, Trigno Discover (2.1.0.7)
Date/Time:, 01.02.2024 10:00:00
Collection Length (seconds):, 0.001
Left (1), , Right (2)
sensor mode: 40, , sensor mode: 40
EMG 1 Time Series (s), EMG 1 (mV), EMG 1 Time Series (s), EMG 1 (mV), Type, Name
, 2148.1481 Hz, , 2148.1481 Hz
, 0.000466 s, , 0.000466 s
0, 1, 0, 2, Marker, start
0.000466, 3, 0.000466, 4
"""
EMGWORKS = """X [s];Left: EMG 1 (IM) [V];Left: ACC.X 1 [g];Right: EMG 2 [V]
0;0,001;1;0,002
0,0004655172;0,003;;0,004
"""


@pytest.mark.parametrize("text", [DISCOVER_2, EMGWORKS], ids=["Discover 2", "EMGworks"])
def test_other_delsys_layouts(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    recording = read_recording(tmp_path / "a.csv")
    np.testing.assert_allclose(recording.samples, [[1e-3, 2e-3], [3e-3, 4e-3]], rtol=1e-6)
    assert (recording.rate, recording.unit) == (pytest.approx(2148.148148), "V")
