"""What is stored beside an experiment's runs, for the tables and figures that read them."""

from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from netbandit.basics.mappings import as_json
from netbandit.policies.registry import policy_class, policy_options
from netbandit.replication.config.constants import (
    Constant,
    constants,
    option_values,
    winner_at,
)
from netbandit.replication.config.departures import changed, is_reduced
from netbandit.replication.config.looks import setting_label
from netbandit.replication.config.places import Place, places
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.searches import Search, search_finder
from netbandit.replication.planning.tuning_marks import (
    shipped_tuning,
    source_for_legend,
    tuning_mark,
)
from netbandit.replication.sources import DEFAULT
from netbandit.simulation.case import Case

# By the first of these that it knows.
_TOLD = {
    "support": "the links",
    "column_sizes": "counts of links",
    "row_sparsity": "counts of links",
    "theta_norm": "the size of the effects",
}


class Chosen(NamedTuple):
    """A policy's constants at one point, under one setting."""

    place: Place
    setting: str
    policy: str
    constants: dict[str, Constant]


def chosen_constants(config: Config, name: str, searches: list[Search]) -> list[Chosen]:
    experiment, search_of, chosen = config.experiment(name), search_finder(searches), []
    everywhere = product(experiment.policies, experiment.settings, places(config, name))
    for policy, setting, place in everywhere:
        search = search_of(place, setting, policy)
        values = constants(place, setting, policy, search.stand_in if search else None)
        chosen.append(Chosen(place, setting, policy, values))
    return chosen


def about(
    config: Config, name: str, cases: dict[str, list[Case]], searches: list[Search]
) -> dict[str, Any]:
    experiment, points = config.experiment(name), places(config, name)
    settings = {each: config.settings[each] for each in experiment.settings}
    chosen = chosen_constants(config, name, searches)
    varied, panels = [*points[0].varied, None, None][:2]
    found = {
        "experiment": name,
        "title": experiment.title,
        "figure": experiment.figure or name,
        "runs": experiment.runs,
        "varied": varied,
        "panels": panels,
        "constants": _constants_played(chosen, cases),
        "searches": [search.summary | {"stored": _stored_options(search)} for search in searches],
        "measures": dict(zip(experiment.measure_names, experiment.measures, strict=True)),
        "drawing": experiment.model_dump(include={"plot", "per_person", "axes", "bands", "timed"}),
        "network": experiment.network,
        "usual_values": {each: _usual_value(points[0], each) for each in settings},
        "options": experiment.options,
        "reduced": is_reduced(config, name),
        "changed": changed(chosen),
        "tuned": [each for each in settings if settings[each].tuned],
        "tuning_villages": {each: _tuning_villages(points[0], each, searches) for each in settings},
        "changes": {
            each: setting.change or setting_label(each) for each, setting in settings.items()
        },
    }
    if name in config.league_cases:
        found["players"] = {policy: _player(points[0], own[0]) for policy, own in cases.items()}
    return found


def _constants_played(chosen: list[Chosen], cases: dict[str, list[Case]]) -> list[dict[str, Any]]:
    """Return an entry for each policy at each point. `collect` fills in the searches' winners."""
    # On the villages, all cases of a point have the same options.
    case_at = {
        (policy, case.setting, *case.varied.values()): case
        for policy, of_policy in cases.items()
        for case in of_policy
    }
    entries = []
    for place, setting, policy, values in chosen:
        case = case_at[policy, setting, *place.varied.values()]
        sources = {key: values[key].source if key in values else DEFAULT for key in case.options}
        entries.append(
            {
                "policy": policy,
                "setting": setting,
                "labels": list(place.varied.values()),
                "search": case.search,
                "options": as_json(case.options),
                "sources": sources,
                "constants_source": source_for_legend(place, policy, values),
                "tuning": tuning_mark(place, setting, policy, values),
            }
        )
    return entries


def _stored_options(search: Search) -> dict[str, Any]:
    """Return what `winners` has for the same point, which the search overrules."""
    name = winner_at(search.place, search.setting, search.policy)
    return search.place.config.winners[name].options if name else {}


def _tuning_villages(place: Place, name: str, searches: list[Search]) -> list[int]:
    """Return the villages on which a setting's constants were searched, by us or in this run."""
    setting = place.config.settings[name]
    villages = setting.tuning_villages if setting.tuned and setting.village_policies else []
    if not place.experiment.villages and any(search.setting == name for search in searches):
        return sorted({*villages, *place.config.tuning.villages})
    return villages


def _usual_value(place: Place, setting: str) -> Any:
    """What the option along the axis would be, if it were not varied."""
    option = next(iter(place.varied), "").rpartition(".")[2]
    for policy in (each for each, own in place.varied_options.items() if option in own):
        usual = option_values(replace(place, varied_options={}), setting, policy)
        return as_json(vars(policy_options(place.config.base(policy), usual))[option])
    return None


def _player(place: Place, case: Case) -> dict[str, Any]:
    """What a policy is told in a case of the league, and with which options it plays."""
    knows, options = policy_class(place.config.base(case.policy)).knows, case.as_json()["options"]
    has_groups = bool(case.scenario.world_options.get("communities"))
    asks_for_groups = options.get("groups", "groups" in knows)
    help = {"the lag": options.get("carry_over"), "the groups": has_groups and asks_for_groups}
    told = next((words for fact, words in _TOLD.items() if fact in knows), "nothing of the network")
    shipped = shipped_tuning(place, case.setting, case.policy)
    return {
        "tuned_at": shipped.site if shipped else {},
        "options": options,
        "told": told,
        "extra_help": " and ".join(words for words, given in help.items() if given),
    }
