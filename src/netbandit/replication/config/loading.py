"""Build the config from its layers: the shipped file, a local file, the preset and overrides."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.basics.loading import is_user_file
from netbandit.basics.mappings import as_mapping, merged, section_at, without_nulls
from netbandit.basics.user_code import follow_edits
from netbandit.basics.validation import unknown_name, validated
from netbandit.basics.written_values import checked_values
from netbandit.errors import InputError
from netbandit.replication.config.checks import check_references
from netbandit.replication.config.overrides import read_config
from netbandit.replication.config.schema import Config
from netbandit.simulation.settings import SHIPPED_CONFIG, Point, shipped_values, with_inheritance

_CONFIG_FILE = Path("config", "config.yaml")
_LEAGUE_CONSTANTS = SHIPPED_CONFIG.with_name("league_constants.yaml")
_OUTPUT_FOLDERS = ("runs", "plan", "logs", "benchmarks", "experiments", "networks", "studies")


def load_config(overrides: Mapping[str, Any] | None = None, local: bool = True) -> Config:
    """Return the checked config. With `local`, config/config.yaml in this folder counts too."""
    follow_edits()
    has_file = local and _CONFIG_FILE.is_file() and not _CONFIG_FILE.samefile(SHIPPED_CONFIG)
    in_folder = read_config(_CONFIG_FILE) if has_file else {}
    layers = [_shipped(), in_folder, checked_values(overrides or {}, Config)]
    shipped, in_folder, on_top = _with_one_spelling(layers)
    given = merged(in_folder, on_top)
    preset, of_preset = _preset(merged(shipped, given))
    values = merged(shipped, in_folder, of_preset, on_top, {"preset": preset})
    user_values = merged(in_folder, section_at(given, "presets", preset), on_top)
    config: Config = validated(
        Config, _with_inherited_values(values, user_values), ""
    ).given_by_user(user_values)
    check_references(config)
    return config


@cache
def _shipped() -> dict[str, Any]:
    """Return the shipped values, with the constants that were searched for the league's cases."""
    shipped = checked_values(shipped_values(), Config)
    searched = section_at(
        checked_values(shipped_values(_LEAGUE_CONSTANTS), Config), "league", "cases"
    )
    cases = {name: case for name, case in searched.items() if name in shipped["league"]["cases"]}
    return merged(shipped, {"league": {"cases": cases}})


def _with_one_spelling(layers: list[dict[str, Any]]) -> Any:
    """Spell each file of the user's code in all layers as the first list of policies does."""
    spellings: dict[Path, str] = {}

    def respelled(value: Any) -> Any:
        if isinstance(value, Mapping):
            return merged(*({respelled(key): respelled(item)} for key, item in value.items()))
        if isinstance(value, str) and is_user_file(value) and ":" in value:
            file, _, name = value.rpartition(":")
            return f"{spellings.setdefault(Path(file).expanduser().resolve(), file)}:{name}"
        return list(map(respelled, value)) if isinstance(value, list) else value

    values = merged(*layers)
    respelled([section_at(values, "league").get(key) for key in ("newcomers", "against")])
    for section in ("experiments", "studies"):
        respelled(
            [section_at(entry).get("policies") for entry in section_at(values, section).values()]
        )
    return respelled(layers)


def _preset(values: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """Return the name of the chosen preset, and its values."""
    presets: dict[str, Any] = {"full": {}} | as_mapping(values.get("presets"), "presets")
    name = str(values.get("preset") or "full")
    if name not in presets or name in _OUTPUT_FOLDERS:
        raise InputError(f"preset: {unknown_name('preset', name, presets)}")
    return name, as_mapping(presets[name], f"presets.{name}")


def _with_inherited_values(values: dict[str, Any], user_values: dict[str, Any]) -> dict[str, Any]:
    """Write out all that the settings, the experiments and the league's cases inherit."""
    point = as_mapping(values.get("point"), "point")
    validated(Point, point, "point.")  # or a fault would be named once for each experiment
    experiments = {
        section: {
            name: merged({"point": point}, entry)
            for name, entry in _entries(values.get(section), section).items()
        }
        for section in ("experiments", "studies")
    }
    settings = with_inheritance(as_mapping(values.get("settings"), "settings"))
    league = _league_with_inherited_values(
        as_mapping(values.get("league"), "league"), section_at(user_values, "league")
    )
    return _without(values, "presets") | experiments | {"settings": settings, "league": league}


def _league_with_inherited_values(
    league: dict[str, Any], user_values: dict[str, Any]
) -> dict[str, Any]:
    """Merge `every_case` into each case. The user's own `every_case` beats a shipped case."""
    shared = as_mapping(league.get("every_case"), "league.every_case")
    cases = {
        name: merged(
            shared,
            case,
            section_at(user_values, "every_case"),
            section_at(user_values, "cases", name),
        )
        for name, case in _entries(league.get("cases"), "league.cases").items()
    }
    # Stored copies of the shipped config have the key version_1.
    return _without(league, "every_case", "version_1") | {"cases": cases}


def _entries(section: Any, config_key: str) -> dict[str, dict[str, Any]]:
    entries = without_nulls(as_mapping(section, config_key))
    return {name: as_mapping(entry, f"{config_key}.{name}") for name, entry in entries.items()}


def _without(values: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in keys}
