"""Writes a verdict for each claim and setting, and the conditions behind it."""

from itertools import product
from typing import Any

import pandas as pd

from netbandit.replication.claims.checks import CLAIMS
from netbandit.replication.claims.conditions import Condition, deciding
from netbandit.replication.claims.evidence import Evidence, NotRun
from netbandit.replication.results import read_results, write_csv

_FINDING = ["claim", "setting", "verdict", "estimate", "lower", "upper", "needs", "measure"]


def write_claims(
    files: dict[str, str], table2: str | None, settings: list[str], reduced: bool,
    verdicts: str, conditions: str,
) -> None:  # fmt: skip
    results = {name: read_results(file) for name, file in files.items()}
    villages = pd.read_csv(table2, index_col=0) if table2 else None
    verdict_rows, condition_rows = [], []
    for (number, claim), setting in product(CLAIMS.items(), settings):
        evidence = Evidence(results, setting, villages)
        row = {
            "claim": number,
            "setting": setting,
            "source": claim.source,
            "statement": claim.statement,
        }
        try:
            checked = list(claim.check(evidence))
        except NotRun as reason:
            checked, finding = [], {"verdict": "not run", "measure": str(reason)}
        else:
            finding = _finding(deciding(checked)) | {"share_of_random_play": evidence.shares}
        row["scale"] = "reduced" if reduced or evidence.reduced else "full"
        verdict_rows.append(row | finding)
        condition_rows += [row | _finding(condition) for condition in checked]
    columns = [*_FINDING, "share_of_random_play", "scale", "source", "statement"]
    write_csv(verdicts, pd.DataFrame(verdict_rows, columns=columns))
    write_csv(conditions, pd.DataFrame(condition_rows, columns=[*_FINDING, "scale"]))


def _finding(condition: Condition) -> dict[str, Any]:
    described = {
        "verdict": condition.verdict,
        "needs": condition.needs,
        "measure": condition.measure,
    }
    return described | condition.interval._asdict()
