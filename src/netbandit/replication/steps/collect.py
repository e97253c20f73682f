"""Gathers exactly the runs that an experiment asks for from the files that hold them."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from netbandit.basics.files import write_text
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_table, write_table


def collect_runs(
    folders: list[str], about: dict[str, Any], output: Output, seconds: Output
) -> None:
    """`folders` has one for each policy. Times never repeat, so they are kept apart."""
    tables, versions, position, count = [], defaultdict(set), {}, 0
    for order, folder in enumerate(folders):
        for file in sorted(Path(folder).glob("seeds_*.parquet")):
            if int(file.stem.removeprefix("seeds_").split("-")[0]) >= about["runs"]:
                continue
            table, stored = read_table(file)
            tables.append(table)
            columns = (table[name].to_pylist() for name in ("point", "network", "run"))
            for row, (point, network, run) in enumerate(zip(*columns, strict=True), count):
                if run < about["runs"]:
                    position[point, order, network or 0, run] = row
            count += len(table)
            for package, version in stored["versions"].items():
                versions[package].add(version)
    keys = sorted(position)
    chosen = pa.concat_tables(tables).take([position[key] for key in keys])
    write_text(seconds, json.dumps(chosen["seconds"].to_pylist()))
    points, marks = about.pop("points"), about.pop("marks")
    if about["varied"]:
        values = pa.array([points[point][0] for point, *_ in keys])
        chosen = chosen.set_column(chosen.column_names.index("value"), "value", values)
    if about["panels"]:
        chosen = chosen.append_column("panel", [[points[point][1] for point, *_ in keys]])
    if any(map(any, marks)):
        chosen = chosen.append_column("tuning", [[marks[order][at] for at, order, *_ in keys]])
    used = {package: sorted(found) for package, found in sorted(versions.items())}
    dropped = ["point"] if about["drawing"]["timed"] else ["point", "seconds"]
    write_table(output, chosen.drop_columns(dropped), about | {"versions": used})


if __name__ == "__main__":
    run_step(collect_runs)
