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
    mean, half_width = float(values.mean()), interval_factor(len(values)) * values.std()
    return Interval(mean, mean - half_width, mean + half_width)


def interval_factor(count: int) -> float:
    """Half of the interval for a mean, in standard deviations."""
    return stdtrit(count - 1, 0.975) / np.sqrt(count) if count > 1 else np.nan


def paired(first: pd.Series, second: pd.Series | float, scale: pd.Series | float = 1) -> Interval:
    """The mean of first minus second, over the units that both have, as a share of `scale`.

    A scale that is given for each unit is paired with them too, as in any ratio of means.
    """
    difference, mean_scale = first - second, np.mean(scale)
    share = difference.mean() / mean_scale
    return mean_interval((difference - share * (scale - mean_scale)) / mean_scale)


def by_unit(runs: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Indexed by what pairs up: the run, or the village with its mean per person."""
    if runs["network"].notna().any():
        return (values / runs["size"]).groupby(runs["network"]).mean()
    return values.set_axis(runs["run"])


def slopes(runs: pd.DataFrame, column: str = "regret") -> pd.Series:
    """The slope of log regret on the log of the varied value, for each run or village."""
    table = pd.DataFrame({x: by_unit(own, own[column]) for x, own in runs.groupby("value")})
    return log_slopes(table)


def log_slopes(table: pd.DataFrame) -> pd.Series:
    """Of each row on the columns' labels, by least squares."""
    with np.errstate(divide="ignore", invalid="ignore"):  # a run without regret has no slope
        x, y = np.log(table.columns.to_numpy(float)), np.log(table.to_numpy())
        centred = x - x.mean()
        fitted = y @ centred / (centred @ centred)
    return pd.Series(np.where(np.isfinite(fitted), fitted, np.nan), index=table.index)


def exponent(runs: pd.DataFrame) -> Interval:
    return mean_interval(slopes(runs))
