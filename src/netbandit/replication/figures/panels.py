"""Draw one panel of regret: over the rounds, or at their end against the varied value."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from netbandit.replication.conditions import LEARNED
from netbandit.replication.figures import style
from netbandit.replication.intervals import mean_interval, slopes
from netbandit.replication.looks import (
    chosen_style,
    quantity_label,
    short_label,
    value_label,
)
from netbandit.replication.results import Results, curves_of, groups
from netbandit.replication.tables.sweeps import (
    as_drawn,
    has_log_values,
    lower_bound,
    slope_along_rounds,
    slope_along_values,
    units,
)
from netbandit.simulation.curve import grid_rounds

_ROOM_FOR_A_LABEL = 0.6  # of the distance to the next, over which the policies are spread


def draw_panel(axes: Axes, results: Results, runs: pd.DataFrame, is_final: bool) -> None:
    """Draw the runs as the experiment's keys ask: final values if `is_final`, or else curves."""
    per_person, scales, bands = (results.drawing[key] for key in ("per_person", "axes", "bands"))
    has_log_x = scales != "linear" and (not is_final or has_log_values(runs))
    has_log_y = scales == "log"
    if results.measure:
        runs = runs.dropna(subset="regret")
        means = runs.groupby(["policy", "value"])["regret"].mean()
        has_log_y &= bool((means > 0).all())  # or points would go missing
    if runs.empty:
        axes.text(0.5, 0.5, "It applies to no policy.", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[], ylabel=quantity_label(str(results.measure)))
        return
    axes.set(xscale="log" if has_log_x else "linear", yscale="log" if has_log_y else "linear")
    if results.measure:
        x_label = quantity_label(results.about["varied"] or "")
        draw_final(axes, runs, x_label, bands=bands, y_label=quantity_label(results.measure))
    elif is_final:
        draw_final(axes, runs, quantity_label(results.about["varied"]), per_person, bands)
        _draw_references(axes, results, runs)
    else:
        draw_curves(axes, runs, per_person, bands)


def annotate_slopes(axes: Axes, results: Results, runs: pd.DataFrame, is_final: bool) -> None:
    """Write each policy's slope into a panel that has two log axes."""
    if (axes.get_xscale(), axes.get_yscale()) != ("log", "log"):
        return
    runs = as_drawn(runs.dropna(subset="regret"), results.drawing["per_person"])
    notes = ["Slope"]
    for (policy,), of_policy in groups(runs, "policy"):
        fit = slope_along_values(results, of_policy) if is_final else slope_along_rounds(of_policy)
        slope, lower, upper = fit
        last = of_policy[of_policy["value"] == of_policy["value"].max()] if is_final else of_policy
        learned_nothing = last["regret"].mean() > LEARNED * last["uniform_regret"].mean()
        star = " *" if learned_nothing else ""
        bounds = f" [{lower:z.2f}, {upper:z.2f}]" if np.isfinite(lower) else ""
        if np.isfinite(slope):
            notes.append(f"{short_label(policy)}: {slope:z.2f}{bounds}{star}")
    random_slope = slopes(of_policy, "uniform_regret").mean() if is_final else np.nan
    if chosen_style().random_play and np.isfinite(random_slope):
        notes.append(f"Random play: {random_slope:z.2f}")
    if len(notes) > 1:
        style.annotate(axes, notes)


def highest_final_regret(results: Results, runs: pd.DataFrame) -> float:
    """Return the highest final regret that these runs' lines, bands or random play reach."""
    heights = []
    runs = as_drawn(runs, results.drawing["per_person"])
    for _, line in groups(runs, "setting", "policy", "value"):
        regret = line["regret"]
        band_top = regret.mean() + regret.std()
        if results.drawing["bands"] == "interval":
            band_top = mean_interval(regret.groupby(units(line)).mean()).upper
        heights += [band_top, regret.mean(), line["uniform_regret"].mean()]
    return float(np.nanmax(heights))


