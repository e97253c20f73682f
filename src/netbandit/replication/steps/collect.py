"""Gathers exactly the runs that an experiment asks for from the files that hold them."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_table, write_table


def collect_runs(folders: list[str], about: dict[str, Any], timed: bool, output: Output) -> None:
    """`folders` has one for each policy. Times are kept only if `timed`, as they never repeat."""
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
    chosen = pa.concat_tables(tables).take([position[key] for key in sorted(position)])
    used = {package: sorted(found) for package, found in sorted(versions.items())}
    dropped = ["point"] if timed else ["point", "seconds"]
    write_table(output, chosen.drop_columns(dropped), about | {"versions": used})


if __name__ == "__main__":
    run_step(collect_runs)
