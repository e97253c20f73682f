"""The user's config files and `--config` entries, read by our loader and not by Snakemake's."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.locations import shown
from netbandit.basics.mappings import as_json, digest, merged
from netbandit.basics.yaml_text import as_yaml, config_values, parse_yaml
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode


def read_overrides(files: Iterable[str | Path] = (), entries: Iterable[str] = ()) -> dict[str, Any]:
    """Later ones win, and entries beat files."""
    return merged(*map(read_config, files), *map(_read_entry, entries))


def read_config(file: str | Path) -> dict[str, Any]:
    name = shown(Path(file))
    return config_values(decode(read_bytes(name), name)[0], name)


def saved_config(values: dict[str, Any], folder: Path = Path()) -> Path:
    """A file to hand to a Snakemake that works in that folder."""
    file = (folder / ".snakemake" / f"config_{digest(values)[:12]}.yaml").resolve()
    write_text(file, as_yaml(values))
    return file


def _read_entry(entry: str) -> dict[str, Any]:
    """KEY=VALUE, where the key may have dots."""
    address, _, text = entry.partition("=")
    top, *inner = keys = address.split(".")
    if not all(keys) or not top.replace("-", "_").isidentifier() or len(top) < 2:
        raise InputError(f"--config {entry}: write it as KEY=VALUE, such as point.seed=7")
    if not text.strip():
        return {}
    is_yaml = text.lstrip().startswith(("[", "{", '"', "'")) or (not inner and ": " in text)
    value = parse_yaml(text, f"--config {address}") if is_yaml else _word(text)
    for key in reversed(keys):
        value = {key: value}
    return as_json(value)


def _word(text: str) -> Any:
    """A number, true, false or null. All else is text as it was typed, colons and all."""
    with suppress(InputError):
        if "#" not in text and isinstance(value := parse_yaml(text, ""), int | float | None):
            return value
    return text
