import pytest

from emg_ros import EmgWarning
from emg_ros.support.text import read_text


@pytest.mark.parametrize(("name", "encoding"), [("кулак", "cp1251"), ("握拳", "gbk")])
def test_another_scripts_code_page_is_not_misread_in_silence(tmp_path, name, encoding):
    (tmp_path / "a.txt").write_bytes(f"label: {name}\n".encode(encoding))
    with pytest.warns(EmgWarning, match="save it as UTF-8"):
        read_text(tmp_path / "a.txt", 100)
