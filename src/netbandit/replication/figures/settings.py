"""Why the settings differ: Figure 1 after each change, and regret against each main constant."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import (
    describe_point,
    describe_runs,
    draw_curves,
    draw_final,
)
from netbandit.replication.labels import policy_label, quantity_label, short_label
from netbandit.replication.results import curves_of, read_results
from netbandit.simulation.curve import grid_rounds


def draw_steps(file: str, titles: dict[str, str], stem: str) -> None:
    results = read_results(file)
    figure, panels = style.new_figure(len(titles), columns=4, sharey=True)
    before = None
    for number, (axes, (setting, title)) in enumerate(zip(panels, titles.items(), strict=True)):
        runs = results.where(setting=setting)
        draw_curves(axes, runs, notes=[] if before is None else _mark_changes(axes, before, runs))
        axes.set_title(textwrap.fill(f"{number}. {title}", 36), loc="left")
        axes.set_ylim(0, 1.35 * runs["uniform_regret"].mean())
        before = runs
    subtitle = (
        "Code: the authors changed it between April and May. Text: the paper differs there from "
        f"their last code.\nEach panel keeps the changes before it. {describe_point(runs)}. "
        f"{describe_runs(runs)}"
    )
    style.finish(figure, "From original to stated, one change at a time", subtitle, results.reduced)
    style.save_both(figure, stem)


def _mark_changes(axes: Axes, before: pd.DataFrame, after: pd.DataFrame) -> list[str]:
    """Draws the lines that moved as they were before, and says by how much."""
    rounds, notes = grid_rounds(int(after["horizon"].iloc[0])), []
    for policy in after["policy"].unique():
        old, new = (
            curves_of(runs[runs["policy"] == policy]).mean(axis=0) for runs in (before, after)
        )
        if not np.array_equal(old, new):
            axes.plot(rounds, old, color=style.colour(policy), linestyle=":", linewidth=1.3)
            notes.append(
                f"{short_label(policy)}: {round(old[-1], -2):,.0f} → {round(new[-1], -2):,.0f}"
            )
    axes.plot([], [], color="0.4", linestyle=":", label="Before this change")
    return notes or ["No change at this point"]


def draw_constants(studies: list[dict[str, Any]], stem: str) -> None:
    """A study has its file, its one policy and setting, and the paper's value of the constant."""
    figure, panels = style.new_figure(len(studies), columns=2, sharey=True)
    for axes, study in zip(panels, studies, strict=True):
        results = read_results(study["file"])
        runs = results.where(setting=study["setting"], policy=study["policy"])
        axes.set_xscale("log")
        draw_final(axes, runs, quantity_label(results.about["varied"]))
        axes.axvline(study["paper_value"], color="0.3", linestyle=":", label="Paper's value")
        axes.set_title(policy_label(study["policy"]))
        axes.set_ylim(0, 1.2 * runs["uniform_regret"].mean())
    subtitle = f"Setting: {study['setting']}. {describe_point(runs)}. {describe_runs(runs)}"
    style.finish(figure, "Regret against each algorithm's main constant", subtitle, results.reduced)
    style.save_both(figure, stem)
