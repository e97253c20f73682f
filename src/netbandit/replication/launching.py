"""What the rule files need around their jobs: a command for Python, and clean refusals."""

import os
import shlex
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.locations import WORKFLOW
from netbandit.basics.yaml_text import require_distinct_keys
from netbandit.compiling import check_cache
from netbandit.errors import InputError
from netbandit.simulation.case import Case
from netbandit.simulation.cost import require_solver

_LONG_WAIT = 600  # seconds


@contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with one message. Snakemake would add a traceback to an exception."""
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        sys.exit(2)


def explain_folders(figures: Path) -> None:
    if all(any(figures.glob(f"{name}/fig*")) for name in ("original", "final", "stated", "tuned")):
        print(
            f"note: {figures}/original/ has the figures that match the paper's description: the "
            "authors' April code. Beside it, final/ is their May code, stated/ the paper's text, "
            "and tuned/ our equal tuning.",
            file=sys.stderr,
        )


def warn(messages: Iterable[object]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def gurobi_estimate(seconds: Mapping[str, float]) -> list[str]:
    """`seconds` has each experiment's core time with Gurobi. A short wait needs no warning."""
    slow = {name: each for name, each in seconds.items() if each > _LONG_WAIT}
    shown = [f"{name} {_core_time(each)}" for name, each in list(slow.items())[:3]]
    if len(slow) > 3:
        shown.append(f"all {len(slow)} experiments {_core_time(sum(slow.values()))}")
    return [
        f"with Gurobi, by a rough estimate, the runs take up to: {'; '.join(shown)}. "
        "`make gurobi` is a small version, and the default solver takes minutes"
    ] if slow else []  # fmt: skip


def _core_time(seconds: float) -> str:
    unit, name = (
        (86400, "days") if seconds > 2e5 else (3600, "hours") if seconds > 7200 else (60, "minutes")
    )
    return f"{seconds / unit:,.0f} core {name}"


def python_command(in_conda: bool) -> str:
    """The start of a command that runs this copy of the package."""
    words = ["python" if in_conda else sys.executable, "-P"]
    if (WORKFLOW / "src").is_dir() or in_conda:
        first = WORKFLOW / ("src" if (WORKFLOW / "src").is_dir() else "workflow/conda")
        paths = [str(first), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        words = ["env", f"PYTHONPATH={os.pathsep.join(filter(None, dict.fromkeys(paths)))}", *words]
    return shlex.join(words)


@refusing()
def check_config_files(paths: Iterable[str | Path]) -> None:
    """Snakemake has read them already, and kept only the last of two equal keys."""
    for path in paths:
        require_distinct_keys(read_bytes(path), Path(path).name)


def records_stamp() -> str:
    """A file as old as Snakemake's records. An output that is older has no record, so is redone."""
    stamp = Path(".snakemake", "netbandit_records")
    if not stamp.exists():
        write_text(stamp, "Deleting this makes every table and figure anew.\n")
    return str(stamp)


@refusing()
def before_first_job(waiting: Mapping[tuple[str, str], Sequence[Case]], results: Path) -> None:
    """`waiting` has the cases that this run will play, by their experiment and digest."""
    for (name, _), cases in waiting.items():
        for case in {(str(c.options), c.scenario.size): c for c in cases}.values():
            try:
                require_solver(case)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
    with warnings.catch_warnings(record=True) as caught:
        check_cache()
    warn(each.message for each in caught)
    if any(results.glob("runs/*/*.parquet")):
        print(
            f"note: {results}/runs/*/*.parquet and {results}/plan/ are from an earlier release. "
            "They are not used again, and can be deleted.",
            file=sys.stderr,
        )
    # Or glibc would hand each batch's arrays back to the kernel, and fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
