"""The league as a grid: a row for each case, a column for each policy."""

import textwrap
from pathlib import Path

import pandas as pd
import seaborn as sns
from matplotlib.patches import Rectangle

from netbandit.replication.figures import style
from netbandit.replication.labels import short_label
from netbandit.replication.steps.running import Output, run_step


def draw_league(table: str, png: Output, pdf: Output) -> None:
    rows = pd.read_csv(table, keep_default_na=False, na_values=[""])
    shares = 100 * rows.pivot(index="case", columns="policy", values="share_of_random_play")
    shares = shares.loc[rows["case"].unique(), shares.mean().sort_values().index]
    tuned = set(rows.loc[rows["tuned_at"].notna(), "policy"])
    names = [
        textwrap.fill(short_label(Path(policy).name), 11) + " *" * (policy in tuned)
        for policy in shares
    ]
    figure, (axes,) = style.new_figure(1)
    figure.set_size_inches(3 + 0.85 * len(names), 1.7 + 0.36 * len(shares))
    sns.heatmap(
        shares, vmin=0, vmax=100, cmap="mako", annot=True, fmt=".0f", linewidths=1, cbar=False,
        xticklabels=names, yticklabels=list(rows.groupby("case", sort=False)["title"].first()),
        ax=axes,
    )  # fmt: skip
    for row, (_, case) in enumerate(shares.iterrows()):
        if case.notna().any():
            corner = (case.argmin() + 0.04, row + 0.08)
            axes.add_patch(Rectangle(corner, 0.92, 0.84, fill=False, edgecolor="gold", linewidth=2))
    axes.set(xlabel="", ylabel="")
    axes.grid(visible=False)
    axes.tick_params(labeltop=True, labelbottom=False, rotation=0)
    subtitle = (
        "Lower is better, and the lowest of a case is framed. Blank: cannot obey a budget. "
        "* Constants tuned on the paper's random networks, for 20,000 rounds."
    )
    title = f"The league, version {rows['version'].iloc[0]}: regret in percent of random play's"
    style.finish(figure, title, subtitle, reduced=rows["scale"].iloc[0] == "reduced")
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_league)
