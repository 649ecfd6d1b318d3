import importlib.util
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ros import EmgError
from emg_ros.contracts import Decision, Status
from emg_ros.evaluation.figures import Figures
from emg_ros.evaluation.scoring import Scorer
from emg_ros.recordings import Recording

GESTURES, RATE = ("fist", "open", "rest"), 20.0


def decided(sample, command="", reason="unrelated", novelty=0.5):
    guess, reason = command or "fist", "" if command else reason
    return Decision(
        sample, 0.0, Status.ACCEPTED, guess, novelty=novelty, command=command, reason=reason
    )


def scored(script, decisions, block=1000, rate=RATE):
    labels = np.repeat(*zip(*script, strict=True))
    scorer = Scorer(GESTURES, "rest")
    for start in range(0, len(labels), block):
        part = labels[start : start + block]
        own = [d for d in decisions if start < d.sample <= start + len(part)]
        scorer.add(Recording(np.zeros((len(part), 1)), rate, labels=part), own)
    return Figures(scorer.finish(), GESTURES, "rest")


SCRIPT = [("rest", 60), ("fist", 60), ("wave", 60), ("open", 60)]
DECISIONS = [
    decided(10, reason="rest"),
    decided(50, "open"),
    decided(55, reason="ambiguous: fist, open"),
    decided(65, "fist"),
    decided(110, "open"),
    decided(130, novelty=3.0),
    decided(160, "fist", novelty=0.9),
    decided(180),
]


def test_a_worked_example_gives_each_figure():
    figures = scored(SCRIPT, DECISIONS)
    assert figures.headline() == pytest.approx(
        {
            "hit": 100 * 30 / 80,
            "wrong": 100 * 10 / 80,
            "leak": 50,
            "rest_leak": 12.5,
            "false_starts_per_minute": 3 * 5,
            "onset_ms": (250 + 3000) / 2,
            "auc": 1,
            "starts_per_minute": 4 * 5,
            "moving": 100 * 90 / 240,
            "seconds": 12,
        }
    )
    assert figures.early_leak() == 50
    assert figures.holds() == {
        "unrelated": 4.5,
        "rest": 2,
        "no decision yet": 0.5,
        "ambiguous": 0.5,
    }
    assert figures.roc()["at_threshold"] == {"trained_accepted": 100, "untrained_accepted": 50}


def test_the_confusion_matrix_and_the_classes_count_rejections():
    figures = scored(SCRIPT, DECISIONS)
    matrix = figures.confusion()
    assert matrix["labels"] == ["fist", "open", "rest", "wave"]
    assert matrix["commands"] + matrix["holds"] == [
        "fist",
        "open",
        "ambiguous",
        "rest",
        "unrelated",
    ]
    assert matrix["seconds"][:2] == [[1.5, 0.5, 0, 0, 0], [0, 0, 0, 0, 2]]
    fist, opening, _, wave = figures.classes()
    assert (fist["hit"], fist["precision"], fist["missed"]) == (75, 60, 0)
    assert (opening["held"], opening["missed"]) == (100, 1)
    assert (wave["role"], wave["hit"], wave["false_starts"]) == ("untrained", None, 1)


def test_a_late_start_of_the_gesture_just_ended_is_not_false():
    starts = [decided(65, "fist"), decided(70), decided(85, "fist")]
    assert scored([("fist", 60), ("rest", 60)], starts).classes()[1]["false_starts"] == 1


def test_unlabelled_time_gives_no_labelled_figure():
    figures = scored([("", 120)], [decided(60, "fist")]).headline()
    assert (figures["hit"], figures["leak"], figures["false_starts_per_minute"]) == (None,) * 3
    assert (figures["starts_per_minute"], figures["moving"]) == (10, 50)


def test_a_label_matches_its_gesture_in_any_case():
    assert scored([("Fist", 60)], [decided(1, "fist")]).headline()["hit"] == 100


def test_a_column_of_measurements_is_not_taken_for_labels():
    with pytest.raises(EmgError, match="--label-column"):
        scored([(str(n), 1) for n in range(1100)], [])


stretch = st.tuples(st.sampled_from([*GESTURES, "wave"]), st.integers(1, 70))
sessions = st.tuples(
    st.lists(stretch, max_size=8).map(lambda extra: SCRIPT + extra),
    st.dictionaries(st.integers(1, 500), st.sampled_from(["", "fist", "open"]), max_size=60).map(
        lambda commands: [decided(*item) for item in sorted(commands.items())]
    ),
    st.sampled_from([20.0, 23.7]),
)


@given(sessions, st.integers(1, 90))
def test_the_figures_do_not_depend_on_the_blocks(session, block):
    script, decisions, rate = session
    whole, cut = (scored(script, decisions, size, rate) for size in (1000, block))
    assert cut.as_data() == whole.as_data()


@pytest.fixture(scope="module")
def bench(data):
    """The benchmark that comes with the public recordings, which scores sample by sample."""
    path = data.parent / "bench" / "open_set.py"
    if not path.is_file():
        pytest.skip(f"there is no {path}")
    spec = importlib.util.spec_from_file_location("reference_open_set", path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@given(sessions)
def test_the_figures_equal_the_open_set_benchmarks(bench, session):
    script, decisions, rate = session
    labels = np.repeat(*zip(*script, strict=True))
    streams = (bench.Stream(None, np.array(GESTURES)), bench.Stream(None, labels))
    at, commands = np.array([d.sample for d in decisions]), [d.command for d in decisions]
    expected = bench.score(
        bench.Wearer("", rate, *streams), bench.standing(at, commands, len(labels))
    )
    figures = scored(script, decisions, 37, rate).headline()
    assert {name: figures[name] for name in expected} == pytest.approx(expected, abs=1e-5)
