"""Worst-case regret on log axes: above with the theorems' constants, below with the best ones."""

import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.claims import paper
from netbandit.replication.config.looks import quantity_label, short_label
from netbandit.replication.figures import style
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.rates import fitted_exponent

_IN_COLUMNS = {"nse-fs": 1 / 2, "nse": 0.0}  # the bounds' exponents, logarithms apart


def draw_rates(
    points: list[str], sharp: list[str], reduced: bool, changed: list[str], png: Output, pdf: Output
) -> None:
    sweeps = [
        (title, variable, sweep)
        for title, files in [("The theorems' constants", points), ("The best constants", sharp)]
        if files
        for variable, sweep in pd.concat(map(pd.read_csv, files)).groupby("variable", sort=False)
    ]
    figure, panels = style.new_figure(len(sweeps), panel_height=3.9)
    for axes, (title, variable, sweep) in zip(panels, sweeps, strict=True):
        _draw_sweep(axes, variable, sweep)
        axes.set_title(title)
    subtitle = (
        "Means at the worst size of effects. Compare slopes, not heights: the policies have "
        "different horizons. The numbers are exponents, with those of the paper's bounds in "
        "brackets. For the baseline that is a lower bound."
    )
    style.finish(figure, "How worst-case regret grows", subtitle, reduced, changed)
    style.save(figure, png, pdf)


def _draw_sweep(axes: Axes, variable: str, sweep: pd.DataFrame) -> None:
    notes = []
    for policy, own in sweep.groupby("policy", sort=False):
        name, line = short_label(policy), style.policy_line(policy)
        if policy == "uniform":
            name, line = "Random play", style.RANDOM_PLAY
        label = name if policy == "uniform" else style.label(policy)
        axes.plot(own[variable], own["mean_regret"], label=label, **line)
        bound = paper.RATES.get(policy, {}).get(variable)
        bound = _IN_COLUMNS.get(policy) if variable == "columns" else bound
        in_brackets = "" if bound is None else f" ({bound:.2f})"
        notes.append(f"{name}: {fitted_exponent(own).estimate:z.2f}{in_brackets}")
    values = sorted(set(sweep[variable]))
    decades = [10**k for k in range(3, 10) if values[0] <= 10**k <= values[-1]]
    ticks = decades[::2] if variable == "horizon" and len(decades) > 2 else values
    axes.set(xscale="log", yscale="log")
    axes.set_xticks(ticks)
    style.label_axes(axes, quantity_label(variable), "Worst mean regret")
    style.annotate(axes, notes)


if __name__ == "__main__":
    run_step(draw_rates)
