"""What is stored beside an experiment's runs, for the tables and figures that read them."""

from dataclasses import replace
from itertools import product
from typing import Any

from netbandit.basics.mappings import as_json
from netbandit.policies.registry import policy_class, policy_options
from netbandit.replication.config.departures import changed, is_reduced
from netbandit.replication.config.looks import setting_label
from netbandit.replication.config.places import Place, places
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import READ_BY_REPORT
from netbandit.replication.planning import plan
from netbandit.replication.planning.winners import tuned
from netbandit.simulation.case import Case

# By the first of these that it knows.
_TOLD = {
    "support": "the links",
    "column_sizes": "counts of links",
    "row_sparsity": "counts of links",
    "theta_norm": "the size of the effects",
}


def about(config: Config, name: str) -> dict[str, Any]:
    experiment, here = config.experiment(name), places(config, name)
    settings = {each: config.settings[each] for each in experiment.settings}
    points = list(product(settings, here))
    tuning = {
        policy: [tuned(place, setting, policy) for setting, place in points]
        for policy in experiment.policies
    }
    # In an experiment of the user's own, searched constants are marked as tuned, not as a change.
    is_ours = name in READ_BY_REPORT
    played = [
        (place, setting, policy, place.options(setting, policy, each.searched if is_ours else {}))
        for policy, own in tuning.items()
        for (setting, place), each in zip(points, own, strict=True)
    ]
    varied, panels = [*here[0].varied, None, None][:2]
    found = {
        "experiment": name,
        "title": experiment.title,
        "runs": experiment.runs,
        "varied": varied,
        "panels": panels,
        "points": [list(place.varied.values()) for _, place in points],
        "marks": [[each.mark for each in own] for own in tuning.values()],
        "drawing": experiment.model_dump(include={"plot", "per_person", "axes", "bands", "timed"}),
        "network": experiment.network,
        "usual_values": {each: _usual_value(here[0], each) for each in settings},
        "options": experiment.options,
        "reduced": is_reduced(config, name),
        "changed": changed(played),
        "tuned": [each for each in settings if settings[each].tuned],
        "tuning_villages": {
            each: setting.tuning_villages
            for each, setting in settings.items()
            if setting.tuned and setting.village_policies
        },
        "changes": {
            each: setting.change or setting_label(each) for each, setting in settings.items()
        },
    }
    if name in config.league_cases:
        found["players"] = {
            policy: _player(config, own[0]) | {"tuned_at": tuning[policy][0].site}
            for policy, own in plan.cases(config, name).items()
        }
    return found


def _usual_value(place: Place, setting: str) -> Any:
    """What the option along the axis would be, if it were not varied."""
    option = next(iter(place.varied), "").rpartition(".")[2]
    for policy in (each for each, own in place.varied_options.items() if option in own):
        usual = replace(place, varied_options={}).options(setting, policy, {})
        return as_json(vars(policy_options(place.config.base(policy), usual))[option])
    return None


def _player(config: Config, case: Case) -> dict[str, Any]:
    """What a policy is told in a case of the league, and with which options it plays."""
    knows, options = policy_class(config.base(case.policy)).knows, case.as_json()["options"]
    has_groups = bool(case.scenario.world_options.get("communities"))
    asks_for_groups = options.get("groups", "groups" in knows)
    help = {"the lag": options.get("carry_over"), "the groups": has_groups and asks_for_groups}
    told = next((words for fact, words in _TOLD.items() if fact in knows), "nothing of the network")
    return {
        "options": options,
        "told": told,
        "extra_help": " and ".join(words for words, given in help.items() if given),
    }
