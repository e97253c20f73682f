"""Expand an experiment into its points, by what each key under `vary` means."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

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

Labelled = tuple[float | str, Any]  # a value under `vary`, after its label


@dataclass(frozen=True)
class ExperimentPoint:
    """An ExperimentPoint is a Point in its context: its experiment, and what is varied there."""

    config: Config
    name: str  # of the experiment; empty outside any
    experiment: Experiment  # with the values and the network of this point
    varied: dict[str, Any] = field(default_factory=dict)  # a number or a label for each key
    varied_options: dict[str, dict[str, Any]] = field(default_factory=dict)  # by policy

    @property
    def values(self) -> Point:
        """Return the size, sparsity, signal, horizon and other values of this point."""
        return self.experiment.point

    @property
    def network_kind(self) -> tuple[int | None, bool]:
        """Return the size of its drawn networks, if any, and whether it is on the villages."""
        return self.experiment.drawn_size, self.experiment.network == "villages"

    def fixed_options(self, policy: str) -> dict[str, Any]:
        """Return the options that a variant or `vary` sets, which a search leaves alone."""
        variants = [self.config.variants[name] for name in self.config.lineage(policy)[1:]]
        return merged(
            *(variant.options for variant in variants), self.varied_options.get(policy, {})
        )

    def as_dict(self, policy: str) -> dict[str, Any]:
        """Return all about this point that the policy's best constants may depend on."""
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


def standalone_point(config: Config, network: str = "random", **changes: Any) -> ExperimentPoint:
    """Return the config's top-level point with these changes, outside any experiment."""
    values = config.point.model_copy(update=changes)
    return ExperimentPoint(config, "", Experiment(runs=1, point=values, network=network))


class _Target(NamedTuple):
    """A varied key's value goes to this path: in some policies' options, or in the experiment."""

    path: tuple[str, ...]
    policies: list[str]


def points_of(config: Config, name: str) -> list[ExperimentPoint]:
    """Return an experiment's points, one for each combination of the values under `vary`."""
    vary = config.experiment(name).vary
    try:
        targets = {key: _target_of(config, name, key) for key in vary}
        meanings = [
            (target.path, owner) for target in targets.values() for owner in target.policies or [""]
        ]
        if len(set(meanings)) < len(meanings):
            raise InputError("vary: its two keys mean the same")
        choices = product(*map(_labelled, vary.values()))
        return [_point_with(config, name, targets, choice) for choice in choices]
    except InputError as error:
        raise InputError(f"{config.key_of(name)}: {error}") from None


def _point_with(
    config: Config, name: str, targets: dict[str, _Target], choice: tuple[Labelled, ...]
) -> ExperimentPoint:
    """Return the point at which each varied key has its labelled value in `choice`."""
    experiment = config.experiment(name)
    values = experiment.model_dump()
    varied = {}
    options: dict[str, Any] = {}
    for (key, target), (label, value) in zip(targets.items(), choice, strict=True):
        varied[key.removeprefix("point.")] = label
        for part in reversed(target.path):
            value = {part: value}
        if target.policies:
            options = merged(options, dict.fromkeys(target.policies, value))
        else:
            values = merged(values, value)
    point = validated(Point, as_mapping(values["point"], "vary.point"), "vary.")
    if "signal" in varied and world_address(point.world) == INTERACTIONS:
        raise InputError("vary.signal: given effects fix it")
    experiment = experiment.model_copy(update={"point": point, "network": str(values["network"])})
    return ExperimentPoint(config, name, experiment, varied, options)


def _labelled(values: list[Any] | dict[str, Any]) -> list[Labelled]:
    """Pair each value with its label. Numbers are their own, unless mixed with anything else."""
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


def _target_of(config: Config, name: str, key: str) -> _Target:
    """Find what a key under `vary` means, and refuse one that is unknown or ambiguous."""
    section, _, inner = key.removeprefix("point.").partition(".")
    if inner and section in ("network_options", "world_options"):
        return _Target(("point", section, inner), [])
    policies = config.experiment(name).policies
    known = {f"point.{field}": _Target(("point", field), []) for field in Point.model_fields}
    known |= {"network": _Target(("network",), []), "point": _Target(("point",), [])}
    for policy in policies:
        for option in option_names(policy_class(config.base(policy)).Options, policy):
            known[f"{policy}.{option}"] = _Target((option,), [policy])

    meant = [full_key for full_key in known if key in (full_key, full_key.rpartition(".")[2])]
    if not meant:
        raise InputError(f"vary: {unknown_name('key', key, known)}")
    owners = [policy for full_key in meant for policy in known[full_key].policies]
    is_shared = name in config.studies and len(meant) == len(owners) == len(policies)
    if (len(meant) > 1 and not is_shared) or key in COLUMNS:
        raise InputError(f"vary.{key}: could mean two things; write {' or '.join(meant)}")
    return _Target(known[meant[0]].path, owners)
