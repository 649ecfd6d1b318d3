import pytest

from emg_ros import EmgError, EmgWarning
from emg_ros.recordings.channel_names import channel_order

pytestmark = pytest.mark.filterwarnings("error")
ARM = "biceps triceps flexor"


def order(expected, found):
    return channel_order(expected.split(), found.split(), "a.csv")


@pytest.mark.parametrize(
    ("expected", "found", "places"),
    [
        (ARM, "Flexor BICEPS triceps", [1, 2, 0]),
        (ARM, "soleus flexor triceps biceps", [3, 2, 1]),
        ("emg1 emg2", "EMG_2 EMG_1", [1, 0]),
        (ARM, ARM, None),
        (ARM, "ch1 ch2 ch3", None),
        (ARM, "emg0 emg1 emg2", None),
        ("", ARM, None),
    ],
)
def test_names_give_the_order_and_numbers_leave_it(expected, found, places):
    assert order(expected, found) == places


def test_other_names_in_the_same_places_are_warned_of():
    with pytest.warns(EmgWarning, match="has the channels soleus, where the model has flexor"):
        assert order(ARM, "biceps triceps soleus") is None


@pytest.mark.parametrize(
    ("found", "cause"),
    [
        ("triceps biceps soleus", "soleus, where the model has flexor"),
        ("biceps triceps", "lacks the channels flexor"),
        ("biceps biceps flexor", "lacks the channels triceps"),
    ],
)
def test_names_that_contradict_the_places_are_refused(found, cause):
    with pytest.raises(EmgError, match=cause):
        order(ARM, found)
