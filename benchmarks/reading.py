"""Reading a history of five million rows, beside pandas, and the whole of `recommend` on it"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

import netbandit
from benchmarks.measuring import Rows, side_by_side

PEOPLE, ROUNDS = 100_000, 50
COMMAND = """import atexit, re, sys
peak = lambda: re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
atexit.register(lambda: print(peak(), file=sys.stderr))
from netbandit.cli.app import main; main()"""


def write_files(folder: Path) -> tuple[Path, Path]:
    rng, plain = np.random.default_rng(0), csv.WriteOptions(quoting_style="none")
    ends = {
        "source": np.repeat(np.arange(PEOPLE), 5),
        "target": rng.integers(PEOPLE, size=5 * PEOPLE),
    }
    treated = rng.integers(2, size=ROUNDS * PEOPLE)
    history = {
        "round": np.repeat(np.arange(ROUNDS), PEOPLE),
        "unit": np.tile(np.arange(PEOPLE), ROUNDS),
        "treated": treated,
        "outcome": 0.3 * treated + rng.normal(size=len(treated)),
    }
    csv.write_csv(pa.table(ends), folder / "links.csv", plain)
    csv.write_csv(pa.table(history), folder / "history.csv", plain)
    return folder / "links.csv", folder / "history.csv"


def rows() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        links, history = write_files(Path(folder))
        network = netbandit.read_network(links)
        calls = [lambda _: netbandit.read_history(history, network), lambda _: pd.read_csv(history)]
        ours, pandas = side_by_side(calls, repeats=9)
        started = time.perf_counter()
        command = [
            sys.executable,
            "-c",
            COMMAND,
            "recommend",
            "--network",
            links,
            "--history",
            history,
        ]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        yield {
            "Ours, s": f"{ours:.2f}",
            "pandas.read_csv, s": f"{pandas:.2f}",
            "Ratio": f"{ours / pandas:.1f}",
            "recommend, s": f"{time.perf_counter() - started:.0f}",
            "recommend, MB": int(done.stderr.split()[-1]) * 1024 // 10**6,
        }
