"""The answer that opens the report and the README. Every number and verdict in it is computed."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from netbandit.replication.claims.conditions import LEARNED
from netbandit.replication.claims.notes import worded
from netbandit.replication.claims.paper import BASELINE, PROPOSED
from netbandit.replication.config.looks import LOOKS, listed
from netbandit.replication.results import select

Tables = Mapping[str, pd.DataFrame]
_TABLE_2, _ORDER, _THESIS, _RATES = 1, 3, 16, 18


class Finding(NamedTuple):
    heading: str
    text: str


def read_tables(files: list[str] | list[Path]) -> dict[str, pd.DataFrame]:
    """By file name; the studies' summary is `studies`."""
    tables = {}
    for file in map(Path, files):
        table = pd.read_csv(file)
        tables["studies" if file.stem == "summary" and "varied" in table else file.stem] = table
    return tables


def findings(tables: Tables) -> list[Finding]:
    """None from a reduced or a changed run, which supports no conclusion on the paper."""
    if set(tables["claims"]["scale"]) != {"full"} or "changed" in tables["claims"]:
        return []
    found = (each(tables) for each in (_printed, _baseline, _april, _thesis, _rates, _inference))
    return [each for each in found if each]


def shares(tables: Tables, table: str, by: str, **wanted: str) -> pd.Series:
    """Mean regret over random play's, indexed by a column. Empty if that was not run."""
    if table not in tables:
        return pd.Series(dtype=float)
    rows = select(tables[table], **wanted).set_index(by)
    return rows["mean_regret"] / rows["mean_uniform_regret"]


def _verdict(tables: Tables, claim: int, **setting: str) -> str:
    verdicts = select(tables["claims"], claim=claim, **setting)["verdict"]
    return "not run" if verdicts.empty else verdicts.iloc[0]


def _beating_the_baseline(tables: Tables, **point: object) -> list[str]:
    """By their paired 95% intervals."""
    rows = select(tables["comparisons"], other=BASELINE, **point)
    return [each for each in PROPOSED if (select(rows, policy=each)["upper"] < 0).any()]


def _named(policies: list[str]) -> str:
    return (
        "all three"
        if policies == PROPOSED
        else listed([LOOKS[each].short for each in policies]) or "none"
    )


def _beat(policies: list[str]) -> str:
    return f"{_named(policies)} {'beat' if len(policies) > 1 else 'beats'}"


def _printed(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _ORDER, setting="stated")) == "not run":
        return None
    share = shares(tables, "summary", "policy", setting="stated", experiment="main")
    shows = {"holds": "appears", "fails": "does not appear"}.get(verdict, "is unclear")
    text = (
        f"NETC has {share['netc']:.0%} of random play's regret, NSE {share['nse']:.0%} and NSE-FS "
        f"{share['nse-fs']:.0%}"
    )
    if "table1" in tables and share["nse-fs"] > LEARNED:
        threshold, effect = tables["table1"].iloc[0][["nse_fs_threshold", "mean_effect"]]
        text += f": it waits for effects above {threshold:.1f}, and they average {effect:.2f}"
    return Finding(f"With the paper's printed constants, its ranking {shows}.", f"{text}.")


def _baseline(tables: Tables) -> Finding | None:
    if _verdict(tables, _ORDER, setting="stated") == "not run":
        return None
    share = shares(tables, "summary", "policy", setting="stated", experiment="main")
    winners = _beating_the_baseline(tables, experiment="main", setting="stated")
    text = f"With the authors' confidence radius it has {share[BASELINE]:.0%}"
    text += f", and {_beat(winners)} it."
    cited = shares(tables, "studies", "setting", experiment="baseline_causes").get("cited_radius")
    if cited is not None:
        text += f" With the cited work's it has {cited:.0%}"
        if "cited_radius" in set(tables["comparisons"]["experiment"]):
            winners = _beating_the_baseline(tables, experiment="cited_radius")
            text += f", and in their May code {_beat(winners)} it"
        text += "."
    return Finding("The paper prints no constant for the baseline.", text)


def _april(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _ORDER, setting="original")) == "not run":
        return None
    share = shares(tables, "summary", "policy", setting="original", experiment="main")[BASELINE]
    if verdict != "holds":
        heading = f"With the authors' April code, the ranking {worded(verdict)}."
        return Finding(heading, f"Its baseline has {share:.0%}.")
    does = "learns nothing" if share > LEARNED else f"has {share:.0%}"
    return Finding(
        "Their April code gives the published ranking.",
        f"Its baseline faces ten times the model's noise, and {does}.",
    )


def _thesis(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _THESIS, setting="tuned")) == "not run":
        return None
    does = {"holds": "survives", "fails": "does not survive"}.get(verdict, "is undecided under")
    largest = select(tables["comparisons"], experiment="scaling", setting="tuned")["value"].max()
    at_scale = _beating_the_baseline(tables, experiment="scaling", setting="tuned", value=largest)
    text = f"At {largest:g} people, {_beat(at_scale)} the baseline"
    if _verdict(tables, _ORDER, setting="tuned") != "not run":
        winners = _beating_the_baseline(tables, experiment="main", setting="tuned")
        text += f"; at Figure 1's point, {_named(winners)}"
    return Finding(f"The main idea, that using the network pays, {does} equal tuning.", f"{text}.")


def _rates(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _RATES)) == "not run":
        return None
    do = {"holds": "appear", "fails": "do not all appear"}.get(verdict, "are undecided")
    table_2 = " The village statistics match." if _verdict(tables, _TABLE_2) == "holds" else ""
    return Finding(f"The theorems' growth rates {do}", f"on the networks that we tried.{table_2}")


def _inference(tables: Tables) -> Finding | None:
    if _verdict(tables, _ORDER, setting="original") != "holds":
        return None
    return Finding(
        "Two steps are inference:",
        "that the April code made the figures, and its baseline their curves. We never saw the "
        "images.",
    )


def prediction(tables: Tables) -> str:
    """What the published Figure 1 must show if both inferences are right."""
    rows = select(tables["summary"], setting="original", experiment="main", policy=BASELINE)
    if rows.empty or not findings(tables):
        return ""
    regret, random_play = rows.iloc[0][["mean_regret", "mean_uniform_regret"]]
    shape = "a straight line" if regret > LEARNED * random_play else "a curve"
    return (
        f"If we are right, the baseline in the published Figure 1 is {shape} that ends near "
        f"{round(regret, -3):,.0f}."
    )


def theory_facts(tables: Tables) -> list[str]:
    """What the theorems' own constants and bounds amount to at Figure 1's point."""
    facts = []
    if len(share := shares(tables, "studies", "policy", experiment="theory")):
        costs = [f"{LOOKS[policy].short} {value:.1%}" for policy, value in share.items()]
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
            "As printed, NSE-FS settles a person once the estimate of |θ| passes a threshold. In "
            f"the last full batch that is {tables['table1']['nse_fs_threshold'].iloc[0]:.2f} on "
            f"average, while |θ| averages {tables['table1']['mean_effect'].iloc[0]:.2f}.",
        ]
    return facts
