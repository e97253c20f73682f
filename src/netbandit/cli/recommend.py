"""`netbandit recommend`: whom to treat next in a live experiment."""

import csv
import math
import re
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from netbandit.errors import InputError

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def recommend(
    network: Annotated[Path, Option(help="Edge list, adjacency matrix, GraphML or Matrix Market.")],
    history: Annotated[
        Path | None, Option(help="Columns round, unit, treated, outcome. Omit it at the start.")
    ] = None,
    budget: Annotated[int | None, Option(help="Treat at most this many.")] = None,
    seed: Annotated[int | None, Option(help="Makes the advice repeatable.")] = None,
    horizon: Annotated[
        int | None, Option(help="Rounds planned in all, so that exploring fades towards the end.")
    ] = None,
    directed: Annotated[bool, Option("--directed", help="A link affects its target only.")] = False,
) -> None:
    """Print, as CSV, whom to treat next and each unit's effect with its 95% interval."""
    from netbandit.inputs.history import empty_history, read_history
    from netbandit.inputs.network_files import read_network
    from netbandit.policies.advice import advise

    for flag, value, least in [
        ("--budget", budget, 0),
        ("--seed", seed, 0),
        ("--horizon", horizon, 1),
    ]:
        if value is not None and value < least:
            raise InputError(f"{flag}: must be at least {least}, not {value}")
    people = read_network(network, directed)
    past = read_history(history, people) if history else empty_history(people)
    action, estimates = advise(people, past.actions, past.outcomes, budget, seed, horizon)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["unit", "treat", "effect", "lower", "upper"])
    for label, choice, *numbers in zip(past.labels, action, *estimates, strict=True):
        shown = ["" if math.isnan(number) else f"{number:.9g}" for number in numbers]
        writer.writerow([as_text(label), int(choice > 0), *shown])


def as_text(label: str) -> str:
    """An apostrophe stops a spreadsheet from taking a label for a formula."""
    risky = label.startswith(("=", "+", "-", "@", "\t", "\r")) and not _PLAIN_NUMBER.fullmatch(
        label
    )
    return f"'{label}" if risky else label
