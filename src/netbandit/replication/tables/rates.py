"""Fit the exponents of worst-case regret, and test them against the theorems' bounds."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from netbandit.replication import paper
from netbandit.replication.bounds import (
    nse_bound_with_sparse_logarithm,
    profile_bound,
    theorem_bound,
)
from netbandit.replication.conditions import RATE_MARGIN, Condition
from netbandit.replication.config.studies import SHARP
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.intervals import Interval
from netbandit.replication.steps.running import Output, run_step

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
    """Write the fitted exponents and the tests of the bounds, from the measured points."""
    measured = pd.concat(map(pd.read_csv, points))
    rows = [
        [policy, variable, *fitted_exponent(sweep), paper.RATES.get(policy, {}).get(variable)]
        for (policy, variable), sweep in measured.groupby(["policy", "variable"], sort=False)
    ]
    columns = ["policy", "variable", "exponent", "lower", "upper", "table_1"]
    write_csv(exponents, pd.DataFrame(rows, columns=columns))
    write_csv(tests, rate_tests(measured, *map(pd.read_csv, sharp)))


class Test(NamedTuple):
    """A Test sets one policy's worst regret along one variable beside the bound of `owner`."""

    policy: str
    variable: str
    owner: str
    constants: str
    sweep: pd.DataFrame
    bounds: list[float]
    first_bounds: list[float] | None = None  # of the rule as first fixed, where that was changed

    @property
    def excess(self) -> Interval:
        """Return the exponent of regret divided by the bound's whole expression."""
        return fitted_exponent(self.sweep, self.bounds)


def theorem_tests(measured: pd.DataFrame) -> Iterator[Test]:
    """Yield each algorithm's and each control's tests with the theorems' constants."""
    for (policy, variable), sweep in measured.groupby(["policy", "variable"], sort=False):
        for owner in paper.PROPOSED:
            if owner == policy or (policy, variable, owner) in CONTROLS:
                points = sweep[["size", "sparsity", "horizon"]].to_numpy().tolist()
                bounds = [theorem_bound(owner, *point) for point in points]
                yield Test(policy, variable, owner, "theorem", sweep, bounds)


def sharp_tests(measured: pd.DataFrame) -> Iterator[Test]:
    """Yield the tests with the best constants."""
    for (name, variable), sweep in measured.groupby(["policy", "variable"], sort=False):
        points = sweep[["size", "sparsity", "horizon", "columns"]].to_numpy().tolist()
        bounds = [profile_bound(SHARP[name], *point) for point in points]
        test = Test(name, variable, SHARP[name], "best", sweep, bounds)
        if (test.owner, variable) == ("nse", "columns"):
            allowed = [nse_bound_with_sparse_logarithm(*point) for point in points]
            test = test._replace(bounds=allowed, first_bounds=bounds)
        yield test


def rate_tests(measured: pd.DataFrame, *sharp: pd.DataFrame) -> pd.DataFrame:
    tests = chain(theorem_tests(measured), *map(sharp_tests, sharp))
    return pd.DataFrame(map(_row, tests), columns=_COLUMNS)


def _row(test: Test) -> list[object]:
    """Return a test's cells, in the order of _COLUMNS."""
    size = test.sweep["size"].iloc[0]
    note = ""
    if test.first_bounds:
        note = (
            f"At d = {size}, this allows for the factor √ln(1 + d/ρ²), which grows with k and so "
            "makes the test easier to pass. Without that allowance, the exponent left is "
            f"{fitted_exponent(test.sweep, test.first_bounds).estimate:.2f}."
        )
    return [
        *(test.policy, test.variable, test.owner, test.owner != test.policy),
        *test.excess,
        Condition("", test.excess, high=RATE_MARGIN).verdict,
        test.constants,
        fitted_exponent(test.sweep).estimate,
        note,
        test.variable == "columns" and size == _EXPLORED_SIZE,
    ]


def fitted_exponent(sweep: pd.DataFrame, divisors: list[float] | float = 1.0) -> Interval:
    """Return the slope on log axes, with an interval from the means' standard errors."""
    x = np.log(sweep[sweep["variable"].iloc[0]].to_numpy(dtype=float))
    weights = (x - x.mean()) / np.sum((x - x.mean()) ** 2)
    slope = float(weights @ np.log(sweep["mean_regret"].to_numpy() / np.array(divisors)))
    error = np.linalg.norm(weights * sweep["standard_error"] / sweep["mean_regret"])
    half_width = float(stdtrit(sweep["runs"].min() - 1, 0.975) * error)
    return Interval(slope, slope - half_width, slope + half_width)


if __name__ == "__main__":
    run_step(write_rates)
