"""The names of stored matrices. Each holds a digest, so a case names its exact effects."""

import hashlib
from functools import cache

from scipy.sparse import csr_array

from netbandit.basics.imports import content_digest
from netbandit.replication.case_files import numerical_files


def own_file(matrix: csr_array) -> str:
    content = b"".join(part.tobytes() for part in (matrix.indptr, matrix.indices, matrix.data))
    return f"own_{hashlib.sha256(content).hexdigest()[:12]}.npz"


def village_effects_file(signal: float, weak_factor: float, seed: int) -> str:
    return f"effects_signal_{signal}_weak_{weak_factor}_seed_{seed}_{_village_code()}.npz"


@cache
def _village_code() -> str:
    """Of all that reads the villages and draws their effects. Checksums fix the data itself."""
    steps = (f"netbandit.replication.villages.{step}" for step in ("store", "effects"))
    return content_digest(file for each in steps for file in numerical_files(each))[:8]
