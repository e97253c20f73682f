import errno
import os
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest
from scipy.sparse import csr_array

from netbandit import InputError, compiling
from netbandit.basics.files import atomic
from netbandit.replication import storage


@pytest.fixture(params=["table", "matrices"])
def stored(request, tmp_path):
    """A function that writes a file, the file, and its reader."""
    path, values = tmp_path / "stored", np.random.default_rng(0).random((40, 40))
    if request.param == "table":
        table = pa.table({"x": values.ravel()})
        return lambda: storage.write_table(path, table, {}), path, storage.read_table
    return lambda: storage.write_matrices(path, {3: csr_array(values)}), path, storage.read_matrices


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:5000] + b"xx" + b[5002:]]
)
def test_a_damaged_file_is_named(stored, damage):
    write, path, read = stored
    write()
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match="stored: is damaged"):
        read(path)


def test_a_newer_format_is_refused(stored, monkeypatch):
    write, path, read = stored
    with monkeypatch.context() as patch:
        patch.setattr(storage, "FORMAT_VERSION", 99)
        write()
    with pytest.raises(InputError, match="format 99"):
        read(path)


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "file").write_text("old")
    with (
        pytest.raises(InputError, match="file: cannot be written"),
        atomic(tmp_path / "file") as new,
    ):
        new.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


KERNEL = """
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
    (tmp_path / "kernels.py").write_text(KERNEL)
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
