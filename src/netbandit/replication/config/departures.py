"""Find how a config departs from the shipped one, so that no output passes for what it is not."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any

from netbandit.basics.mappings import digest, section_at
from netbandit.policies.registry import POLICIES, policy_options
from netbandit.replication import paper
from netbandit.replication.config.constants import Constant
from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.points import ExperimentPoint
from netbandit.replication.config.schema import Config
from netbandit.replication.config.studies import READ_BY_REPORT
from netbandit.replication.sources import SEARCHED
from netbandit.simulation.settings import Constants, Point, Setting, shipped_values

# Of the settings that verdicts are given under. They show an edit to the shipped file itself.
SETTING_CHECKSUMS = {
    "original": "0f5a30d1",
    "final": "50665d46",
    "stated": "e4c88b83",
    "tuned": "1abde137",
    "theory": "b0e8b752",
}


def setting_checksum(setting: Setting) -> str:
    """Hash all of a setting that can change a run."""
    words = {"description", "change", "tuned_at"}
    return digest(setting.model_dump(mode="json", exclude=words))[:8]


def is_reduced(config: Config, name: str) -> bool:
    """Tell whether the preset is not the full one, or a paper's experiment is below its scale."""
    experiment = config.experiment(name)
    if config.preset != "full":
        return True
    if name not in paper.RUNS:
        return False
    values = set(experiment.values_of(name))
    some_villages = experiment.villages or config.villages.simulate
    return (
        experiment.runs < paper.RUNS[name]
        or experiment.point.horizon < paper.POINT["horizon"]
        or (name != "villages" and experiment.point.size < paper.POINT["size"])
        or (name == "villages" and some_villages is not None)
        or not values >= set(paper.SWEEPS.get(name, ()))
    )


def league_is_reduced(config: Config) -> bool:
    """Tell whether the league lacks a shipped case, policy or run, or differs in a case."""
    shipped = shipped_config("full").league_cases
    cases = config.league_cases
    free = {"title", "runs", "policies", "options"}
    return set(cases) != set(shipped) or any(
        cases[name].runs < usual.runs
        or not set(cases[name].policies) >= set(usual.policies)
        or cases[name].model_dump(exclude=free) != usual.model_dump(exclude=free)
        for name, usual in shipped.items()
    )


def changed(
    played: Iterable[tuple[ExperimentPoint, str, str, dict[str, Constant]]],
) -> dict[str, list[str]]:
    """List, for each shipped setting, what differs from it as `key = value`.

    Each of `played` is a point, a setting, a policy and its constants there.
    """
    by_setting: dict[str, dict[str, None]] = {}
    for point, setting, policy, options in played:
        config = point.config
        shipped = shipped_config(point.config.preset)
        if setting in shipped.settings:
            usual = (shipped.experiments | shipped.studies | shipped.league_cases).get(point.name)
            differences = [
                *_noise_differences(config.settings[setting], shipped.settings[setting], setting),
                *_option_differences(point, shipped.settings[setting], usual, policy, options),
                *(_point_differences(config, point.name, usual) if usual else ()),
            ]
            by_setting.setdefault(setting, {}).update(dict.fromkeys(differences))
    return {
        setting: list(differences) for setting, differences in by_setting.items() if differences
    }


def overruled(config: Config) -> Iterator[str]:
    """Yield a warning for each top-level option of the user's that their own setting hides."""
    for policy, options in config.policies.items():
        for key, value in options.items():
            settings = [
                name
                for name, constants in config.user_settings.items()
                if constants.policies.get(policy, {}).get(key, value) != value
            ]
            if settings:
                where = ", ".join(settings)
                yield f"policies.{policy}.{key}: gives way to your own value under {where}"


def misspelled_drops(config: Config) -> Iterator[str]:
    """Name each entry that is set to null, does not exist, and is much like one that does.

    This is no refusal, since the entry may be one that an earlier config file has.
    """
    for path in (["experiments"], ["studies"], ["settings"], ["league", "cases"]):
        for name, entry in section_at(config.user_values, *path).items():
            if entry is None and name not in section_at(shipped_values(), *path):
                for meant in get_close_matches(
                    name, section_at(config.model_dump(), *path), 1, 0.7
                ):
                    yield f"{'.'.join(path)}.{name}: there is no such entry; did you mean {meant}?"


@cache
def shipped_config(preset: str) -> Config:
    """Return the config as we ship it, under this preset if it is one of ours."""
    known = preset if preset in shipped_values()["presets"] else "full"
    config = load_config({"preset": known}, local=False)
    # Nothing is shipped at the top level, so whatever stands there in the file is an edit.
    return config.model_copy(update=Constants().model_dump() | {"only": None})


def _noise_differences(setting: Setting, usual: Setting, name: str) -> Iterator[str]:
    """Yield how a setting's noise and weak factor differ from the shipped ones."""
    if SETTING_CHECKSUMS.get(name) not in (None, setting_checksum(usual)):
        yield "its entry in config/config.yaml was edited"
    keys = {"weak_factor", "summed_noise", "noise_scales"}
    yield from _differences(setting.model_dump(include=keys), usual.model_dump(include=keys))


def _option_differences(
    point: ExperimentPoint,
    shipped_setting: Setting,
    shipped_experiment: Experiment | None,
    policy: str,
    chosen: dict[str, Constant],
) -> Iterator[str]:
    """Yield how a built-in policy's options at this point differ from the shipped ones."""
    if policy not in POLICIES:  # a variant has a name of its own, so it passes for nothing else
        return
    shipped = shipped_setting.options(policy, *point.network_kind)
    if shipped_experiment and point.name not in paper.RUNS:
        shipped |= shipped_experiment.options.get(policy, {})
    shipped |= point.varied_options.get(policy, {})
    searched = [key for key, constant in chosen.items() if constant.source == SEARCHED]
    if point.name in READ_BY_REPORT:  # in any other, searching is part of the experiment
        yield from (f"{policy}.{key} is searched" for key in searched)
    played = {key: constant.value for key, constant in chosen.items() if key not in searched}
    shipped = {key: value for key, value in shipped.items() if key not in searched}
    yield from _differences(
        vars(policy_options(policy, played)), vars(policy_options(policy, shipped)), f"{policy}."
    )


def _point_differences(config: Config, name: str, usual: Experiment) -> Iterator[str]:
    """Yield how an experiment's point and network differ from the shipped ones, seed apart."""
    experiment = config.experiment(name)
    point = usual.point
    if name in paper.RUNS and shipped_config(config.preset).preset == "full":
        point = Point.model_validate(paper.POINT | {"seed": 0})
    varied = [key.removeprefix("point.") for key in experiment.vary]
    if varied and varied != list(usual.vary):
        yield f"vary = {', '.join(varied)}"
    unused = {"seed", *varied}
    unused |= {"size", "sparsity"} if experiment.network == "villages" else set()
    yield from _differences(experiment.point.model_dump(exclude=unused), point.model_dump())
    keys = {"network", "effects"}
    yield from _differences(experiment.model_dump(include=keys), usual.model_dump(include=keys))


def _differences(values: dict[str, Any], usual: dict[str, Any], owner: str = "") -> Iterator[str]:
    for key, value in values.items():
        if value != usual[key]:
            yield f"{owner}{key} = {value:g}" if type(value) is float else f"{owner}{key} = {value}"
