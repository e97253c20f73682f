"""The kernel cache, and running without it."""

import errno
import os
import subprocess
import sys

import pytest

from netbandit import compiling
from tests.support import run, unavailable

pytestmark = pytest.mark.slow


CALLS_A_HELPER = """
from netbandit.compiling import kernel
from helpers import step

@kernel
def value(x):
    return step(x)
"""


HELPER = """
from netbandit.compiling import helper
from deeper import add

@helper
def step(x):
    return add(x)
"""


DEEPER = "from netbandit.compiling import helper\n\n@helper\ndef add(x):\n    return x + {}\n"


def test_the_kernel_cache_is_shared_safely_and_follows_helpers_of_helpers(tmp_path):
    (tmp_path / "kernels.py").write_text(CALLS_A_HELPER)
    (tmp_path / "helpers.py").write_text(HELPER)
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "NUMBA_DEBUG_CACHE": "1",
    }
    command = [sys.executable, "-B", "-c", "import kernels; print('got', kernels.value(1))"]
    for increment in (1, 20):
        (tmp_path / "deeper.py").write_text(DEEPER.format(increment))
        started = [
            subprocess.Popen(
                command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True
            )
            for _ in range(3)
        ]
        outputs = [process.communicate()[0] for process in started]
        assert all(f"got {1 + increment}\n" in output for output in outputs)
        assert sum("data saved" in output for output in outputs) == 1


@pytest.mark.parametrize("cause", [errno.ENOLCK, errno.ENOSYS, errno.EAGAIN])
def test_compiling_goes_on_without_a_lock_that_cannot_be_had(cause, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(cause, os.strerror(cause))

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr(compiling, "_LONGEST_WAIT", 0.1 if cause == errno.EAGAIN else 1e9)
    assert compiling.kernel(lambda x: x + 1)(1) == 2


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


def test_a_damaged_cache_file_is_compiled_again(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)
    cache = {"cwd": tmp_path, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    run(sys.executable, "kernels.py", **cache)
    damaged = [*tmp_path.glob("cache/double*/*/*.nbi"), *tmp_path.glob("cache/triple*/*/*.nbc")]
    index, code = damaged
    index.write_bytes(b"")
    content = code.read_bytes()
    start = content.index(b"\x7fELF" if b"\x7fELF" in content else b"triple") + 64
    code.write_bytes(zeroed := content[:start] + bytes(512) + content[start + 512 :])
    assert run(sys.executable, "kernels.py", **cache).stdout == "5\n"
    assert index.stat().st_size and code.read_bytes() != zeroed


def test_another_processor_gets_entries_of_its_own(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNEL)
    for processor in ({}, {"NUMBA_CPU_NAME": "generic"}, {}):
        run(sys.executable, "kernels.py", cwd=tmp_path, NUMBA_CACHE_DIR="cache", **processor)
    entries = [file.parent for file in tmp_path.glob("cache/double*/*/*.nbc")]
    assert len(entries) == len(set(entries)) == 2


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
