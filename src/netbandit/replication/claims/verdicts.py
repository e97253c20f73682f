"""Write a verdict for each claim and setting, and the conditions and regrets behind it."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from netbandit.replication.claims.catalogue import CLAIMS, RATES, Claim
from netbandit.replication.claims.evidence import Evidence, NotRun, RegretSeen
from netbandit.replication.claims.notes import MARKS
from netbandit.replication.conditions import LEARNED, Condition, deciding, turning_margins
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.looks import listed
from netbandit.replication.paper import BASELINE
from netbandit.replication.results import Results, read_by_name
from netbandit.replication.sources import TUNED_ELSEWHERE
from netbandit.replication.steps.running import Output, run_step

_FINDING = ["claim", "setting", "verdict", "estimate", "lower", "upper", "needs", "measure"]
_MARGINS = ["holds_above_margin", "fails_below_margin"]
_VERDICT = [
    *_FINDING,
    "share_of_random_play",
    "scale",
    "source",
    "statement",
    *_MARGINS,
    "note",
    "idle_baseline",
    "constants_carried",
    "place",
    "paraphrase",
    "idle_nse_fs",
    "exploratory",
]


@dataclass
class _Rows:
    verdicts: list[dict[str, Any]] = field(default_factory=list)
    conditions: list[dict[str, Any]] = field(default_factory=list)
    shares: list[dict[str, Any]] = field(default_factory=list)


def write_claims(
    runs: list[str],
    table2: list[str],
    rates: list[str],
    settings: dict[str, list[str]],
    theory: str,
    theory_changed: list[str],
    reduced: bool,
    verdicts: Output,
    conditions: Output,
    shares: Output,
) -> None:
    """Judge every claim under every setting, and the rates under the setting `theory` alone.

    `table2` and `rates` may be empty. `settings` has the traits of each setting that is judged.
    """
    results = read_by_name(runs)
    villages = pd.read_csv(table2[0], index_col=0) if table2 else None
    rate_tests = pd.read_csv(rates[0]) if rates else None
    rows = _Rows()
    for number in CLAIMS:
        for setting in [theory] if number == RATES else settings:
            evidence = Evidence(results, setting, villages, rate_tests, settings.get(setting, []))
            evidence.reduced = reduced
            if number == RATES:
                evidence.changed += theory_changed
            _add_claim(rows, number, evidence, results)

    any_changed = any("changed" in row for row in rows.verdicts)
    columns = [*_VERDICT, "changed"] if any_changed else _VERDICT
    write_csv(verdicts, pd.DataFrame(rows.verdicts, columns=columns))
    write_csv(conditions, pd.DataFrame(rows.conditions, columns=[*_FINDING, "scale"]))
    write_csv(shares, pd.DataFrame(rows.shares, columns=["claim", "setting", *RegretSeen._fields]))


def _add_claim(rows: _Rows, number: int, evidence: Evidence, results: dict[str, Results]) -> None:
    """Check one claim under one setting, and add its rows to the three tables."""
    claim = CLAIMS[number]
    key: dict[str, Any] = {"claim": number, "setting": evidence.setting}
    try:
        checked = list(claim.check(evidence))
    except NotRun as reason:
        checked = []
        finding = {"verdict": "not run", "measure": str(reason), "note": ""}
    else:
        finding = judged(claim, checked, evidence, results)
        rows.shares += [key | share._asdict() for share in evidence.looked_at]
    key["scale"] = "reduced" if evidence.reduced else "full"
    if changed := "; ".join(dict.fromkeys(evidence.changed)):
        note = f"Not the shipped setting {evidence.setting}: {changed}. {finding['note']}"
        finding |= {"note": note.strip(), "changed": changed}
    rows.verdicts.append(claim._asdict() | key | finding)
    rows.conditions += [key | _finding(condition) for condition in checked]


def judged(
    claim: Claim, checked: list[Condition], evidence: Evidence, results: dict[str, Results]
) -> dict[str, Any]:
    """Return a claim's verdict with its deciding condition, its marks and its note."""
    finding = _finding(deciding(checked)) | {"share_of_random_play": evidence.shares}
    finding |= dict(zip(_MARGINS, turning_margins(checked), strict=True))
    holds = finding["verdict"] == "holds"
    idle_baseline = holds and claim.against_baseline and _is_idle(evidence, BASELINE)
    idle_nse_fs = holds and claim.against_nse_fs and _is_idle(evidence, "nse-fs")
    carried = "tuned" in evidence.traits and any(
        (results[name].where(setting=evidence.setting)["tuning"] == TUNED_ELSEWHERE).any()
        for name in evidence.experiments
    )
    marks = {
        "idle_baseline": idle_baseline,
        "idle_nse_fs": idle_nse_fs,
        "constants_carried": carried,
    }
    notes = [claim.note(evidence, checked), *(MARKS[name][1] for name in marks if marks[name])]
    if carried:
        notes.append(_cost_of_carrying(results.get("retuned_signal")))
    if carried and finding["verdict"] == "fails":
        finding |= {"verdict": "uninformative"} | dict.fromkeys(_MARGINS)
    on_villages = "villages" in evidence.experiments
    if on_villages and (left_out := results["villages"].tuning_villages(evidence.setting)):
        numbers = listed(list(map(str, left_out)))
        notes.append(f"Villages {numbers} are left out, because they were used for tuning.")
    marks["exploratory"] = any(condition.is_exploratory for condition in checked)
    return finding | marks | {"note": " ".join(filter(None, notes))}


def _is_idle(evidence: Evidence, policy: str) -> bool:
    """Tell whether the policy learned nothing at any of the points that were looked at."""
    return any(seen.share > LEARNED for seen in evidence.looked_at if seen.policy == policy)


def _finding(condition: Condition) -> dict[str, Any]:
    """Return a condition's verdict, range, measure and interval as the cells of a row."""
    described = {
        "verdict": condition.verdict,
        "needs": condition.needs,
        "measure": condition.measure,
    }
    return described | condition.interval._asdict()


def _cost_of_carrying(retuned: Results | None) -> str:
    """Say how much NSE gains from being tuned anew at a strong signal, if that study was run."""
    if retuned is None or retuned.runs["setting"].nunique() != 2:
        return ""
    before, after = retuned.where(policy="nse").groupby("setting", sort=False)["regret"].mean()
    return (
        f"At β = {retuned.runs['signal'].iloc[0]:g}, NSE has a regret of {round(before, -3):,.0f} "
        f"with the constants for Figure 1, and {round(after, -3):,.0f} when it is tuned anew."
    )


if __name__ == "__main__":
    run_step(write_claims)
