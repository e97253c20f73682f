"""Mends a command line that Snakemake would misread.

There a second --config or --configfile replaces the first, both swallow the targets after them, and
a dotted key, an empty file or a slip in a file's syntax is a traceback.
"""

import argparse
import json
from pathlib import Path

from platformdirs import site_config_path, user_config_path

from netbandit.basics.locations import WORKFLOW

_PROFILES = WORKFLOW / "workflow" / "profiles"
_MENDED = {
    "-C": "--config",
    "--config": "--config",
    "--configfile": "--configfile",
    "--configfiles": "--configfile",
    "--profile": "--profile",
}


def mended(arguments: list[str]) -> list[str]:
    targets, others, entries, files = (list[str]() for _ in range(4))
    flag, place = "", 0  # of a word among its flag's values
    for word in (part for each in arguments for part in _split(each)):
        place += 1
        if word.startswith("-"):
            flag, place = _MENDED.get(word, word), 0
            others += [] if flag in ("--config", "--configfile") else [word]
        elif flag == "--config":
            (entries if "=" in word else targets).append(word)
        elif flag == "--configfile":
            is_file = place == 1 or word.lower().endswith((".yaml", ".yml", ".json"))
            (files if is_file else targets).append(word)
        elif flag in ("--resources", "--res") and place > 1 and "=" not in word:
            targets.append(word)
        else:
            others.append(_profile(word) if (flag, place) == ("--profile", 1) else word)
    config = _config_flags(files, entries, _working_folder(others))
    return with_flags([*targets, *others], *config)


def with_flags(command: list[str], *flags: str) -> list[str]:
    """After all others, but before any `--`."""
    end = command.index("--") if "--" in command else len(command)
    return [*command[:end], *flags, *command[end:]]


def _split(word: str) -> list[str]:
    return word.split("=", 1) if word.partition("=")[0] in _MENDED else [word]


def _config_flags(files: list[str], entries: list[str], folder: Path) -> list[str]:
    """What our loader makes of them, in a form that Snakemake's cannot stumble over."""
    from netbandit.replication.config.overrides import (
        read_overrides,
        saved_config,
    )  # slow to import

    given = read_overrides(entries=entries)
    words = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in given.items()]
    flags = ["--configfile", str(saved_config(read_overrides(files), folder))] if files else []
    return [*flags, *(["--config", *words] if words else [])]


def _working_folder(arguments: list[str]) -> Path:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", nargs="?", default=".", const=".")
    return Path(parser.parse_known_args(arguments)[0].directory)


def _profile(name: str) -> str:
    """The first profile of that name where Snakemake looks, or else ours. It has a config file."""
    places = Path.cwd(), user_config_path("snakemake"), site_config_path("snakemake"), _PROFILES
    for folder in (place / name for place in places):
        if any([*folder.glob("config*.yaml"), *folder.glob("profile*.yaml")]):
            return str(folder)
    return name
