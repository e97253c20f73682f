"""The full run on 2 cores, from an empty folder and an empty Numba cache"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.measuring import Rows, seconds
from tests.support import REPOSITORY, SHARED

CORES = 2


def run_workflow(folder: str, config: dict[str, Any]) -> float:
    villages = {
        "download": False,
        "search": [str(REPOSITORY / "data/raw"), str(SHARED / "villages")],
    }
    Path(folder, "benchmark.json").write_text(json.dumps(config | {"villages": villages}))
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(REPOSITORY / "Snakefile")]
    command += ["--cores", str(CORES), "--configfile", "benchmark.json", "--quiet", "all"]
    environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"}
    return seconds(lambda: subprocess.run(command, cwd=folder, env=environment, check=True))


def describe(folder: str | Path, wall: float) -> Rows:
    """Overhead is all core time outside the jobs' own work, idle cores included."""
    logs = {file: json.loads(file.read_text()) for file in Path(folder).glob("results/**/*.log")}
    work: Counter[str] = Counter()
    for file, log in logs.items():
        part = file.parent.name if "simulate" in file.parts else "tables, figures, report"
        work[part] += log["working_seconds"]
    yield {
        "Seconds": f"{wall:.0f}", "Jobs": len(logs),
        "Overhead": f"{1 - sum(work.values()) / (CORES * wall):.0%}",
        "Largest job, MB": f"{max(log['peak_mb'] for log in logs.values()):.0f}",
    }  # fmt: skip
    for part, spent in work.most_common():
        yield {"Work": part, "Share of core time": f"{spent / (CORES * wall):.0%}"}


def rows() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        yield from describe(folder, run_workflow(folder, {}))
