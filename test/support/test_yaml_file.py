import pytest

from emg_ros import EmgError, EmgWarning
from emg_ros.support.yaml_file import read_yaml


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "file.yaml").write_bytes(text.encode(encoding))
    return read_yaml(tmp_path / "file.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_tabs_and_windows_line_ends_read_alike(tmp_path, encoding):
    text = "poses:\r\n\tflexión:\t[1, 0.5]\r\n"
    assert read(tmp_path, text, encoding) == {"poses": {"flexión": [1, 0.5]}}


def test_gesture_names_stay_as_written(tmp_path):
    content = read(tmp_path, "{off: no, 1: 1, 01: 010, true: true, null: null}")
    assert content == {"off": "no", "1": 1, "01": "010", "true": True, "null": None}


def test_aliases_and_merges_work(tmp_path):
    assert read(tmp_path, "a: &a {x: 1}\nb: {<<: *a, y: 2}")["b"] == {"x": 1, "y": 2}


def test_a_tab_among_spaces_gets_its_line(tmp_path):
    with pytest.raises(EmgError, match=r"line 3 is indented with a tab.*indent it with spaces"):
        read(tmp_path, "a:\n  b: 1\n\tc: 2\n")
    with pytest.warns(EmgWarning, match="line 3 is indented with a tab"):
        assert read(tmp_path, "a:\n  b:\n\tc: 2\n") == {"a": {"b": {"c": 2}}}


def test_a_code_fence_is_no_content(tmp_path):
    assert read(tmp_path, "```yaml\na: 1\n```\n") == {"a": 1}


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 1\nb: 2\na: 3", "line 3.*'a' is given twice"),
        ("a: " + "[" * 5000, "deeper than the limit of 32"),
        (LAUGHS, "more values than the limit"),
        ("a: &a [*a]", "contains itself"),
        ("#" * 1_000_001, "too large"),
        ("a: !!python/name:os.getcwd", "not valid YAML"),
        ("- 1", "keys and values, not list"),
    ],
    ids=range(7),
)
def test_bad_files_are_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(EmgError, match=cause):
        read(tmp_path, text)
