"""Runs one job of the workflow: `python job.py TASK_FILE SHA256 LOG_FILE [OUTPUT]`."""

import hashlib
import importlib.util
import json
import sys
import time
from contextlib import suppress
from pathlib import Path


def receipt_of(task_file: Path) -> Path:
    return task_file.with_suffix(".done")


def checksum_of(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def run_job(task_file: Path, checksum: str, *leading_arguments: str) -> dict[str, float]:
    """Returns what the job cost. `checksum` may be the start of the task file's SHA-256."""
    import resource

    from netbandit.errors import InputError
    from netbandit.files import read_bytes, write_text
    from netbandit.loading import load

    content = read_bytes(task_file)
    if not hashlib.sha256(content).hexdigest().startswith(checksum):
        raise InputError(f"{task_file}: changed after this run was planned; run again")
    task = json.loads(content)
    receipt_of(task_file).unlink(missing_ok=True)
    function = load(task["function"])
    started = time.perf_counter()
    reported_seconds = function(*leading_arguments, **task["arguments"])
    working_seconds = reported_seconds or time.perf_counter() - started
    if "outputs" in task:  # a block needs no receipt: Parquet checks itself
        receipt = {output: checksum_of(output) for output in task["outputs"]}
        write_text(receipt_of(task_file), json.dumps(receipt))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return {"working_seconds": working_seconds, "peak_mb": peak_mb}


def main(task_file: str, checksum: str, log_file: str, *leading_arguments: str) -> int:
    from netbandit.errors import InputError

    try:
        message, status = json.dumps(run_job(Path(task_file), checksum, *leading_arguments)), 0
    except InputError as error:
        message, status = f"error: {error}", 2
        print(message, file=sys.stderr)
    with suppress(OSError):  # a full disk must not hide the message above
        Path(log_file).write_text(message + "\n", encoding="utf-8")
    return status


def _import_package_beside_this_file() -> None:
    """So that a job runs the code that was planned, also in a conda environment without it."""
    folder = Path(__file__).resolve().parent
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != folder]
    spec = importlib.util.spec_from_file_location("netbandit", folder / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules["netbandit"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["netbandit"])


if __name__ == "__main__":
    _import_package_beside_this_file()
    sys.exit(main(*sys.argv[1:]))
