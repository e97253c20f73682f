"""Draw the Thompson policies beside the paper's algorithms. This is no figure of the paper."""

from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import describe_point
from netbandit.replication.figures.panels import draw_curves
from netbandit.replication.looks import look, quantity_label, setting_label
from netbandit.replication.paper import ALGORITHMS
from netbandit.replication.results import changed_in, read_by_name, select
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.beyond import comparison_table
from netbandit.replication.theme.parameters import small_text

_SHARE = "Regret as a share of random play"


def draw_beyond(runs: list[str], png: Output, pdf: Output) -> None:
    """Draw a panel for each of the paper's experiments, with our policies beside its own."""
    results = read_by_name(runs)
    experiments = comparison_table(results).groupby("experiment", sort=False)
    count = max(1, len(experiments))
    size = 10, 1.5 + 3.2 * -(-count // 2)
    figure, panels = style.new_figure(count, columns=2, panel_height=2.9, narrowest=4, size=size)
    for axes, (name, rows) in zip(panels, experiments, strict=False):
        setting = rows["setting"].iloc[-1]
        units = rows["units"].min()
        if name == "main":
            both = pd.concat(results[key].where(setting=setting) for key in (name, "beyond_main"))
            draw_curves(axes, both[both["run"] < units])
            axes.set_title(f"{setting_label(setting)}: {describe_point(both)}; {units} runs")
        elif name == "villages":
            _draw_bars(axes, rows)
            axes.set_title(f"Mean over {units} villages")
        else:
            _draw_sweep(axes, rows, setting, quantity_label(name))
            axes.set_title(f"By {name}; means of {units} runs")
    subtitle = "Bands are ± 1 SD. Our two Thompson policies come with no regret proof."
    reduced = any(experiment.reduced for experiment in results.values())
    style.finish(
        figure,
        "Beyond the paper: Thompson sampling and its rivals",
        subtitle,
        reduced,
        changed_in(results.values()),
    )
    style.save(figure, png, pdf)


def _draw_sweep(axes: Axes, rows: pd.DataFrame, our_setting: str, x_label: str) -> None:
    """Draw our policies along a sweep, beside the best of the paper's under each setting."""
    papers = rows[rows["rival"].isin(ALGORITHMS)]
    for index, (setting, of_setting) in enumerate(papers.groupby("setting", sort=False)):
        best = of_setting.groupby("value")["rival_share"].min()
        label = f"{setting_label(setting)}: best of the four"
        axes.plot(best.index, best, label=label, **style.setting_line(index))
    for policy, of_policy in select(rows, setting=our_setting).groupby("policy"):
        shares = of_policy.groupby("value")["policy_share"].first()
        axes.plot(shares.index, shares, color=style.colour(policy), marker=look(policy).marker)
    style.draw_random_play(axes)
    style.label_axes(axes, x_label, _SHARE)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _draw_bars(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw each policy's share of random play's regret as a bar, grouped by setting."""
    shares = pd.concat(
        table.groupby([role, "setting"], sort=False)[f"{role}_share"].first()
        for role, table in [("rival", rows[rows["rival"].isin(ALGORITHMS)]), ("policy", rows)]
    )
    bars = pd.DataFrame([(*key, share) for key, share in shares.items()], columns=["of", "x", "y"])
    policies = list(bars["of"].unique())
    sns.barplot(
        bars,
        x="x",
        y="y",
        hue="of",
        hue_order=policies,
        order=rows["setting"].unique(),
        ax=axes,
        palette=[style.colour(policy) for policy in policies],
        saturation=1,
        legend=False,
        errorbar=None,
    )
    containers: Any = axes.containers
    for policy, container in zip(policies, containers, strict=True):
        container.set_label(style.label(policy))
        axes.bar_label(
            container,
            fmt=lambda share: f"{100 * share:.0f}",
            fontsize=0.9 * small_text(),
            padding=1,
        )
    style.draw_random_play(axes)
    axes.set_xticks(axes.get_xticks(), list(map(setting_label, rows["setting"].unique())))
    axes.set(xlabel="", ylabel=_SHARE, ylim=(0, 1.15))
    axes.grid(axis="x", visible=False)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


if __name__ == "__main__":
    run_step(draw_beyond)
