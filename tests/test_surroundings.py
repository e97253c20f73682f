"""The folders and shells that people have: copied checkouts, broken caches, other line endings."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.conftest import unavailable
from tests.support import REPOSITORY

KERNEL = """
from netbandit.compiling import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def triple(x):
    return 3 * x

print(double(1) + triple(1))
"""


def run(*command, cwd=None, **environment):
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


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


def test_a_copy_runs_its_own_code_and_leaves_the_original_alone(original, tmp_path):
    copy = tmp_path / "a copy"
    run("cp", "-a", original, copy)
    (copy / ".venv/notes.txt").write_text("mine")
    assert [line[:6] for line in set_up(copy).splitlines()] == ["Mended"]
    for root in (copy, original):
        where = run(root / ".venv/bin/python", "-c", "import netbandit; print(netbandit.__file__)")
        assert where.stdout.startswith(f"{root}/src/")
        assert f"{root}/.venv/" in run(root / ".venv/bin/pip", "--version").stdout
        assert set_up(root) == ""
    assert (copy / ".venv/notes.txt").read_text() == "mine"


def test_an_environment_that_was_left_without_pip_is_mended(original, tmp_path):
    root = shutil.copytree(original, tmp_path / "cut", ignore=shutil.ignore_patterns(".venv"))
    run(sys.executable, "-m", "venv", "--without-pip", root / ".venv")
    # It goes on to install, which this stand-in for a project cannot be.
    done = subprocess.run(
        ["make", "-s", ".venv/installed"], cwd=root, capture_output=True, text=True,
        env=os.environ | {"PIP_NO_INDEX": "1"},
    )  # fmt: skip
    assert done.stdout.startswith("Mended .venv: it had no working pip.\nInstalling")
    assert f"{root}/.venv/" in run(root / ".venv/bin/python", "-m", "pip", "--version").stdout


@pytest.mark.parametrize("supported", [True, False])
def test_make_takes_a_supported_python_or_says_what_it_needs(tmp_path, supported):
    newer = tmp_path / "python3"
    pretend = "import sys; sys.version_info = (3, 14)"
    newer.write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{pretend}\n$2"')
    newer.chmod(0o755)
    if supported:
        (tmp_path / "python3.12").symlink_to(sys.executable)
    done = subprocess.run(
        ["/bin/sh", REPOSITORY / "envs/find-python.sh"],
        env={"PATH": str(tmp_path)}, capture_output=True, text=True,
    )  # fmt: skip
    assert (done.returncode, done.stdout) == ((0, "python3.12\n") if supported else (2, ""))
    assert ("needs Python 3.11, 3.12 or 3.13" in done.stderr) != supported


def test_an_emptied_cache_file_is_compiled_again(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)
    cache = {"cwd": tmp_path, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    run(sys.executable, "kernels.py", **cache)
    damaged = [*tmp_path.glob("cache/double*/*/*.nbi"), *tmp_path.glob("cache/triple*/*/*.nbc")]
    for file in damaged:
        file.write_bytes(b"")
    assert run(sys.executable, "kernels.py", **cache).stdout == "5\n"
    assert len(damaged) == 2 and all(file.stat().st_size for file in damaged)


def test_a_cached_kernel_is_loaded_without_setting_up_the_compiler(tmp_path):
    report = "import sys; print('numba.np.linalg' in sys.modules)"
    (tmp_path / "kernels.py").write_text(KERNEL + report)
    cache = {"cwd": tmp_path, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    printed = [run(sys.executable, "kernels.py", **cache).stdout.split() for _ in range(2)]
    assert printed == [["5", "True"], ["5", "False"]]


def test_with_a_full_disk_it_runs_without_a_cache_and_warns_once(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)
    (tmp_path / "cache").mkdir()
    private = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
    mount = "mount -t tmpfs -o size=4k tmpfs cache"
    try:
        run(*private, mount, cwd=tmp_path)
    except (OSError, AssertionError):
        unavailable("this system cannot mount a small private disk")
    script = f'{mount}; echo full > cache/file; "$0" kernels.py'
    done = run(*private, script, sys.executable, cwd=tmp_path, NUMBA_CACHE_DIR="cache")
    assert done.stdout == "5\n" and done.stderr.count("has no room") == 1


def test_without_compiling_every_policy_runs_and_gives_about_the_same_regret():
    program = (
        "import netbandit; from netbandit.policies.registry import POLICIES\n"
        "point = dict(size=6, sparsity=2, signal=1, horizon=260, runs=1)\n"
        "for name in POLICIES: print(netbandit.simulate(name, **point).mean_regret)\n"
        "print(netbandit.simulate('linucb', setting='original', **point).mean_regret)\n"
        "print(netbandit.simulate('thompson-fs', world='typos', **point).mean_regret)"
    )
    slow = run(sys.executable, "-W", "error", "-c", program, NUMBA_DISABLE_JIT="1").stdout.split()
    fast = run(sys.executable, "-c", program).stdout.split()
    assert list(map(float, slow)) == pytest.approx(list(map(float, fast)), rel=0.3)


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
