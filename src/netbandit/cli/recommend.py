"""`netbandit recommend`: whom to treat next in a live experiment."""

import csv
import math
import re
import sys
from typing import Annotated

from typer import Option

from netbandit.basics.limits import require_at_most
from netbandit.cli import reading
from netbandit.errors import InputError

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def recommend(
    network: reading.NetworkPath,
    history: reading.HistoryPath = None,
    budget: Annotated[int | None, Option(help="Treat at most this many.")] = None,
    seed: Annotated[int | None, Option(help="Makes the advice repeatable.")] = None,
    horizon: Annotated[
        int | None, Option(help="Rounds planned in all, so that exploring fades towards the end.")
    ] = None,
    directed: reading.Directed = False,
    format: reading.Format = None,
    columns: reading.Columns = None,
    history_columns: reading.HistoryColumns = None,
    encoding: reading.Encoding = None,
) -> None:
    """Print, as CSV, whom to treat next and each unit's effect with its 95% interval."""
    from netbandit.inputs.history import empty_history, read_history
    from netbandit.inputs.network_files import open_network
    from netbandit.policies.advice import advise

    for flag, value, least in [
        ("--budget", budget, 0),
        ("--seed", seed, 0),
        ("--horizon", horizon, 1),
    ]:
        if value is not None and value < least:
            raise InputError(f"{flag}: must be at least {least}, not {value}")
    require_at_most("rounds", horizon or 0, "--horizon")
    with reading.saying_what_was_read() as read:
        file = open_network(network, False, format, columns, encoding)
        people = file.network(directed)
        read.append(reading.describe_network(file, people, directed))
        past = empty_history(people)
        if history:
            past = read_history(history, people, columns=history_columns, encoding=encoding)
        read.append(reading.describe_history(history, past) if history else "no history: 0 rounds")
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
