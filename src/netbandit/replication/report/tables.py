"""The report's tables, as rows of text."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.replication.labels import policy_label, short_label, symbol
from netbandit.replication.results import read_results, select

LEARNED = 0.9  # a regret below this share of random play's shows that something was learned


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the rest hold numbers


def number(value: float) -> str:
    return "" if pd.isna(value) else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def interval(estimate: float, lower: float, upper: float) -> str:
    exact = pd.isna(lower) or lower == upper
    return number(estimate) + f" [{number(lower)}, {number(upper)}]" * (not exact)


def bounds_table(file: str) -> Table:
    rows = [
        [
            row.algorithm,
            row.knows,
            f"{row.upper_rate} = {number(row.upper_value)} †"
            if row.upper_constant_open
            else "none",
            f"{row.lower_rate} = {number(row.lower_value)}",
        ]
        for row in pd.read_csv(file).itertuples()
    ]
    return Table(["Algorithm", "Knows", "Upper bound", "Lower bound"], rows, text_columns=4)


def villages_table(file: str) -> Table:
    table = pd.read_csv(file, index_col=0)
    rows = [
        [name.capitalize(), *(f"{value:.6g}" for value in row)]
        for name, row in table.round(4).iterrows()
    ]
    return Table(["Statistic", *(name.capitalize() for name in table.columns)], rows)


def final_regret_table(files: list[str]) -> Table:
    runs = pd.concat(read_results(file).runs for file in files)
    settings, rows = list(runs["setting"].unique()), []
    for policy, own in runs.groupby("policy", sort=False):
        cells = [_regret_cell(select(own, setting=setting)) for setting in settings]
        rows.append([policy_label(policy), *cells])
    return Table(["Mean regret ± SE (share of random play)", *settings], rows)


def wrong_model_table(files: dict[str, str]) -> Table:
    """`files` is keyed by each study's title."""
    runs = pd.concat(read_results(file).runs.assign(title=title) for title, file in files.items())
    policies = list(runs["policy"].unique())
    rows = [
        [title, *(_regret_cell(select(own, policy=policy)) for policy in policies)]
        for title, own in runs.groupby("title", sort=False)
    ]
    return Table(["Mean regret ± SE (share of random play)", *map(policy_label, policies)], rows)


def comparison_table(file: str) -> Table:
    """At each point, Thompson-FS against its closest rival under any setting."""
    table, rows = select(pd.read_csv(file), policy="thompson-fs"), []
    for (experiment, value), point in table.groupby(
        ["experiment", "value"], dropna=False, sort=False
    ):
        closest = point.loc[point["lead"].idxmin()]
        outcome = (
            "ahead"
            if (point["lower"] > 0).all()
            else "behind"
            if (point["upper"] < 0).any()
            else "unclear"
        )
        rows.append(
            [
                experiment if pd.isna(value) else f"{symbol(experiment)} = {value:g}",
                outcome
                + " (none of the four gains 10%)" * int(point["rival_share"].min() > LEARNED),
                f"{short_label(closest['rival'])}, {closest['setting']}",
                f"{closest['rival_share']:.1%}",
                f"{closest['policy_share']:.1%}",
                interval(*(round(100 * closest[name], 1) for name in ("lead", "lower", "upper"))),
            ]
        )
    header = ["Point", "Thompson-FS is", "Closest rival", "Rival", "Thompson-FS", "Lead, in points"]
    return Table(header, rows, text_columns=3)


def saved_config(file: str) -> dict[str, Any]:
    return json.loads(Path(file).read_bytes())["config"]


def _regret_cell(runs: pd.DataFrame) -> str:
    if runs.empty:
        return ""
    regret = runs["regret"]
    share = regret.mean() / runs["uniform_regret"].mean()
    error = f" ± {number(regret.sem())}" if len(regret) > 1 else ""
    return f"{number(regret.mean())}{error} ({share:.1%})"
