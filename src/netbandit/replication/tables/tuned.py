"""The winners of the grid search, in the form that `settings.tuned` takes."""

import json

import pandas as pd
import yaml

from netbandit.basics.files import write_text
from netbandit.replication.steps.running import Output, run_step


def choose_constants(searches: list[str], output: Output) -> None:
    winners = [table.loc[table["mean_regret"].idxmin()] for table in map(pd.read_csv, searches)]
    chosen = {row["policy"]: json.loads(row["constants"]) for row in winners}
    write_text(output, yaml.safe_dump({"policies": chosen}, default_flow_style=None))


if __name__ == "__main__":
    run_step(choose_constants)
