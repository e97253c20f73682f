"""Which searched constants a policy plays with at a place, and how well they fit there."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from netbandit.basics.imports import content_digest
from netbandit.basics.loading import file_at, is_outside
from netbandit.basics.user_files import user_files
from netbandit.basics.validation import option_names
from netbandit.policies.registry import policy_class, registration
from netbandit.replication.claims import paper
from netbandit.replication.config.departures import shipped_config
from netbandit.replication.config.places import Place, places
from netbandit.replication.config.schema import Winner
from netbandit.replication.planning.case_files import numerical_files
from netbandit.replication.results import TUNED_HERE

OLDER_CODE = "tuned for older code"
_UNLIKE = 10  # a difference in kind, against the logarithm of a ratio


class Tuned(NamedTuple):
    mark: str | None  # None where nothing claims to be tuned
    searched: dict[str, Any]  # what a search of the user's found
    site: dict[str, Any]  # where the constants were found


def tuned(place: Place, setting: str, policy: str) -> Tuned:
    """By the nearest winner. The paper's algorithms take one only where tuning is asked for."""
    config, base, site = place.config, place.config.base(policy), place.site(policy)
    asked = config.settings[setting].tuned or setting in searched_settings(place)
    names = set(option_names(policy_class(base).Options, base))
    own = [w for w in config.winners.values() if w.policy == base and names >= set(w.options)]
    if not asked and base in (*paper.ALGORITHMS, "linucb-search"):
        own = []

    def remoteness(winner: Winner) -> tuple[float, bool, bool, bool]:
        keys = site.keys() | winner.point.keys()
        distance = math.fsum(_gap(site.get(key), winner.point.get(key)) for key in keys)
        is_foreign = winner.experiment != place.name, winner.setting != setting
        return distance, _is_stale(winner), *is_foreign

    winner = min([*own, *_shipped(place, setting, base)], key=remoteness, default=None)
    if winner is None:
        return Tuned("untuned" if asked and names else None, {}, {})
    searched = winner.options if winner.code else {}
    played = place.options(setting, policy, searched)
    if _is_stale(winner):
        mark = OLDER_CODE
    elif any(played.get(key) != value for key, value in winner.options.items()):
        mark = "not as tuned"
    else:
        mark = TUNED_HERE if winner.point == site else "tuned elsewhere"
    return Tuned(mark, searched, winner.point)


def searched_settings(place: Place) -> list[str]:
    """If `tuning.experiments` names the experiment: its tuned settings, or else all."""
    config, names = place.config, place.experiment.settings
    if not (place.is_league or place.name in config.tuning.experiments):
        return []
    return [each for each in names if config.settings[each].tuned] or names


def code_of(policy: str) -> str:
    if is_outside(policy):
        return user_files(file_at(policy)).digest()[:12]
    return _our_code(str(registration(policy).address).partition(":")[0])


@cache
def _our_code(module: str) -> str:
    return content_digest(numerical_files(module))[:12]


def _is_stale(winner: Winner) -> bool:
    return bool(winner.code) and winner.code != code_of(winner.policy)


def _gap(first: Any, second: Any) -> float:
    if all(type(each) in (int, float) and each > 0 for each in (first, second)):
        return abs(math.log(first / second))
    return 0 if first == second else _UNLIKE


def _shipped(place: Place, name: str, policy: str) -> Iterator[Winner]:
    """The constants that a league's case or a tuned setting has of its own."""
    shipped, here = shipped_config("full"), place.experiment
    if place.name in shipped.league_cases:
        (case,) = places(shipped, place.name)
        if options := case.experiment.options.get(policy):
            site = case.site(policy)
            yield Winner(policy=policy, options=options, point=site, experiment=place.name)
            return
    setting, site = place.config.settings[name], {"network": "random", **paper.POINT}
    on_villages = here.network == "villages"
    if on_villages and policy in setting.village_policies:
        site = {key: site[key] for key in ("signal", "horizon")} | {"network": "villages"}
    elif policy in setting.size_policies.get(here.drawn_size or 0, {}):
        site["size"] = here.drawn_size
    options = shipped.settings.get(name, setting).options(policy, here.drawn_size, on_villages)
    if setting.tuned and options:
        yield Winner(policy=policy, options=options, point=site | setting.tuned_at)
