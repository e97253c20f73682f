"""Draw worst-case regret over its bound, with the theorems' constants and with the best ones."""

from collections import defaultdict
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.conditions import RATE_MARGIN
from netbandit.replication.figures import style
from netbandit.replication.looks import quantity_label, short_label
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.rates import Test, fitted_exponent, sharp_tests, theorem_tests

_TITLES = {"theorem": "The theorems' constants", "best": "The best constants"}


def draw_rates(
    points: list[str], sharp: list[str], reduced: bool, changed: list[str], png: Output, pdf: Output
) -> None:
    """Draw a panel for each variable of each test, from the tables of measured points."""
    tests = chain(
        theorem_tests(pd.concat(map(pd.read_csv, points))),
        *(sharp_tests(pd.read_csv(file)) for file in sharp),
    )
    by_panel: dict[tuple[str, str], dict[str, Test]] = defaultdict(dict)
    for test in tests:  # random play meets three bounds; the first, NETC's, is the hardest to fail
        by_panel[test.constants, test.variable].setdefault(test.policy, test)
    figure, panels = style.new_figure(len(by_panel), panel_height=3.1)
    for axes, ((constants, variable), by_policy) in zip(panels, by_panel.items(), strict=True):
        _draw_tests(axes, variable, list(by_policy.values()))
        axes.set_title(_TITLES[constants])
    subtitle = (
        "Each line starts at 1. A level line grows just as the bound does. The controls must rise, "
        "or the test could not fail. The numbers are the slopes of the lines."
    )
    style.finish(figure, "Worst-case regret over its upper bound", subtitle, reduced, changed)
    style.save(figure, png, pdf)


def _draw_tests(axes: Axes, variable: str, tests: list[Test]) -> None:
    """Draw regret over its bound along one variable, above the area in which a test passes."""
    notes = []
    for test in tests:
        x = test.sweep[variable].to_numpy()
        x = x / x[0] if variable == "horizon" else x  # each policy has horizons of its own
        name = short_label(test.policy)
        line = style.policy_line(test.policy)
        if test.policy == "uniform":
            name = "Random play"
            line = style.RANDOM_PLAY
        label = name if test.owner == test.policy else f"{name} (a control)"
        lines: list[tuple[str, str, list[float], dict[str, Any]]] = [(name, label, test.bounds, {})]
        if test.first_bounds and test.owner == test.policy:
            strict = f"{name}, by our first rule"
            lines.append((strict, strict, test.first_bounds, {"linestyle": ":"}))
        for name, label, bounds, look in lines:
            ratio = test.sweep["mean_regret"].to_numpy() / np.array(bounds)
            axes.plot(x, ratio / ratio[0], label=label, **line | look)
            notes.append(f"{name}: {fitted_exponent(test.sweep, bounds).estimate:z.2f}")
    axes.set(xscale="log", yscale="log")
    passing = f"Slope under {RATE_MARGIN:g}: passes"
    axes.fill_between(x, 0.5, (x / x[0]) ** RATE_MARGIN, color="0.5", alpha=0.15, label=passing)
    axes.set_xticks(x)
    x_label = quantity_label(variable) + (", over the shortest" if variable == "horizon" else "")
    style.label_axes(axes, x_label, "Regret over its bound")
    axes.set_ylim(0.5, max(4.0, axes.get_ylim()[1]))
    style.annotate(axes, notes)


if __name__ == "__main__":
    run_step(draw_rates)
