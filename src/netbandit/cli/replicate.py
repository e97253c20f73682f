"""`netbandit replicate`: the packaged workflow, run in the current folder."""

import os
import sys
from itertools import pairwise
from pathlib import Path

import typer

from netbandit.replication.locations import WORKFLOW

_PROFILES = WORKFLOW / "workflow" / "profiles"


def replicate(context: typer.Context) -> None:
    """Run the whole workflow here. Takes Snakemake's arguments, such as --cores 2."""
    arguments = list(context.args)
    for index, (flag, name) in enumerate(pairwise(context.args)):
        if flag == "--profile" and not Path(name).exists() and (_PROFILES / name).is_dir():
            arguments[index + 1] = str(_PROFILES / name)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    os.execv(sys.executable, command + arguments)
