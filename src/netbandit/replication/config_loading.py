"""Builds the config from its layers: shipped file, local file, preset, then overrides."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from netbandit.decoding import decode
from netbandit.errors import InputError
from netbandit.files import read_bytes
from netbandit.networks.villages import CHECKSUMS
from netbandit.policies.registry import POLICIES, policy_options
from netbandit.replication.config import Config, OptionsByPolicy, Point
from netbandit.replication.locations import WORKFLOW
from netbandit.validation import unknown_name, validated

_CONFIG_FILE = Path("config", "config.yaml")
_OUTPUT_FOLDERS = ("runs", "plan", "logs", "experiments", "networks", "studies")


def load_config(overrides: Mapping[str, Any] | None = None, local: bool = True) -> Config:
    """`local` also reads config/config.yaml under the current folder, if there is one."""
    values = _read_yaml(WORKFLOW / _CONFIG_FILE)
    if local and _CONFIG_FILE.is_file():
        values = merged(values, _read_yaml(_CONFIG_FILE))
    overrides = _nulls_restored(dict(overrides or {}))
    chosen = merged(values, overrides)
    presets: dict[str, Any] = {"full": {}} | _mapping(chosen.get("presets"), "presets")
    preset = str(chosen.get("preset"))
    if preset not in presets or preset in _OUTPUT_FOLDERS:
        raise InputError(f"preset: {unknown_name('preset', preset, presets)}")
    values = merged(merged(values, _mapping(presets[preset], f"presets.{preset}")), overrides)
    values.pop("presets", None)
    config: Config = validated(Config, _expanded(values | {"preset": preset}), "")
    _check_references(config)
    return config


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key. Anything else, and `vary`, is replaced."""
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if nested and key != "vary" else value
    return result


def _read_yaml(path: Path) -> dict[str, Any]:
    try:
        return _mapping(yaml.safe_load(decode(read_bytes(path), path)), str(path))
    except yaml.YAMLError as error:
        raise InputError(f"{path}: is not valid YAML: {' '.join(str(error).split())}") from None


def _mapping(value: Any, place: str) -> dict[str, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"{place}: should hold keys and values, not {value!r}")
    return dict(value or {})


def _nulls_restored(value: Any) -> Any:
    """Snakemake's --config hands over every nested value as a string."""
    if isinstance(value, Mapping):
        return {key: _nulls_restored(each) for key, each in value.items()}
    return None if value == "null" else value


def _expanded(values: dict[str, Any]) -> dict[str, Any]:
    """Resolve `extends`, fill each experiment's point, and drop entries set to null."""
    settings = _mapping(values.get("settings"), "settings")
    values["settings"] = {name: _inherited(settings, [name]) for name in settings}
    point = _mapping(values.get("point"), "point")
    validated(Point, point, "point.")
    for section in ("experiments", "studies"):
        entries = _mapping(values.get(section), section)
        values[section] = {
            name: merged({"point": point}, _mapping(entry, f"{section}.{name}"))
            for name, entry in entries.items()
            if entry is not None
        }
    for section, key in [("tuning", "grids"), ("solver_study", "horizons")]:
        parent = _mapping(values.get(section), section)
        entries = _mapping(parent.get(key), f"{section}.{key}")
        values[section] = parent | {key: {k: v for k, v in entries.items() if v is not None}}
    if isinstance(values.get("only"), str):
        values["only"] = values["only"].split(",")
    return values


def _inherited(settings: dict[str, Any], chain: list[str]) -> dict[str, Any]:
    own = _mapping(settings[chain[-1]], f"settings.{chain[-1]}")
    if own.get("extends") is None:
        return {key: value for key, value in own.items() if key != "extends"}
    parent = str(own.pop("extends"))
    if parent not in settings:
        raise InputError(
            f"settings.{chain[-1]}.extends: {unknown_name('setting', parent, settings)}"
        )
    if parent in chain:
        raise InputError(f"settings.{chain[-1]}.extends: {parent!r} closes a circle")
    values = merged(_inherited(settings, [*chain, parent]) | {"description": "", "change": ""}, own)
    return {key: value for key, value in values.items() if value is not None}  # null undoes a key


def _check_references(config: Config) -> None:
    _check_options(config.policies, "policies.")
    for name, setting in config.settings.items():
        _check_names(
            list(setting.noise_scales), POLICIES, f"settings.{name}.noise_scales", "policy"
        )
        _check_options(setting.policies, f"settings.{name}.policies.")
        _check_options(setting.village_policies, f"settings.{name}.village_policies.")
    for section, entries in {"experiments": config.experiments, "studies": config.studies}.items():
        for name, entry in entries.items():
            _check_names(entry.settings, config.settings, f"{section}.{name}.settings", "setting")
            _check_names(entry.policies, POLICIES, f"{section}.{name}.policies", "policy")
    for name, entry in config.experiments.items():
        if name in config.studies:
            raise InputError(f"studies.{name}: an experiment has the same name")
        if entry.varied not in (None, "size", "sparsity", "signal"):
            raise InputError(
                f"experiments.{name}.vary.{entry.varied}: an experiment varies size, sparsity or "
                "signal; an entry under studies may vary anything"
            )
    _check_names(config.only or [], config.experiments | config.studies, "only", "experiment")
    _check_names([config.tuning.setting], config.settings, "tuning.setting", "setting")
    for name, study in config.solver_study.horizons.items():
        place = f"solver_study.horizons.{name}.setting"
        _check_names([study.setting or config.tuning.setting], config.settings, place, "setting")
    _check_names(list(config.tuning.grids), POLICIES, "tuning.grids", "policy")
    if any(each.point.seed == config.tuning.seed for each in config.selected.values()):
        raise InputError("tuning.seed: an experiment uses it too, which would flatter `tuned`")
    for number in config.villages.simulate or []:
        if number not in CHECKSUMS:
            raise InputError(f"villages.simulate: the paper has no village {number}")


def _check_options(options: OptionsByPolicy, place: str) -> None:
    _check_names(list(options), POLICIES, place.rstrip("."), "policy")
    for policy, values in options.items():
        policy_options(policy, values, place)


def _check_names(names: list[str], known: Mapping[str, Any], place: str, kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{place}: {unknown_name(kind, name, known)}")