def draw_curves(
    axes: Axes, runs: pd.DataFrame, per_person: bool = False, bands: str = "sd"
) -> None:
    """Draw each policy's cumulative regret over the rounds, and that of random play."""
    horizon = int(runs["horizon"].iloc[0])
    zeros = int(axes.get_xscale() == "linear")  # a curve starts at zero, if the axis has one
    rounds = np.pad(grid_rounds(horizon), (zeros, 0))
    for (policy,), of_policy in groups(runs, "policy"):
        curves = curves_of(of_policy) / (of_policy[["size"]].to_numpy() if per_person else 1)
        if bands == "interval":
            curves = pd.DataFrame(curves).groupby(units(of_policy)).mean().to_numpy()
        style.draw_band(axes, rounds, np.pad(curves, ((0, 0), (zeros, 0))).T, policy, bands)
    uniform = as_drawn(runs, per_person)["uniform_regret"].mean()
    ends = rounds[[0, -1]] if zeros else rounds
    style.draw_random_play(axes, ends, uniform * ends / horizon)
    style.label_axes(axes, "Round", "Cumulative regret" + (" per person" if per_person else ""))
    axes.set_xlim(rounds[0], horizon)


def draw_final(
    axes: Axes,
    runs: pd.DataFrame,
    x_label: str,
    per_person: bool = False,
    bands: str = "sd",
    y_label: str = "",
) -> None:
    """Draw final regret, or a measure with that `y_label`.

    Labels have no order, so their points stand side by side and are not joined.
    """
    runs = as_drawn(runs, per_person)
    policies = list(runs["policy"].unique())
    positions, values = pd.factorize(runs["value"])
    are_labels = not pd.api.types.is_numeric_dtype(values)
    runs = runs.assign(x=positions if are_labels else runs["value"])
    for (policy,), of_policy in groups(runs, "policy"):
        if bands == "interval":
            of_policy = of_policy.groupby(["x", units(of_policy)])["regret"].mean().reset_index()
        offset = (policies.index(policy) + 0.5) / len(policies) - 0.5
        x = of_policy["x"] + (_ROOM_FOR_A_LABEL * offset if are_labels else 0)
        style.draw_sweep(axes, x, of_policy["regret"], policy, bands, joined=not are_labels)
    uniform = runs.groupby("x")["uniform_regret"].mean()
    if are_labels:  # a level for each
        edges = np.add.outer(uniform.index.to_numpy(), [-0.4, 0.4, np.nan])
        uniform = pd.Series(np.repeat(uniform.to_numpy(), 3), edges.ravel())
    if uniform.notna().any():
        style.draw_random_play(axes, uniform.index, uniform)
    from_zero = not y_label or runs["regret"].min() >= 0
    y_label = y_label or "Final regret" + (" per person" if per_person else "")
    style.label_axes(axes, x_label, y_label, from_zero)
    if are_labels:
        axes.set_xticks(range(len(values)), list(map(value_label, values)))
        axes.grid(axis="x", visible=False)
    elif axes.get_xscale() == "log":
        axes.set_xticks(values)


def _draw_references(axes: Axes, results: Results, runs: pd.DataFrame) -> None:
    """Draw the lower bound on a hard instance, and the setting's own value of a varied option."""
    bounds = {
        value: bound / (point["size"].iloc[0] if results.drawing["per_person"] else 1)
        for (value,), point in groups(runs, "value")
        if isinstance(value, float) and (bound := lower_bound(results, point))
    }
    if bounds:
        axes.plot(*zip(*bounds.items(), strict=True), color="0.15", lw=2, label="Lower bound")
    usual = results.about["usual_values"][runs["setting"].iloc[0]]
    if type(usual) in (int, float) and pd.api.types.is_numeric_dtype(runs["value"]):
        axes.axvline(usual, color="0.3", linestyle=":", label="Its usual value")
