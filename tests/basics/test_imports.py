import pytest

from netbandit.basics.imports import modules_behind, package_files_behind
from netbandit.basics.locations import PACKAGE


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_module_depends_on_all_that_it_imports_and_no_more():
    def behind(*modules):
        found = (file for each in modules for file in package_files_behind(f"netbandit.{each}"))
        return {file.relative_to(PACKAGE).as_posix() for file in found}

    files = behind("replication.report.page", "policies.netc")
    assert {"replication/report/report.css", "estimation/moments.py", "compiling.py"} <= files
    assert "replication/figures/style.py" in behind("replication.figures.overview")
    assert not {"policies/nse.py", "replication/figures/style.py"} & files


def test_every_form_of_import_is_followed(tmp_path):
    (tmp_path / "pack").mkdir()
    used = ["a", "b", "c", "pack/__init__", "pack/d", "pack/e"]
    for name in [*used, "quoted"]:
        (tmp_path / f"{name}.py").touch()
    (tmp_path / "pack/d.py").write_text("from . import e")
    text = "import os, a as x; import b\ndef f():\n    from c import y\nfrom pack import (\n d,\n)"
    (tmp_path / "mine.py").write_text(f'{text}\n"""\nimport quoted\n"""')
    found = modules_behind([tmp_path / "mine.py"], [tmp_path])
    assert set(found) == {tmp_path / f"{name}.py" for name in ["mine", *used]}
