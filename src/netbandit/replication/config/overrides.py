"""Read the user's config files and `--config` entries with our loader, and not Snakemake's."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.locations import short_path
from netbandit.basics.mappings import digest, merged
from netbandit.basics.written_values import checked_values
from netbandit.basics.yaml_text import Blank, parse_mapping, parse_yaml
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode
from netbandit.replication.config.schema import Config


def read_overrides(files: Iterable[str | Path] = (), entries: Iterable[str] = ()) -> dict[str, Any]:
    """Merge config files and KEY=VALUE entries. Later ones win, and entries beat files."""
    return merged(*map(read_config, files), *map(_read_entry, entries))


def read_config(file: str | Path) -> dict[str, Any]:
    name = short_path(Path(file))
    return checked_values(parse_mapping(decode(read_bytes(name), name)[0], name), Config)


def saved_config(values: dict[str, Any], folder: Path = Path()) -> Path:
    """Write a file for a Snakemake that works in that folder, as JSON, which it reads as we do."""
    text = json.dumps(values, ensure_ascii=False)
    file = (folder / ".snakemake" / f"config_{digest(text)[:12]}.json").resolve()
    write_text(file, text)
    return file


def _read_entry(entry: str) -> dict[str, Any]:
    """Turn KEY=VALUE, whose key may have dots, into a checked nested mapping."""
    address, _, text = entry.partition("=")
    top, *inner = keys = address.split(".")
    if not all(keys) or not top.replace("-", "_").isidentifier() or len(top) < 2:
        raise InputError(f"--config {entry}: write it as KEY=VALUE, such as point.seed=7")
    is_yaml = text.lstrip().startswith(("[", "{", '"', "'")) or (not inner and ": " in text)
    if is_yaml:
        value = parse_yaml(text, f"--config {address}")
    else:
        value = _scalar(text) if text.strip() else Blank("--config")
    for key in reversed(keys):
        value = {key: value}
    return checked_values(value, Config)


def _scalar(text: str) -> Any:
    """Read a number, true, false or null. All else stays text as it was typed, colons and all."""
    with suppress(InputError):
        if "#" not in text and isinstance(value := parse_yaml(text, ""), int | float | None):
            return value
    return text
