"""`netbandit replicate` runs the packaged workflow in the current folder."""

import os
import sys

import typer

from netbandit.basics.locations import WORKFLOW
from netbandit.cli.snakemake_arguments import normalised_arguments, with_flags


def replicate(context: typer.Context) -> None:
    """Run the workflow in this folder: the paper's tables and figures, or your own experiments.

    \b
    netbandit replicate [TARGET ...] --cores N [FLAGS]

    \b
    Targets, if not everything:
      figures, fig1 to fig5  the paper's tables and figures, or one figure
      tune                   write the searches' winners to results/studies/tuned.yaml
      outdated               list the runs, figures and tables that are no longer used
      the path of an output  that file alone

    \b
    Flags:
      --cores N               how many to use, or all
      --progress              show one bar, not every job
      --configfile FILE ...   your experiments, policies and style
      --config KEY=VALUE ...  such as preset=quick, or only=NAME for one experiment
      --dry-run               say what would be done

    Any other flag goes to Snakemake: see `snakemake --help`.
    """  # noqa: D301 (Click needs the character \b, which keeps a paragraph's lines)
    command = prepared_command([word for word in context.args if word != "--progress"])
    if "--progress" not in context.args:
        os.execv(sys.executable, command)
    from netbandit.cli.waiting import run_with_progress

    raise typer.Exit(run_with_progress(command)[0])


def prepared_command(arguments: list[str]) -> list[str]:
    """Return the command line that runs our Snakefile with these arguments."""
    command = [sys.executable, "-P", "-m", "snakemake", *normalised_arguments(arguments)]
    return with_flags(command, "--snakefile", str(WORKFLOW / "Snakefile"))
