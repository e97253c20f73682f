"""`netbandit recommend`: whom to treat next in a live experiment."""

import csv
import io
import math
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Context, Option

from netbandit.basics.files import write_text
from netbandit.basics.limits import require_at_most, require_finite
from netbandit.basics.spreadsheets import as_text
from netbandit.cli import reading
from netbandit.errors import InputError

if TYPE_CHECKING:
    from netbandit.policies.thompson_fs import ThompsonFS
    from netbandit.posterior.result import Outlier


def recommend(
    context: Context,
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
    carry_over: reading.CarryOver = None,
    groups: reading.GroupsPath = None,
    group_column: reading.GroupColumn = None,
    eligible: Annotated[
        Path | None, Option(help="The units that may be treated in this round, one a row.")
    ] = None,
    weighed_down: Annotated[
        Path | None, Option(help="Save the outcomes that look like typos to this new CSV file.")
    ] = None,
    keep_outliers: reading.KeepOutliers = False,
    lower_is_better: reading.LowerIsBetter = False,
    holdout: Annotated[
        float | None,
        Option(
            metavar="SHARE", help="Hold each chosen unit back with this chance, for `evaluate`."
        ),
    ] = None,
    directed: reading.Directed = False,
    format: reading.Format = None,
    columns: reading.Columns = None,
    history_columns: reading.HistoryColumns = None,
    encoding: reading.Encoding = None,
    tie_values: reading.TieValues = None,
    relation: reading.Relation = None,
    missing: reading.Missing = None,
    absent: reading.Absent = None,
    treated_value: reading.TreatedValue = None,
) -> None:
    """Print, as CSV, whom to treat next and each unit's effect with its 95% interval.

    Larger outcomes count as better, unless you give --lower-is-better.
    """
    from netbandit.field.advice import informed_policy, typo_warnings
    from netbandit.field.evaluation import require_carry_over, require_share
    from netbandit.field.rosters import read_eligible, read_groups
    from netbandit.networks.network import Network

    for flag, value, least in [
        ("--budget", budget, 0),
        ("--seed", seed, 0),
        ("--horizon", horizon, 1),
    ]:
        if value is not None and value < least:
            raise InputError(f"{flag}: must be at least {least}, not {value}")
    require_carry_over(carry_over, "--carry-over")
    require_finite(cost, "--cost")
    if holdout is not None:
        require_share(holdout, "--holdout")
    reading.require_groups_for_column(groups, group_column)
    if weighed_down and keep_outliers:
        raise InputError("--weighed-down: with --keep-outliers no outcome is weighed down")
    if weighed_down and weighed_down.exists():
        raise InputError(f"{weighed_down}: exists already; --weighed-down writes a new file")
    require_at_most("rounds", horizon or 0, "--horizon")
    file, people, past = reading.read_files(network, history, context.params)
    labels, rounds = past.labels, past.rounds
    with reading.saying_what_was_read():
        named = Network(labels, people.support) if rounds else people  # it may count from 0
        allowed = read_eligible(eligible, named, encoding) if eligible else None
        grouping = read_groups(groups, named, encoding, group_column) if groups else None
    policy = informed_policy(
        people,
        past.actions,
        past.outcomes,
        rounds,
        seed,
        horizon,
        carry_over=carry_over,
        groups=grouping,
        keep_outliers=keep_outliers,
        lower_is_better=lower_is_better,
    )
    if rounds:
        print(reading.direction_note(lower_is_better), file=sys.stderr)
    del past, file  # a large history should not be held through the fit
    with reading.saying_what_was_read():
        action, numeric = policy.propose(budget, cost, allowed), policy.estimates()._asdict()
    for note in _adjustments(policy, rounds):
        print(f"note: {note}", file=sys.stderr)
    outliers = policy.weighed_down()
    for message in typo_warnings(outliers, rounds, labels, "; --weighed-down FILE saves them all"):
        print(f"warning: {message}", file=sys.stderr)
    if weighed_down:
        _save_outliers(weighed_down, outliers, rounds, labels)
    if probabilities:
        numeric["probability"] = policy.probabilities(budget, cost, allowed) * (1 - (holdout or 0))
    if holdout:
        held = (action > 0) & (policy.rng.random(len(action)) < holdout)
        action[held], numeric["held_back"] = -1, held.astype(int)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["unit", "treat", *numeric])
    for label, choice, *numbers in zip(labels, action, *numeric.values(), strict=True):
        shown = ["" if math.isnan(number) else f"{number:.9g}" for number in numbers]
        writer.writerow([as_text(label), int(choice > 0), *shown])


def _adjustments(policy: "ThompsonFS", rounds: Sequence[str]) -> Iterator[str]:
    """What the policy did about its own diagnosis."""
    lags, first = policy.diagnosis
    if lags and policy.options.carry_over is None:
        yield (
            f"outcomes also depend on earlier rounds' treatments, so each effect is the total over "
            f"its own round and {reading.later_rounds(lags)}; --carry-over K overrules that"
        )
    if first:
        yield (
            f"the effects have changed over time, so the {first:,} rounds before round "
            f"{rounds[first]} are left out"
        )
    if lags and (gaps := policy.history.panel.rounds_after_gaps()):
        more = f" and {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
        yield (
            f"a round is missing before round {rounds[gaps[0]]}{more}; its treatments are not "
            "known, so the outcomes just after it are left out"
        )


def _save_outliers(
    path: Path, outliers: list["Outlier"], rounds: Sequence[str], labels: list[str]
) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["round", "unit", "outcome", "expected"])
    for round_index, person, outcome, expected in outliers:
        where = [as_text(rounds[round_index]), as_text(labels[person])]
        writer.writerow([*where, outcome, f"{expected:.9g}"])
    write_text(path, text.getvalue())
