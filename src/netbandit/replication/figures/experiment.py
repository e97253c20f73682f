"""The figure of an experiment: regret over time, or final regret against the varied value."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from netbandit.replication.config.looks import (
    chosen_style,
    introduce,
    listed,
    quantity_label,
    symbol,
)
from netbandit.replication.figures import style
from netbandit.replication.results import Results, curves_of, empty_box_share, read_results
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.curve import grid_rounds


def draw_experiment(
    runs: str, title: str, plot: str, per_person: bool, png: list[Output], pdf: list[Output]
) -> None:
    """A picture for each setting, which is the name of the folder that it goes to."""
    results = read_results(runs)
    for files in zip(png, pdf, strict=True):
        setting = Path(files[0]).parent.name
        style.save(experiment_figure(results, setting, title, plot, per_person), *files)


def experiment_figure(
    results: Results, setting: str, title: str, plot: str = "curves", per_person: bool = False
) -> Figure:
    runs, varied = results.where(setting=setting), results.about["varied"]
    if plot == "final":
        figure, (axes,) = style.new_figure(1)
        draw_final(axes, runs, quantity_label(varied), per_person)
    else:
        # Without iter, pandas 2 counts the groups first, which fails on a missing key.
        panels = list(iter(runs.groupby("value", dropna=False)))
        figure, all_axes = style.new_figure(len(panels), narrowest=1.85)
        for axes, (value, panel) in zip(all_axes, panels, strict=True):
            draw_curves(axes, panel, per_person)
            if varied:
                axes.set_title(f"{quantity_label(varied)} = {value:g}")
        if chosen_style().width:
            _label_outer(all_axes)
    subtitle = f"Setting: {setting}. {describe_point(runs, varied)}. {describe_runs(runs)}"
    subtitle += describe_replays(runs)
    if runs["network"].notna().any() and (searched := results.tuning_villages(setting)):
        subtitle += f" The constants were tuned on villages {listed(list(map(str, searched)))}."
    elif setting in results.about.get("tuned", []) and results.name != "main":
        subtitle += (
            " The constants were tuned on random networks at Figure 1's signal and sparsity."
        )
    style.finish(figure, title, subtitle, results.reduced, results.changed(setting))
    return figure


def _label_outer(panels: list[Axes]) -> None:
    """Narrow panels have no room to repeat what their axes are, or to write out thousands."""
    layout: Any = panels[0].get_gridspec()
    for index, axes in enumerate(panels):
        for axis in (axes.xaxis, axes.yaxis) if layout.ncols > 1 else ():
            if axis.get_view_interval()[1] >= 10_000:
                axis.set_major_formatter(EngFormatter(sep=""))
        if index % layout.ncols:
            axes.set_ylabel("")
        if index < len(panels) - layout.ncols:
            axes.set_xlabel("")


def draw_curves(
    axes: Axes, runs: pd.DataFrame, per_person: bool = False, notes: Sequence[str] = ()
) -> None:
    introduce(runs["policy"])
    horizon = int(runs["horizon"].iloc[0])
    rounds = np.concatenate([[0], grid_rounds(horizon)])
    for policy, own in runs.groupby("policy", sort=False):
        curves = curves_of(own) / (own[["size"]].to_numpy() if per_person else 1)
        style.draw_band(axes, rounds, np.pad(curves, ((0, 0), (1, 0))).T, policy)
    uniform = (runs["uniform_regret"] / (runs["size"] if per_person else 1)).mean()
    style.draw_random_play(axes, [0, horizon], [0, uniform])
    style.label_axes(axes, "Round", "Cumulative regret" + (" per person" if per_person else ""))
    axes.set_xlim(0, horizon)
    style.annotate(axes, list(notes))


def draw_final(axes: Axes, runs: pd.DataFrame, x_label: str, per_person: bool = False) -> None:
    finals = runs[["regret", "uniform_regret"]].div(runs["size"] if per_person else 1, axis=0)
    for policy, own in finals["regret"].groupby(runs["policy"], sort=False):
        style.draw_sweep(axes, runs.loc[own.index, "value"], own, policy)
    uniform = finals["uniform_regret"].groupby(runs["value"]).mean()
    style.draw_random_play(axes, uniform.index, uniform)
    style.label_axes(axes, x_label, "Final regret" + (" per person" if per_person else ""))


def describe_point(runs: pd.DataFrame, varied: str | None = None) -> str:
    return ", ".join(
        f"{symbol(column)} = {runs[column].iloc[0]:,.10g}"
        for column in ("size", "sparsity", "signal", "horizon")
        if column != varied and runs[column].nunique() == 1
    )


def describe_replays(runs: pd.DataFrame) -> str:
    """A sentence, if the baseline mostly gave up choosing at some point."""
    points = [empty_box_share(point) for _, point in runs.groupby("value", dropna=False)]
    stuck = sum(share > 0.5 for share in points)
    where = "" if stuck == len(points) else f" at {stuck} of these {len(points)} points"
    return f" The baseline mostly repeats old actions{where}." if stuck else ""


def describe_runs(runs: pd.DataFrame) -> str:
    count, villages = runs["run"].nunique(), runs["network"].nunique()
    where = f" on each of {villages} villages" if villages else ""
    return f"Mean ± 1 SD of {count} run{'s' if count > 1 else ''}{where}."


if __name__ == "__main__":
    run_step(draw_experiment)
