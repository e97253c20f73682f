"""Store runs as Parquet, and matrices as NumPy archives. Each file has a format version."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from netbandit.basics.files import atomic, read_bytes
from netbandit.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

FORMAT_VERSION = 1
EVENTS = ("timeouts", "fallbacks", "empty_box")
_TEXT = pa.string()
_WHOLE = pa.int64()
_REAL = pa.float64()
# Of a file of runs. One for each measure follows.
RUN_COLUMNS = (
    {"setting": _TEXT, "policy": _TEXT, "value": _REAL, "network": _WHOLE, "size": _WHOLE}
    | {"sparsity": _REAL, "signal": _REAL, "horizon": _WHOLE, "key": _TEXT, "run": _WHOLE}
    | {"regret": _REAL, "uniform_regret": _REAL, **dict.fromkeys(EVENTS, _WHOLE)}
    | {"curve": pa.list_(_REAL), "point": _WHOLE, "seconds": _REAL}
)
_PARTS = ("data", "indices", "indptr")


def write_table(path: str | Path, table: pa.Table, about: Mapping[str, Any]) -> None:
    """Write a table of runs, with `about` as JSON in its metadata."""
    metadata = {"netbandit": json.dumps({"format_version": FORMAT_VERSION, **about})}
    with atomic(path) as temporary:
        pq.write_table(
            table.replace_schema_metadata(metadata),
            temporary,
            use_dictionary=False,
            write_page_checksum=True,
        )


def read_table(path: str | Path) -> tuple[pa.Table, dict[str, Any]]:
    """Return a stored table of runs and its metadata, and refuse a damaged or newer file."""
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            table = file.read(use_threads=False)
        about = json.loads(table.schema.metadata[b"netbandit"])
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException):
        raise _damage_error(path) from None
    _check_version(path, about["format_version"])
    return table, about


def write_matrices(path: str | Path, matrices: Mapping[int, "csr_array"]) -> None:
    """Write sparse matrices, each under its village's number, or 0 for a user's own."""
    arrays = {
        f"{number}.{part}": getattr(matrix, part)
        for number, matrix in matrices.items()
        for part in _PARTS
    }
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez(file, format_version=FORMAT_VERSION, numbers=list(matrices), **arrays)


def read_matrices(path: str | Path) -> dict[int, "csr_array"]:
    """Return the stored matrices by their number, and refuse a damaged or newer file."""
    from scipy.sparse import csr_array  # most jobs read tables only

    try:
        with Path(path).open("rb") as file, np.load(file) as archive:
            arrays = dict(archive)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        raise _damage_error(path) from None
    _check_version(path, int(arrays["format_version"]))
    matrices = {}
    for number in arrays["numbers"].tolist():
        data, indices, starts = (arrays[f"{number}.{part}"] for part in _PARTS)
        matrices[number] = csr_array((data, indices, starts), shape=(len(starts) - 1,) * 2)
    return matrices


def read_json(path: str | Path) -> dict[str, Any]:
    """Read a plan or a cases.json."""
    try:
        return json.loads(read_bytes(path))
    except ValueError:
        raise InputError(f"{path}: is damaged; delete it and run again") from None


def _damage_error(path: str | Path) -> InputError:
    return InputError(f"{path}: is damaged or cut short; delete it and run again to rebuild it")


def _check_version(path: str | Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: has format {version}, which needs a newer netbandit")
