"""Regret on the hard instances, beside the lower bounds."""

import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.config.looks import quantity_label, short_label
from netbandit.replication.figures import style
from netbandit.replication.results import changed_in, read_results
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.hard_instances import hard_instance_table


def draw_lower_bounds(runs: list[str], png: Output, pdf: Output) -> None:
    studies = list(map(read_results, runs))
    points, reduced = hard_instance_table(studies), any(study.reduced for study in studies)
    groups = list(points.groupby(["instance", "varied", "setting"], sort=False))
    figure, panels = style.new_figure(len(groups), columns=points["setting"].nunique())
    for axes, ((instance, varied, setting), panel) in zip(panels, groups, strict=True):
        _draw_panel(axes, panel, varied)
        axes.set_title(f"{instance.capitalize()} outcomes, {setting}")
    subtitle = (
        f"Circulant support with random signs. Means of {points['runs'].min()} runs. "
        "The numbers are fitted exponents. They only describe: random play has the same."
    )
    style.finish(
        figure, "The hard instances of the two lower bounds", subtitle, reduced, changed_in(studies)
    )
    style.save(figure, png, pdf)


def _draw_panel(axes: Axes, panel: pd.DataFrame, varied: str) -> None:
    notes = []
    for policy, sweep in panel.groupby("policy", sort=False):
        x, line = sweep["value"], style.policy_line(policy)
        axes.plot(x, sweep["mean_regret"], label=style.label(policy), **line)
        notes.append(f"{short_label(policy)}: {sweep['exponent'].iloc[0]:.2f}")
    style.draw_random_play(axes, x, sweep["mean_uniform_regret"])
    axes.plot(x, sweep["bound"], color="0.15", linewidth=2, label="Lower bound")
    style.log_axes(axes, x, quantity_label(varied), "Final regret", (1, 3))
    axes.set_ylim(top=8 * sweep["mean_uniform_regret"].max())
    style.annotate(axes, notes)


if __name__ == "__main__":
    run_step(draw_lower_bounds)
