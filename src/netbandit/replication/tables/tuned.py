"""The winners of the grid searches, as a config. A setting takes the same keys."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.basics.files import write_text
from netbandit.basics.yaml_text import as_yaml
from netbandit.replication.steps.running import Output, run_step


def choose_constants(searches: list[str], output: Output) -> None:
    """Other policies' earlier searches lie beside the output, and their winners are kept."""
    tables = {file: pd.read_csv(file) for file in sorted(Path(output).parent.glob("tuning_*.csv"))}
    asked = set(map(Path, searches))
    searched = {tables[file]["policy"].iloc[0] for file in asked}
    chosen: dict[str, Any] = {"policies": {}}
    for file, table in tables.items():
        winner = table[table["wins"]].iloc[0]
        if winner["policy"] in searched and file not in asked:
            continue  # of a place that is no longer wanted, so perhaps of another grid
        place, where = chosen["policies"], f"at size {winner['size']}"
        if re.search(r"_size_\d+$", file.stem):
            place = chosen.setdefault("size_policies", {}).setdefault(int(winner["size"]), {})
        elif file.stem.endswith("_villages"):
            place, where = chosen.setdefault("village_policies", {}), "on the villages"
        place[winner["policy"]] = constants = json.loads(winner["constants"])
        if file in asked:
            _warn_of_edges(table, constants, f"{winner['policy']} {where}")
    write_text(output, as_yaml(chosen))


def _warn_of_edges(table: pd.DataFrame, constants: dict[str, Any], who: str) -> None:
    grid = pd.DataFrame(map(json.loads, table["constants"])).select_dtypes("number")
    for key, values in grid.items():
        if values.nunique() > 2 and constants[key] in (values.min(), values.max()):
            warnings.warn(
                f"{who}: the best {key}, {constants[key]}, is at the edge of its grid; "
                "widen tuning.grids",
                stacklevel=1,
            )


if __name__ == "__main__":
    run_step(choose_constants)
