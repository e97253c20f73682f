"""The paper's thesis: regret per person against d, on log axes."""

import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.claims.conditions import LEARNED
from netbandit.replication.claims.paper import POINT
from netbandit.replication.config.looks import quantity_label, short_label
from netbandit.replication.figures import style
from netbandit.replication.results import read_results, select
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.scaling import scaling_table


def draw_scaling(runs: list[str], png: Output, pdf: Output) -> None:
    results = read_results(*runs)
    points, tuned = scaling_table(results), results.about["tuned"]
    settings = list(points["setting"].unique())
    figure, panels = style.new_figure(len(settings), columns=4, panel_height=4.2, sharey=True)
    for axes, setting in zip(panels, settings, strict=True):
        _draw_setting(axes, select(points, setting=setting))
        axes.set_title(setting + (": not what the paper ran" if setting in tuned else ""))
        # Room below the lines for their slopes.
        axes.set_ylim(points["per_person"].min() / 3.6, 1.2 * points["random_per_person"].max())
    subtitle = f"Means of {points['runs'].min()} runs. Bands and brackets are 95% intervals."
    subtitle += f" A star marks over {LEARNED:.0%} of random play's regret: no room to rise."
    for setting in set(settings) & set(tuned):
        searched = {POINT["size"], *results.about["tuned_sizes"][setting]}
        carried = sorted(set(points["size"]) - searched)
        subtitle += " Tuned constants were searched at each size"
        subtitle += f" but {', '.join(map(str, carried))}." if carried else "."
    style.finish(
        figure,
        "Regret per person as the population grows",
        subtitle,
        results.reduced,
        results.changed(),
    )
    style.save(figure, png, pdf)


def _draw_setting(axes: Axes, points: pd.DataFrame) -> None:
    notes = ["Slope"]
    for policy, own in points.groupby("policy", sort=False):
        line = style.policy_line(policy)
        axes.plot(own["size"], own["per_person"], label=style.label(policy), **line)
        axes.fill_between(own["size"], own["lower"], own["upper"], **style.band(policy))
        slope, lower, upper = own.iloc[0][["slope", "slope_lower", "slope_upper"]]
        star = " *" if (own["per_person"] / own["random_per_person"]).iloc[-1] > LEARNED else ""
        notes.append(f"{short_label(policy)}: {slope:z.2f} [{lower:z.2f}, {upper:z.2f}]{star}")
    style.draw_random_play(axes, own["size"], own["random_per_person"])
    notes.append(f"Random play: {own['random_slope'].iloc[0]:.2f}")
    style.log_axes(axes, own["size"], quantity_label("size"), "Final regret per person", (1, 2, 5))
    style.annotate(axes, notes, corner="lower")


if __name__ == "__main__":
    run_step(draw_scaling)
