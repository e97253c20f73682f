"""`netbandit recommend` says whom to treat next in a live programme."""

import csv
import io
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

from netbandit.basics.files import write_text
from netbandit.basics.limits import require_at_most, require_finite
from netbandit.basics.spreadsheets import as_text
from netbandit.cli import reading
from netbandit.errors import InputError

if TYPE_CHECKING:
    from netbandit.arrays import Flags, Floats
    from netbandit.field.history import History
    from netbandit.networks.network import Network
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
    from netbandit.field.advice import informed_policy

    _check_flags(context.params)
    file, people, past = reading.read_files(network, history, context.params)
    labels = past.labels
    rounds = past.rounds
    allowed, grouping = _read_rosters(people, past, context.params)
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
        action = policy.propose(budget, cost, allowed)
        advice = policy.estimates()._asdict()
    _report_diagnosis(policy, rounds, labels, weighed_down)
    if probabilities:
        advice["probability"] = policy.probabilities(budget, cost, allowed) * (1 - (holdout or 0))
    if holdout:
        held_back = (action > 0) & (policy.rng.random(len(action)) < holdout)
        action[held_back] = -1
        advice["held_back"] = held_back.astype(int)
    _print_advice(labels, action, advice)


def _check_flags(flags: Mapping[str, Any]) -> None:
    """Refuse impossible values and pairs of flags, before any file is read."""
    from netbandit.field.evaluation import require_carry_over, require_share

    for name, least in {"budget": 0, "seed": 0, "horizon": 1}.items():
        if flags[name] is not None and flags[name] < least:
            raise InputError(f"--{name}: must be at least {least}, not {flags[name]}")
    require_carry_over(flags["carry_over"], "--carry-over")
    require_finite(flags["cost"], "--cost")
    if flags["holdout"] is not None:
        require_share(flags["holdout"], "--holdout")
    reading.require_groups_for_column(flags["groups"], flags["group_column"])
    if flags["weighed_down"] is not None:
        file = Path(flags["weighed_down"])
        if flags["keep_outliers"]:
            raise InputError("--weighed-down: with --keep-outliers no outcome is weighed down")
        if file.exists():
            raise InputError(f"{file}: exists already; --weighed-down writes a new file")
    require_at_most("rounds", flags["horizon"] or 0, "--horizon")


def _read_rosters(
    network: "Network", history: "History", flags: Mapping[str, Any]
) -> tuple["Flags | None", list[str] | None]:
    """Return who is eligible and each person's group, or None where no file was given."""
    from netbandit.field.rosters import read_eligible, read_groups

    if history.rounds:  # it may count the people from 0
        network = replace(network, labels=history.labels)
    eligible = groups = None
    with reading.saying_what_was_read():
        if flags["eligible"] is not None:
            eligible = read_eligible(Path(flags["eligible"]), network, flags["encoding"])
        if flags["groups"] is not None:
            file = Path(flags["groups"])
            groups = read_groups(file, network, flags["encoding"], flags["group_column"])
    return eligible, groups


def _report_diagnosis(
    policy: "ThompsonFS", rounds: Sequence[str], labels: list[str], outlier_file: Path | None
) -> None:
    """Say what the policy adjusted and which outcomes look like typos, and save those if asked."""
    from netbandit.field.advice import typo_warnings

    for note in _adjustments(policy, rounds):
        print(f"note: {note}", file=sys.stderr)
    outliers = policy.weighed_down()
    for message in typo_warnings(outliers, rounds, labels, "; --weighed-down FILE saves them all"):
        print(f"warning: {message}", file=sys.stderr)
    if outlier_file:
        _save_outliers(outlier_file, outliers, rounds, labels)


def _print_advice(labels: list[str], action: "Floats", columns: Mapping[str, Any]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["unit", "treat", *columns])
    for label, choice, *numbers in zip(labels, action, *columns.values(), strict=True):
        cells = ["" if math.isnan(number) else f"{number:.9g}" for number in numbers]
        writer.writerow([as_text(label), int(choice > 0), *cells])


def _adjustments(policy: "ThompsonFS", rounds: Sequence[str]) -> Iterator[str]:
    """Yield a sentence for each thing that the policy did about its own diagnosis."""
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
