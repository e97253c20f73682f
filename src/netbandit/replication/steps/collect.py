"""Gathers exactly the runs that an experiment asks for from the blocks that hold them."""

from collections import defaultdict
from typing import Any

import pyarrow as pa

from netbandit.replication.steps.running import Output, run_step, spare_pandas
from netbandit.replication.storage import read_table, write_table

_LABELS = pa.schema(
    {
        "setting": pa.string(),
        "policy": pa.string(),
        "value": pa.float64(),
        "network": pa.int64(),
        "size": pa.int64(),
        "sparsity": pa.float64(),
        "signal": pa.float64(),
        "horizon": pa.int64(),
    }
)


def collect_runs(
    blocks: list[str], rows: list[dict[str, Any]], about: dict[str, Any], output: Output
) -> None:
    tables, versions = [], defaultdict(set)
    for block in blocks:
        table, block_about = read_table(block)
        tables.append(table)
        for package, version in block_about["versions"].items():
            versions[package].add(version)
    stored = pa.concat_tables(tables)
    identities = zip(stored["key"].to_pylist(), stored["run"].to_pylist(), strict=True)
    position = {identity: index for index, identity in enumerate(identities)}
    runs = range(about["runs"])
    chosen = stored.take([position[row["key"], run] for row in rows for run in runs])
    table = pa.Table.from_pylist([row for row in rows for _ in runs], schema=_LABELS)
    for name in chosen.column_names:
        table = table.append_column(name, chosen[name])
    used = {package: sorted(found) for package, found in sorted(versions.items())}
    write_table(output, table, about | {"versions": used})


if __name__ == "__main__":
    spare_pandas()
    run_step(collect_runs)
