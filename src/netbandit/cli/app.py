"""List the commands, and turn any bad input into one message and the status 2."""

import io
import sys
import warnings
from typing import Annotated

import typer

from netbandit import __version__
from netbandit.cli.evaluate import evaluate
from netbandit.cli.inspect import inspect
from netbandit.cli.league import league
from netbandit.cli.recommend import recommend
from netbandit.cli.replicate import replicate
from netbandit.cli.simulate import simulate
from netbandit.errors import InputError

app = typer.Typer(
    help="Whom to treat, round after round, when treating one person affects others.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"netbandit {__version__}")
        raise typer.Exit


@app.callback()
def _shared_flags(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version and exit.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Take the flags that stand before a command."""


app.command()(simulate)
app.command()(recommend)
app.command()(evaluate)
app.command()(inspect)
_FOR_SNAKEMAKE = {"allow_extra_args": True, "ignore_unknown_options": True}
app.command(context_settings=_FOR_SNAKEMAKE)(league)
app.command(context_settings=_FOR_SNAKEMAKE | {"help_option_names": ["-h", "--help"]})(replicate)


def main() -> None:
    """Run the command, with each warning and each error in the input as one line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
    try:
        app()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
