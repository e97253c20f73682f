"""Write the answer that opens the report and the README. Each number and verdict is computed."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from netbandit.replication.claims.notes import spread, worded
from netbandit.replication.conditions import ALIKE_MARGIN, LEARNED
from netbandit.replication.looks import LOOKS, listed, setting_label
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED
from netbandit.replication.report.tables import Table
from netbandit.replication.results import select

Tables = Mapping[str, pd.DataFrame]
_TABLE_2 = 1
_ORDER = 3
_SPARSE = 12
_THESIS = 16
_RATES = 18
_VERSIONS = {
    "original": "the April version of the authors' code",
    "final": "their May version",
    "stated": "the paper's own text",
}
_APPEARS = {"holds": "appears", "fails": "does not appear", "unclear": "is unclear"}
_HOLDS_UP = {"holds": "holds up", "fails": "does not hold up"}


class Finding(NamedTuple):
    heading: str
    text: str


def read_tables(files: list[str] | list[Path]) -> dict[str, pd.DataFrame]:
    """Read CSV files by their stem, with the studies' summary under `studies`."""
    tables = {}
    for file in map(Path, files):
        table = pd.read_csv(file)
        tables["studies" if file.stem == "summary" and "varied" in table else file.stem] = table
    return tables


def is_conclusive(tables: Tables) -> bool:
    """Tell whether the run is neither reduced nor changed, and so can support a conclusion."""
    return set(tables["claims"]["scale"]) == {"full"} and "changed" not in tables["claims"]


def answer(tables: Tables) -> str:
    """Return the answer in one sentence, or nothing if the ranking was not tested."""
    parts = [
        f"{words} with {(' or ' if verdict == 'fails' else ' and ').join(versions)}"
        for verdict, words in _APPEARS.items()
        if (versions := [v for k, v in _VERSIONS.items() if _ranking(tables, k) == verdict])
    ]
    if not parts:
        return ""
    text = f"The paper's ranking {' but '.join(parts)}"
    if (verdict := _verdict(tables, _THESIS, setting="tuned")) != "not run":
        does = _HOLDS_UP.get(verdict, "stays undecided")
        text += f", and its main idea {does} when all four algorithms are tuned equally"
    return f"{text}."


def share_table(tables: Tables) -> Table:
    """Return Figure 1's regret as a share of random play's, by algorithm and setting."""
    main = select(tables["summary"], experiment="main")
    columns = {setting: _policy_shares(tables, setting) for setting in main["setting"].unique()}
    rows = [
        [LOOKS[policy].short, *(f"{column[policy]:.0%}" for column in columns.values())]
        for policy in ALGORITHMS
        if columns and all(policy in column for column in columns.values())
    ]
    return Table(["Algorithm", *map(setting_label, columns)], rows)


def findings(tables: Tables) -> list[Finding]:
    """Return the reasons for the answer, as far as this run has their evidence."""
    writers = (_april, _may, _printed, _baseline, _tuned, _other_claims, _inference)
    return [finding for write in writers if (finding := write(tables))]


def shares(tables: Tables, table: str, by: str, **wanted: str) -> pd.Series:
    """Return regret per person over random play's for each value of `by`, or nothing if not run."""
    if table not in tables:
        return pd.Series(dtype=float)
    rows = select(tables[table], **wanted)
    per_person = rows[["mean_regret", "mean_uniform_regret"]].div(rows["size"], axis=0)
    sums = per_person.groupby(rows[by], sort=False).sum()
    return sums["mean_regret"] / sums["mean_uniform_regret"]


def _policy_shares(tables: Tables, setting: str, experiment: str = "main") -> pd.Series:
    """Return each policy's share of random play's regret, in one experiment and setting."""
    return shares(tables, "summary", "policy", setting=setting, experiment=experiment)


def _ranking(tables: Tables, setting: str) -> str:
    return _verdict(tables, _ORDER, setting=setting)


def _verdict(tables: Tables, claim: int, **setting: str) -> str:
    verdicts = select(tables["claims"], claim=claim, **setting)["verdict"]
    return "not run" if verdicts.empty else verdicts.iloc[0]


def _beating_the_baseline(tables: Tables, **point: object) -> list[str]:
    """List the proposed algorithms whose paired 95% interval lies below the baseline there."""
    rows = select(tables["comparisons"], other=BASELINE, **point)
    return [policy for policy in PROPOSED if (select(rows, policy=policy)["upper"] < 0).any()]


def _beat(policies: list[str]) -> str:
    """Return the subject and verb for these winners, such as "NETC and NSE beat"."""
    if policies == PROPOSED or not policies:
        return "all three beat" if policies else "none of the three beats"
    names = listed([LOOKS[policy].short for policy in policies])
    return f"{names} {'beat' if len(policies) > 1 else 'beats'}"


def _sentences(*sentences: str) -> str:
    return " ".join(sentence for sentence in sentences if sentence)


def _april(tables: Tables) -> Finding | None:
    if (verdict := _ranking(tables, "original")) == "not run":
        return None
    heading = f"With the April code, the ranking {_APPEARS.get(verdict, worded(verdict))}"
    if _policy_shares(tables, "original")[BASELINE] > LEARNED:
        heading += ", and the baseline learns nothing"
    failing = len(select(tables["claims"], setting="original", verdict="fails"))
    text = _sentences(
        "That code gives the baseline ten times the noise of the paper's model, which the authors "
        "corrected themselves in May. Its NSE-FS never uses the links, so it cannot show what "
        "knowing them is worth.",
        f"Of the {tables['claims']['claim'].nunique()} claims that we judged, {failing} fail with "
        "this code."
        if failing > 1
        else "",
    )
    return Finding(f"{heading}.", text)


