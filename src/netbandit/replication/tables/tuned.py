"""The winners of the grid search, in the form that `settings.tuned` takes."""

import json
import warnings
from typing import Any

import pandas as pd
import yaml

from netbandit.basics.files import write_text
from netbandit.replication.steps.running import Output, run_step


def choose_constants(searches: list[str], by_size: list[str], output: Output) -> None:
    chosen: dict[str, Any] = {"policies": {}}
    for file in [*searches, *by_size]:
        table = pd.read_csv(file)
        winner, place = table[table["wins"]].iloc[0], chosen["policies"]
        if file in by_size:
            place = chosen.setdefault("size_policies", {}).setdefault(int(winner["size"]), {})
        place[winner["policy"]] = constants = json.loads(winner["constants"])
        grid = pd.DataFrame(map(json.loads, table["constants"])).select_dtypes("number")
        for key, values in grid.items():
            if values.nunique() > 2 and constants[key] in (values.min(), values.max()):
                warnings.warn(
                    f"{winner['policy']} at size {winner['size']}: the best {key}, "
                    f"{constants[key]}, is at the edge of its grid; widen tuning.grids",
                    stacklevel=1,
                )
    write_text(output, yaml.safe_dump(chosen, default_flow_style=None))


if __name__ == "__main__":
    run_step(choose_constants)
