import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """So that no config/config.yaml of the current folder is read."""
    monkeypatch.chdir(tmp_path)
