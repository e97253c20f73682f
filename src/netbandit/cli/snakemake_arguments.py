"""Mends a command line that Snakemake would misread.

There a second --config replaces the first, --config swallows the targets after it, and a dotted
key is a traceback.
"""

import argparse
import json
from pathlib import Path

from platformdirs import site_config_path, user_config_path

from netbandit.basics.locations import WORKFLOW
from netbandit.basics.yaml_text import require_distinct_keys
from netbandit.errors import InputError

_PROFILES = WORKFLOW / "workflow" / "profiles"


def mended(arguments: list[str]) -> list[str]:
    targets, others, entries = [], [], []
    flag = ""
    for word in arguments:
        if word.startswith("--config="):
            flag, word = "--config", word.removeprefix("--config=")
        if word.startswith("--profile="):
            others.append("--profile")
            flag, word = "--profile", word.removeprefix("--profile=")
        if word.startswith("-"):
            flag = "--config" if word == "-C" else word
            others += [word] if flag != "--config" else []
        elif flag == "--config" and "=" in word:
            entries.append(_nested(word))
        elif flag == "--config" or _follows_a_list(flag, others[-1] if others else "", word):
            targets.append(word)
        elif flag == "--profile" == others[-1]:
            others.append(_profile(word))
        else:
            others.append(word)
    end = others.index("--") if "--" in others else len(others)
    return [*targets, *others[:end], *(["--config"] if entries else []), *entries, *others[end:]]


def with_flags(command: list[str], *flags: str) -> list[str]:
    """After all others, but before any `--`."""
    end = command.index("--") if "--" in command else len(command)
    return [*command[:end], *flags, *command[end:]]


def working_folder(arguments: list[str]) -> Path:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", nargs="?", default=".", const=".")
    return Path(parser.parse_known_args(arguments)[0].directory)


def _profile(name: str) -> str:
    """Ours, unless the user or the site has one of that name where Snakemake looks."""
    folders = Path.cwd(), user_config_path("snakemake"), site_config_path("snakemake")
    is_theirs = any((folder / name).exists() for folder in folders)
    return name if is_theirs or not (_PROFILES / name).is_dir() else str(_PROFILES / name)


def _follows_a_list(flag: str, previous: str, word: str) -> bool:
    """Whether a target would be taken for one more value of the flag before it."""
    if flag in ("--configfile", "--configfiles"):
        return previous != flag and not word.endswith((".yaml", ".yml", ".json"))
    return flag in ("--resources", "--res") and previous != flag and "=" not in word


def _nested(entry: str) -> str:
    """point.seed=7 becomes point={"seed": "7"}. Snakemake merges entries with the same key."""
    address, value = entry.split("=", 1)
    top, *inner = address.split(".")
    if not all([top, *inner]) or not top.replace("-", "_").isidentifier() or len(top) < 2:
        raise InputError(f"--config {entry}: write it as KEY=VALUE, such as point.seed=7")
    require_distinct_keys(value, f"--config {address}")
    if inner and not value.startswith(("[", "{", '"', "'")):
        value = json.dumps(value or "null", ensure_ascii=False)
    for key in reversed(inner):
        value = f"{{{json.dumps(key)}: {value}}}"
    return f"{top}={value}"
