"""Gather exactly the runs that an experiment asks for from the files that hold them."""

import json
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from netbandit.basics.files import write_text
from netbandit.basics.mappings import digest
from netbandit.errors import InputError
from netbandit.replication.search_tables import SearchResult, read_searches
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_json, read_table, write_table


class _RunKey(NamedTuple):
    """A key tells an experiment's runs apart, and sorts them."""

    point: int
    policy: int
    village: int
    run: int


def collect_runs(
    folders: list[str], plan: str, searches: str, output: Output, seconds: Output
) -> None:
    """Write an experiment's runs into one file. `folders` has one for each policy.

    Running times never repeat, so they go to a file of their own.
    """
    about = read_json(plan)["about"]
    summaries = about.pop("searches")
    winners = read_searches(summaries, Path(searches))
    _warn_of_overruled_entries(summaries, winners)
    runs, keys, versions = _read_runs(folders, about["runs"], winners)
    write_text(seconds, json.dumps(runs["seconds"].to_pylist()))

    entries = about["constants"]  # by policy, and then by point
    for entry in entries:
        if entry["search"]:
            entry["options"] = winners[entry["search"]].options
    points = len(entries) // len(folders)
    runs = _labelled(runs, [entries[key.policy * points + key.point] for key in keys])
    keeps_seconds = about["drawing"]["timed"] or "players" in about
    dropped = ["point"] if keeps_seconds else ["point", "seconds"]
    write_table(output, runs.drop_columns(dropped), about | {"versions": versions})


def _read_runs(
    folders: list[str], count: int, winners: dict[str, SearchResult]
) -> tuple[pa.Table, list[_RunKey], dict[str, list[str]]]:
    """Return the first `count` runs once each, their keys, and the package versions behind them."""
    tables = []
    keys: list[_RunKey] = []
    versions = defaultdict(set)
    for policy, folder in enumerate(folders):
        for file in sorted(Path(folder).glob("seeds_*.parquet")):
            if int(file.stem.removeprefix("seeds_").split("-")[0]) >= count:
                continue
            table, stored = read_table(file)
            _require_winners(file, stored["winners"], winners)
            tables.append(table)
            keys += _keys_of(table, policy)
            for package, version in stored["versions"].items():
                versions[package].add(version)
    # Ranges of seeds may overlap, so a run may be stored twice.
    row_of = {key: row for row, key in enumerate(keys) if key.run < count}
    keys = sorted(row_of)
    runs = pa.concat_tables(tables).take([row_of[key] for key in keys])
    return runs, keys, {package: sorted(versions[package]) for package in sorted(versions)}


def _keys_of(table: pa.Table, policy: int) -> list[_RunKey]:
    columns = (table[name].to_pylist() for name in ("point", "network", "run"))
    return [
        _RunKey(point, policy, village or 0, run)
        for point, village, run in zip(*columns, strict=True)
    ]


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
    """Refuse a file of runs that played other constants than their search's present winner."""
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