def _may(tables: Tables) -> Finding | None:
    if _ranking(tables, "final") == "not run":
        return None
    winners = _beating_the_baseline(tables, experiment="main", setting="final")
    text = ""
    if len(_policy_shares(tables, "final", "villages")):
        there = _beating_the_baseline(tables, experiment="villages", setting="final")
        text = f"On the real networks of 74 Indian villages, {_beat(there)} it."
    heading = f"With the May code, {_beat(winners)} the baseline on these random networks."
    return Finding(heading, text)


def _printed(tables: Tables) -> Finding | None:
    if "table1" not in tables or not _policy_shares(tables, "stated").get("nse-fs", 0) > LEARNED:
        return None
    threshold, effect = tables["table1"].iloc[0][["nse_fs_threshold", "mean_effect"]]
    return Finding(
        "NSE-FS learns nothing with the constants that the paper prints.",
        f"It makes up its mind about a person only once their effect seems larger than "
        f"{threshold:.1f}, but those effects average {effect:.2f}.",
    )


def _baseline(tables: Tables) -> Finding | None:
    if _ranking(tables, "stated") == "not run":
        return None
    cited = shares(tables, "studies", "setting", experiment="baseline_causes").get("cited_radius")
    with_cited = ""
    if cited is not None:
        with_cited = (
            "With the formula of the 2011 article that the paper cites for this baseline, its "
            f"regret is {cited:.0%} instead of {_policy_shares(tables, 'stated')[BASELINE]:.0%}"
        )
        if "cited_radius" in set(tables["comparisons"]["experiment"]):
            winners = _beating_the_baseline(tables, experiment="cited_radius")
            with_cited += f", and with the May code {_beat(winners)} it"
        with_cited += "."
    boxed, free = (
        _policy_shares(tables, setting, "villages").get(BASELINE) for setting in ("final", "stated")
    )
    text = _sentences(
        "The first is a formula for how widely the baseline explores. We take it from the authors' "
        "code, because the baseline cannot run without one.",
        with_cited,
        "The second is a limit that their code puts on the size of the effects. We leave that out "
        "when we follow the text, because the baseline can run without it.",
        f"On the villages, its regret is {boxed:.0%} with the limit and {free:.0%} without."
        if boxed and free
        else "",
    )
    return Finding("The baseline's place depends on two choices that the paper leaves out.", text)


def _tuned(tables: Tables) -> Finding | None:
    order = _ranking(tables, "tuned")
    thesis = _verdict(tables, _THESIS, setting="tuned")
    if "not run" in (order, thesis):
        return None
    pairs = select(tables["comparisons"], experiment="scaling", setting="tuned", other=BASELINE)
    largest = pairs["value"].max()
    losses = pairs[pairs["lower"] > 0]
    winners = _beating_the_baseline(tables, experiment="scaling", setting="tuned", value=largest)
    text = _sentences(
        *(
            f"{LOOKS[policy].short} loses to the baseline with "
            f"{listed([f'{size:g}' for size in sizes])} people."
            for policy in PROPOSED
            if len(sizes := select(losses, policy=policy)["value"])
        ),
        f"With {largest:g} people, {_beat(winners)} the baseline.",
    )
    heading = (
        f"With equal tuning, the ranking {_APPEARS.get(order, worded(order))}"
        f"{', and' if order == thesis else ', but'} the main idea "
        f"{_HOLDS_UP.get(thesis, 'stays undecided')}."
    )
    return Finding(heading, text)


def _other_claims(tables: Tables) -> Finding | None:
    if (verdict := _verdict(tables, _RATES)) == "not run":
        return None
    does = {"holds": "grows no faster", "fails": "sometimes grows faster"}
    is_exploratory = select(tables["claims"], claim=_RATES)["exploratory"].eq(True).any()
    text = _sentences(
        "A part of that test is exploratory." if is_exploratory else "",
        "We did not check the proofs.",
        "The paper's statistics of the villages match ours."
        if _verdict(tables, _TABLE_2) == "holds"
        else "",
        _when_sparse(tables),
    )
    heading = (
        f"In our simulations, regret {does.get(verdict, 'is not shown to grow slower')} than the "
        "paper's theorems allow."
    )
    return Finding(heading, text)


def _when_sparse(tables: Tables) -> str:
    rows = select(tables["summary"], experiment="sparsity")
    rows = rows[rows["setting"].isin(_VERSIONS)]
    spreads = rows.groupby(["setting", "sparsity"])["mean_regret"].agg(spread)
    closest = {sparsity for _, sparsity in spreads.groupby("setting").idxmin()}
    verdicts = {_verdict(tables, _SPARSE, setting=setting) for setting in _VERSIONS}
    if closest != {5} or verdicts != {"fails"}:
        return ""
    return (
        "The four algorithms are closest where each person affects only five others, as the paper "
        f"suggests, though not within the {ALIKE_MARGIN:.0%} that we count as alike."
    )


def _inference(tables: Tables) -> Finding | None:
    if _ranking(tables, "original") != "holds":
        return None
    rows = select(tables["summary"], setting="original", experiment="main", policy=BASELINE)
    regret, random_play = rows.iloc[0][["mean_regret", "mean_uniform_regret"]]
    shape = "a straight line" if regret > LEARNED * random_play else "a curve"
    return Finding(
        "We had the paper's text, but never saw its figures.",
        "We infer that the April code made them. That code copies the baseline's curves from "
        "earlier results which are not public, so we also infer that those came from the same "
        f"baseline. If both are right, the baseline in the published Figure 1 is {shape} that ends "
        f"near {round(regret, -3):,.0f}.",
    )


def theory_facts(tables: Tables) -> list[str]:
    """Say what the theorems' own constants and bounds amount to in Figure 1's experiment."""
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
        ]
    return facts
