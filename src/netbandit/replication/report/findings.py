"""The few sentences that open the report and the README. Every number and verdict is computed."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from netbandit.replication.labels import box_note, short_label
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED
from netbandit.replication.report.tables import LEARNED
from netbandit.replication.results import select

Tables = Mapping[str, pd.DataFrame]
_ORDER, _THESIS = 3, 16
_INFERENCE = (
    "That the paper's figures came from the publication runs' code is our inference. Its authors "
    "say that the baseline's curves were taken from earlier outputs, which are not public, so we "
    "can only infer that the baseline in that code made them."
)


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
    """None from a reduced run, which supports no conclusion."""
    if set(tables["claims"]["scale"]) != {"full"}:
        return []
    found = [
        Finding("With the code of the publication runs (original)", _figure_1(tables, "original")),
        Finding("With the constants that the paper prints (stated)", _figure_1(tables, "stated")),
        Finding("The thesis", " ".join(_thesis(tables))),
        Finding("Does the thesis survive equal tuning?", " ".join(_tuned_thesis(tables))),
    ]
    found = [finding for finding in found if finding.text]
    return found + [Finding("What is inference", _INFERENCE)] * bool(found)


def _verdict(tables: Tables, claim: int, setting: str) -> str:
    verdicts = select(tables["claims"], claim=claim, setting=setting)["verdict"]
    return "not run" if verdicts.empty else verdicts.iloc[0]


def _worded(verdict: str) -> str:
    return {"unclear": "is unclear"}.get(verdict, verdict)


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _figure_1(tables: Tables, setting: str) -> str:
    order = _verdict(tables, _ORDER, setting)
    if order == "not run":
        return ""
    counts = select(tables["claims"], setting=setting)["verdict"].value_counts()
    rows = select(tables["summary"], setting=setting, experiment="main").set_index("policy")
    share = rows["mean_regret"] / rows["mean_uniform_regret"]
    costs = _listed([f"{short_label(policy)} {share[policy]:.0%}" for policy in PROPOSED])
    tally = [
        f"{count} {_worded(verdict) if count == 1 else plural}"
        for verdict, plural in [("holds", "hold"), ("fails", "fail"), ("unclear", "are unclear")]
        if (count := counts.get(verdict, 0))
    ]
    text = (
        f"Of the {counts.drop('not run', errors='ignore').sum()} claims judged, {_listed(tally)}. "
        "The order of the algorithms in Figure 1 "
        f"{_worded(order)}: the baseline costs {share[BASELINE]:.0%} of random play's regret, "
        f"{costs}."
    )
    if (empty := rows.loc[BASELINE, "empty_box_share"]) > 0.5:
        text += (
            f" This baseline has a box on θ that the paper does not mention. With the "
            f"{box_note(empty)}, it mostly replays earlier actions."
        )
    return text


def _name(policy: str) -> str:
    return "the baseline" if policy == BASELINE else short_label(policy)


def _thesis(tables: Tables) -> Iterator[str]:
    judged = {each: _verdict(tables, _THESIS, each) for each in ("original", "stated")}
    judged = {setting: verdict for setting, verdict in judged.items() if verdict != "not run"}
    if judged:
        yield (
            "The paper argues that the baseline's regret per person grows with the population, "
            "and faster than that of each proposed algorithm."
        )
    for setting, verdict in judged.items():
        points = select(tables["scaling"], setting=setting)
        yield (
            f"Under {setting} that {_worded(verdict)}: {_sizes(points)}, the baseline's goes "
            f"{_growth(points, BASELINE)}."
        )
        yield from _caveats(points)


def _sizes(points: pd.DataFrame) -> str:
    return f"between {points['size'].min()} and {points['size'].max()} people"


def _growth(points: pd.DataFrame, policy: str) -> str:
    regret = select(points, policy=policy).sort_values("size")["per_person"]
    return f"from {regret.iloc[0]:,.0f} to {regret.iloc[-1]:,.0f}"


def _caveats(points: pd.DataFrame) -> Iterator[str]:
    """A slope says nothing of a curve's level, and random play's level caps it."""
    points = points.assign(share=points["per_person"] / points["random_per_person"])
    shares = points.pivot(index="size", columns="policy", values="share")[list(ALGORITHMS)]
    capped = [_name(each) for each in ALGORITHMS if shares[each].iloc[-1] > LEARNED]
    if shares[BASELINE].min() > LEARNED:
        yield (
            f"But this baseline has no room to grow: it costs over {LEARNED:.0%} of "
            "random play's regret at every size."
        )
    elif capped:
        yield (
            f"But regret has no room to grow for {_listed(capped)}, being over "
            f"{LEARNED:.0%} of random play's at {shares.index[-1]} people."
        )
    if (shares.idxmin(axis=1) == BASELINE).all():
        yield "The baseline has the least regret at every size."


def _thesis_by_algorithm(tables: Tables, setting: str) -> str:
    checked = select(tables["claim_conditions"], claim=_THESIS, setting=setting)
    growth, *comparisons = checked["verdict"]
    rivals: dict[str, list[str]] = {}
    for policy, comparison in zip(PROPOSED, comparisons, strict=True):
        verdict = min(growth, comparison, key=["fails", "unclear", "holds"].index)
        rivals.setdefault(verdict, []).append(short_label(policy))
    return ", and ".join(f"{_worded(key)} for {_listed(names)}" for key, names in rivals.items())


def _tuned_thesis(tables: Tables) -> Iterator[str]:
    if _verdict(tables, _THESIS, "tuned") == "not run":
        return
    points = select(tables["scaling"], setting="tuned")
    ends = [f"{_growth(points, each)} for {_name(each)}" for each in ALGORITHMS]
    yield (
        f"It {_thesis_by_algorithm(tables, 'tuned')}; the paper did not run this. "
        f"Regret per person goes, {_sizes(points)}, {_listed(ends)}."
    )
    again = select(tables["studies"], experiment="retuned_size")
    if len(again) == 2:
        before, after = again["mean_regret"] / again["size"]
        yield (
            f"The constants were tuned at Figure 1's point. At {again['size'].iloc[0]} people the "
            f"baseline costs {before:,.0f} with them, and {after:,.0f} when tuned afresh there."
        )


def theory_facts(tables: Tables) -> list[str]:
    """What the theorems' own constants and bounds amount to at Figure 1's point."""
    facts = []
    if "studies" in tables and len(runs := select(tables["studies"], experiment="theory")):
        costs = [
            f"{short_label(row.policy)} {row.mean_regret / row.mean_uniform_regret:.1%}"
            for row in runs.itertuples()
        ]
        facts.append(
            "With their theorems' constants, the proposed algorithms cost these shares of random "
            f"play's regret: {_listed(costs)}."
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
