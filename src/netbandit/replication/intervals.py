"""Compute paired 95% intervals, over runs or over villages."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit


class Interval(NamedTuple):
    estimate: float
    lower: float
    upper: float


def mean_interval(values: pd.Series) -> Interval:
    """Return the mean with Student's t interval, over the values that are not NaN.

    A single value gives no bounds.
    """
    values = values.dropna()
    mean = float(values.mean())
    half_width = interval_factor(len(values)) * values.std()
    return Interval(mean, mean - half_width, mean + half_width)


def interval_factor(count: int) -> float:
    """Return half the width of the interval for a mean, in standard deviations."""
    return stdtrit(count - 1, 0.975) / np.sqrt(count) if count > 1 else np.nan


def paired(first: pd.Series, second: pd.Series | float, scale: pd.Series | float = 1) -> Interval:
    """Return the mean of first minus second, as a share of `scale`, over the units that both have.

    A scale that is given for each unit is paired with them too, as in any ratio of means.
    """
    difference = first - second
    mean_scale = np.mean(scale)
    share = difference.mean() / mean_scale
    return mean_interval((difference - share * (scale - mean_scale)) / mean_scale)


def by_unit(runs: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Index the values by what pairs up: the run, or the village with its mean per person."""
    if runs["network"].notna().any():
        return (values / runs["size"]).groupby(runs["network"]).mean()
    return values.set_axis(runs["run"])


def slopes(runs: pd.DataFrame, column: str = "regret") -> pd.Series:
    """Return the slope of log regret on the log of the varied value, for each run or village."""
    table = pd.DataFrame(
        {x: by_unit(at_value, at_value[column]) for x, at_value in runs.groupby("value")}
    )
    return log_slopes(table)


def log_slopes(table: pd.DataFrame) -> pd.Series:
    """Return the least-squares slope of each row's logarithms on those of the column labels."""
    with np.errstate(divide="ignore", invalid="ignore"):  # a run without regret has no slope
        x = np.log(table.columns.to_numpy(float))
        y = np.log(table.to_numpy())
        centred = x - x.mean()
        fitted = y @ centred / (centred @ centred)
    return pd.Series(np.where(np.isfinite(fitted), fitted, np.nan), index=table.index)


def exponent(runs: pd.DataFrame) -> Interval:
    """Return the mean of the runs' slopes on log axes, with its interval."""
    return mean_interval(slopes(runs))
