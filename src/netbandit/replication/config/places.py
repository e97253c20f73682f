"""The points of an experiment: what each key under `vary` means, and the options there."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any

from netbandit.basics.mappings import as_mapping, merged
from netbandit.basics.validation import option_names, unknown_name, validated
from netbandit.errors import InputError
from netbandit.policies.registry import policy_class
from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.schema import Config
from netbandit.simulation.settings import Point
from netbandit.worlds.registry import INTERACTIONS, world_address

# A varied key names a column of the tables, so it cannot be one of theirs.
COLUMNS = {"setting", "experiment", "policy", "other", "value", "panel", "run", "runs"}
COLUMNS |= {"key", "curve", "regret", "seconds", "lower", "upper", "slope", "unit", "tuning"}
COLUMNS |= {"option", "source", "measure"}


@dataclass(frozen=True)
class Place:
    """One point of an experiment."""

    config: Config
    name: str  # of the experiment; empty outside any
    experiment: Experiment  # with the point and the network that it has here
    varied: dict[str, Any] = field(default_factory=dict)  # a number or a label for each key
    varied_options: dict[str, dict[str, Any]] = field(default_factory=dict)  # by policy

    def fixed_options(self, policy: str) -> dict[str, Any]:
        """Those that a variant or a point is about. A search leaves them alone."""
        variants = [self.config.variants[each] for each in self.config.lineage(policy)[1:]]
        return merged(*(each.options for each in variants), self.varied_options.get(policy, {}))

    def site(self, policy: str) -> dict[str, Any]:
        """All that a policy's best constants may depend on."""
        experiment = self.experiment
        unused = {"seed"} if experiment.drawn_size else {"seed", "size", "sparsity"}
        return (
            {"network": experiment.file or experiment.network}
            | experiment.model_dump(include={"villages"}, exclude_none=True)
            | experiment.point.model_dump(exclude=unused, exclude_defaults=True)
            | {f"options.{key}": value for key, value in self.fixed_options(policy).items()}
        )

    @property
    def is_league(self) -> bool:
        return self.name in self.config.league_cases


def lone_place(config: Config, network: str = "random", **point: Any) -> Place:
    """The top-level point with these changes, outside any experiment."""
    at = config.point.model_copy(update=point)
    return Place(config, "", Experiment(runs=1, point=at, network=network))


def places(config: Config, name: str) -> list[Place]:
    experiment, found = config.experiment(name), []
    try:
        keys = {key: _path_and_policies(config, name, key) for key in experiment.vary}
        meanings = [(path, each) for path, policies in keys.values() for each in policies or [""]]
        if len(set(meanings)) < len(meanings):
            raise InputError("vary: its two keys mean the same")
        for choice in product(*map(_labelled, experiment.vary.values())):
            values, varied, options = experiment.model_dump(), {}, dict[str, Any]()
            for (key, (path, policies)), (label, value) in zip(keys.items(), choice, strict=True):
                varied[key.removeprefix("point.")] = label
                for part in reversed(path):
                    value = {part: value}
                options = merged(options, dict.fromkeys(policies, value))
                values = values if policies else merged(values, value)
            point = validated(Point, as_mapping(values["point"], "vary.point"), "vary.")
            here = experiment.model_copy(update={"point": point, "network": str(values["network"])})
            if "signal" in varied and world_address(point.world) == INTERACTIONS:
                raise InputError("vary.signal: given effects fix it")
            found.append(Place(config, name, here, varied, options))
    except InputError as error:
        raise InputError(f"{config.place_of(name)}: {error}") from None
    return found


def _labelled(values: list[Any] | dict[str, Any]) -> list[tuple[float | str, Any]]:
    """Numbers are their own labels, unless they are mixed with anything else."""
    if isinstance(values, dict):
        return [(str(label), value) for label, value in values.items()]
    if all(map(_fits_a_float, values)):
        return [(float(value), value) for value in values]
    return [(_in_words(value), value) for value in values]


def _fits_a_float(value: Any) -> bool:
    """Tell whether it is a number that a column of floats holds with all its digits."""
    return type(value) is float or (type(value) is int and abs(value) <= 2**53)


def _in_words(value: Any) -> str:
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def _path_and_policies(config: Config, name: str, key: str) -> tuple[tuple[str, ...], list[str]]:
    """Where a key's value goes: into the experiment, or into the options of some policies."""
    policies = config.experiment(name).policies
    known: dict[str, tuple[tuple[str, ...], list[str]]] = {
        f"point.{each}": (("point", each), []) for each in Point.model_fields
    }
    known |= {each: ((each,), []) for each in ("network", "point")}
    section, _, inner = key.removeprefix("point.").partition(".")
    if inner and section in ("network_options", "world_options"):
        return ("point", section, inner), []
    for policy in policies:
        for option in option_names(policy_class(config.base(policy)).Options, policy):
            known[f"{policy}.{option}"] = (option,), [policy]
    meant = [each for each in known if key in (each, each.rpartition(".")[2])]
    if not meant:
        raise InputError(f"vary: {unknown_name('key', key, known)}")
    owners = [policy for each in meant for policy in known[each][1]]
    is_shared = name in config.studies and len(meant) == len(owners) == len(policies)
    if (len(meant) > 1 and not is_shared) or key in COLUMNS:
        raise InputError(f"vary.{key}: could mean two things; write {' or '.join(meant)}")
    return known[meant[0]][0], owners
