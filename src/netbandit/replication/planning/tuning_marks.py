"""Says how well a policy's constants suit the point at which it plays."""

from typing import Any, NamedTuple

from netbandit.basics.validation import option_names
from netbandit.policies.registry import policy_class
from netbandit.replication.claims import paper
from netbandit.replication.config.constants import Constant, stored_winner
from netbandit.replication.config.departures import shipped_config
from netbandit.replication.config.places import Place, places
from netbandit.replication.planning.searches import searched_settings
from netbandit.replication.sources import (
    DEFAULT,
    GIVEN,
    SEARCHED,
    SHIPPED,
    TUNED_ELSEWHERE,
    TUNED_HERE,
    UNTUNED,
)


class ShippedTuning(NamedTuple):
    options: dict[str, Any]
    site: dict[str, Any]  # where they were searched, as `Place.site` gives it


def tuning_mark(place: Place, setting: str, policy: str, chosen: dict[str, Constant]) -> str | None:
    """Return the entry for the column `tuning`, or None where nothing claims to be tuned."""
    if any(constant.source == SEARCHED for constant in chosen.values()):
        return TUNED_HERE
    is_asked = place.config.settings[setting].tuned or setting in searched_settings(place)
    if not (is_asked and _option_names(place, policy)):
        return None
    if stored_winner(place, setting, policy):
        return GIVEN
    shipped = shipped_tuning(place, setting, policy)
    if shipped and all(
        key in chosen and chosen[key].value == value for key, value in shipped.options.items()
    ):
        return TUNED_HERE if shipped.site == place.site(policy) else TUNED_ELSEWHERE
    return GIVEN if any(constant.source == GIVEN for constant in chosen.values()) else UNTUNED


def source_for_legend(place: Place, policy: str, chosen: dict[str, Constant]) -> str | None:
    """Return where a policy's constants come from, leaving out those that `vary` sets."""
    shown = set(_option_names(place, policy)) - place.varied_options.get(policy, {}).keys()
    sources = {chosen[key].source if key in chosen else DEFAULT for key in shown}
    if special := [source for source in (SEARCHED, GIVEN) if source in sources]:
        return " and ".join(special)
    return next((source for source in (SHIPPED, DEFAULT) if source in sources), None)


def shipped_tuning(place: Place, setting_name: str, policy: str) -> ShippedTuning | None:
    """Return the searched constants that a league's case or a tuned setting has of its own."""
    shipped, experiment, base = shipped_config("full"), place.experiment, place.config.base(policy)
    if place.name in shipped.league_cases:
        (case,) = places(shipped, place.name)
        if options := case.experiment.options.get(base):
            return ShippedTuning(options, case.site(base))
    setting, site = place.config.settings[setting_name], {"network": "random", **paper.POINT}
    size, on_villages = experiment.drawn_size, experiment.network == "villages"
    if on_villages and base in setting.village_policies:
        site = {key: site[key] for key in ("signal", "horizon")} | {"network": "villages"}
    elif base in setting.size_policies.get(size or 0, {}):
        site["size"] = size
    options = shipped.settings.get(setting_name, setting).options(base, size, on_villages)
    return ShippedTuning(options, site | setting.tuned_at) if setting.tuned and options else None


def _option_names(place: Place, policy: str) -> list[str]:
    return option_names(policy_class(place.config.base(policy)).Options, policy)
