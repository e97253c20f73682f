"""Paired 95% intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit


class Interval(NamedTuple):
    estimate: float
    lower: float
    upper: float


def mean_interval(values: pd.Series) -> Interval:
    """Student's t over the units that have a value. One unit gives no bounds."""
    values = values.dropna()
    mean, count = float(values.mean()), len(values)
    half_width = stdtrit(count - 1, 0.975) * values.sem() if count > 1 else np.nan
    return Interval(mean, mean - half_width, mean + half_width)


def by_unit(runs: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Indexed by what pairs up: the run, or the village with its mean per person."""
    if runs["network"].notna().any():
        return (values / runs["size"]).groupby(runs["network"]).mean()
    return values.set_axis(runs["run"])


def exponent(runs: pd.DataFrame) -> Interval:
    """The slope of log regret on the log of the varied value, fitted run by run."""
    table = runs.pivot(index="value", columns="run", values="regret")
    slopes = np.polyfit(np.log(table.index.to_numpy()), np.log(table.to_numpy()), 1)[0]
    return mean_interval(pd.Series(slopes))
