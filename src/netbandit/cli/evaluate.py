"""`netbandit evaluate` prints the sum of the marginal effects of a programme's treatments."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Context, Option

from netbandit.cli import reading
from netbandit.errors import InputError

if TYPE_CHECKING:
    from netbandit.field.evaluation import Evaluation
    from netbandit.field.history import History

_ASSUMPTIONS = [
    "no effect comes later than the rounds that are counted",
    "chance alone decided who among the chosen was held back",
]
_MEANING = (
    "A marginal effect is what one treatment added for the treated unit and its listed "
    "neighbours, with everybody else treated as they were."
)
_CONDITIONS_OF_TOTAL = [
    "effects add up, and neither saturate nor build up with repeated treatment",
    "no effect reaches units that are not listed as neighbours, as it does where people compete",
]
_FOR_THE_TOTAL = (
    "To measure the total without those conditions, leave whole villages untouched by lot, and "
    "compare villages."
)


def evaluate(
    context: Context,
    network: reading.NetworkPath,
    history: Annotated[
        Path, Option(help="Columns round, unit, treated (the offer), outcome, held_back.")
    ],
    holdout: Annotated[
        float, Option(metavar="SHARE", help="The chance that was given to recommend --holdout.")
    ],
    cost: Annotated[float, Option(help="Of treating one unit, in the outcome's unit.")] = 0.0,
    lower_is_better: reading.LowerIsBetter = False,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    carry_over: reading.CarryOver = None,
    keep_outliers: reading.KeepOutliers = False,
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
    """Print the sum of the treatments' marginal effects, with a 95% interval.

    A marginal effect is what one treatment added for the treated unit and its listed neighbours,
    with everybody else treated as they were. The sum equals the total gain over treating nobody
    only if effects add up and stay within the listed links. To measure that total, leave whole
    villages untouched by lot.
    """
    from netbandit.field import evaluation

    evaluation.require_share(holdout, "--holdout")
    evaluation.require_carry_over(carry_over, "--carry-over")
    _, people, past = reading.read_files(network, history, context.params)
    if not len(past.actions):
        raise InputError(f"{history}: has no rounds, so there is nothing to evaluate yet")
    if past.held_back is None:
        raise InputError(
            f"{history}: has no column held_back, so there is nobody to compare the treated with. "
            "Run the programme with recommend --holdout, and keep that column, with a row for each "
            "round and unit"
        )
    with reading.saying_what_was_read():
        result = evaluation.evaluate(
            people,
            past.actions,
            past.outcomes,
            past.held_back,
            holdout=holdout,
            cost=cost,
            lower_is_better=lower_is_better,
            carry_over=carry_over,
            keep_outliers=keep_outliers,
            rounds=past.rounds,
        )
    if as_json:
        _print_json(result, past, cost)
    else:
        _print_text(result, past, cost, lower_is_better)


def _assumptions(history: "History") -> list[str]:
    import numpy as np

    if np.isnan(history.outcomes).any():
        return [*_ASSUMPTIONS, "outcomes are missing by chance"]
    return _ASSUMPTIONS


def _counts(history: "History") -> dict[str, int]:
    """Count the rounds, the treatments and those who were held back."""
    assert history.held_back is not None
    return {
        "rounds": len(history.actions),
        "treatments": int((history.actions > 0).sum()),
        "held_back": int(history.held_back.sum()),
    }


def _print_json(result: "Evaluation", history: "History", cost: float) -> None:
    counts = _counts(history)
    of_total = [f"to equal the total gain: {condition}" for condition in _CONDITIONS_OF_TOTAL]
    terms = {
        "total_cost": cost * counts["treatments"],
        "assumptions": [*_assumptions(history), *of_total],
    }
    print(json.dumps(asdict(result) | counts | terms))


def _print_text(
    result: "Evaluation", history: "History", cost: float, lower_is_better: bool
) -> None:
    rounds, treatments, held_back = _counts(history).values()
    width = result.upper - result.lower
    decimals = max(0, 2 - math.floor(math.log10(width))) if width > 0 else 2
    amounts = (result.gain, result.lower, result.upper, cost * treatments)
    gain, lower, upper, spent = (f"{amount:,.{decimals}f}" for amount in amounts)
    print(f"Sum of the treatments' marginal effects: {gain} (95% interval {lower} to {upper})")
    print(_MEANING)
    of_cost = f", and net of a cost of {spent}." if cost else ". No cost is counted."
    print(f"The sum is in the unit of the outcome, over {rounds:,} rounds{of_cost}")
    later = reading.later_rounds(result.carry_over)
    print(f"It counts what a treatment does in its own round and in {later}.")
    if result.absent:
        print(f"It counts {result.absent:,} of the units only while they were there.")
    print(f"It compares {treatments:,} treatments with {held_back:,} that were held back.")
    print(reading.direction_note(lower_is_better))
    print("It assumes that:", *_assumptions(history), sep="\n- ")
    print("It equals the programme's total gain only if:", *_CONDITIONS_OF_TOTAL, sep="\n- ")
    print(_FOR_THE_TOTAL)
