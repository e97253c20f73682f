"""The report's tables, as rows of text."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from netbandit.replication.labels import box_note, policy_label, short_label, symbol
from netbandit.replication.paper import ALGORITHMS
from netbandit.replication.results import Results, empty_box_share, select

LEARNED = 0.9  # a regret below this share of random play's shows that something was learned
_REGRET = "Mean regret ± SE (share of random play)"


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the rest hold numbers


def all_tables(
    data: dict[str, pd.DataFrame], results: dict[str, Results], studies: dict[str, Any]
) -> dict[str, Table]:
    """Those whose data this run has."""
    makers = {"table1": bounds_table, "table2": villages_table}
    found = {name: make(data[name]) for name, make in makers.items() if name in data}
    for name in {"main", "beyond_main"} & set(results):
        found[name] = final_regret_table(results[name].runs)
    if "beyond" in data and len(ours := select(data["beyond"], policy="thompson-fs")):
        of_paper = ours["rival"].isin(ALGORITHMS)
        found["comparison"] = comparison_table(ours[of_paper])
        if not of_paper.all():
            found["rivals"] = comparison_table(ours[~of_paper])
    wrong = [
        results[name].runs.assign(title=study["title"] or name)
        for name, study in studies.items()
        if name.startswith("wrong_") and name in results
    ]
    return found | ({"wrong": wrong_model_table(pd.concat(wrong))} if wrong else {})


def number(value: float) -> str:
    return "" if pd.isna(value) else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def interval(estimate: float, lower: float, upper: float) -> str:
    exact = pd.isna(lower) or lower == upper
    return number(estimate) + f" [{number(lower)}, {number(upper)}]" * (not exact)


def bounds_table(table: pd.DataFrame) -> Table:
    rows = []
    for row in table.itertuples():
        upper = (
            f"{row.upper_rate} = {number(row.upper_value)} †" if row.upper_constant_open else "none"
        )
        rows.append(
            [row.algorithm, row.knows, upper, f"{row.lower_rate} = {number(row.lower_value)}"]
        )
    return Table(["Algorithm", "Knows", "Upper bound", "Lower bound"], rows, text_columns=4)


def villages_table(table: pd.DataFrame) -> Table:
    rows = [
        [name.capitalize(), *(f"{value:.6g}" for value in row)]
        for name, row in table.set_index("statistic").round(4).iterrows()
    ]
    return Table([name.capitalize() for name in table.columns], rows)


def final_regret_table(runs: pd.DataFrame) -> Table:
    settings, rows = list(runs["setting"].unique()), []
    for policy, own in runs.groupby("policy", sort=False):
        cells = [_regret_cell(select(own, setting=setting)) for setting in settings]
        rows.append([policy_label(policy), *cells])
    empty = [empty_box_share(select(runs, setting=setting)) for setting in settings]
    if any(share > 0 for share in empty):
        shares = [f"{share:.1%}" if share > 0 else "" for share in empty]
        rows.append(["Rounds in which the baseline's box is empty", *shares])
    return Table([_REGRET, *settings], rows)


def wrong_model_table(runs: pd.DataFrame) -> Table:
    policies = list(runs["policy"].unique())
    rows = [
        [title, *(_regret_cell(select(own, policy=policy)) for policy in policies)]
        for title, own in runs.groupby("title", sort=False)
    ]
    return Table([_REGRET, *map(policy_label, policies)], rows)


def comparison_table(table: pd.DataFrame) -> Table:
    """At each point, Thompson-FS against the closest of these rivals under any setting."""
    rows = []
    for (name, value), point in table.groupby(["experiment", "value"], dropna=False, sort=False):
        closest = point.loc[point["lead"].idxmin()]
        behind = "behind" if (point["upper"] < 0).any() else "unclear"
        outcome = "ahead" if (point["lower"] > 0).all() else behind
        rival = [
            short_label(closest["rival"]),
            closest["setting"],
            box_note(closest["empty_box_share"]),
        ]
        rows.append(
            [
                name if pd.isna(value) else f"{symbol(name)} = {value:g}",
                outcome + " (no rival gains 10%)" * int(point["rival_share"].min() > LEARNED),
                ", ".join(filter(None, rival)),
                f"{closest['rival_share']:.1%}",
                f"{closest['policy_share']:.1%}",
                interval(*(round(100 * closest[key], 1) for key in ("lead", "lower", "upper"))),
            ]
        )
    header = ["Point", "Thompson-FS is", "Closest rival", "Rival", "Thompson-FS", "Lead, in points"]
    return Table(header, rows, text_columns=3)


def _regret_cell(runs: pd.DataFrame) -> str:
    if runs.empty:
        return ""
    regret = runs["regret"]
    share = regret.mean() / runs["uniform_regret"].mean()
    error = f" ± {number(regret.sem())}" if len(regret) > 1 else ""
    return f"{number(regret.mean())}{error} ({share:.1%})"
