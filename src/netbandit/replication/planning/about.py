"""What is stored beside an experiment's runs, for the tables and figures that read them."""

from typing import Any

from netbandit.replication.config import Config
from netbandit.replication.planning.points import is_reduced
from netbandit.simulation.cells import policy_spec


def about(config: Config, name: str) -> dict[str, Any]:
    experiment = config.experiment(name)
    settings = {each: config.settings[each] for each in experiment.settings}
    usual = policy_spec(config.policies, settings[experiment.settings[0]], experiment.policies[0])
    tuned = {each: setting for each, setting in settings.items() if setting.tuned}
    return {
        "experiment": name,
        "title": experiment.title,
        "runs": experiment.runs,
        "varied": experiment.varied,
        "usual_value": usual.options.get(experiment.varied or ""),
        "options": experiment.options,
        "reduced": is_reduced(config, name),
        "tuned": list(tuned),
        "tuned_sizes": {each: list(setting.size_policies) for each, setting in tuned.items()},
        "changes": {each: setting.change or each for each, setting in settings.items()},
    }
