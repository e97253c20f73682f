"""Decides which value each of a policy's constants has at a point, and where it comes from."""

from typing import Any, NamedTuple

from netbandit.basics.validation import option_names
from netbandit.errors import InputError
from netbandit.policies.registry import policy_class
from netbandit.replication.config.places import Place
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import READ_BY_REPORT
from netbandit.replication.sources import GIVEN, SEARCHED, SHIPPED

OptionValues = dict[str, Any]


class Constant(NamedTuple):
    value: Any
    source: str


def constants(
    place: Place, setting: str, policy: str, candidate: OptionValues | None = None
) -> dict[str, Constant]:
    """Return the options that anything sets. All others have the policy's default.

    Where a search runs, `candidate` has values from its grid. The user's values beat searched and
    shipped ones, and among the user's own the more specific wins.
    """
    config, experiment, names = place.config, place.experiment, place.config.lineage(policy)
    where = experiment.drawn_size, experiment.network == "villages"
    of_setting = _combined(*(config.settings[setting].options(name, *where) for name in names))
    of_entry = _combined(*(experiment.options.get(name, {}) for name in names))
    layers = [(SHIPPED, of_setting)]
    if place.is_league:  # a case's options are the winners of our own search
        layers.append((SHIPPED, of_entry))
    if candidate is None:
        layers.append((GIVEN, stored_winner(place, setting, policy)))
    else:
        layers.append((SEARCHED, candidate))
    layers.append((GIVEN, _set_by_user(of_setting, place, setting, names)))
    if not place.is_league:  # these define the experiment
        layers.append((SHIPPED if place.name in READ_BY_REPORT else GIVEN, of_entry))
    for name in names:
        layers += [
            (GIVEN, config.variants[name].options if name in config.variants else {}),
            (GIVEN, config.options(name, *where)),
            (GIVEN, config.own_settings[setting].options(name, *where)),
            (GIVEN, config.own_options(place.name, name)),
        ]
    layers.append((GIVEN, place.varied_options.get(policy, {})))
    return {key: Constant(layer[key], source) for source, layer in layers for key in layer}


def option_values(
    place: Place, setting: str, policy: str, candidate: OptionValues | None = None
) -> OptionValues:
    """Return the value that `constants` gives each option, without its source."""
    chosen = constants(place, setting, policy, candidate)
    return {key: constant.value for key, constant in chosen.items()}


def stored_winner(place: Place, setting: str, policy: str) -> OptionValues:
    """Return the options that `winners` gives there, which it does only under a tuned setting."""
    config = place.config
    name = winner_at(place, setting, policy) if config.settings[setting].tuned else None
    if name is None:
        return {}
    base, options = config.base(policy), config.winners[name].options
    if unknown := options.keys() - set(option_names(policy_class(base).Options, base)):
        raise InputError(f"winners.{name}: {base} has no option {min(unknown)}; search again")
    return options


def winner_at(place: Place, setting: str, policy: str) -> str | None:
    """Return the name of the entry under `winners` that was found at this very point."""
    config = place.config
    if not config.winners:
        return None
    base, site = config.base(policy), place.site(policy)
    likeness = {
        name: (winner.variant == policy, winner.experiment == place.name, winner.setting == setting)
        for name, winner in reversed(config.winners.items())
        if winner.policy == base and winner.point == site
    }
    return max(likeness, key=likeness.__getitem__, default=None)


def _set_by_user(
    of_setting: OptionValues, place: Place, setting: str, names: list[str]
) -> OptionValues:
    """Return the setting's options that the user wrote, there or in a setting that it extends."""
    where = place.experiment.drawn_size, place.experiment.network == "villages"
    written = [
        item
        for ancestor in _ancestry(place.config, setting)
        for name in names
        for item in place.config.own_settings[ancestor].options(name, *where).items()
    ]
    return {key: value for key, value in of_setting.items() if (key, value) in written}


def _ancestry(config: Config, setting: str) -> list[str]:
    parent = config.settings[setting].extends
    return [setting, *(_ancestry(config, parent) if parent else [])]


def _combined(*layers: OptionValues) -> OptionValues:
    return {key: value for layer in layers for key, value in layer.items()}
