"""Rewrite a command line that Snakemake would misread.

There a second --config or --configfile replaces the first, both swallow the targets after them, and
a dotted key, an empty file or a slip in a file's syntax is a traceback.
"""

import argparse
import json
from pathlib import Path

from platformdirs import site_config_path, user_config_path

from netbandit.basics.locations import WORKFLOW

_PROFILES = WORKFLOW / "workflow" / "profiles"
_REWRITTEN_FLAGS = {
    "-C": "--config",
    "--config": "--config",
    "--configfile": "--configfile",
    "--configfiles": "--configfile",
    "--profile": "--profile",
}


def normalised_arguments(arguments: list[str]) -> list[str]:
    """Return the arguments with the targets first, and one --configfile and one --config last."""
    targets, others, entries, files = (list[str]() for _ in range(4))
    flag = ""
    position = 0  # of a word among its flag's values
    for word in (part for argument in arguments for part in _split(argument)):
        position += 1
        if word.startswith("-"):
            flag = _REWRITTEN_FLAGS.get(word, word)
            position = 0
            others += [] if flag in ("--config", "--configfile") else [word]
        elif flag == "--config":
            destination = entries if "=" in word else targets
            destination.append(word)
        elif flag == "--configfile":
            is_file = position == 1 or word.lower().endswith((".yaml", ".yml", ".json"))
            destination = files if is_file else targets
            destination.append(word)
        elif flag in ("--resources", "--res") and position > 1 and "=" not in word:
            targets.append(word)
        else:
            others.append(_profile(word) if (flag, position) == ("--profile", 1) else word)
    config = _config_flags(files, entries, _working_folder(others))
    return with_flags([*targets, *others], *config)


def with_flags(command: list[str], *flags: str) -> list[str]:
    """Return the command with these flags after all others, but before any `--`."""
    end = command.index("--") if "--" in command else len(command)
    return [*command[:end], *flags, *command[end:]]


def _split(word: str) -> list[str]:
    return word.split("=", 1) if word.partition("=")[0] in _REWRITTEN_FLAGS else [word]


def _config_flags(files: list[str], entries: list[str], folder: Path) -> list[str]:
    """Read the files and entries with our loader, and return them as flags that Snakemake takes."""
    # This is slow to import.
    from netbandit.replication.config.overrides import read_overrides, saved_config

    given = read_overrides(entries=entries)
    words = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in given.items()]
    flags = ["--configfile", str(saved_config(read_overrides(files), folder))] if files else []
    return [*flags, *(["--config", *words] if words else [])]


def _working_folder(arguments: list[str]) -> Path:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", nargs="?", default=".", const=".")
    return Path(parser.parse_known_args(arguments)[0].directory)


def _profile(name: str) -> str:
    """Return the folder of the first profile of that name where Snakemake looks, or else ours."""
    parents = Path.cwd(), user_config_path("snakemake"), site_config_path("snakemake"), _PROFILES
    for folder in (parent / name for parent in parents):
        if any([*folder.glob("config*.yaml"), *folder.glob("profile*.yaml")]):
            return str(folder)
    return name
