"""Gathers exactly the runs that an experiment asks for from the files that hold them."""

import json
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from netbandit.basics.files import write_text
from netbandit.basics.mappings import digest
from netbandit.errors import InputError
from netbandit.replication.search_tables import SearchResult, read_searches
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_json, read_table, write_table


def collect_runs(
    folders: list[str], plan: str, searches: str, output: Output, seconds: Output
) -> None:
    """`folders` has one for each policy. Times never repeat, so they are kept apart."""
    about = read_json(plan)["about"]
    summaries = about.pop("searches")
    winners = read_searches(summaries, Path(searches))
    _warn_of_overruled_entries(summaries, winners)
    tables, versions, position, count = [], defaultdict(set), {}, 0
    for order, folder in enumerate(folders):
        for file in sorted(Path(folder).glob("seeds_*.parquet")):
            if int(file.stem.removeprefix("seeds_").split("-")[0]) >= about["runs"]:
                continue
            table, stored = read_table(file)
            _require_winners(file, stored["winners"], winners)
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
    entries = about["constants"]  # by policy, and then by point
    for entry in entries:
        if entry["search"]:
            entry["options"] = winners[entry["search"]].options
    points = len(entries) // len(folders)
    chosen = _labelled(chosen, [entries[order * points + point] for point, order, *_ in keys])
    used = {package: sorted(found) for package, found in sorted(versions.items())}
    keeps_seconds = about["drawing"]["timed"] or "players" in about
    dropped = ["point"] if keeps_seconds else ["point", "seconds"]
    write_table(output, chosen.drop_columns(dropped), about | {"versions": used})


def _warn_of_overruled_entries(
    searches: list[dict[str, Any]], results: dict[str, SearchResult]
) -> None:
    """Name each entry under `winners` that differs from what the search at its point found."""
    for search in searches:
        if search["stored"] not in ({}, results[search["digest"]].winner):
            warnings.warn(
                f"winners: the entry for {search['policy']} at {search['where']} is not used, "
                "since a search runs there; values of your own belong under `options`",
                stacklevel=1,
            )


def _require_winners(file: Path, played: dict[str, Any], winners: dict[str, SearchResult]) -> None:
    if digest(played) != digest({search: winners[search].options for search in played}):
        raise InputError(f"{file}: its search now has another winner; delete it and run again")


def _labelled(runs: pa.Table, entries: list[dict[str, Any]]) -> pa.Table:
    """Add each run's point, and what is said of its constants. `entries` has one for each run."""
    varied = list(zip(*(entry["labels"] for entry in entries), strict=True))
    if varied:
        runs = runs.set_column(runs.column_names.index("value"), "value", pa.array(varied[0]))
    if len(varied) > 1:
        runs = runs.append_column("panel", pa.array(varied[1]))
    for column in ("tuning", "constants_source"):
        if any(words := [entry[column] for entry in entries]):
            runs = runs.append_column(column, [words])
    return runs


if __name__ == "__main__":
    run_step(collect_runs)
