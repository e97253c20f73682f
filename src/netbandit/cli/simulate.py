"""`netbandit simulate` plays one policy or several at one point."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from rich.console import Console
from rich.progress import Progress
from typer import Context, Option

from netbandit.cli import reading
from netbandit.cli.simulated import describe, plot_simulations, print_tables, record
from netbandit.errors import InputError

if TYPE_CHECKING:
    from netbandit.simulation.api import PreparedSimulation, Simulation

_POINT_FLAGS = ("size", "sparsity", "signal", "horizon", "seed", "world", "budget", "cost")
_PICTURE_FORMATS = (".png", ".pdf", ".svg")
_NETWORK_HELP = (
    "A network file; small_world, preferential_attachment, communities or ring; "
    "or FILE.py:function."
)


def simulate(
    context: Context,
    policy: Annotated[
        list[str] | None,
        Option(
            help="A name or FILE.py:Class. Repeat it, or use commas, to compare several. "
            "[default: the paper's four]"
        ),
    ] = None,
    setting: Annotated[str, Option(help="original, final, stated or tuned.")] = "stated",
    size: Annotated[int | None, Option(help="People in a random network. [default: 100]")] = None,
    sparsity: Annotated[float | None, Option(help="Their mean links. [default: 20]")] = None,
    network: Annotated[str | None, Option(help=_NETWORK_HELP)] = None,
    world: Annotated[
        str | None,
        Option(help="How outcomes come about: a name or FILE.py:Class. [default: paper]"),
    ] = None,
    budget: Annotated[int | None, Option(help="Treat at most this many in a round.")] = None,
    cost: Annotated[
        float | None, Option(help="Of treating one person. Regret and gain count it.")
    ] = None,
    carry_over: reading.CarryOver = None,
    groups: reading.GroupsPath = None,
    group_column: reading.GroupColumn = None,
    directed: reading.Directed = False,
    format: reading.Format = None,
    columns: reading.Columns = None,
    encoding: reading.Encoding = None,
    tie_values: reading.TieValues = None,
    relation: reading.Relation = None,
    effects: Annotated[Path | None, Option(help="X itself, instead of random effects.")] = None,
    signal: Annotated[float | None, Option(help="Largest effect. [default: 0.1]")] = None,
    horizon: Annotated[int | None, Option(help="Rounds. [default: 20000]")] = None,
    runs: Annotated[int, Option(help="Each draws new effects.")] = 10,
    seed: Annotated[int | None, Option(help="[default: that of the figures]")] = None,
    changes: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="An option, as netc.penalty=0.02, world.typos=0.1 or network.count=3.",
        ),
    ] = None,
    memory_limit: Annotated[float | None, Option(help="In GB. [default: 8]")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    plot: Annotated[Path | None, Option(help="Draw the curves to a PNG, PDF or SVG.")] = None,
) -> None:
    """Simulate policies at one point and print their regret."""
    from netbandit.basics.mappings import without_nulls
    from netbandit.simulation.api import prepare_simulation

    names = _policy_names(policy)
    if plot and plot.suffix.lower() not in _PICTURE_FORMATS:
        raise InputError(f"{plot}: --plot takes a name that ends in {', '.join(_PICTURE_FORMATS)}")
    if effects and signal is not None:
        raise InputError("--signal scales random effects, but --effects gives them")
    shared = without_nulls({key: context.params[key] for key in _POINT_FLAGS})
    shared |= {"setting": setting.lower(), "memory_limit_gb": memory_limit}
    if carry_over is not None:
        changes = [*(changes or []), f"carry_over={carry_over}"]
    by_policy = _changes_by_policy(changes or [], names)

    with reading.saying_what_was_read() as read:
        shared |= _network_keywords(context.params, by_policy, read)
        prepared = [prepare_simulation(name, **(shared | by_policy[name])) for name in names]
        if read:
            read.append(f"{prepared[0].case.scenario.horizon:,} rounds to simulate")
    results = _run_with_progress(prepared, runs)

    if as_json:
        records = [record(result, setting) for result in results]
        print(json.dumps(records[0] | {"policies": records}))
    else:
        print_tables(results, setting)
    if plot:
        plot_simulations(results, describe(results[0], setting), plot)


def _policy_names(given: list[str] | None) -> list[str]:
    """Return each policy that the --policy flags name once, or else the paper's four."""
    from netbandit.basics.loading import is_user_file
    from netbandit.policies.registry import PAPERS_POLICIES

    names = [name.strip() for flag in given or PAPERS_POLICIES for name in flag.split(",")]
    return list(dict.fromkeys(name if is_user_file(name) else name.lower() for name in names))


