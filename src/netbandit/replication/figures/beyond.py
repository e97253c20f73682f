"""The Thompson policies beside the paper's algorithms. Not a figure of the paper."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import describe_point, draw_curves
from netbandit.replication.labels import policy_label, quantity_label
from netbandit.replication.results import read_results, select

_SHARE = "Regret as a share of random play"


def draw_beyond(pairs: dict[str, list[str]], comparison: str, stem: str) -> None:
    table = pd.read_csv(comparison)
    pairs = {name: files for name, files in pairs.items() if name in set(table["experiment"])}
    figure, panels = style.new_figure(max(1, len(pairs)), columns=2)
    figure.set_size_inches(9.5, 1.3 + 3.1 * -(-len(panels) // 2))
    reduced = False
    for axes, (experiment, files) in zip(panels, pairs.items(), strict=False):
        ours, theirs = map(read_results, files)
        rows, reduced = (
            select(table, experiment=experiment),
            reduced or ours.reduced or theirs.reduced,
        )
        setting, units = rows["setting"].iloc[-1], rows["units"].min()
        if experiment == "main":
            runs = pd.concat([each.where(setting=setting) for each in (theirs, ours)])
            draw_curves(axes, runs[runs["run"] < units])
            axes.set_title(f"{describe_point(runs)}; {setting}; {units} runs")
        elif experiment == "villages":
            _draw_bars(axes, rows)
            axes.set_title(f"Mean over {units} villages")
        else:
            _draw_sweep(axes, rows, setting, quantity_label(experiment))
            axes.set_title(f"By {experiment}; means of {units} runs")
    subtitle = "Bands are ± 1 SD. These policies come with no regret proof."
    style.finish(figure, "Beyond the paper: Thompson sampling", subtitle, reduced)
    style.save_both(figure, stem)


def _draw_sweep(axes: Axes, rows: pd.DataFrame, own_setting: str, x_label: str) -> None:
    for index, (setting, each) in enumerate(rows.groupby("setting", sort=False)):
        best = each.groupby("value")["rival_share"].min()
        label = f"Best of the paper's four, {setting}"
        axes.plot(best.index, best, label=label, **style.setting_line(index))
    for policy, each in select(rows, setting=own_setting).groupby("policy"):
        shares = each.groupby("value")["policy_share"].first()
        axes.plot(shares.index, shares, color=style.colour(policy), marker=style.marker(policy))
    axes.axhline(1, **style.RANDOM_PLAY)
    style.label_axes(axes, x_label, _SHARE)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _draw_bars(axes: Axes, rows: pd.DataFrame) -> None:
    settings = rows["setting"].unique()
    shares = pd.concat(
        rows.groupby([who, "setting"])[f"{who}_share"].first().unstack()[settings]
        for who in ("rival", "policy")
    )
    width = 0.8 / len(shares)
    for index, (policy, heights) in enumerate(shares.iterrows()):
        places = np.arange(len(settings)) + (index - (len(shares) - 1) / 2) * width
        bars = axes.bar(
            places, heights, width, color=style.colour(policy), label=policy_label(policy)
        )
        axes.bar_label(
            bars, fmt=lambda share: f"{100 * share:.0f}", fontsize=7, padding=-11, color="white"
        )
    axes.axhline(1, **style.RANDOM_PLAY)
    axes.set_xticks(range(len(settings)), settings)
    axes.set(xlabel="Setting", ylabel=_SHARE, ylim=(0, 1.1))
    axes.grid(axis="x", visible=False)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
