"""Describe an experiment for the tables and figures that will read its runs."""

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
from netbandit.replication.config.points import ExperimentPoint, points_of
from netbandit.replication.config.schema import Config
from netbandit.replication.looks import setting_label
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


class PlayedConstants(NamedTuple):
    """These are a policy's constants at one point, under one setting."""

    point: ExperimentPoint
    setting: str
    policy: str
    constants: dict[str, Constant]


def chosen_constants(config: Config, name: str, searches: list[Search]) -> list[PlayedConstants]:
    """Return the constants of each policy at each point of an experiment, under each setting."""
    experiment = config.experiment(name)
    search_of = search_finder(searches)
    chosen = []
    everywhere = product(experiment.policies, experiment.settings, points_of(config, name))
    for policy, setting, point in everywhere:
        search = search_of(point, setting, policy)
        values = constants(point, setting, policy, search.stand_in if search else None)
        chosen.append(PlayedConstants(point, setting, policy, values))
    return chosen


def about(
    config: Config, name: str, cases: dict[str, list[Case]], searches: list[Search]
) -> dict[str, Any]:
    """Return the metadata that is stored beside an experiment's runs."""
    experiment = config.experiment(name)
    points = points_of(config, name)
    settings = {setting: config.settings[setting] for setting in experiment.settings}
    chosen = chosen_constants(config, name, searches)
    varied, panels = [*points[0].varied, None, None][:2]
    metadata = {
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
        "usual_values": {setting: _usual_value(points[0], setting) for setting in settings},
        "options": experiment.options,
        "reduced": is_reduced(config, name),
        "changed": changed(chosen),
        "tuned": [setting for setting in settings if settings[setting].tuned],
        "tuning_villages": {
            setting: _tuning_villages(points[0], setting, searches) for setting in settings
        },
        "changes": {
            setting_name: setting.change or setting_label(setting_name)
            for setting_name, setting in settings.items()
        },
    }
    if name in config.league_cases:
        metadata["players"] = {
            policy: _league_player(points[0], of_policy[0]) for policy, of_policy in cases.items()
        }
    return metadata


def _constants_played(
    chosen: list[PlayedConstants], cases: dict[str, list[Case]]
) -> list[dict[str, Any]]:
    """Return an entry for each policy at each point. `collect` fills in the searches' winners."""
    # On the villages, all cases of a point have the same options.
    case_at = {
        (policy, case.setting, *case.varied.values()): case
        for policy, of_policy in cases.items()
        for case in of_policy
    }
    entries = []
    for point, setting, policy, values in chosen:
        case = case_at[policy, setting, *point.varied.values()]
        sources = {key: values[key].source if key in values else DEFAULT for key in case.options}
        entries.append(
            {
                "policy": policy,
                "setting": setting,
                "labels": list(point.varied.values()),
                "search": case.search,
                "options": as_json(case.options),
                "sources": sources,
                "constants_source": source_for_legend(point, policy, values),
                "tuning": tuning_mark(point, setting, policy, values),
            }
        )
    return entries


def _stored_options(search: Search) -> dict[str, Any]:
    """Return what `winners` has for the same point, which the search overrules."""
    name = winner_at(search.point, search.setting, search.policy)
    return search.point.config.winners[name].options if name else {}


def _tuning_villages(point: ExperimentPoint, name: str, searches: list[Search]) -> list[int]:
    """Return the villages on which a setting's constants were searched, by us or in this run."""
    setting = point.config.settings[name]
    villages = setting.tuning_villages if setting.tuned and setting.village_policies else []
    if not point.experiment.villages and any(search.setting == name for search in searches):
        return sorted({*villages, *point.config.tuning.villages})
    return villages


def _usual_value(point: ExperimentPoint, setting: str) -> Any:
    """Return what the option along the axis would be if it were not varied, or else None."""
    option = next(iter(point.varied), "").rpartition(".")[2]
    for policy, options in point.varied_options.items():
        if option in options:
            usual = option_values(replace(point, varied_options={}), setting, policy)
            return as_json(vars(policy_options(point.config.base(policy), usual))[option])
    return None


def _league_player(point: ExperimentPoint, case: Case) -> dict[str, Any]:
    """Return what a policy is told in a case of the league, and with which options it plays."""
    knows = policy_class(point.config.base(case.policy)).knows
    options = case.as_json()["options"]
    has_groups = bool(case.scenario.world_options.get("communities"))
    asks_for_groups = options.get("groups", "groups" in knows)
    extra_help = {
        "the lag": options.get("carry_over"),
        "the groups": has_groups and asks_for_groups,
    }
    told = next((words for fact, words in _TOLD.items() if fact in knows), "nothing of the network")
    shipped = shipped_tuning(point, case.setting, case.policy)
    return {
        "tuned_at": shipped.point if shipped else {},
        "options": options,
        "told": told,
        "extra_help": " and ".join(words for words, given in extra_help.items() if given),
    }
