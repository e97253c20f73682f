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
    cost: Annotated[
        float, Option(help="Of treating one unit, in the outcome's unit. Treat only where it pays.")
    ] = 0.0,
    probabilities: Annotated[
        bool, Option("--probabilities", help="Add each unit's chance of being treated.")
    ] = False,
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
    from netbandit.policies.advice import informed_policy

    for flag, value, least in [
        ("--budget", budget, 0),
        ("--seed", seed, 0),
        ("--horizon", horizon, 1),
    ]:
        if value is not None and value < least:
            raise InputError(f"{flag}: must be at least {least}, not {value}")
    if not math.isfinite(cost):
        raise InputError(f"--cost: must be a finite number, not {cost}")
    require_at_most("rounds", horizon or 0, "--horizon")
    file, people, past = reading.read_files(
        network, history, directed, format, columns, history_columns, encoding
    )
    labels = past.labels
    policy = informed_policy(people, past.actions, past.outcomes, seed, horizon)
    del past, file  # a large history should not be held through the fit
    with reading.saying_what_was_read():
        action, numeric = policy.propose(budget, cost), policy.estimates()._asdict()
    if probabilities:
        numeric["probability"] = policy.probabilities(budget, cost)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["unit", "treat", *numeric])
    for label, choice, *numbers in zip(labels, action, *numeric.values(), strict=True):
        shown = ["" if math.isnan(number) else f"{number:.9g}" for number in numbers]
        writer.writerow([as_text(label), int(choice > 0), *shown])


def as_text(label: str) -> str:
    """An apostrophe stops a spreadsheet from taking a label for a formula."""
    risky = label.startswith(("=", "+", "-", "@", "\t", "\r")) and not _PLAIN_NUMBER.fullmatch(
        label
    )
    return f"'{label}" if risky else label
