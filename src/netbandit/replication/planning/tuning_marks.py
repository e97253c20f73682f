"""Say how well a policy's constants suit the point at which it plays."""

from typing import Any, NamedTuple

from netbandit.basics.validation import option_names
from netbandit.policies.registry import policy_class
from netbandit.replication import paper
from netbandit.replication.config.constants import Constant, stored_winner
from netbandit.replication.config.departures import shipped_config
from netbandit.replication.config.points import ExperimentPoint, points_of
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
    point: dict[str, Any]  # where they were searched, from `ExperimentPoint.as_dict`


def tuning_mark(
    point: ExperimentPoint, setting: str, policy: str, chosen: dict[str, Constant]
) -> str | None:
    """Return the entry for the column `tuning`, or None where nothing claims to be tuned."""
    if any(constant.source == SEARCHED for constant in chosen.values()):
        return TUNED_HERE
    is_asked = point.config.settings[setting].tuned or setting in searched_settings(point)
    if not (is_asked and _option_names(point, policy)):
        return None
    if stored_winner(point, setting, policy):
        return GIVEN
    shipped = shipped_tuning(point, setting, policy)
    if shipped and all(
        key in chosen and chosen[key].value == value for key, value in shipped.options.items()
    ):
        return TUNED_HERE if shipped.point == point.as_dict(policy) else TUNED_ELSEWHERE
    return GIVEN if any(constant.source == GIVEN for constant in chosen.values()) else UNTUNED


def source_for_legend(
    point: ExperimentPoint, policy: str, chosen: dict[str, Constant]
) -> str | None:
    """Return where a policy's constants come from, leaving out those that `vary` sets."""
    shown = set(_option_names(point, policy)) - point.varied_options.get(policy, {}).keys()
    sources = {chosen[key].source if key in chosen else DEFAULT for key in shown}
    if special := [source for source in (SEARCHED, GIVEN) if source in sources]:
        return " and ".join(special)
    return next((source for source in (SHIPPED, DEFAULT) if source in sources), None)


def shipped_tuning(point: ExperimentPoint, setting_name: str, policy: str) -> ShippedTuning | None:
    """Return the searched constants that a league's case or a tuned setting has of its own."""
    shipped = shipped_config("full")
    base = point.config.base(policy)
    if point.name in shipped.league_cases:
        (case,) = points_of(shipped, point.name)
        if options := case.experiment.options.get(base):
            return ShippedTuning(options, case.as_dict(base))
    setting = point.config.settings[setting_name]
    tuned_at = {"network": "random", **paper.POINT}
    size, on_villages = point.network_kind
    if on_villages and base in setting.village_policies:
        tuned_at = {key: tuned_at[key] for key in ("signal", "horizon")} | {"network": "villages"}
    elif base in setting.size_policies.get(size or 0, {}):
        tuned_at["size"] = size
    options = shipped.settings.get(setting_name, setting).options(base, size, on_villages)
    return (
        ShippedTuning(options, tuned_at | setting.tuned_at) if setting.tuned and options else None
    )


def _option_names(point: ExperimentPoint, policy: str) -> list[str]:
    return option_names(policy_class(point.config.base(policy)).Options, policy)
