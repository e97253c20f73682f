"""`netbandit inspect` shows what was read from a network and a history, for checking."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

from netbandit.cli import reading

if TYPE_CHECKING:
    from netbandit.field.history import History
    from netbandit.networks.network import Network

_SHOWN = 5


def inspect(
    context: Context,
    network: reading.NetworkPath,
    history: reading.HistoryPath = None,
    directed: reading.Directed = False,
    format: reading.Format = None,
    columns: reading.Columns = None,
    history_columns: reading.HistoryColumns = None,
    encoding: reading.Encoding = None,
    tie_values: reading.TieValues = None,
    relation: reading.Relation = None,
    missing: reading.Missing = None,
    absent: reading.Absent = None,
    treated_value: reading.TreatedValue = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show how a network and a history are read."""
    file, people, past = reading.read_files(network, history, context.params, say=False)
    facts: dict[str, Any] = {"format": file.format, "columns": file.links.columns}
    facts |= _network_facts(people, directed) | (_history_facts(past) if history else {})
    print(json.dumps(facts) if as_json else "\n".join(_lines(facts, str(network), str(history))))


def _network_facts(network: "Network", directed: bool) -> dict[str, Any]:
    """Return the network's counts, a few of its links and its degrees, as --json prints them."""
    import numpy as np

    labels = network.labels
    links = network.support.T.tocsr().tocoo()
    examples = np.flatnonzero(links.row != links.col if directed else links.row < links.col)[
        :_SHOWN
    ]
    degrees = np.diff((network.support + network.support.T).tocsr().indptr) - 1
    return {
        "people": network.size,
        "links": reading.count_links(network, directed),
        "directed": directed,
        "sample_links": [[str(labels[links.row[k]]), str(labels[links.col[k]])] for k in examples],
        "degrees": {
            "least": int(degrees.min()),
            "median": float(np.median(degrees)),
            "most": int(degrees.max()),
        },
        "most_linked": str(labels[int(degrees.argmax())]),
        "isolated": [str(labels[index]) for index in np.flatnonzero(degrees == 0).tolist()],
    }


def _history_facts(history: "History") -> dict[str, Any]:
    """Return the history's format, counts and range of outcomes, as --json prints them."""
    import numpy as np

    seen = history.outcomes[~np.isnan(history.outcomes)]
    return {
        "history_format": history.format,
        "history_columns": list(history.columns),
        "rounds": len(history.actions),
        "first_and_last_round": [*history.rounds[:1], *history.rounds[-1:]],
        "treated": int((history.actions > 0).sum()),
        "missing_outcomes": history.outcomes.size - len(seen),
        "outcome_range": [float(seen.min()), float(seen.max())] if len(seen) else [],
    }


def _lines(facts: dict[str, Any], network: str, history: str) -> Iterator[str]:
    """Yield the facts as lines for the terminal. `network` and `history` are the files' names."""
    from netbandit.inputs.source import quoted

    def line(name: str, text: object) -> str:
        return f"  {name:<18}{text or 'none'}"

    mark = " -> " if facts["directed"] else " - "
    degrees = facts["degrees"]
    yield f"Network: {network}"
    yield line("Format", facts["format"])
    if facts["columns"]:
        yield line("Columns", quoted(facts["columns"], 12))
    yield line("People", f"{facts['people']:,}")
    yield line("Links", f"{facts['links']:,}, {'directed' if facts['directed'] else 'undirected'}")
    yield line("Such as", ", ".join(mark.join(map(repr, pair)) for pair in facts["sample_links"]))
    spread = f"{degrees['least']} to {degrees['most']}, median {degrees['median']:g}"
    yield line("Degrees", f"{spread}; the highest is that of {facts['most_linked']!r}")
    alone = facts["isolated"]
    yield line("Isolated people", alone and f"{len(alone):,}: {quoted(alone, _SHOWN)}")
    if "rounds" in facts:
        cells = facts["rounds"] * facts["people"]
        ends = facts["first_and_last_round"]
        yield f"History: {history}"
        yield line("Format", facts["history_format"])
        yield line("Columns", quoted(facts["history_columns"], 12))
        yield line("Rounds", ends and f"{facts['rounds']:,}, from {ends[0]!r} to {ends[1]!r}")
        yield line("Treated", f"{facts['treated']:,} of {cells:,}")
        yield line("Outcomes", " to ".join(f"{value:g}" for value in facts["outcome_range"]))
        yield line("Missing outcomes", f"{facts['missing_outcomes']:,} of {cells:,}")
