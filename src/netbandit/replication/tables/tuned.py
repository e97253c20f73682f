"""The winners of the grid searches, as a config."""

import json
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.basics.files import write_text
from netbandit.basics.yaml_text import as_yaml
from netbandit.errors import InputError
from netbandit.replication.steps.running import Output, run_step


def choose_constants(searches: list[str], output: Output) -> None:
    """Earlier searches lie beside these, and their winners are kept."""
    if not searches:
        raise InputError("there is nothing to search: no policy that plays there has a grid")
    asked, winners, at_edge = set(map(Path, searches)), {}, Counter[tuple[str, str, Any]]()
    for file in sorted(Path(searches[0]).parent.glob("*.csv")):
        table = pd.read_csv(file)
        winners[file.stem] = winner = json.loads(table["winner"].dropna().item())
        grid = pd.DataFrame(map(json.loads, table["constants"])).select_dtypes("number")
        for key, values in grid.items() if file in asked else ():
            if values.nunique() > 2 and winner["options"][key] in (values.min(), values.max()):
                at_edge[winner["policy"], key, winner["options"][key]] += 1
    for (policy, key, value), count in at_edge.items():
        where = f"{count} points" if count > 1 else "one point"
        edge = f"{policy}: at {where} the best {key}, {value}, is at the edge of its grid"
        warnings.warn(f"{edge}; a wider grid may do better", stacklevel=1)
    write_text(output, as_yaml({"winners": winners}))


if __name__ == "__main__":
    run_step(choose_constants)
