"""Setting up in the folders and shells that people have."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.support import REPOSITORY, run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A checkout that was set up with no packages to install, and the link of an editable one."""
    root = tmp_path_factory.mktemp("set_up") / "original"
    shutil.copytree(REPOSITORY / "envs", root / "envs")
    shutil.copy(REPOSITORY / "Makefile", root)
    (root / "src/netbandit").mkdir(parents=True)
    (root / "src/netbandit/__init__.py").touch()
    (root / "pyproject.toml").touch()
    (root / "envs/requirements.txt").write_text("")
    run(sys.executable, "-m", "venv", root / ".venv")
    (packages,) = root.glob(".venv/lib/*/site-packages")
    (packages / "_netbandit.pth").write_text(f"{root / 'src'}\n")
    stamp = run("sh", "-c", "cat envs/requirements.txt pyproject.toml | cksum", cwd=root).stdout
    (root / ".venv/installed").write_text(stamp)
    return root


def set_up(root):
    return run("make", "-s", ".venv/installed", cwd=root, PIP_NO_INDEX="1").stdout


def test_a_copy_is_set_up_again_and_leaves_the_original_alone(original, tmp_path):
    copy = tmp_path / "a copy"
    run("cp", "-a", original, copy)
    # It goes on to install, which this stand-in for a project cannot be.
    done = subprocess.run(
        ["make", "-s", ".venv/installed"],
        cwd=copy,
        capture_output=True,
        text=True,
        env=os.environ | {"PIP_NO_INDEX": "1"},
    )
    assert done.stdout.startswith("This checkout has moved, so .venv is set up again.\nInstalling")
    assert not list(copy.glob(".venv/lib/*/site-packages/*netbandit*"))
    assert f"{copy}/.venv/" in run(copy / ".venv/bin/pip", "--version").stdout
    where = run(original / ".venv/bin/python", "-c", "import netbandit; print(netbandit.__file__)")
    assert where.stdout.startswith(f"{original}/src/") and set_up(original) == ""


def test_an_environment_that_was_left_without_pip_is_mended(original, tmp_path):
    root = shutil.copytree(original, tmp_path / "cut", ignore=shutil.ignore_patterns(".venv"))
    run(sys.executable, "-m", "venv", "--without-pip", root / ".venv")
    # It goes on to install, which this stand-in for a project cannot be.
    done = subprocess.run(
        ["make", "-s", ".venv/installed"],
        cwd=root,
        capture_output=True,
        text=True,
        env=os.environ | {"PIP_NO_INDEX": "1"},
    )
    assert done.stdout.startswith("Mended .venv: it had no working pip.\nInstalling")
    assert f"{root}/.venv/" in run(root / ".venv/bin/python", "-m", "pip", "--version").stdout


@pytest.mark.parametrize("supported", [True, False])
def test_make_takes_a_supported_python_or_says_what_it_needs(tmp_path, supported):
    newer = tmp_path / "python3"
    pretend = "import sys; sys.version_info = (3, 15)"
    newer.write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{pretend}\n$2"')
    newer.chmod(0o755)
    if supported:
        (tmp_path / "python3.12").symlink_to(sys.executable)
    done = subprocess.run(
        ["/bin/sh", REPOSITORY / "envs/find-python.sh"],
        env={"PATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == ((0, "python3.12\n") if supported else (2, ""))
    assert ("needs Python 3.11 to 3.14" in done.stderr) != supported


def test_a_clone_with_autocrlf_keeps_the_scripts_line_endings(tmp_path):
    source, git = tmp_path / "source", ["git", "-c", "user.name=t", "-c", "user.email=t@localhost"]
    shutil.copytree(REPOSITORY / "envs", source / "envs")
    for name in (".gitattributes", "Makefile", "Snakefile"):
        shutil.copy(REPOSITORY / name, source)
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(*git, *words, cwd=source, GIT_CONFIG_GLOBAL=os.devnull)
    run(*git, "clone", "--config", "core.autocrlf=true", source, tmp_path / "clone")
    for name in ("Makefile", "Snakefile", "envs/set-up.sh"):
        assert b"\r" not in (tmp_path / "clone" / name).read_bytes()


def test_make_oldest_pins_every_dependency_at_its_lower_bound():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pinned = run(sys.executable, "envs/oldest.py", cwd=REPOSITORY).stdout.split()
    assert pinned == [each.split(",")[0].replace(">=", "==") for each in project["dependencies"]]
