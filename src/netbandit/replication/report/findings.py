"""Write the answer that opens the report and the README. Each number and verdict is computed."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from netbandit.replication.claims.catalogue import MAIN_IDEA_CLAIM, RATES
from netbandit.replication.claims.notes import worded
from netbandit.replication.conditions import LEARNED
from netbandit.replication.looks import LOOKS, listed, setting_label
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED
from netbandit.replication.report.tables import Table
from netbandit.replication.results import select

Tables = Mapping[str, pd.DataFrame]
# The numbers of the claims that the findings rest on.
_ORDER = 3
_NETCS_LEAD = 17
_VERSIONS = {
    "original": "the April version of the authors' code",
    "final": "their May version",
    "stated": "the paper's own text",
}
_APPEARS = {"holds": "appears", "fails": "does not appear", "unclear": "is unclear"}
_PASSES = {"holds": "passes our test", "fails": "fails our test"}
_UNDECIDED = "stays undecided"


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
    """Return the answer in a few sentences, or nothing if the ranking was not tested."""
    parts = []
    for verdict, words in _APPEARS.items():
        versions = [name for key, name in _VERSIONS.items() if _ranking(tables, key) == verdict]
        if versions:
            parts.append(
                f"{words} with {(' or ' if verdict == 'fails' else ' and ').join(versions)}"
            )
    if not parts:
        return ""
    text = f"The ranking {' but '.join(parts)}."
    if (verdict := _verdict(tables, MAIN_IDEA_CLAIM, setting="tuned")) != "not run":
        outcome = _PASSES.get(verdict, _UNDECIDED)
        text += f" The main idea {outcome} when all four algorithms are tuned equally."
    return f"{text} We had only the paper's text, and never saw its figures."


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
    writers = (_april, _may, _inference, _printed, _baseline, _main_idea, _theorems)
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
    """Say what the April code gives, and what sets it apart."""
    if (verdict := _ranking(tables, "original")) == "not run":
        return None
    heading = f"With the April code, the ranking {_APPEARS.get(verdict, worded(verdict))}"
    if _policy_shares(tables, "original")[BASELINE] > LEARNED:
        heading += ", and the baseline learns nothing"
    return Finding(
        f"{heading}.",
        "That code gives the baseline ten times the noise of the paper's model, which the authors "
        "corrected themselves in May. Its NSE-FS never uses the links, so it cannot show what "
        "knowing them is worth.",
    )


def _may(tables: Tables) -> Finding | None:
    """Say who beats the baseline with the May code, on random networks and on the villages."""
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
    """Explain why the printed NSE-FS learns nothing, if that is so."""
    if "table1" not in tables or not _policy_shares(tables, "stated").get("nse-fs", 0) > LEARNED:
        return None
    threshold, effect = tables["table1"].iloc[0][["nse_fs_threshold", "mean_effect"]]
    return Finding(
        "NSE-FS learns nothing with the constants that the paper prints.",
        f"It makes up its mind about a person only once their effect seems larger than "
        f"{threshold:.1f}, but those effects average {effect:.2f}.",
    )


def _baseline(tables: Tables) -> Finding | None:
    """Say how much the baseline's regret depends on its radius and on its box."""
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


def _main_idea(tables: Tables) -> Finding | None:
    """Give the verdict on the main idea, and say who beats the baseline with equal tuning."""
    verdict = _verdict(tables, MAIN_IDEA_CLAIM, setting="tuned")
    order = _ranking(tables, "tuned")
    if "not run" in (order, verdict):
        return None
    untuned = {_verdict(tables, MAIN_IDEA_CLAIM, setting=setting) for setting in _VERSIONS}
    text = _sentences(
        "The test asks less than the paper says: only that the baseline's regret per person rises "
        "with the population, and faster than the others'.",
        "In the three versions it is uninformative, since some algorithms learn nothing in large "
        "populations."
        if untuned == {"uninformative"}
        else "",
        *_standings_by_size(tables),
        f"The ranking {_APPEARS.get(order, worded(order))} with equal tuning.",
    )
    return Finding(f"With equal tuning, the main idea {_PASSES.get(verdict, _UNDECIDED)}.", text)


