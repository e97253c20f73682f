"""Fresh copies of the present code and of the last release, to run side by side."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measuring import seconds
from tests.support import REPOSITORY, SHARED

RELEASE = "c3198dd"
_PARTS = ("Snakefile", "config", "envs", "profiles", "src", "workflow")


@dataclass
class Checkout:
    """An empty folder with a copy of the code, and a compile cache of its own."""

    folder: Path
    python: Path

    def snakemake(self, *arguments: str, cores: int = 2) -> str:
        command = [str(self.python), "-m", "snakemake", *arguments, "--cores", str(cores)]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(self.folder / "cache")}
        done = subprocess.run(
            [*command, "--configfile", "villages.json"],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SystemExit(done.stderr[-3000:])
        return done.stdout

    def time(self, *arguments: str, cores: int = 2) -> float:
        return seconds(lambda: self.snakemake(*arguments, cores=cores))

    def change_style(self) -> None:
        with next(self.folder.glob("src/**/figures/style.py")).open("a") as file:
            file.write("# A change.\n")


@contextmanager
def fresh(released: bool) -> Iterator[Checkout]:
    source = _installed_release() if released else REPOSITORY
    python = source / ".venv/bin/python" if released else Path(sys.executable)
    with tempfile.TemporaryDirectory() as name:
        for part in _PARTS:
            copy = shutil.copytree if (source / part).is_dir() else shutil.copy
            copy(source / part, Path(name, part))
        search = [str(REPOSITORY / "data/raw"), str(SHARED / "villages")]
        villages = {"villages": {"download": False, "search": search}}
        Path(name, "villages.json").write_text(json.dumps(villages))
        yield Checkout(Path(name), python)


def _installed_release() -> Path:
    folder = REPOSITORY / ".venv" / RELEASE
    if not (folder / "Makefile").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=REPOSITORY)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.run(["make", "-s", ".venv/installed"], cwd=folder, check=True, stdout=sys.stderr)
    return folder
