"""Store the result of one search: a row for each candidate, of which one is the winner."""

import csv
import io
import json
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.mappings import digest
from netbandit.errors import InputError


class Candidate(NamedTuple):
    constants: dict[str, Any]  # its values from the grid
    runs: int
    mean_regret: float


class SearchResult(NamedTuple):
    winner: dict[str, Any]  # its values from the grid
    options: dict[str, Any]  # all of the policy's, as the winner played them


def write_search(path: Path, candidates: list[Candidate], result: SearchResult) -> None:
    """Write a row for each candidate. The winner's has its options and a checksum against edits."""
    record = json.dumps(result._asdict() | {"check": _checksum(path.parent, result)})
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*Candidate._fields, "winner"])
    for constants, runs, mean_regret in candidates:
        winner = record if constants is result.winner else ""
        writer.writerow([json.dumps(constants), runs, f"{mean_regret:.12g}", winner])
    write_text(path, text.getvalue())


def read_search(folder: Path) -> SearchResult:
    """Read the table in the folder that has the search's digest, and refuse an edited winner."""
    path = folder / "table.csv"
    rows = csv.DictReader(io.StringIO(read_bytes(path).decode(errors="replace")))
    try:
        (row,) = (row for row in rows if row["winner"])
        record = json.loads(row["winner"])
        result = SearchResult(json.loads(row["constants"]), record["options"])
        is_intact = record["winner"] == result.winner and record["check"] == _checksum(
            folder, result
        )
    except (ValueError, KeyError, TypeError, csv.Error):
        is_intact = False
    if not is_intact:
        raise InputError(
            f"{path}: is damaged or was edited; delete it and run again. Values of your own "
            "belong in the config"
        )
    return result


def read_searches(searches: list[dict[str, Any]], folder: Path) -> dict[str, SearchResult]:
    """Return the result of each `Search.summary` by its digest, and warn of too narrow grids."""
    digests = dict.fromkeys(search["digest"] for search in searches)
    results = {name: read_search(folder / name) for name in digests}
    _warn_of_edges(searches, results)
    return results


def _warn_of_edges(searches: list[dict[str, Any]], results: dict[str, SearchResult]) -> None:
    """Name the points whose winner is at an end of its grid."""
    points: dict[tuple[str, str, float], list[str]] = defaultdict(list)
    for search in searches:
        for key, best in results[search["digest"]].winner.items():
            numbers = {value for value in search["grid"][key] if type(value) in (int, float)}
            if len(numbers) > 2 and best in (min(numbers), max(numbers)):
                points[search["policy"], key, best].append(search["where"])
    for (policy, key, best), names in points.items():
        warnings.warn(
            f"{policy}: the best {key}, {best}, is at the edge of its grid, so a wider one may do "
            f"better at {'; '.join(names)}",
            stacklevel=1,
        )


def _checksum(folder: Path, result: SearchResult) -> str:
    return digest([folder.name, *result])