def _standings_by_size(tables: Tables) -> list[str]:
    """Say at which sizes each tuned algorithm clearly beats the baseline, and clearly loses."""
    pairs = select(tables["comparisons"], experiment="scaling", setting="tuned", other=BASELINE)
    winners_at_every_size = []
    sentences = []
    for policy in PROPOSED:
        rows = select(pairs, policy=policy)
        if len(rows) and (rows["upper"] < 0).all():
            winners_at_every_size.append(policy)
            continue
        outcomes = {"loses to": rows[rows["lower"] > 0], "beats": rows[rows["upper"] < 0]}
        clauses = [
            f"{verb} the baseline with {listed([f'{size:g}' for size in sizes['value']])} people"
            for verb, sizes in outcomes.items()
            if len(sizes)
        ]
        if clauses:
            sentences.append(f"Tuned {LOOKS[policy].short} {', and '.join(clauses)}.")
    if winners_at_every_size:
        sizes = f"from {pairs['value'].min():g} to {pairs['value'].max():g} people"
        they_beat = _beat(winners_at_every_size)
        sentences.insert(0, f"Once tuned, {they_beat} the baseline at every size {sizes}.")
    return sentences


def _theorems(tables: Tables) -> Finding | None:
    """Give the verdict on the upper bounds with its scope, and the note on NETC's lead."""
    if (verdict := _verdict(tables, RATES)) == "not run":
        return None
    grows = {"holds": "grows no faster", "fails": "sometimes grows faster"}
    is_exploratory = select(tables["claims"], claim=RATES)["exploratory"].eq(True).any()
    text = _sentences(
        "That study uses the theorems' constants or the best ones, and not those of the paper's "
        "experiments.",
        "A part of it is exploratory." if is_exploratory else "",
        _growth_with_experiments_constants(tables),
        "We did not check the proofs.",
        *select(tables["claims"], claim=_NETCS_LEAD, setting="stated")["note"].dropna(),
    )
    heading = (
        f"In a study of its own, regret {grows.get(verdict, 'is not shown to grow slower')} than "
        "the paper's theorems allow."
    )
    return Finding(heading, text)


def _growth_with_experiments_constants(tables: Tables) -> str:
    if "growth" not in tables:
        return ""
    exponents = tables["growth"].loc[tables["growth"]["policy"].isin(PROPOSED), "exponent"]
    if exponents.empty:
        return ""
    return (
        "With those of the experiments, regret grows with the rounds to the power "
        f"{exponents.min():.2f} to {exponents.max():.2f}, where the theorems have 1/2 or 2/3."
    )


def _inference(tables: Tables) -> Finding | None:
    """Give the evidence for and against the April code as the source of the paper's figures."""
    if _ranking(tables, "original") != "holds" or _ranking(tables, "final") != "fails":
        return None
    rows = select(tables["summary"], setting="original", experiment="main", policy=BASELINE)
    regret, random_play = rows.iloc[0][["mean_regret", "mean_uniform_regret"]]
    shape = "a straight line" if regret > LEARNED * random_play else "a curve"
    return Finding(
        "We infer that the April code, or one like it, made the paper's figures, but the evidence "
        "points both ways.",
        "The results that the text describes appear with it, and not with the May code. Yet the "
        "methods that the text prints are May's: least squares with the constant 8 for NSE-FS, and "
        "300 rounds of exploration on the villages. The April code has neither. It also copies the "
        "baseline's curves from earlier results which are not public, so we further infer that "
        "those came from the same baseline. If both inferences are right, the baseline in the "
        f"published Figure 1 is {shape} that ends near {round(regret, -3):,.0f}.",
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
