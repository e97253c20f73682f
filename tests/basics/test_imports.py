import shutil
import sys

import pytest

from netbandit.basics.imports import package_files_behind
from netbandit.basics.locations import PACKAGE
from tests.support import run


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


def test_a_folder_of_ours_without_init_is_followed(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "netbandit")
    (package / "policies/extra/inner").mkdir(parents=True)
    (package / "policies/extra/inner/rule.py").write_text("import netbandit.solvers.box")
    (package / "policies/mine.py").write_text("from netbandit.policies.extra.inner import rule")
    code = "from netbandit.basics.imports import *; print(package_files_behind('%s'))"
    printed = run(sys.executable, "-c", code % "netbandit.policies.mine").stdout
    assert "extra/inner/rule.py" in printed and "solvers/box.py" in printed
