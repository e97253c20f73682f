"""Write the league's table: each policy's regret on each case, and its lead over a rival."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from netbandit.basics.spreadsheets import as_text
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.intervals import paired
from netbandit.replication.looks import symbol
from netbandit.replication.results import Results, read_results
from netbandit.replication.sources import GIVEN, TUNED_ELSEWHERE, TUNED_HERE
from netbandit.replication.steps.running import Output, run_step

_COLUMNS = [
    "case",
    "policy",
    "share_of_random_play",
    "lower",
    "upper",
    "seconds_per_run",
    "runs",
    "best_other",
    "lead",
    "lead_lower",
    "lead_upper",
    "tuned_at",
    "options",
    "title",
    "version",
    "scale",
    "told",
    "extra_help",
    "against",
    "changed",
]
_NO_INTERVAL = [float("nan")] * 3


def write_league(
    runs: list[str], version: int, reduced: bool, against: str | None, output: Output
) -> None:
    """Write league.csv from the cases' runs. `against` names the rival, if not the best other."""
    cases = list(map(read_results, runs))
    rows = [row for case in cases for row in _standings(case, against)]
    scale = "reduced" if reduced or any(case.reduced for case in cases) else "full"
    table = pd.DataFrame(rows).assign(version=version, scale=scale).reindex(columns=_COLUMNS)
    write_csv(output, table)


def _standings(case: Results, against: str | None) -> Iterator[dict[str, Any]]:
    """Yield each policy's row in one case. `against` names the rival, if not the best other."""
    runs = case.runs.assign(unit=case.runs.groupby("policy").cumcount())
    regret, random_play = (
        runs.pivot(index="unit", columns="policy", values=name)
        for name in ("regret", "uniform_regret")
    )
    name = case.name.removeprefix("league_")
    for policy, of_policy in runs.groupby("policy", sort=False):
        others = regret.drop(columns=policy).mean()
        player = case.about["players"][policy]
        best = others.idxmin() if len(others) else ""
        rival = best if against in (None, policy) else against
        if rival not in others:
            rival = ""
        share = paired(regret[policy], 0, random_play[policy])
        lead = paired(regret[rival], regret[policy], random_play[policy]) if rival else None
        texts = {
            "case": name,
            "title": case.about["title"] or name,
            "policy": policy,
            "best_other": best,
            "against": rival,
            "told": player["told"],
            "extra_help": player["extra_help"],
            "options": json.dumps(player["options"]),
            "tuned_at": _tuned_at(of_policy["tuning"].iloc[0], player["tuned_at"]),
            "changed": "; ".join(case.changed()),
        }
        yield (
            {key: as_text(text) for key, text in texts.items()}
            | dict(zip(["share_of_random_play", "lower", "upper"], share, strict=True))
            | dict(zip(["lead", "lead_lower", "lead_upper"], lead or _NO_INTERVAL, strict=True))
            | {"runs": len(of_policy), "seconds_per_run": of_policy["seconds"].median()}
        )


def _tuned_at(mark: str, point: dict[str, Any]) -> str:
    """Say where a policy's constants were searched, given its tuning mark and that point."""
    where = ", ".join(f"{symbol(key)} = {value}" for key, value in point.items())
    return {TUNED_HERE: "this case", TUNED_ELSEWHERE: where, GIVEN: GIVEN}.get(mark, "")


if __name__ == "__main__":
    run_step(write_league)
