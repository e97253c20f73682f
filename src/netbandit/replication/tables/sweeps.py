"""Write tables of regret along what an experiment varies, and of its slope on log axes."""

from functools import partial
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.arrays import Floats
from netbandit.replication.bounds import hard_instance_bound
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.intervals import (
    Interval,
    exponent,
    log_slopes,
    mean_interval,
    slopes,
)
from netbandit.replication.results import (
    Results,
    curves_of,
    empty_box_share,
    groups,
    read_results,
    with_changes,
    with_varied,
)
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.scenario import HARD_KINDS

_SLOPES = ["experiment", "setting", "policy", "variable", "slope", "lower", "upper"]
# The columns of each study's table. Those of _SOURCE_COLUMNS have another name in `_points`.
_STUDY_COLUMNS = {
    "scaling": "setting policy size runs per_person lower upper random_per_person"
    " slope slope_lower slope_upper random_slope empty_box_share",
    "growth": "setting policy runs shortest longest exponent lower upper final_share",
    "hard_instances": "instance varied setting policy value runs mean_regret lower upper"
    " mean_uniform_regret bound exponent exponent_lower exponent_upper empty_box_share",
}
_SOURCE_COLUMNS = {
    "scaling": {"size": "value", "per_person": "mean", "random_per_person": "random"},
    "growth": {"exponent": "slope", "lower": "slope_lower", "upper": "slope_upper"},
    "hard_instances": {
        "mean_regret": "mean",
        "mean_uniform_regret": "random",
        "exponent": "slope",
        "exponent_lower": "slope_lower",
        "exponent_upper": "slope_upper",
    },
}


def write_sweeps(runs: list[str], output: Output) -> None:
    """Write the table that the output's name stands for: the slopes, or one study's points."""
    name = Path(output).stem
    experiments = list(map(read_results, runs))
    write_csv(output, _all_slopes(experiments) if name == "slopes" else _study(name, experiments))


def _all_slopes(experiments: list[Results]) -> pd.DataFrame:
    """Return the slopes of regret and of every measure, in all these experiments."""
    tables = []
    for results in experiments:
        tables += [table.assign(measure="regret") for table in _slope_tables(results)]
        for measure in results.measures:
            of_measure = _slope_tables(results.of_measure(measure))
            tables += [table.assign(measure=measure) for table in of_measure]
    if not any(results.measures for results in experiments):
        tables = [table.drop(columns="measure") for table in tables]
    return pd.concat(tables or [pd.DataFrame(columns=_SLOPES)])


def _study(name: str, experiments: list[Results]) -> pd.DataFrame:
    """Return the table of one of _STUDY_COLUMNS."""
    points = pd.concat(_points(results, per_person=name == "scaling") for results in experiments)
    if name == "growth":
        points = points[points["value"] == points["value"].max()]
    sources = _SOURCE_COLUMNS[name]
    table = {column: points[sources.get(column, column)] for column in _STUDY_COLUMNS[name].split()}
    return with_changes(pd.DataFrame(table), experiments)


def as_drawn(runs: pd.DataFrame, per_person: bool) -> pd.DataFrame:
    """Return the runs with final regret as a figure shows it: in total, or per person."""
    people = runs["size"] if per_person else 1
    return runs.assign(**{key: runs[key] / people for key in ("regret", "uniform_regret")})


def slope_along_values(results: Results, sweep: pd.DataFrame) -> Interval:
    """Return one policy's slope. A measure that reaches zero has none.

    That is common, and the runs that remained would be the worse ones.
    """
    if results.measure and (sweep["regret"] <= 0).any():
        return Interval(nan, nan, nan)
    return exponent(sweep)


def slope_along_rounds(point: pd.DataFrame) -> Interval:
    """Return the curves' slope over their last nine tenths, since early rounds show no rate."""
    rounds = grid_rounds(int(point["horizon"].iloc[0]))
    curves = pd.DataFrame(curves_of(point), columns=rounds).loc[:, rounds[-1] / 10 :]
    return mean_interval(log_slopes(curves.groupby(units(point)).mean()))


def units(runs: pd.DataFrame) -> Floats:
    """Return each run's unit for an interval: its village if there are several, else its number."""
    several = runs["network"].nunique() > 1
    return (runs["network"].fillna(runs["run"]) if several else runs["run"]).to_numpy(float)


def has_log_values(runs: pd.DataFrame) -> bool:
    return pd.api.types.is_numeric_dtype(runs["value"]) and bool((runs["value"] > 0).all())


def lower_bound(results: Results, point: pd.DataFrame) -> float | None:
    """Return the paper's lower bound at this point, or None if it is no hard instance."""
    if (network := results.about["network"]) not in HARD_KINDS:
        return None
    shape = point.iloc[0][["size", "sparsity", "horizon"]]
    return hard_instance_bound(network.removeprefix("hard_"), *shape)


def _slope_tables(results: Results) -> list[pd.DataFrame]:
    """Return the slopes along the varied values and along the rounds, where they apply."""
    runs = as_drawn(results.runs, results.drawing["per_person"])
    tables = []
    fits: list[Any] = []  # each with its variable, and the columns that it holds fixed
    if has_log_values(runs):
        fits.append((results.about["varied"], partial(slope_along_values, results), ["panel"]))
    if results.drawing["plot"] == "curves":
        fits.append(("round", slope_along_rounds, ["panel", "value"]))
    for variable, fit, fixed in fits:
        rows = [
            [results.name, setting, policy, variable, *fit(sweep), *rest]
            for (setting, policy, *rest), sweep in groups(runs, "setting", "policy", *fixed)
        ]
        table = with_varied(pd.DataFrame(rows, columns=[*_SLOPES, *fixed]), results)
        tables.append(with_changes(table.drop(columns="value"), [results]))
    return tables


def _points(results: Results, per_person: bool) -> pd.DataFrame:
    """Return a row for each policy at each point, with all columns that a study's table needs."""
    rows = []
    for (setting, policy), sweep in groups(as_drawn(results.runs, per_person), "setting", "policy"):
        slope = exponent(sweep)
        shared = {
            "instance": results.about["network"].removeprefix("hard_"),
            "varied": results.about["varied"],
            "setting": setting,
            "policy": policy,
            "shortest": sweep["horizon"].min(),
            "longest": sweep["horizon"].max(),
            "slope": slope.estimate,
            "slope_lower": slope.lower,
            "slope_upper": slope.upper,
            "random_slope": slopes(sweep, "uniform_regret").mean(),
        }
        for value, point in sweep.groupby("value"):
            mean, lower, upper = mean_interval(point["regret"])
            random = point["uniform_regret"].mean()
            regret = {"mean": mean, "lower": lower, "upper": upper, "random": random}
            of_point = {"value": value, "runs": len(point), "bound": lower_bound(results, point)}
            shares = {"final_share": mean / random, "empty_box_share": empty_box_share(point)}
            rows.append(shared | regret | of_point | shares)
    return pd.DataFrame(rows)


if __name__ == "__main__":
    run_step(write_sweeps)
