"""Regret along what an experiment varies, and its slope on log axes."""

from functools import partial
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.arrays import Floats
from netbandit.replication.claims.bounds import hard_instance_bound
from netbandit.replication.results import (
    Results,
    curves_of,
    empty_box_share,
    groups,
    marked,
    read_results,
    with_varied,
    write_csv,
)
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import (
    Interval,
    exponent,
    log_slopes,
    mean_interval,
    slopes,
)
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.scenario import HARD_KINDS

_SLOPES = ["experiment", "setting", "policy", "variable", "slope", "lower", "upper"]
# The columns of the studies' tables, each with its name in `_points` if that is another.
_STUDY_COLUMNS = {
    "scaling": "setting policy size=value runs per_person=mean lower upper random_per_person=random"
    " slope slope_lower slope_upper random_slope empty_box_share",
    "growth": "setting policy runs shortest longest exponent=slope lower=slope_lower"
    " upper=slope_upper final_share",
    "hard_instances": "instance varied setting policy value runs mean_regret=mean lower upper"
    " mean_uniform_regret=random bound exponent=slope exponent_lower=slope_lower"
    " exponent_upper=slope_upper empty_box_share",
}


def write_sweeps(runs: list[str], output: Output) -> None:
    """The output's name says which table it is."""
    name, experiments = Path(output).stem, list(map(read_results, runs))
    if name == "slopes":
        tables = []
        for results in experiments:
            tables += [table.assign(measure="regret") for table in _slope_tables(results)]
            for measure in results.measures:
                of_measure = _slope_tables(results.of_measure(measure))
                tables += [table.assign(measure=measure) for table in of_measure]
        if not any(results.measures for results in experiments):
            tables = [table.drop(columns="measure") for table in tables]
        write_csv(output, pd.concat(tables or [pd.DataFrame(columns=_SLOPES)]))
        return
    points = pd.concat(_points(each, per_person=name == "scaling") for each in experiments)
    if name == "growth":
        points = points[points["value"] == points["value"].max()]
    names = [each.split("=") for each in _STUDY_COLUMNS[name].split()]
    write_csv(output, marked(pd.DataFrame({n[0]: points[n[-1]] for n in names}), experiments))


def drawn(runs: pd.DataFrame, per_person: bool) -> pd.DataFrame:
    """With final regret as a figure shows it."""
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
    """Over the last nine tenths of the horizon, since the first rounds show no rate."""
    rounds = grid_rounds(int(point["horizon"].iloc[0]))
    curves = pd.DataFrame(curves_of(point), columns=rounds).loc[:, rounds[-1] / 10 :]
    return mean_interval(log_slopes(curves.groupby(units(point)).mean()))


def units(runs: pd.DataFrame) -> Floats:
    """What an interval is taken over: the villages if there are several, and else the runs."""
    several = runs["network"].nunique() > 1
    return (runs["network"].fillna(runs["run"]) if several else runs["run"]).to_numpy(float)


def has_log_values(runs: pd.DataFrame) -> bool:
    return pd.api.types.is_numeric_dtype(runs["value"]) and bool((runs["value"] > 0).all())


def lower_bound(results: Results, point: pd.DataFrame) -> float | None:
    """That of the paper, on a hard instance."""
    if (network := results.about["network"]) not in HARD_KINDS:
        return None
    shape = point.iloc[0][["size", "sparsity", "horizon"]]
    return hard_instance_bound(network.removeprefix("hard_"), *shape)


def _slope_tables(results: Results) -> list[pd.DataFrame]:
    runs, tables = drawn(results.runs, results.drawing["per_person"]), []
    fits: list[Any] = []  # each with its variable, and the columns that it holds fixed
    if has_log_values(runs):
        fits.append((results.about["varied"], partial(slope_along_values, results), ["panel"]))
    if results.drawing["plot"] == "curves":
        fits.append(("round", slope_along_rounds, ["panel", "value"]))
    for variable, fit, held in fits:
        rows = [
            [results.name, setting, policy, variable, *fit(own), *rest]
            for (setting, policy, *rest), own in groups(runs, "setting", "policy", *held)
        ]
        table = with_varied(pd.DataFrame(rows, columns=[*_SLOPES, *held]), results)
        tables.append(marked(table.drop(columns="value"), [results]))
    return tables


def _points(results: Results, per_person: bool) -> pd.DataFrame:
    rows = []
    for (setting, policy), sweep in groups(drawn(results.runs, per_person), "setting", "policy"):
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
            own = {"value": value, "runs": len(point), "bound": lower_bound(results, point)}
            shares = {"final_share": mean / random, "empty_box_share": empty_box_share(point)}
            rows.append(shared | regret | own | shares)
    return pd.DataFrame(rows)


if __name__ == "__main__":
    run_step(write_sweeps)
