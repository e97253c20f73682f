"""The winners of the searches in the league's cases, as a config."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.basics.files import write_text
from netbandit.basics.yaml_text import as_yaml
from netbandit.replication.steps.running import Output, run_step

_HEADING = "# The winners of `snakemake tune_league`. The search is described in docs/league.md.\n"


def choose_league_constants(searches: list[str], output: Output) -> None:
    cases: dict[str, Any] = {}
    for file in searches:
        table = pd.read_csv(file)
        winner = table[table["wins"]].iloc[0]
        case = cases.setdefault(Path(file).parent.name.removeprefix("league_"), {"options": {}})
        case["options"][winner["policy"]] = json.loads(winner["constants"])
    write_text(output, _HEADING + as_yaml({"league": {"cases": cases}}))


if __name__ == "__main__":
    run_step(choose_league_constants)
