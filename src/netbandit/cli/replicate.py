"""`netbandit replicate`: the packaged workflow, run in the current folder."""

import os
import sys

import typer

from netbandit.basics.locations import WORKFLOW
from netbandit.cli.dates import reset_future_dates
from netbandit.cli.snakemake_arguments import mended, with_flags, working_folder


def replicate(context: typer.Context) -> None:
    """Run the workflow here. Takes Snakemake's arguments, such as --cores 2, and --progress."""
    command = prepared_command([each for each in context.args if each != "--progress"])
    if "--progress" not in context.args:
        os.execv(sys.executable, command)
    from netbandit.cli.waiting import run_with_progress

    raise typer.Exit(run_with_progress(command)[0])


def prepared_command(arguments: list[str]) -> list[str]:
    """Snakemake's command line. Also sets right the dates that would mislead it."""
    command = [sys.executable, "-m", "snakemake", *mended(arguments)]
    command = with_flags(command, "--snakefile", str(WORKFLOW / "Snakefile"))
    if count := reset_future_dates(working_folder(arguments)):
        files = "1 file" if count == 1 else f"{count:,} files"
        print(
            f"note: reset the date of {files} that lay in the future", file=sys.stderr, flush=True
        )
    return command
