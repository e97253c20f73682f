"""The league as a grid: a row for each case, a column for each policy."""

import textwrap
from itertools import groupby

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.patches import Rectangle

from netbandit.basics.spreadsheets import from_text
from netbandit.replication.config.looks import introduce, short_label
from netbandit.replication.figures import fitting, style
from netbandit.replication.sources import GIVEN
from netbandit.replication.steps.running import Output, run_step

_GROUPS = ["the links", "counts of links", "the size of the effects", "nothing of the network"]


def draw_league(table: str, png: Output, pdf: Output) -> None:
    rows = pd.read_csv(table, dtype=str, keep_default_na=False).map(from_text)
    rows["share"] = 100 * pd.to_numeric(rows["share_of_random_play"])
    marks = np.where(rows["extra_help"] != "", "†", "")
    rows["cell"] = rows["share"].map("{:.0f}".format) + marks
    policies = rows.groupby("policy").agg(told=("told", "first"), share=("share", "mean"))
    policies = policies.assign(group=policies["told"].map(_GROUPS.index))
    policies = policies.sort_values(["group", "share"])
    introduce(rows["policy"])
    shares, cells = (
        rows.pivot(index="case", columns="policy", values=name).loc[
            rows["case"].unique(), policies.index
        ]
        for name in ("share", "cell")
    )
    size = max(7, 3 + 0.9 * len(policies)), 2.3 + 0.34 * len(shares)
    figure, (axes,) = style.new_figure(1, size=size)
    narrow = figure.get_figwidth() < 0.9 * size[0] * style.small_text() / 7.5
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
        xticklabels=[fitting.filled(short_label(p), 40 if narrow else 11) for p in shares],
        yticklabels=list(titles.index if narrow else titles),
        ax=axes,
        annot_kws={"fontsize": 0.8 * style.small_text()} if narrow else {},
    )
    for row, (_, case) in enumerate(shares.iterrows()):
        if case.notna().any():
            corner = (case.argmin() + 0.04, row + 0.08)
            axes.add_patch(Rectangle(corner, 0.92, 0.84, fill=False, edgecolor="gold", linewidth=2))
    axes.set(xlabel="", ylabel="")
    axes.grid(visible=False)
    axes.tick_params(labeltop=True, labelbottom=False, rotation=0)
    axes.tick_params(axis="x", rotation=90 if narrow else 0)
    first, middles, names = 0, [], []
    for told, members in groupby(policies["told"]):
        count = len(list(members))
        axes.vlines([first] if first else [], 0, len(shares), color="white", linewidth=6)
        middles.append(first + count / 2)
        names.append(told if narrow else textwrap.fill(f"Told {told}", 11 * count + 1))
        first += count
    below = axes.secondary_xaxis("bottom")
    below.set_xticks(middles, names, rotation=90 if narrow else 0)
    below.spines["bottom"].set_visible(False)
    tuned = set(rows["tuned_at"]) - {""}
    subtitle = (
        "Lower is better, and the lowest of a case is framed. Blank: cannot play that case. "
        + ("† Also told the lag or the groups. " if marks.astype(bool).any() else "")
        + ("Constants are searched in each case." if tuned == {"this case"} else "")
        + ("Not all constants are searched in their case. " if tuned - {"this case", GIVEN} else "")
        + ("Some constants are given by the config." if GIVEN in tuned else "")
    )
    title = f"The league, version {rows['version'].iloc[0]}: regret in percent of random play's"
    changed = list(dict.fromkeys(filter(None, "; ".join(rows["changed"]).split("; "))))
    style.finish(figure, title, subtitle, rows["scale"].iloc[0] == "reduced", changed)
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_league)
