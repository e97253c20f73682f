"""The exponents of worst-case regret, and their test against the theorems' bounds."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from netbandit.replication import paper
from netbandit.replication.bounds import theorem_bound
from netbandit.replication.claims.conditions import RATE_MARGIN, Condition
from netbandit.replication.intervals import Interval
from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step

# The tests that must fail, or passing means nothing: policy, variable, and whose bound.
CONTROLS = [("linucb", "size", "nse-fs"), *(("uniform", "horizon", p) for p in paper.PROPOSED)]


def write_rates(points: list[str], exponents: Output, tests: Output) -> None:
    measured = pd.concat(map(pd.read_csv, points))
    rows = [
        [policy, variable, *fitted_exponent(sweep), paper.RATES.get(policy, {}).get(variable)]
        for (policy, variable), sweep in measured.groupby(["policy", "variable"], sort=False)
    ]
    columns = ["policy", "variable", "exponent", "lower", "upper", "table_1"]
    write_csv(exponents, pd.DataFrame(rows, columns=columns))
    write_csv(tests, rate_tests(measured))


def rate_tests(measured: pd.DataFrame) -> pd.DataFrame:
    """`excess` is the exponent of regret over the bound's whole expression."""
    columns = ["policy", "variable", "bound", "is_control", "excess", "lower", "upper", "verdict"]
    return pd.DataFrame(_tests(measured), columns=columns)


def _tests(measured: pd.DataFrame) -> Iterator[list[object]]:
    for (policy, variable), sweep in measured.groupby(["policy", "variable"], sort=False):
        for owner in paper.PROPOSED:
            if owner == policy or (policy, variable, owner) in CONTROLS:
                points = sweep[["size", "sparsity", "horizon"]].to_numpy().tolist()
                excess = fitted_exponent(sweep, [theorem_bound(owner, *each) for each in points])
                verdict = Condition("", excess, high=RATE_MARGIN).verdict
                yield [policy, variable, owner, owner != policy, *excess, verdict]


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
