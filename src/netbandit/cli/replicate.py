"""`netbandit replicate`: the packaged workflow, run in the current folder."""

import os
import sys

import typer

from netbandit.basics.locations import WORKFLOW
from netbandit.cli.snakemake_arguments import mended


def replicate(context: typer.Context) -> None:
    """Run the workflow here. Takes Snakemake's arguments, such as --cores 2, and --progress."""
    command = [
        sys.executable,
        "-m",
        "snakemake",
        *mended([a for a in context.args if a != "--progress"]),
    ]
    end = command.index("--") if "--" in command else len(command)
    command[end:end] = ["--snakefile", str(WORKFLOW / "Snakefile")]
    if "--progress" not in context.args:
        os.execv(sys.executable, command)
    from netbandit.cli.waiting import run_with_progress

    raise typer.Exit(run_with_progress(command))
