"""What the rule files need around their jobs: a command for Python, and clean refusals."""

import os
import shlex
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from netbandit.basics.locations import WORKFLOW
from netbandit.compiling import check_cache
from netbandit.errors import InputError
from netbandit.replication.planning.series import Needs
from netbandit.simulation.limits import require_solver


@contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with one message. Snakemake would add a traceback to an exception."""
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        sys.exit(2)


def python_command(in_conda: bool) -> str:
    """The start of a command that runs this copy of the package."""
    words = ["python" if in_conda else sys.executable, "-P"]
    if (WORKFLOW / "src").is_dir() or in_conda:
        first = WORKFLOW / ("src" if (WORKFLOW / "src").is_dir() else "workflow/conda")
        paths = [str(first), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        words = ["env", f"PYTHONPATH={os.pathsep.join(filter(None, dict.fromkeys(paths)))}", *words]
    return shlex.join(words)


@refusing()
def before_first_job(waiting: Mapping[str, Needs], results: Path) -> None:
    """`waiting` has the simulations that this run may start, by the name of their experiment."""
    checked = set()
    for name, needs in waiting.items():
        for cell in needs.cells:
            if (key := f"{cell.policy} {cell.scenario.size}") not in checked:
                checked.add(key)
                try:
                    require_solver(cell.policy, cell.scenario.size)
                except InputError as error:
                    raise InputError(f"{name.split('/')[0]}: {error}") from None
    with warnings.catch_warnings(record=True) as caught:
        check_cache()
    for warning in caught:
        print(f"warning: {warning.message}", file=sys.stderr)
    if any(results.glob("runs/*/*.parquet")):
        print(
            f"note: {results}/runs/*/*.parquet and {results}/plan/ are from an earlier release. "
            "They are not used again, and can be deleted.",
            file=sys.stderr,
        )
    # Or glibc would hand each batch's arrays back to the kernel, and fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
