"""The exponents of worst-case regret, and their test against the theorems' bounds."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from netbandit.replication.claims import paper
from netbandit.replication.claims.bounds import (
    nse_bound_with_sparse_logarithm,
    profile_bound,
    theorem_bound,
)
from netbandit.replication.claims.conditions import RATE_MARGIN, Condition
from netbandit.replication.config.studies import SHARP
from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import Interval

# The tests that must fail, or passing means nothing: policy, variable, and whose bound.
CONTROLS = [("linucb", "size", "nse-fs"), *(("uniform", "horizon", p) for p in paper.PROPOSED)]
# The rules of the test in k were chosen after its results at this size, so it cannot confirm them.
_EXPLORED_SIZE = 64
_COLUMNS = [
    "policy",
    "variable",
    "bound",
    "is_control",
    "excess",
    "lower",
    "upper",
    "verdict",
    "constants",
    "exponent",
    "note",
    "exploratory",
]


def write_rates(points: list[str], sharp: list[str], exponents: Output, tests: Output) -> None:
    measured = pd.concat(map(pd.read_csv, points))
    rows = [
        [policy, variable, *fitted_exponent(sweep), paper.RATES.get(policy, {}).get(variable)]
        for (policy, variable), sweep in measured.groupby(["policy", "variable"], sort=False)
    ]
    columns = ["policy", "variable", "exponent", "lower", "upper", "table_1"]
    write_csv(exponents, pd.DataFrame(rows, columns=columns))
    write_csv(tests, rate_tests(measured, *map(pd.read_csv, sharp)))


def rate_tests(measured: pd.DataFrame, *sharp: pd.DataFrame) -> pd.DataFrame:
    """`excess` is the exponent of regret over the bound's whole expression."""
    rows = [*_tests(measured), *(row for each in sharp for row in _sharp_tests(each))]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _tests(measured: pd.DataFrame) -> Iterator[list[object]]:
    for (policy, variable), sweep in measured.groupby(["policy", "variable"], sort=False):
        for owner in paper.PROPOSED:
            if owner == policy or (policy, variable, owner) in CONTROLS:
                points = sweep[["size", "sparsity", "horizon"]].to_numpy().tolist()
                yield _row(
                    sweep, owner, [theorem_bound(owner, *each) for each in points], "theorem"
                )


def _sharp_tests(measured: pd.DataFrame) -> Iterator[list[object]]:
    for (name, variable), sweep in measured.groupby(["policy", "variable"], sort=False):
        points = sweep[["size", "sparsity", "horizon", "columns"]].to_numpy().tolist()
        bounds, note = [profile_bound(SHARP[name], *each) for each in points], ""
        if (SHARP[name], variable) == ("nse", "columns"):
            note = (
                f"At d = {points[0][0]}, this allows for the factor √ln(1 + d/ρ²), which grows "
                "with k and so makes the test easier to pass. Without that allowance, the exponent "
                f"left is {fitted_exponent(sweep, bounds).estimate:.2f}."
            )
            bounds = [nse_bound_with_sparse_logarithm(*each) for each in points]
        yield _row(sweep, SHARP[name], bounds, "best", note)


def _row(
    sweep: pd.DataFrame, owner: str, bounds: list[float], constants: str, note: str = ""
) -> list[object]:
    policy, variable = sweep.iloc[0][["policy", "variable"]]
    excess = fitted_exponent(sweep, bounds)
    verdict = Condition("", excess, high=RATE_MARGIN).verdict
    exponent = fitted_exponent(sweep).estimate
    is_exploratory = variable == "columns" and sweep["size"].iloc[0] == _EXPLORED_SIZE
    test = [policy, variable, owner, owner != policy]
    return [*test, *excess, verdict, constants, exponent, note, is_exploratory]


def fitted_exponent(sweep: pd.DataFrame, divisors: list[float] | float = 1.0) -> Interval:
    """The slope on log axes. Its interval comes from the means' standard errors."""
    x = np.log(sweep[sweep["variable"].iloc[0]].to_numpy(dtype=float))
    weights = (x - x.mean()) / np.sum((x - x.mean()) ** 2)
    slope = float(weights @ np.log(sweep["mean_regret"].to_numpy() / np.array(divisors)))
    error = np.linalg.norm(weights * sweep["standard_error"] / sweep["mean_regret"])
    half_width = float(stdtrit(sweep["runs"].min() - 1, 0.975) * error)
    return Interval(slope, slope - half_width, slope + half_width)


if __name__ == "__main__":
    run_step(write_rates)
