"""Writes a verdict for each claim and setting, and the conditions and regrets behind it."""

from itertools import product
from typing import Any

import pandas as pd

from netbandit.replication.claims.checks import CLAIMS
from netbandit.replication.claims.conditions import Condition, deciding, turning_margins
from netbandit.replication.claims.evidence import Evidence, NotRun, Share
from netbandit.replication.results import Results, read_by_name, write_csv
from netbandit.replication.steps.running import Output, run_step

_FINDING = ["claim", "setting", "verdict", "estimate", "lower", "upper", "needs", "measure"]
_MARGINS = ["holds_above_margin", "fails_below_margin"]
_VERDICT = [*_FINDING, "share_of_random_play", "scale", "source", "statement", *_MARGINS, "note"]


def write_claims(
    runs: list[str], table2: list[str], settings: list[str], tuned: list[str],
    reduced: bool, verdicts: Output, conditions: Output, shares: Output,
) -> None:  # fmt: skip
    """`table2` is empty without village data. `tuned` has the settings with searched constants."""
    results = read_by_name(runs)
    villages = pd.read_csv(table2[0], index_col=0) if table2 else None
    verdict_rows, condition_rows, share_rows = [], [], []
    for (number, claim), setting in product(CLAIMS.items(), settings):
        evidence = Evidence(results, setting, villages)
        row: dict[str, Any] = {"claim": number, "setting": setting}
        finding: dict[str, Any]
        try:
            checked = list(claim.check(evidence))
        except NotRun as reason:
            checked, finding = [], {"verdict": "not run", "measure": str(reason)}
        else:
            finding = _finding(deciding(checked)) | {"share_of_random_play": evidence.shares}
            finding |= dict(zip(_MARGINS, turning_margins(checked), strict=True))
            if setting in tuned and evidence.experiments - {"main"}:
                finding["note"] = _transfer_note(results.get("retuned_signal"))
            share_rows += [row | share._asdict() for share in evidence.looked_at]
        row["scale"] = "reduced" if reduced or evidence.reduced else "full"
        verdict_rows.append(row | finding | {"source": claim.source, "statement": claim.statement})
        condition_rows += [row | _finding(condition) for condition in checked]
    write_csv(verdicts, pd.DataFrame(verdict_rows, columns=_VERDICT))
    write_csv(conditions, pd.DataFrame(condition_rows, columns=[*_FINDING, "scale"]))
    write_csv(shares, pd.DataFrame(share_rows, columns=["claim", "setting", *Share._fields]))


def _finding(condition: Condition) -> dict[str, Any]:
    described = {
        "verdict": condition.verdict,
        "needs": condition.needs,
        "measure": condition.measure,
    }
    return described | condition.interval._asdict()


def _transfer_note(retuned: Results | None) -> str:
    note = "The constants were tuned at Figure 1's point, and may transfer badly"
    if retuned is None or retuned.runs["setting"].nunique() != 2:
        return f"{note}."
    before, after = retuned.where(policy="nse").groupby("setting", sort=False)["regret"].mean()
    return (
        f"{note}: at β = {retuned.runs['signal'].iloc[0]:g}, NSE costs {round(before, -3):,.0f} "
        f"with them and {round(after, -3):,.0f} when tuned there."
    )


if __name__ == "__main__":
    run_step(write_claims)
