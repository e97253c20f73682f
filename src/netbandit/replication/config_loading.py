"""Builds the config from its layers: shipped file, local file, preset, then overrides."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from netbandit.basics.files import read_bytes
from netbandit.basics.mappings import as_mapping, merged
from netbandit.basics.validation import unknown_name, validated
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode
from netbandit.policies.registry import policy_class, policy_options
from netbandit.replication.config import Config
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.settings import (
    SHIPPED_CONFIG,
    OptionsByPolicy,
    Point,
    shipped_values,
    with_inheritance,
)

_CONFIG_FILE = Path("config", "config.yaml")
_OUTPUT_FOLDERS = ("runs", "plan", "logs", "benchmarks", "experiments", "networks", "studies")


def load_config(overrides: Mapping[str, Any] | None = None, local: bool = True) -> Config:
    """`local` also reads config/config.yaml under the current folder, if there is one."""
    values = shipped_values()
    if local and _CONFIG_FILE.is_file() and not _CONFIG_FILE.samefile(SHIPPED_CONFIG):
        values = merged(values, _read_yaml(_CONFIG_FILE))
    overrides = _nulls_restored(dict(overrides or {}))
    chosen = merged(values, overrides)
    presets: dict[str, Any] = {"full": {}} | as_mapping(chosen.get("presets"), "presets")
    preset = str(chosen.get("preset"))
    if preset not in presets or preset in _OUTPUT_FOLDERS:
        raise InputError(f"preset: {unknown_name('preset', preset, presets)}")
    values = merged(merged(values, as_mapping(presets[preset], f"presets.{preset}")), overrides)
    values.pop("presets", None)
    config: Config = validated(Config, _expanded(values | {"preset": preset}), "")
    _check_references(config)
    return config


def _read_yaml(path: Path) -> dict[str, Any]:
    try:
        return as_mapping(yaml.safe_load(decode(read_bytes(path), path)), str(path))
    except yaml.YAMLError as error:
        raise InputError(f"{path}: is not valid YAML: {' '.join(str(error).split())}") from None


def _nulls_restored(value: Any) -> Any:
    """Snakemake's --config hands over every nested value as a string."""
    if isinstance(value, Mapping):
        return {key: _nulls_restored(each) for key, each in value.items()}
    return None if value == "null" else value


def _expanded(values: dict[str, Any]) -> dict[str, Any]:
    """Resolve `extends`, fill each experiment's point, and drop entries set to null."""
    values["settings"] = with_inheritance(as_mapping(values.get("settings"), "settings"))
    point = as_mapping(values.get("point"), "point")
    validated(Point, point, "point.")
    for section in ("experiments", "studies"):
        entries = as_mapping(values.get(section), section)
        values[section] = {
            name: merged({"point": point}, as_mapping(entry, f"{section}.{name}"))
            for name, entry in entries.items()
            if entry is not None
        }
    league = as_mapping(values.get("league"), "league")
    shared = as_mapping(league.pop("every_case", None), "league.every_case")
    values["league"] = league | {
        "cases": {
            name: merged(shared, as_mapping(case, f"league.cases.{name}"))
            for name, case in as_mapping(league.get("cases"), "league.cases").items()
            if case is not None
        }
    }
    for section, key in [("tuning", "grids"), ("solver_study", "horizons")]:
        parent = as_mapping(values.get(section), section)
        entries = as_mapping(parent.get(key), f"{section}.{key}")
        values[section] = parent | {key: {k: v for k, v in entries.items() if v is not None}}
    if isinstance(values.get("only"), str):
        values["only"] = values["only"].split(",")
    return values


def _check_references(config: Config) -> None:
    _check_options(config.policies, "policies.")
    for name, setting in config.settings.items():
        _check_policies(list(setting.noise_scales), f"settings.{name}.noise_scales")
        for size, options in setting.size_policies.items():
            _check_options(options, f"settings.{name}.size_policies.{size}.")
        _check_options(setting.policies, f"settings.{name}.policies.")
        _check_options(setting.village_policies, f"settings.{name}.village_policies.")
    _check_policies([*config.league.policies, *config.league.newcomers], "league")
    sections = {"experiments": config.experiments, "studies": config.studies}
    for section, entries in (sections | {"league.cases": config.league.cases}).items():
        for name, entry in entries.items():
            _check_names(entry.settings, config.settings, f"{section}.{name}.settings", "setting")
            _check_policies(entry.policies, f"{section}.{name}.policies")
            _check_options(entry.options, f"{section}.{name}.options.")
            _check_villages(entry.villages, f"{section}.{name}.villages")
    for name, entry in config.experiments.items():
        if name in config.studies:
            raise InputError(f"studies.{name}: an experiment has the same name")
        if entry.varied not in (None, "size", "sparsity", "signal"):
            raise InputError(
                f"experiments.{name}.vary.{entry.varied}: an experiment varies size, sparsity or "
                "signal; an entry under studies may vary anything"
            )
    known = config.experiments | config.studies | dict.fromkeys(["rates", "solver_check"])
    _check_names(config.only or [], known, "only", "experiment")
    _check_names([config.rates.setting], config.settings, "rates.setting", "setting")
    _check_names([config.tuning.setting], config.settings, "tuning.setting", "setting")
    for name, study in config.solver_study.horizons.items():
        place = f"solver_study.horizons.{name}.setting"
        _check_names([study.setting or config.tuning.setting], config.settings, place, "setting")
    _check_policies(list(config.tuning.grids), "tuning.grids")
    if any(each.point.seed == config.tuning.seed for each in config.selected.values()):
        raise InputError("tuning.seed: an experiment uses it too, which would flatter `tuned`")
    _check_villages(config.villages.simulate, "villages.simulate")


def _check_villages(numbers: list[int] | None, place: str) -> None:
    for number in numbers or []:
        if number not in CATALOGUE:
            raise InputError(f"{place}: the paper has no village {number}")


def _check_policies(names: list[str], place: str) -> None:
    for name in names:
        try:
            policy_class(name)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None


def _check_options(options: OptionsByPolicy, place: str) -> None:
    _check_policies(list(options), place.rstrip("."))
    for policy, values in options.items():
        policy_options(policy, values, place)


def _check_names(names: list[str], known: Mapping[str, Any], place: str, kind: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{place}: {unknown_name(kind, name, known)}")
