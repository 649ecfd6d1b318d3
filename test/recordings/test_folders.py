import pytest

from emg_ros import EmgError
from emg_ros.recordings import ReadOptions, read_recording


@pytest.fixture
def folder(tmp_path):
    for name in ("fist_10.csv", "fist_2.csv", "rest_1.csv", ".hidden", "README.md"):
        (tmp_path / name).write_text("a,b\n1,2\n3,4\n")
    return tmp_path


def test_files_are_joined_in_natural_order_with_a_gap_between(folder):
    recording = read_recording(folder, ReadOptions(rate=9, pattern="{label}_{repetition}.csv"))
    assert recording.labels.tolist() == ["fist", "fist", "", "fist", "fist", "", "rest", "rest"]
    assert recording.repetitions[recording.labels != ""].tolist() == [2, 2, 10, 10, 1, 1]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("{label}.txt", r"no file .* one is named fist_2\.csv"),
        ("{gesture}.csv", r"but has \{gesture\}"),
        ("fist_{index}.csv", "give --label-names"),
        (None, r"wide\.csv has 3 channels, but .* has 2"),
    ],
)
def test_mistakes_are_named(folder, pattern, cause):
    (folder / "wide.csv").write_text("a,b,c\n1,5,3\n")
    with pytest.raises(EmgError, match=cause):
        read_recording(folder, ReadOptions(rate=9, pattern=pattern))


def test_takes_are_matched_by_the_names_of_their_channels(tmp_path):
    (tmp_path / "1.csv").write_text("biceps,triceps\n1,2\n")
    (tmp_path / "2.csv").write_text("Triceps,Biceps\n4,3\n")
    assert read_recording(tmp_path, ReadOptions(rate=9)).samples[::2].tolist() == [[1, 2], [3, 4]]
    (tmp_path / "3.csv").write_text("biceps,soleus\n5,6\n")
    with pytest.raises(EmgError, match=r"3\.csv has the channels biceps, soleus, but"):
        read_recording(tmp_path, ReadOptions(rate=9))
