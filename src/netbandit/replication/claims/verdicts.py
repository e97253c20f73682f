"""Writes a verdict for each claim and setting, and the conditions and regrets behind it."""

from typing import Any

import pandas as pd

from netbandit.replication.claims.catalogue import CLAIMS, RATES, Claim
from netbandit.replication.claims.conditions import LEARNED, Condition, deciding, turning_margins
from netbandit.replication.claims.evidence import Evidence, NotRun, RegretSeen
from netbandit.replication.claims.notes import MARKS
from netbandit.replication.claims.paper import BASELINE
from netbandit.replication.config.looks import listed
from netbandit.replication.results import Results, read_by_name, write_csv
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
    """`table2` and `rates` may be empty. `settings` has the traits of each that is judged."""
    results = read_by_name(runs)
    villages = pd.read_csv(table2[0], index_col=0) if table2 else None
    rate_tests = pd.read_csv(rates[0]) if rates else None
    verdict_rows, condition_rows, share_rows = [], [], []
    for number, claim in CLAIMS.items():
        for setting in [theory] if number == RATES else settings:
            evidence = Evidence(results, setting, villages, rate_tests, settings.get(setting, []))
            row: dict[str, Any] = {"claim": number, "setting": setting}
            try:
                checked = list(claim.check(evidence))
            except NotRun as reason:
                checked, finding = [], {"verdict": "not run", "measure": str(reason)}
            else:
                finding = judged(claim, checked, evidence, results)
                share_rows += [row | share._asdict() for share in evidence.looked_at]
            row["scale"] = "reduced" if reduced or evidence.reduced else "full"
            changed = "; ".join(
                dict.fromkeys(theory_changed if number == RATES else evidence.changed)
            )
            marks = {"changed": changed} if changed else {}
            if changed:
                note = f"Not the shipped setting {setting}: {changed}. {finding.get('note', '')}"
                finding["note"] = note.strip()
            verdict_rows.append(claim._asdict() | {"note": ""} | row | finding | marks)
            condition_rows += [row | _finding(condition) for condition in checked]
    any_changed = any("changed" in row for row in verdict_rows)
    columns = [*_VERDICT, "changed"] if any_changed else _VERDICT
    write_csv(verdicts, pd.DataFrame(verdict_rows, columns=columns))
    write_csv(conditions, pd.DataFrame(condition_rows, columns=[*_FINDING, "scale"]))
    write_csv(shares, pd.DataFrame(share_rows, columns=["claim", "setting", *RegretSeen._fields]))


def judged(
    claim: Claim, checked: list[Condition], evidence: Evidence, results: dict[str, Results]
) -> dict[str, Any]:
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
    marks["exploratory"] = any(each.is_exploratory for each in checked)
    return finding | marks | {"note": " ".join(filter(None, notes))}


def _is_idle(evidence: Evidence, policy: str) -> bool:
    return any(each.share > LEARNED for each in evidence.looked_at if each.policy == policy)


def _finding(condition: Condition) -> dict[str, Any]:
    described = {
        "verdict": condition.verdict,
        "needs": condition.needs,
        "measure": condition.measure,
    }
    return described | condition.interval._asdict()


def _cost_of_carrying(retuned: Results | None) -> str:
    if retuned is None or retuned.runs["setting"].nunique() != 2:
        return ""
    before, after = retuned.where(policy="nse").groupby("setting", sort=False)["regret"].mean()
    return (
        f"At β = {retuned.runs['signal'].iloc[0]:g}, NSE has a regret of {round(before, -3):,.0f} "
        f"with the constants for Figure 1, and {round(after, -3):,.0f} when it is tuned anew."
    )


if __name__ == "__main__":
    run_step(write_claims)
