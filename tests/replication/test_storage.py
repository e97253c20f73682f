import numpy as np
import pyarrow as pa
import pytest
from scipy.sparse import csr_array

from netbandit import InputError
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