def _network_keywords(
    flags: Mapping[str, Any], by_policy: dict[str, dict[str, Any]], read: list[str]
) -> dict[str, Any]:
    """Return the keywords `network` and `effects` for `simulate`, from the files that flags name.

    Any groups go into the options in `by_policy`, and each file's description into `read`.
    """
    from netbandit.basics.loading import is_user_file
    from netbandit.field.rosters import read_groups
    from netbandit.inputs.network_files import open_network
    from netbandit.networks.models import NETWORK_MODELS

    keywords: dict[str, Any] = {}
    files = {key: flags[key] for key in ("network", "effects") if flags[key]}
    if "network" in files and (
        is_user_file(flags["network"]) or flags["network"] in NETWORK_MODELS
    ):
        keywords["network"] = files.pop("network")
    if flags["groups"] and not ("thompson-fs" in by_policy and files):
        raise InputError("--groups is for thompson-fs, on the people of --network or --effects")
    reading.require_groups_for_column(flags["groups"], flags["group_column"])
    file_flags = reading.network_flags(flags)
    for flag, value in file_flags.items():
        if value and not files:
            name = flag.replace("_", "-")
            raise InputError(f"--{name} describes a file of --network or --effects")

    for key, path in files.items():
        file = open_network(Path(path), key == "effects", **file_flags)
        one_way = flags["directed"] or key == "effects"
        people = file.network(one_way)
        keywords[key] = file.effects() if key == "effects" else people
        read.append(reading.describe_network(file, people, one_way))
    if flags["groups"]:
        by_policy["thompson-fs"]["groups"] = read_groups(
            Path(flags["groups"]), people, flags["encoding"], flags["group_column"]
        )
    return keywords


def _run_with_progress(prepared: list["PreparedSimulation"], runs: int) -> list["Simulation"]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Simulating", total=runs * len(prepared))
        return [simulation.run(runs, lambda: progress.advance(bar)) for simulation in prepared]


def _changes_by_policy(changes: list[str], names: list[str]) -> dict[str, dict[str, Any]]:
    """Return each policy's keywords from the --set flags. A key goes to all that take it."""
    from netbandit.basics.validation import unknown_name
    from netbandit.simulation.api import keys_of

    by_policy: dict[str, dict[str, Any]] = {name: {} for name in names}
    for change in changes:
        address, equals, value = change.partition("=")
        owner, _, key = address.strip().rpartition(".")
        if not equals:
            raise InputError(f"--set {change}: write it as KEY=VALUE")
        if owner in ("world", "network"):
            for keywords in by_policy.values():
                keywords.setdefault(f"{owner}_options", {})[key] = _typed(value)
            continue
        if owner and owner not in names:
            raise InputError(f"--set {change}: {owner!r} is not among the policies chosen")
        keys = {name: keys_of(name) for name in ([owner] if owner else names)}
        takers = [name for name in keys if key in keys[name]]
        if not takers:
            known = dict.fromkeys(
                known_key for of_policy in keys.values() for known_key in of_policy
            )
            raise InputError(f"--set {change}: {unknown_name('key', key, known)}")
        for name in takers:
            by_policy[name][key] = value
    return by_policy


def _typed(text: str) -> Any:
    """Read a value as JSON if it is that, so that a number is one even for an untyped parameter."""
    try:
        return json.loads(text)
    except ValueError:
        return text
