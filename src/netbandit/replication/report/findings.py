"""The answer that opens the report and the README. Every number and verdict in it is computed."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from netbandit.replication.claims.conditions import LEARNED
from netbandit.replication.claims.notes import worded
from netbandit.replication.labels import listed, name_in_text, short_label
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED
from netbandit.replication.results import select

Tables = Mapping[str, pd.DataFrame]
_TABLE_2, _ORDER, _THESIS, _RATES = 1, 3, 16, 18


class Finding(NamedTuple):
    heading: str
    text: str


_INFERENCE = Finding(
    "One step is inference:",
    "that the April code made the paper's figures. We never saw the published images, only the "
    "text.",
)


def read_tables(files: list[str] | list[Path]) -> dict[str, pd.DataFrame]:
    """By file name; the studies' summary is `studies`."""
    tables = {}
    for file in map(Path, files):
        table = pd.read_csv(file)
        tables["studies" if file.stem == "summary" and "varied" in table else file.stem] = table
    return tables


def findings(tables: Tables) -> list[Finding]:
    """None from a reduced run, which supports no conclusion."""
    if set(tables["claims"]["scale"]) != {"full"}:
        return []
    found = [each(tables) for each in (_printed, _april, _thesis, _rates)]
    return [each for each in found if each] + [_INFERENCE] * bool(found[1])


def shares(tables: Tables, table: str, by: str, **wanted: str) -> pd.Series:
    """Mean regret over random play's, indexed by a column. Empty if that was not run."""
    if table not in tables:
        return pd.Series(dtype=float)
    rows = select(tables[table], **wanted).set_index(by)
    return rows["mean_regret"] / rows["mean_uniform_regret"]


def _verdict(tables: Tables, claim: int, **setting: str) -> str:
    verdicts = select(tables["claims"], claim=claim, **setting)["verdict"]
    return "not run" if verdicts.empty else verdicts.iloc[0]


def _printed(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _ORDER, setting="stated")) == "not run":
        return None
    share = shares(tables, "summary", "policy", setting="stated", experiment="main")
    shows = {"holds": "appears", "fails": "does not appear"}.get(verdict, "is unclear")
    best = ", the least of the four" * (share[list(ALGORITHMS)].idxmin() == BASELINE)
    others = listed([f"{short_label(policy)} {share[policy]:.0%}" for policy in PROPOSED])
    return Finding(
        f"With the constants that the paper prints, its ranking {shows}.",
        f"The baseline has {share[BASELINE]:.0%} of random play's regret{best}; {others}.",
    )


def _april(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _ORDER, setting="original")) == "not run":
        return None
    share = shares(tables, "summary", "policy", setting="original", experiment="main")[BASELINE]
    if verdict != "holds":
        heading = f"With the authors' April code, the ranking {worded(verdict)}."
        return Finding(heading, f"Its baseline has {share:.0%} of random play's regret.")
    causes = shares(tables, "studies", "setting", experiment="baseline_causes")
    mended = causes.get("april_with_model_noise")
    does = "learns nothing" if share > LEARNED else f"has {share:.0%}"
    text = f"Its baseline faces ten times the model's noise and {does}"
    if mended is not None:
        text += f"; with that corrected, as in their May code, it has {mended:.0%}"
    return Finding("The authors' April code does give the published ranking.", f"{text}.")


def _thesis(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _THESIS, setting="tuned")) == "not run":
        return None
    points = select(tables["scaling"], setting="tuned")
    regret = points.pivot(index="size", columns="policy", values="per_person")
    rise = {policy: regret[policy].iloc[-1] / regret[policy].iloc[0] - 1 for policy in ALGORITHMS}
    ahead = [each for each in PROPOSED if regret[each].iloc[-1] < regret[BASELINE].iloc[-1]]
    winners = "all three" if ahead == PROPOSED else listed(list(map(short_label, ahead))) or "none"
    does = {"holds": "survives", "fails": "does not survive"}.get(verdict, "is undecided under")
    rises = listed([f"{rise[policy]:.0%} for {name_in_text(policy)}" for policy in ALGORITHMS])
    return Finding(
        f"The main idea, that using the network pays in large populations, {does} equal tuning.",
        f"From {regret.index[0]} to {regret.index[-1]} people, regret per person grows by {rises}. "
        f"At {regret.index[-1]}, {winners} beat{'s' * (len(ahead) < 2)} the baseline.",
    )


def _rates(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _RATES)) == "not run":
        return None
    do = {"holds": "do appear", "fails": "do not all appear"}.get(verdict, "are undecided")
    table_2 = " The village statistics match exactly." * (_verdict(tables, _TABLE_2) == "holds")
    return Finding(
        f"The theorems' growth rates {do}",
        f"on the one family of networks that we tried, over long horizons.{table_2}",
    )


def theory_facts(tables: Tables) -> list[str]:
    """What the theorems' own constants and bounds amount to at Figure 1's point."""
    facts = []
    if len(share := shares(tables, "studies", "policy", experiment="theory")):
        costs = [f"{short_label(policy)} {value:.1%}" for policy, value in share.items()]
        facts.append(
            "With their theorems' constants, the proposed algorithms cost these shares of random "
            f"play's regret: {listed(costs)}."
        )
    if "table1" in tables:
        ratios, breaking = (
            tables["table1"][name]
            for name in ("upper_over_random_play", "share_breaking_assumption_1")
        )
        facts += [
            f"The upper bounds are {ratios.min():.1f} to {ratios.max():.1f} times "
            "random play's regret.",
            f"{breaking.iloc[0]:.0%} of Figure 1's networks have a row of X whose absolute values "
            "add up to more than 1, which Assumption 1 excludes.",
        ]
    return facts
