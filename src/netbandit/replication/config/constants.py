"""Decide which value each of a policy's constants has at a point, and where it comes from."""

from typing import Any, NamedTuple

from netbandit.basics.validation import option_names
from netbandit.errors import InputError
from netbandit.policies.registry import policy_class
from netbandit.replication.config.points import ExperimentPoint
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import READ_BY_REPORT
from netbandit.replication.sources import GIVEN, SEARCHED, SHIPPED

OptionValues = dict[str, Any]


class Constant(NamedTuple):
    value: Any
    source: str


def constants(
    point: ExperimentPoint, setting: str, policy: str, candidate: OptionValues | None = None
) -> dict[str, Constant]:
    """Return the options that anything sets. All others have the policy's default.

    Where a search runs, `candidate` has values from its grid. The user's values beat searched and
    shipped ones, and among the user's own the more specific wins.
    """
    config = point.config
    experiment = point.experiment
    names = point.config.lineage(policy)
    network = point.network_kind
    of_setting = _combined(*(config.settings[setting].options(name, *network) for name in names))
    of_entry = _combined(*(experiment.options.get(name, {}) for name in names))
    layers = [(SHIPPED, of_setting)]
    if point.is_league:  # a case's options are the winners of our own search
        layers.append((SHIPPED, of_entry))
    if candidate is None:
        layers.append((GIVEN, stored_winner(point, setting, policy)))
    else:
        layers.append((SEARCHED, candidate))
    layers.append((GIVEN, _set_by_user(of_setting, point, setting, names)))
    if not point.is_league:  # these define the experiment
        layers.append((SHIPPED if point.name in READ_BY_REPORT else GIVEN, of_entry))
    for name in names:
        layers += [
            (GIVEN, config.variants[name].options if name in config.variants else {}),
            (GIVEN, config.options(name, *network)),
            (GIVEN, config.user_settings[setting].options(name, *network)),
            (GIVEN, config.user_options(point.name, name)),
        ]
    layers.append((GIVEN, point.varied_options.get(policy, {})))
    return {key: Constant(layer[key], source) for source, layer in layers for key in layer}


def option_values(
    point: ExperimentPoint, setting: str, policy: str, candidate: OptionValues | None = None
) -> OptionValues:
    """Return the value that `constants` gives each option, without its source."""
    chosen = constants(point, setting, policy, candidate)
    return {key: constant.value for key, constant in chosen.items()}


def stored_winner(point: ExperimentPoint, setting: str, policy: str) -> OptionValues:
    """Return the options that `winners` gives there, which it does only under a tuned setting."""
    config = point.config
    name = winner_at(point, setting, policy) if config.settings[setting].tuned else None
    if name is None:
        return {}
    base = config.base(policy)
    options = config.winners[name].options
    if unknown := options.keys() - set(option_names(policy_class(base).Options, base)):
        raise InputError(f"winners.{name}: {base} has no option {min(unknown)}; search again")
    return options


def winner_at(point: ExperimentPoint, setting: str, policy: str) -> str | None:
    """Return the name of the entry under `winners` that was found at this very point."""
    config = point.config
    if not config.winners:
        return None
    base = config.base(policy)
    this_point = point.as_dict(policy)
    likeness = {
        name: (winner.variant == policy, winner.experiment == point.name, winner.setting == setting)
        for name, winner in reversed(config.winners.items())
        if winner.policy == base and winner.point == this_point
    }
    return max(likeness, key=likeness.__getitem__, default=None)


def _set_by_user(
    of_setting: OptionValues, point: ExperimentPoint, setting: str, names: list[str]
) -> OptionValues:
    """Return the setting's options that the user wrote, there or in a setting that it extends."""
    network = point.network_kind
    written = [
        item
        for ancestor in _ancestry(point.config, setting)
        for name in names
        for item in point.config.user_settings[ancestor].options(name, *network).items()
    ]
    return {key: value for key, value in of_setting.items() if (key, value) in written}


def _ancestry(config: Config, setting: str) -> list[str]:
    """List the setting, and then each that it extends."""
    parent = config.settings[setting].extends
    return [setting, *(_ancestry(config, parent) if parent else [])]


def _combined(*layers: OptionValues) -> OptionValues:
    return {key: value for layer in layers for key, value in layer.items()}
