"""All commands share these flags for users' files, and the line that says what was read."""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from netbandit.errors import InputError, InputWarning

if TYPE_CHECKING:
    from netbandit.field.history import History
    from netbandit.inputs.network_files import NetworkFile
    from netbandit.networks.network import Network

NETWORK_HELP = "A list of links, a survey form, a matrix or a graph file. Text, Excel or Stata."
NetworkPath = Annotated[Path, Option(help=NETWORK_HELP)]
HistoryPath = Annotated[
    Path | None,
    Option(help="Columns round, unit, treated (the offer), outcome. Omit it at first."),
]
Directed = Annotated[bool, Option("--directed", help="A link affects its target only.")]
Format = Annotated[
    str | None,
    Option(
        help="edges, adjacency, matrix, labelled-matrix, graphml, gexf, gml, pajek or "
        "matrix-market. [default: by content]"
    ),
]
Columns = Annotated[
    str | None,
    Option(metavar="SOURCE,TARGET[,...]", help="By name or number; then a tie, or more targets."),
]
HistoryColumns = Annotated[
    str | None,
    Option(metavar="ROUND,UNIT,TREATED,OUTCOME", help="By name or number, or as outcome=NAME."),
]
Encoding = Annotated[str | None, Option(help="Of text that is not Unicode, such as cp1251.")]
TieValues = Annotated[
    str | None, Option(metavar="1,2", help="The values that mean a link. [default: all but 0]")
]
Relation = Annotated[
    str | None, Option(metavar="NAME", help="The one to keep, in a file with several relations.")
]
Missing = Annotated[
    str | None, Option(metavar="99,-999|none", help="The numbers that stand for no outcome.")
]
Absent = Annotated[
    str | None, Option(metavar="untreated", help="What holds of a unit without a row in a round.")
]
TreatedValue = Annotated[str | None, Option(metavar="TEXT", help="The name of the treated arm.")]
CarryOver = Annotated[
    int | None,
    Option(metavar="K", help="Effects last this many more rounds. [default: as the history shows]"),
]
GroupsPath = Annotated[
    Path | None, Option(help="A unit and its group in each row, where groups have own shocks.")
]
GroupColumn = Annotated[
    str | None, Option(metavar="NAME", help="The column of --groups to use, if it has several.")
]
KeepOutliers = Annotated[
    bool, Option("--keep-outliers", help="Take no outcome for a typo, however far off.")
]
LowerIsBetter = Annotated[
    bool, Option("--lower-is-better", help="Smaller outcomes count as better, as with infections.")
]


def require_groups_for_column(groups: Path | None, column: str | None) -> None:
    if column is not None and groups is None:
        raise InputError("--group-column: names a column of --groups FILE, which is not given")


def later_rounds(count: int) -> str:
    return {0: "no later round", 1: "1 later round"}.get(count, f"{count} later rounds")


def direction_note(lower_is_better: bool) -> str:
    if lower_is_better:
        return "Smaller outcomes count as better."
    return "Larger outcomes count as better; if smaller ones are, give --lower-is-better."


@contextmanager
def saying_what_was_read() -> Iterator[list[str]]:
    """Yield a list, and afterwards print its parts as one line, followed by any warnings.

    After an error nothing is printed, so that its message stands alone.
    """
    parts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield parts
    if parts:
        print(f"Read {'; '.join(parts)}.", file=sys.stderr)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"warning: {message}", file=sys.stderr)


def read_files(
    network: Path, history: Path | None, flags: Mapping[str, Any], say: bool = True
) -> tuple["NetworkFile", "Network", "History"]:
    """Read a network and its history. A label such as NA is a person if the history lists it.

    `flags` has the values of the command's flags, by their names in Python.
    """
    from netbandit.field.history import empty_history, read_history
    from netbandit.field.history_cells import UnknownUnit
    from netbandit.inputs.network_files import open_network
    from netbandit.inputs.people import may_mean_nobody

    known_people: list[str] = []
    directed = flags["directed"]
    history_flags = {key: flags[key] for key in ("encoding", "missing", "absent", "treated_value")}
    while True:
        try:
            with saying_what_was_read() as read:
                file = open_network(network, people=known_people, **network_flags(flags))
                people = file.network(directed)
                past = empty_history(people)
                rounds = "no history: 0 rounds"
                if history:
                    past = read_history(
                        history, people, columns=flags["history_columns"], **history_flags
                    )
                    rounds = describe_history(history, past)
                read += [describe_network(file, people, directed), rounds] if say else []
            return file, people, past
        except UnknownUnit as error:
            if error.unit in known_people or not may_mean_nobody(error.unit):
                raise
            known_people.append(error.unit)


def network_flags(flags: Mapping[str, Any]) -> dict[str, Any]:
    return {key: flags[key] for key in ("format", "columns", "encoding", "tie_values", "relation")}


def count_links(network: "Network", directed: bool) -> int:
    """Count the links between different people. A pair counts once unless `directed`."""
    return (network.support.nnz - network.size) // (1 if directed else 2)


def describe_network(file: "NetworkFile", network: "Network", directed: bool) -> str:
    from netbandit.inputs.source import counted

    people = counted(network.size, "person", "people")
    links = counted(count_links(network, directed), "directed link" if directed else "link")
    return f"{file.path} ({_describe_format(file.format, file.links.columns)}): {people}, {links}"


def describe_history(path: Path, history: "History") -> str:
    from netbandit.inputs.source import counted

    rounds = counted(len(history.actions), "round")
    return f"{path} ({_describe_format(history.format, tuple(history.columns))}): {rounds}"


def _describe_format(format: str, columns: tuple[str, ...]) -> str:
    from netbandit.inputs.source import quoted

    return format + (f", columns {quoted(columns, 8)}" if columns else "")
