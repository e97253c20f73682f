"""Regret on the hard instances, beside the lower bounds."""

import pandas as pd
from matplotlib.ticker import LogLocator

from netbandit.replication.figures import style
from netbandit.replication.labels import quantity_label, short_label


def draw_lower_bounds(table: str, reduced: bool, stem: str) -> None:
    points = pd.read_csv(table)
    groups = list(points.groupby(["instance", "varied", "policy"], sort=False))
    figure, panels = style.new_figure(len(groups), columns=2)
    figure.set_size_inches(8, 1.1 + 3 * -(-len(groups) // 2))
    for axes, ((instance, varied, policy), panel) in zip(panels, groups, strict=True):
        notes = ["Exponent [95% interval]"]
        for index, (setting, sweep) in enumerate(panel.groupby("setting", sort=False)):
            axes.plot(
                sweep["value"], sweep["mean_regret"], label=setting, **style.setting_line(index)
            )
            slope, lower, upper = sweep.iloc[0][["exponent", "exponent_lower", "exponent_upper"]]
            notes.append(f"{setting}: {slope:.2f} [{lower:.2f}, {upper:.2f}]")
        axes.plot(
            sweep["value"], sweep["mean_uniform_regret"], label="Random play", **style.RANDOM_PLAY
        )
        axes.plot(sweep["value"], sweep["bound"], color="0.15", linewidth=2, label="Lower bound")
        axes.set(xscale="log", yscale="log", title=f"{short_label(policy)}, {instance} outcomes")
        axes.set_xticks(sweep["value"])
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.minorticks_off()
        axes.set_ylim(top=4 * sweep["mean_uniform_regret"].max())
        style.label_axes(axes, quantity_label(varied), "Final regret")
        axes.text(0.03, 0.97, "\n".join(notes), transform=axes.transAxes, va="top", fontsize=8)
    subtitle = (
        f"Circulant support with random signs. Means of {points['runs'].min()} runs, by setting."
    )
    style.finish(figure, "The hard instances of the two lower bounds", subtitle, reduced)
    style.save_both(figure, stem)
