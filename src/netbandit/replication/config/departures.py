"""How a config departs from what is shipped, so that no output passes for what it is not."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any

from netbandit.basics.mappings import digest, section_at
from netbandit.policies.registry import POLICIES, policy_options
from netbandit.replication.claims import paper
from netbandit.replication.config.constants import Constant
from netbandit.replication.config.experiment import Experiment
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.places import Place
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
    words = {"description", "change", "tuned_at"}
    return digest(setting.model_dump(mode="json", exclude=words))[:8]


def is_reduced(config: Config, name: str) -> bool:
    """True for any preset but the full one, and for a paper's experiment at less than its scale."""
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
    """True unless it has the shipped cases and policies, each case with all its runs."""
    shipped, cases = shipped_config("full").league_cases, config.league_cases
    free = {"title", "runs", "policies", "options"}
    return set(cases) != set(shipped) or any(
        cases[name].runs < usual.runs
        or not set(cases[name].policies) >= set(usual.policies)
        or cases[name].model_dump(exclude=free) != usual.model_dump(exclude=free)
        for name, usual in shipped.items()
    )


def changed(played: Iterable[tuple[Place, str, str, dict[str, Constant]]]) -> dict[str, list[str]]:
    """By shipped setting, what differs as `key = value`.

    Each of `played` is a place, a setting, a policy and its constants there.
    """
    found: dict[str, dict[str, None]] = {}
    for place, setting, policy, options in played:
        config, shipped = place.config, shipped_config(place.config.preset)
        if setting in shipped.settings:
            usual = (shipped.experiments | shipped.studies | shipped.league_cases).get(place.name)
            differences = [
                *_in_model(config.settings[setting], shipped.settings[setting], setting),
                *_in_options(place, shipped.settings[setting], usual, policy, options),
                *(_in_point(config, place.name, usual) if usual else ()),
            ]
            found.setdefault(setting, {}).update(dict.fromkeys(differences))
    return {setting: list(differences) for setting, differences in found.items() if differences}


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
    place: Place,
    setting: Setting,
    entry: Experiment | None,
    policy: str,
    chosen: dict[str, Constant],
) -> Iterator[str]:
    """A variant has a name of its own, so it passes for nothing else."""
    if policy in POLICIES:
        here = place.experiment
        values = setting.options(policy, here.drawn_size, here.network == "villages")
        values |= entry.options.get(policy, {}) if entry and place.name not in paper.RUNS else {}
        values |= place.varied_options.get(policy, {})
        searched = [key for key, constant in chosen.items() if constant.source == SEARCHED]
        if place.name in READ_BY_REPORT:  # in any other, searching is part of the experiment
            yield from (f"{policy}.{key} is searched" for key in searched)
        options = {key: constant.value for key, constant in chosen.items() if key not in searched}
        values = {key: value for key, value in values.items() if key not in searched}
        played, usual = (vars(policy_options(policy, each)) for each in (options, values))
        yield from _differences(played, usual, f"{policy}.")


def _in_point(config: Config, name: str, usual: Experiment) -> Iterator[str]:
    """Any seed is as good as ours."""
    experiment, point = config.experiment(name), usual.point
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
