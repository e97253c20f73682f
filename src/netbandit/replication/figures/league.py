"""Draw the league as a grid, with a row for each case and a column for each policy."""

import textwrap
from itertools import groupby

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from netbandit.basics.spreadsheets import from_text
from netbandit.replication.figures import fitting, style
from netbandit.replication.looks import short_label
from netbandit.replication.sources import GIVEN
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.theme.parameters import small_text, text_scale

_GROUPS = ["the links", "counts of links", "the size of the effects", "nothing of the network"]


def draw_league(table: str, png: Output, pdf: Output) -> None:
    """Draw league.csv as a heat map, with the policies grouped by what they are told."""
    rows = pd.read_csv(table, dtype=str, keep_default_na=False).map(from_text)
    rows["share"] = 100 * pd.to_numeric(rows["share_of_random_play"])
    rows["cell"] = rows["share"].map("{:.0f}".format) + np.where(rows["extra_help"] != "", "†", "")
    policies = rows.groupby("policy").agg(told=("told", "first"), share=("share", "mean"))
    policies = policies.assign(group=policies["told"].map(_GROUPS.index))
    policies = policies.sort_values(["group", "share"])

    case_count = rows["case"].nunique()
    size = max(7, 3 + 0.9 * len(policies)), 2.3 + 0.34 * case_count
    figure, (axes,) = style.new_figure(1, size=size)
    is_narrow = figure.get_figwidth() < 0.9 * size[0] * text_scale()
    _draw_cells(axes, rows, policies.index, is_narrow)
    _label_groups(axes, policies["told"], case_count, is_narrow)

    title = f"The league, version {rows['version'].iloc[0]}: regret in percent of random play's"
    changed = list(dict.fromkeys(filter(None, "; ".join(rows["changed"]).split("; "))))
    style.finish(figure, title, _subtitle(rows), rows["scale"].iloc[0] == "reduced", changed)
    style.save(figure, png, pdf)


def _draw_cells(axes: Axes, rows: pd.DataFrame, policies: pd.Index, is_narrow: bool) -> None:
    """Draw the heat map, with a frame around the lowest regret of each case."""
    shares, cells = (
        rows.pivot(index="case", columns="policy", values=name).loc[rows["case"].unique(), policies]
        for name in ("share", "cell")
    )
    titles = rows.groupby("case", sort=False)["title"].first()
    sns.heatmap(
        shares,
        vmin=0,
        vmax=100,
        cmap="mako",
        annot=cells,
        fmt="",
        linewidths=1,
        cbar=False,
        xticklabels=[fitting.filled(short_label(name), 40 if is_narrow else 11) for name in shares],
        yticklabels=list(titles.index if is_narrow else titles),
        ax=axes,
        annot_kws={"fontsize": 0.8 * small_text()} if is_narrow else {},
    )
    for row, (_, case) in enumerate(shares.iterrows()):
        if case.notna().any():
            corner = (case.argmin() + 0.04, row + 0.08)
            axes.add_patch(Rectangle(corner, 0.92, 0.84, fill=False, edgecolor="gold", linewidth=2))
    axes.set(xlabel="", ylabel="")
    axes.grid(visible=False)
    axes.tick_params(labeltop=True, labelbottom=False, rotation=0)
    axes.tick_params(axis="x", rotation=90 if is_narrow else 0)


def _label_groups(axes: Axes, told: pd.Series, case_count: int, is_narrow: bool) -> None:
    """Part the columns by what their policies are told, and say that below each group."""
    first = 0
    middles = []
    names = []
    for knowledge, members in groupby(told):
        count = len(list(members))
        axes.vlines([first] if first else [], 0, case_count, color="white", linewidth=6)
        middles.append(first + count / 2)
        names.append(knowledge if is_narrow else textwrap.fill(f"Told {knowledge}", 11 * count + 1))
        first += count
    below = axes.secondary_xaxis("bottom")
    below.set_xticks(middles, names, rotation=90 if is_narrow else 0)
    below.spines["bottom"].set_visible(False)


def _subtitle(rows: pd.DataFrame) -> str:
    tuned_at = set(rows["tuned_at"]) - {""}
    text = "Lower is better, and the lowest of a case is framed. Blank: cannot play that case. "
    if (rows["extra_help"] != "").any():
        text += "† Also told the lag or the groups. "
    if tuned_at == {"this case"}:
        text += "Our policies' constants are searched in each case."
    if tuned_at - {"this case", GIVEN}:
        text += "Not all constants are searched in their case. "
    if GIVEN in tuned_at:
        text += "Some constants are given by the config."
    return text


if __name__ == "__main__":
    run_step(draw_league)
