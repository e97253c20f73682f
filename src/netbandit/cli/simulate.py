"""`netbandit simulate`: one point, for one policy or several."""

import json
from pathlib import Path
from typing import Annotated, Any

from rich.console import Console
from rich.progress import Progress
from typer import Context, Option

from netbandit.cli import reading
from netbandit.cli.simulated import describe, plot_simulations, print_tables, record
from netbandit.errors import InputError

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
    from netbandit.basics.loading import is_user_file
    from netbandit.field.rosters import read_groups
    from netbandit.inputs.network_files import open_network
    from netbandit.networks.models import NETWORK_MODELS
    from netbandit.policies.registry import PAPERS_POLICIES
    from netbandit.simulation.api import prepare_simulation

    asked = policy or PAPERS_POLICIES
    listed = [name.strip() for each in asked for name in each.split(",")]
    names = list(dict.fromkeys(name if is_user_file(name) else name.lower() for name in listed))
    if plot and plot.suffix.lower() not in _PICTURE_FORMATS:
        raise InputError(f"{plot}: --plot takes a name that ends in {', '.join(_PICTURE_FORMATS)}")
    if effects and signal is not None:
        raise InputError("--signal scales random effects, but --effects gives them")
    point: dict[str, Any] = {
        "size": size,
        "sparsity": sparsity,
        "signal": signal,
        "horizon": horizon,
        "seed": seed,
    }
    point |= {"world": world, "budget": budget, "cost": cost}
    shared: dict[str, Any] = {key: value for key, value in point.items() if value is not None} | {
        "setting": setting.lower(),
        "memory_limit_gb": memory_limit,
    }
    changes = [*(changes or []), *([f"carry_over={carry_over}"] if carry_over is not None else [])]
    own = _changes_by_policy(changes, names)
    if network and (is_user_file(network) or network in NETWORK_MODELS):
        shared["network"], network = network, None
    if groups and not ("thompson-fs" in names and (network or effects)):
        raise InputError("--groups is for thompson-fs, on the people of --network or --effects")
    reading.require_groups_for_column(groups, group_column)
    how = reading.network_flags(context.params)
    for flag in (flag for flag in how if how[flag] and not (network or effects)):
        raise InputError(f"--{flag.replace('_', '-')} describes a file of --network or --effects")
    with reading.saying_what_was_read() as read:
        for key, path in {"network": network, "effects": effects}.items():
            if path:
                file = open_network(Path(path), key == "effects", **how)
                one_way = directed or key == "effects"
                people = file.network(one_way)
                shared[key] = file.effects() if key == "effects" else people
                read.append(reading.describe_network(file, people, one_way))
        if groups:
            own["thompson-fs"]["groups"] = read_groups(groups, people, encoding, group_column)
        prepared = [prepare_simulation(name, **(shared | own[name])) for name in names]
        read += [f"{prepared[0].case.scenario.horizon:,} rounds to simulate"] if read else []
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Simulating", total=runs * len(names))
        results = [each.run(runs, lambda: progress.advance(bar)) for each in prepared]
    if as_json:
        records = [record(result, setting) for result in results]
        print(json.dumps(records[0] | {"policies": records}))
    else:
        print_tables(results, setting)
    if plot:
        plot_simulations(results, describe(results[0], setting), plot)


def _changes_by_policy(changes: list[str], names: list[str]) -> dict[str, dict[str, Any]]:
    from netbandit.basics.validation import unknown_name
    from netbandit.simulation.api import keys_of

    by_policy: dict[str, dict[str, Any]] = {name: {} for name in names}
    for change in changes:
        address, equals, value = change.partition("=")
        owner, _, key = address.strip().rpartition(".")
        if not equals:
            raise InputError(f"--set {change}: write it as KEY=VALUE")
        if owner in ("world", "network"):
            for own in by_policy.values():
                own.setdefault(f"{owner}_options", {})[key] = _typed(value)
            continue
        if owner and owner not in names:
            raise InputError(f"--set {change}: {owner!r} is not among the policies chosen")
        keys = {name: keys_of(name) for name in ([owner] if owner else names)}
        takers = [name for name in keys if key in keys[name]]
        if not takers:
            known = dict.fromkeys(each for own in keys.values() for each in own)
            raise InputError(f"--set {change}: {unknown_name('key', key, known)}")
        for name in takers:
            by_policy[name][key] = value
    return by_policy


def _typed(text: str) -> Any:
    """A number stays one even for a parameter without a type."""
    try:
        return json.loads(text)
    except ValueError:
        return text
