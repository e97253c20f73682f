"""`netbandit replicate`: the packaged workflow, run in the current folder."""

import os
import sys

import typer

from netbandit.basics.locations import WORKFLOW
from netbandit.cli.snakemake_arguments import mended, with_flags


def replicate(context: typer.Context) -> None:
    """Run the workflow here. Takes Snakemake's arguments, such as --cores 2, and --progress."""
    command = prepared_command([each for each in context.args if each != "--progress"])
    if "--progress" not in context.args:
        os.execv(sys.executable, command)
    from netbandit.cli.waiting import run_with_progress

    raise typer.Exit(run_with_progress(command)[0])


def prepared_command(arguments: list[str]) -> list[str]:
    """Snakemake's command line."""
    command = [sys.executable, "-m", "snakemake", *mended(arguments)]
    return with_flags(command, "--snakefile", str(WORKFLOW / "Snakefile"))
