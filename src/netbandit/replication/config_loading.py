"""Builds the config from its layers: shipped file, local file, preset, then overrides."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netbandit.basics.files import read_bytes
from netbandit.basics.mappings import as_mapping, merged
from netbandit.basics.validation import unknown_name, validated
from netbandit.basics.yaml_text import parse_yaml
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode
from netbandit.replication.config import Config
from netbandit.replication.config_checks import check_references
from netbandit.simulation.settings import (
    SHIPPED_CONFIG,
    Constants,
    Point,
    shipped_values,
    with_inheritance,
)

_CONFIG_FILE = Path("config", "config.yaml")
_LEAGUE_CONSTANTS = SHIPPED_CONFIG.with_name("league_constants.yaml")
_OUTPUT_FOLDERS = ("runs", "plan", "logs", "benchmarks", "experiments", "networks", "studies")


def load_config(overrides: Mapping[str, Any] | None = None, local: bool = True) -> Config:
    """`local` also reads config/config.yaml under the current folder, if there is one."""
    own = {}
    if local and _CONFIG_FILE.is_file() and not _CONFIG_FILE.samefile(SHIPPED_CONFIG):
        own = parse_yaml(decode(read_bytes(_CONFIG_FILE), _CONFIG_FILE), _CONFIG_FILE)
    overrides = _nulls_restored(dict(overrides or {}))
    values = merged(_shipped_for(merged(own, overrides)), own)
    chosen = merged(values, overrides)
    presets: dict[str, Any] = {"full": {}} | as_mapping(chosen.get("presets"), "presets")
    preset = str(chosen.get("preset"))
    if preset not in presets or preset in _OUTPUT_FOLDERS:
        raise InputError(f"preset: {unknown_name('preset', preset, presets)}")
    values = merged(merged(values, as_mapping(presets[preset], f"presets.{preset}")), overrides)
    values.pop("presets", None)
    own_preset = _at(merged(own, overrides), "presets", preset)
    own = merged(merged(own, own_preset), overrides)
    values = _expanded(values | {"preset": preset}, own)
    config: Config = validated(Config, {"own_settings": {}, "own_options": {}} | values, "")
    check_references(config)
    return validated(Config, values | _own_parts(config, own), "")


def _shipped_for(given: dict[str, Any]) -> dict[str, Any]:
    """With the league of the version that is asked for."""
    values = shipped_values()
    earlier = values["league"].pop("version_1", {})
    if str(_at(given, "league").get("version", values["league"]["version"])) == "1":
        return merged(values, {"league": earlier})
    searched = _at(parse_yaml(read_bytes(_LEAGUE_CONSTANTS), _LEAGUE_CONSTANTS), "league", "cases")
    cases = {name: each for name, each in searched.items() if name in values["league"]["cases"]}
    return merged(values, {"league": {"cases": cases}})


def _at(values: Any, *path: str) -> dict[str, Any]:
    for key in path:
        values = values.get(key) if isinstance(values, Mapping) else None
    return dict(values) if isinstance(values, Mapping) else {}


def _own_parts(config: Config, own: dict[str, Any]) -> dict[str, Any]:
    """What `Config.options_in` needs to tell the user's constants from shipped ones."""
    kept = ("extends", *Constants.model_fields)
    settings = {
        name: {key: each for key, each in _at(own, "settings", name).items() if key in kept}
        for name in config.settings
    }
    options = {
        name: _at(own, section, name, "options")
        for section in ("experiments", "studies")
        for name in getattr(config, section)
    } | {
        f"league_{name}": merged(
            _at(own, "league", "every_case", "options"),
            _at(own, "league", "cases", name, "options"),
        )
        for name in config.league.cases
    }
    constants = {
        name: {key: each[key] for key in Constants.model_fields if each.get(key)}
        for name, each in with_inheritance(settings).items()
    }
    return {"own_settings": constants, "own_options": options}


def _nulls_restored(value: Any) -> Any:
    """Snakemake's --config hands over every nested value as a string."""
    if isinstance(value, Mapping):
        return {key: _nulls_restored(each) for key, each in value.items()}
    return None if value == "null" else value


def _expanded(values: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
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
    league.pop("version_1", None)  # as a copy of the shipped file has it
    if isinstance(league.get("only"), str):
        league["only"] = league["only"].split(",")
    search = as_mapping(league.get("search"), "league.search")
    grids = as_mapping(search.get("grids"), "league.search.grids")
    league["search"] = search | {"grids": {k: v for k, v in grids.items() if v is not None}}
    shared = as_mapping(league.pop("every_case", None), "league.every_case")
    for_all = _at(own, "league", "every_case")  # the user's, which beats a shipped case's
    values["league"] = league | {
        "cases": {
            name: merged(
                merged(merged(shared, as_mapping(case, f"league.cases.{name}")), for_all),
                _at(own, "league", "cases", name),
            )
            for name, case in as_mapping(league.get("cases"), "league.cases").items()
            if case is not None
        }
    }
    for section, key in [("tuning", "grids"), ("solver_study", "horizons")]:
        parent = as_mapping(values.get(section), section)
        entries = as_mapping(parent.get(key), f"{section}.{key}")
        values[section] = parent | {key: {k: v for k, v in entries.items() if v is not None}}
    values["style"] = as_mapping(values.get("style"), "style")
    if isinstance(values.get("only"), str):
        values["only"] = values["only"].split(",")
    return values
