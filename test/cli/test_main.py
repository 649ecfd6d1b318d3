import csv
import json
import pkgutil
import subprocess
import sys

import pytest

from emg_ros.cli import verbs
from emg_ros.cli.main import main
from emg_ros.signal.synthetic import perform
from helpers.files import write_csv


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "emg_ros", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"numpy", "scipy", "sklearn", "rclpy"}


@pytest.mark.parametrize("verb", [module.name for module in pkgutil.iter_modules(verbs.__path__)])
def test_every_verb_has_help_with_an_example(verb, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([verb, "--help"])
    assert f"example:\n  emg-ros {verb}" in capsys.readouterr().out


def test_predict_writes_the_documented_columns(simulator_model, tmp_path):
    recording = write_csv(tmp_path / "a.csv", perform([("rest", 1), ("open", 1)]))
    assert main(["predict", str(simulator_model), str(recording), "-o", f"{tmp_path}/d.csv"]) == 0
    with (tmp_path / "d.csv").open() as file:
        *_, last = csv.DictReader(file)
    expected = {"sample": "400", "time": "2.0", "gesture": "open", "status": "accepted"}
    assert last.items() >= (expected | {"command": "open", "reason": ""}).items()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("predict {model} {fast} -o {out}", "rate of 200 Hz, but the signal has 1000 Hz"),
        ("predict {model} {narrow} -o {out}", "8 channels, but the signal has 4"),
        ("predict {model} {good} --unit mV -o {out}", "unit counts, but the signal is in V"),
        ("predict {model} {good} -o {good}", "is also an input"),
        ("predict {model} {good} -o {out} --caution 2", "caution must be from 0 to 1, not 2"),
        ("predict absent.emg {good} -o {out}", "absent.emg does not exist"),
        ("run --model {good} --device simulator", "is damaged or no .emg file"),
        ("run --model {model} --device mio", "did you mean 'myo'"),
        ("run --model {model} --device simulator --robot tank", "none of the robots"),
        ("run --model {model} --device simulator --namespace 1a", "no valid namespace"),
    ],
)
def test_a_mistake_is_one_line_and_loses_nothing(words, message, simulator_model, tmp_path, capsys):
    shapes = {"good": {}, "fast": {"rate": 1000}, "narrow": {"channels": 4}}
    files = {
        n: write_csv(tmp_path / f"{n}.csv", perform([("rest", 1)], **s)) for n, s in shapes.items()
    }
    (out := tmp_path / "out.csv").write_text("before")
    assert main(words.format(model=simulator_model, out=out, **files).split()) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert out.read_text() == "before"
    assert len(list(tmp_path.iterdir())) == 4


def test_plugins_lists_every_kind_and_each_part_loads(capsys):
    assert main(["plugins", "--json"]) == 0
    listing = json.loads(capsys.readouterr().out)
    assert listing.pop("failures") == {}
    assert all(listing.values())
    summaries = [part["summary"] for parts in listing.values() for part in parts]
    assert all(summaries)
    assert [summary for summary in summaries if summary.startswith("unavailable")] == []


def test_without_ros_the_graph_says_what_is_missing(capsys):
    try:
        import rclpy  # noqa: F401
    except ImportError:
        assert main(["demo", "--headless"]) == 1
        assert "this needs ROS 2, but rclpy cannot be imported" in capsys.readouterr().err
    else:
        pytest.skip("ROS 2 is installed; `make test-offline` runs this")
