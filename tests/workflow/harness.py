"""Runs the real workflow in a scratch folder, on a config small enough for tests."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import yaml

from netbandit.basics.mappings import merged
from tests.support import REPOSITORY

SUMMARY = "results/summary.csv"
NO_DOWNLOAD = {"download": False, "archive_urls": [], "file_urls": []}
SMALL = {
    "only": ["sweep"],
    "point": {"size": 12, "sparsity": 3, "signal": 0.4, "horizon": 600},
    "villages": NO_DOWNLOAD | {"search": [], "simulate": [10]},
    "experiments": {
        "sweep": {"runs": 100, "policies": ["nse", "uniform"], "vary": {"signal": [0.2, 0.4]}},
        "villages": {"runs": 1, "policies": ["uniform"], "settings": ["stated"]},
    },
}


def copy_checkout(target):
    """All that a clone needs to run the workflow or build a wheel."""
    for name in ("src", "workflow", "profiles", "config", "envs"):
        shutil.copytree(
            REPOSITORY / name, target / name, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("Snakefile", "pyproject.toml", "README.md"):
        shutil.copy2(REPOSITORY / name, target)
    return target


def modification_times(*folders):
    files = (file for folder in folders for file in folder.rglob("*") if file.is_file())
    return {file: file.stat().st_mtime_ns for file in files}


@dataclass
class Outcome:
    status: int
    text: str
    written: set[str]  # outputs that are new or were written again

    @property
    def blocks(self):
        return {file for file in self.written if "/runs/" in file}

    @property
    def simulated(self):
        return {Path(file).parts[-3] for file in self.blocks}


class Folder:
    def __init__(self, path, snakefile=REPOSITORY / "Snakefile"):
        self.path, self.snakefile = path, snakefile
        # The kinds of a library's warnings that a user would see.
        shown = "error::FutureWarning,error::DeprecationWarning:__main__"
        self.environment = os.environ | {"PYTHONWARNINGS": shown}
        path.mkdir(exist_ok=True)
        self.configure()

    def configure(self, **changes):
        (self.path / "small.yaml").write_text(yaml.safe_dump(merged(SMALL, changes)))

    def command(self, *arguments, cores=1):
        start = [sys.executable, "-m", "snakemake", "--snakefile", str(self.snakefile)]
        start += ["--max-jobs-per-timespan", "999/1s"]  # for a quicker exit
        return [*start, "--configfile", "small.yaml", "--cores", str(cores), *arguments]

    def run(self, *arguments, cores=1, succeeds=True):
        return self.execute(self.command(*arguments, cores=cores), succeeds)

    def replicate(self, *arguments):
        """As `make` does."""
        package = [sys.executable, "-m", "netbandit", "replicate", "--progress", "--cores", "1"]
        source = f"PYTHONPATH={self.snakefile.parent / 'src'}"
        return ["env", source, *package, "--configfile", "small.yaml", *arguments]

    def execute(self, command, succeeds=True):
        before = self._outputs()
        done = subprocess.run(
            command,
            cwd=self.path,
            env=self.environment,
            encoding="utf-8",
            timeout=1800,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert succeeds in (None, done.returncode == 0), done.stdout
        written = {file for file, time in self._outputs().items() if before.get(file) != time}
        return Outcome(done.returncode, done.stdout, written)

    def _outputs(self):
        times = modification_times(self.path / "results", self.path / "paper_figs")
        return {
            file.relative_to(self.path).as_posix(): time
            for file, time in times.items()
            if file.suffix not in (".json", ".log", ".tsv")
        }

    @property
    def summary(self):
        return pd.read_csv(self.path / SUMMARY)

    @property
    def summary_bytes(self):
        return (self.path / SUMMARY).read_bytes()
