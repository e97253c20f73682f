"""How a config departs from what is shipped, so that no output passes for what it is not."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from netbandit.basics.mappings import digest
from netbandit.policies.registry import POLICIES, policy_options
from netbandit.replication.claims import paper
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.schema import Config
from netbandit.simulation.case import Case
from netbandit.simulation.settings import Constants, Point, Setting, shipped_values

# Of the settings that verdicts are given under. They show an edit to the shipped file itself.
SETTING_CHECKSUMS = {
    "original": "0f5a30d1",
    "final": "50665d46",
    "stated": "872fd0d1",
    "tuned": "a850603b",
    "theory": "27dba1ce",
}


def setting_checksum(setting: Setting) -> str:
    return digest(setting.model_dump(mode="json", exclude={"description", "change"}))[:8]


def is_reduced(config: Config, name: str) -> bool:
    """True for any preset but the full one, and for a paper's experiment at less than its scale."""
    experiment = config.experiment(name)
    if config.preset != "full":
        return True
    if name not in paper.RUNS:
        return False
    values = {float(value) for value in experiment.vary.get(name, [])}
    some_villages = experiment.villages or config.villages.simulate
    return (
        experiment.runs < paper.RUNS[name]
        or experiment.point.horizon < paper.POINT["horizon"]
        or (name != "villages" and experiment.point.size < paper.POINT["size"])
        or (name == "villages" and some_villages is not None)
        or not values >= set(paper.SWEEPS.get(name, ()))
    )


def league_is_reduced(config: Config) -> bool:
    """True unless it has the shipped cases and policies, each case with all its runs."""
    shipped, cases = _shipped("full").league_cases, config.league_cases
    free = {"title", "runs", "policies", "options"}
    return set(cases) != set(shipped) or any(
        cases[name].runs < usual.runs
        or not set(cases[name].policies) >= set(usual.policies)
        or cases[name].model_dump(exclude=free) != usual.model_dump(exclude=free)
        for name, usual in shipped.items()
    )


def changed(config: Config, name: str | None, cases: Sequence[Case]) -> dict[str, list[str]]:
    """By shipped setting, what differs in these cases of an experiment, as `key = value`."""
    shipped, found = _shipped(config.preset), dict[str, list[str]]()
    for setting in dict.fromkeys(case.setting for case in cases):
        if setting in shipped.settings:
            own = [case for case in cases if case.setting == setting]
            differences = [
                *_in_model(config.settings[setting], shipped.settings[setting], setting),
                *_in_options(config, shipped, name, own),
                *(_in_point(config, shipped, name) if name else ()),
            ]
            found |= {setting: list(dict.fromkeys(differences))} if differences else {}
    return found


def overruled(config: Config) -> Iterator[str]:
    """The user's values for all settings that a value of theirs for one setting hides."""
    for policy, options in config.policies.items():
        for key, value in options.items():
            settings = [
                name
                for name, own in config.own_settings.items()
                if own.policies.get(policy, {}).get(key, value) != value
            ]
            if settings:
                where = ", ".join(settings)
                yield f"policies.{policy}.{key}: gives way to your own value under {where}"


@cache
def _shipped(preset: str) -> Config:
    known = preset if preset in shipped_values()["presets"] else "full"
    config = load_config({"preset": known}, local=False)
    # Nothing is shipped at the top level, so whatever stands there in the file is an edit.
    return config.model_copy(update=Constants().model_dump() | {"only": None})


def _in_model(setting: Setting, usual: Setting, name: str) -> Iterator[str]:
    if SETTING_CHECKSUMS.get(name) not in (None, setting_checksum(usual)):
        yield "its entry in config/config.yaml was edited"
    keys = {"weak_factor", "summed_noise", "noise_scales"}
    yield from _differences(setting.model_dump(include=keys), usual.model_dump(include=keys))


def _in_options(
    config: Config, shipped: Config, name: str | None, cases: Sequence[Case]
) -> Iterator[str]:
    experiment = config.experiment(name) if name else None
    on_villages = bool(experiment and experiment.network == "villages")
    entry = (shipped.experiments | shipped.studies | shipped.league_cases).get(name or "")
    for case in {(case.policy, case.value): case for case in cases}.values():
        if case.policy in POLICIES:
            size = None if case.matrix_file else case.scenario.size
            values = shipped.settings[case.setting].options(case.policy, size, on_villages)
            values |= entry.options.get(case.policy, {}) if entry and name not in paper.RUNS else {}
            usual = vars(policy_options(case.policy, values))
            varied = experiment.varied if experiment else None
            played = {key: value for key, value in case.options.items() if key != varied}
            yield from _differences(played, usual, f"{case.policy}.")


def _in_point(config: Config, shipped: Config, name: str) -> Iterator[str]:
    """An experiment of the user's own has no usual point, and any seed is as good as ours."""
    usual = (shipped.experiments | shipped.studies | shipped.league_cases).get(name)
    if usual is None:
        return
    experiment, point = config.experiment(name), usual.point
    if name in paper.RUNS and shipped.preset == "full":
        point = Point.model_validate(paper.POINT | {"seed": 0})
    unused = {"seed", str(experiment.varied)}
    unused |= {"size", "sparsity"} if experiment.network == "villages" else set()
    yield from _differences(experiment.point.model_dump(exclude=unused), point.model_dump())
    keys = {"network", "effects"}
    yield from _differences(experiment.model_dump(include=keys), usual.model_dump(include=keys))


def _differences(values: dict[str, Any], usual: dict[str, Any], owner: str = "") -> Iterator[str]:
    for key, value in values.items():
        if value != usual[key]:
            yield f"{owner}{key} = {value:g}" if type(value) is float else f"{owner}{key} = {value}"
