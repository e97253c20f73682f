"""What is stored beside an experiment's runs, for the tables and figures that read them."""

from collections.abc import Iterable
from typing import Any

from netbandit.policies.registry import POLICIES, policy_class, policy_options
from netbandit.replication.config.departures import changed, is_reduced
from netbandit.replication.config.schema import Config, Experiment
from netbandit.simulation.case import Case

# By the first of these that it knows.
_TOLD = {
    "support": "the links",
    "column_sizes": "counts of links",
    "row_sparsity": "counts of links",
    "theta_norm": "the size of the effects",
}


def about(config: Config, name: str, by_policy: Iterable[list[Case]]) -> dict[str, Any]:
    experiment, by_policy = config.experiment(name), list(by_policy)
    settings = {each: config.settings[each] for each in experiment.settings}
    setting, policy = experiment.settings[0], experiment.policies[0]
    usual = settings[setting].policies.get(policy, {})
    if policy in POLICIES:
        usual = vars(policy_options(policy, usual))
    tuned = {each: setting for each, setting in settings.items() if setting.tuned}
    first_cases = [cases[0] for cases in by_policy] if name in config.league_cases else []
    players = {case.policy: _player(config, experiment, case) for case in first_cases}
    return ({"players": players} if players else {}) | {
        "experiment": name,
        "title": experiment.title,
        "runs": experiment.runs,
        "varied": experiment.varied,
        "usual_value": usual.get(experiment.varied or ""),
        "options": experiment.options,
        "reduced": is_reduced(config, name),
        "changed": changed(config, name, [case for each in by_policy for case in each]),
        "tuned": list(tuned),
        "tuned_sizes": {each: list(setting.size_policies) for each, setting in tuned.items()},
        "tuning_villages": {
            each: setting.tuning_villages
            for each, setting in tuned.items()
            if setting.village_policies
        },
        "changes": {each: setting.change or each for each, setting in settings.items()},
    }


def _player(config: Config, experiment: Experiment, case: Case) -> dict[str, Any]:
    """What a policy is told in a case of the league, and with which options it plays."""
    knows, options = policy_class(case.policy).knows, case.as_json()["options"]
    has_groups = bool(case.scenario.world_options.get("communities"))
    asks_for_groups = options.get("groups", "groups" in knows)
    help = {"the lag": options.get("carry_over"), "the groups": has_groups and asks_for_groups}
    told = next((words for fact, words in _TOLD.items() if fact in knows), "nothing of the network")
    grid = config.league.search.grids.get(case.policy)
    searched = grid and set(grid) <= set(experiment.options.get(case.policy, {}))
    return {
        "options": options,
        "told": told,
        "searched": bool(searched),
        "extra_help": " and ".join(words for words, given in help.items() if given),
    }
