"""Draw Figure 1 after each change from the April code to the paper's text."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import (
    describe_point,
    describe_runs,
)
from netbandit.replication.figures.panels import draw_curves
from netbandit.replication.looks import short_label
from netbandit.replication.results import curves_of, read_results
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.curve import grid_rounds


def draw_steps(runs: list[str], png: Output, pdf: Output) -> None:
    """Draw a panel for each setting of the study `steps`, and mark what moved in it."""
    results = read_results(*runs)
    titles = results.about["changes"]
    figure, panels = style.new_figure(len(titles), columns=4, sharey=True)
    before = None
    for number, (axes, (setting, title)) in enumerate(zip(panels, titles.items(), strict=True)):
        now = results.where(setting=setting)
        notes: list[str] = [] if before is None else _mark_changes(axes, before, now)
        draw_curves(axes, now)
        style.annotate(axes, notes)
        axes.set_title(textwrap.fill(f"{number}. {title}", 36))
        axes.set_ylim(0, 1.35 * now["uniform_regret"].mean())
        before = now
    subtitle = (
        "Code: the authors changed it between April and May. Text: the paper differs there from "
        f"their last code.\nEach panel keeps the changes before it. {describe_point(now)}. "
        f"{describe_runs(now)}"
    )
    style.finish(
        figure,
        "From the April code to the paper's text, one change at a time",
        subtitle,
        results.reduced,
        results.changed(),
    )
    style.save(figure, png, pdf)


def _mark_changes(axes: Axes, before: pd.DataFrame, after: pd.DataFrame) -> list[str]:
    """Draw the lines that moved as they were before, and return notes that say by how much."""
    rounds = grid_rounds(int(after["horizon"].iloc[0]))
    notes = []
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


if __name__ == "__main__":
    run_step(draw_steps)
