"""Draw regret on the hard instances against the lower bound, with a panel for each theorem."""

import pandas as pd
from matplotlib.ticker import LogLocator

from netbandit.replication.figures import style
from netbandit.replication.results import changed_in, groups, read_results
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.sweeps import lower_bound

_TITLES = {
    "hard_summed": "Theorem 1: policies that see only the total",
    "hard_individual": "Theorem 2: all policies",
}


def draw_lower_bounds(runs: list[str], png: Output, pdf: Output) -> None:
    """Draw each point's mean regret against its lower bound, on log axes."""
    experiments = list(map(read_results, runs))
    points = pd.DataFrame(
        {"network": results.about["network"], "policy": policy}
        | {"bound": lower_bound(results, point), "regret": point["regret"].mean()}
        for results in experiments
        for (policy, *_), point in groups(results.runs, "policy", "setting", "value")
    )
    instances = points.groupby("network", sort=False)
    figure, panels = style.new_figure(len(instances), size=(8, 4.4))
    for axes, (network, of_instance) in zip(panels, instances, strict=True):
        for policy, of_policy in of_instance.groupby("policy", sort=False):
            marker = style.policy_line(policy)
            marker.update(linestyle="", markersize=6)
            axes.plot(of_policy["bound"], of_policy["regret"], label=style.label(policy), **marker)
        ends = [of_instance["bound"].min(), of_instance["bound"].max()]
        axes.plot(ends, ends, color="0.15", linewidth=2, label="Regret equal to the bound")
        axes.set(xscale="log", yscale="log", title=_TITLES.get(network, network))
        style.label_axes(axes, "Lower bound", "Mean final regret")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    subtitle = (
        "A point is one policy at one size and horizon, under one version of the experiment. "
        "None may lie below the line."
    )
    reduced = any(results.reduced for results in experiments)
    style.finish(figure, "The two lower bounds", subtitle, reduced, changed_in(experiments))
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_lower_bounds)
