import pytest

from netbandit import InputError
from netbandit.basics.files import atomic


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "file").write_text("old")
    with (
        pytest.raises(InputError, match="file: cannot be written"),
        atomic(tmp_path / "file") as new,
    ):
        new.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
